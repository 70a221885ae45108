"""What has to be the same for two runs to give the same bits."""

import functools
import platform


@functools.cache
def this_origin() -> dict[str, str]:
    """It names a kind of machine, and nothing that tells whose it is."""
    import numba
    import numpy
    from llvmlite import binding

    from ... import __version__

    return {
        "kinema": __version__,
        "python": ".".join(platform.python_version_tuple()[:2]),
        "numpy": numpy.__version__,
        "numba": numba.__version__,
        "system": f"{platform.system()} {platform.machine()}",
        "processor": binding.get_host_cpu_name(),
    }


def differences(origin: dict[str, str]) -> list[str]:
    here = this_origin()
    return [f"{name} {origin.get(name, '?')}, not {value}" for name, value in here.items() if origin.get(name) != value]
