"""What has to be the same for two runs to give the same bits."""

import functools
import hashlib
import platform
from pathlib import Path

import kinema


@functools.cache
def this_origin() -> dict[str, str]:
    """It names a kind of machine, and nothing that tells whose it is."""
    import numba
    import numpy
    from llvmlite import binding

    return {
        "kinema": f"{kinema.__version__}+{_source_digest()}",
        "python": ".".join(platform.python_version_tuple()[:2]),
        "numpy": numpy.__version__,
        "numba": numba.__version__,
        "system": f"{platform.system()} {platform.machine()}",
        "processor": binding.get_host_cpu_name(),
    }


def _source_digest() -> str:
    """Installs from two commits may share a version, and still compute different states."""
    package, layers = Path(kinema.__path__[0]), Path(kinema.__path__[-1])
    folders = [package, *(layers / name for name in ("engine", "components", "systems", "demos"))]
    files = {file for folder in folders for file in folder.rglob("*.py")}
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:8]


def differences(origin: dict[str, str]) -> list[str]:
    here = this_origin()
    return [f"{name} {origin.get(name, '?')}, not {value}" for name, value in here.items() if origin.get(name) != value]
