"""The machine code of all kernels that a wheel carries, as one library for each target."""

import ctypes
import functools
import os
import sys
from pathlib import Path

from ..core import checks
from .targets import bounds_are_checked, has_usual_objects, this_target

FOLDER = Path(__file__).with_name("built")
FAILURE = "failure.txt"
"""In the folder, if the build could not be done. It says why."""
SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")


def file_name(target: str) -> str:
    return f"kernels-{target}{SUFFIX}"


@functools.cache
def open_library() -> ctypes.CDLL | str:
    """The library, or else why kernels are compiled on first use."""
    if checks.choice("KINEMA_KERNELS", os.environ.get("KINEMA_KERNELS") or "built", ("built", "jit")) == "jit":
        return "KINEMA_KERNELS is jit"
    if not has_usual_objects():
        return "this Python lays its objects out in another way"
    if bounds_are_checked():
        return "NUMBA_BOUNDSCHECK is set"
    if (FOLDER / FAILURE).exists():
        return f"they could not be built at the install: {(FOLDER / FAILURE).read_text('utf-8').strip()}"
    if not FOLDER.exists():
        return "this is a checkout"
    try:
        return ctypes.CDLL(str(FOLDER / file_name(this_target())))
    except OSError as error:
        return f"the built ones do not load: {error}"


def built_address(symbol: str) -> int | None:
    library = open_library()
    function = None if isinstance(library, str) else getattr(library, symbol, None)
    return function and ctypes.cast(function, ctypes.c_void_p).value
