"""What has to be the same for two runs to give the same bits."""

import functools
import hashlib
import platform
from pathlib import Path

import numpy

import kinema


@functools.cache
def this_origin() -> dict[str, str]:
    """numpy may change its random streams, and on other architectures its compiler may fuse a product with a sum."""
    machine = platform.machine().lower()
    return {
        "kinema": f"{kinema.__version__}+{_source_digest()}",
        "numpy": numpy.__version__,
        "architecture": {"amd64": "x86_64", "aarch64": "arm64"}.get(machine, machine),
    }


def _source_digest() -> str:
    """Installs from two commits may share a version, and still compute different states."""
    package, layers = Path(kinema.__path__[0]), Path(kinema.__path__[-1])
    folders = [package, *(layers / name for name in ("engine", "components", "systems", "assets", "demos"))]
    files = {file for folder in folders for file in folder.rglob("*.py")}
    # Git may change the line ends of a checkout on Windows.
    digests = sorted(hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest() for file in files)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:8]


def differences(origin: dict[str, str]) -> list[str]:
    here = this_origin()
    origin = {"architecture": here["architecture"]} | origin  # The first recordings name none.
    return [f"{name} {origin.get(name, '?')}, not {value}" for name, value in here.items() if origin.get(name) != value]
