"""The processors that kernels are compiled for, and which of them this machine is."""

import functools
import os
import platform

from ..core import checks

_IS_X86 = platform.machine().lower() in ("x86_64", "amd64")

TARGETS = {"baseline": "x86-64-v2", "x86-64-v3": "x86-64-v3"} if _IS_X86 else {"baseline": "generic"}
"""Our name and LLVM's for each, the oldest first. numpy needs x86-64-v2 too."""

_V3_FEATURES = ("AVX2", "FMA3", "F16C")


@functools.cache
def this_target() -> str:
    chosen = os.environ.get("KINEMA_CPU")
    supported = list(TARGETS) if _IS_X86 and _has_v3() else ["baseline"]
    return checks.choice("KINEMA_CPU", chosen, supported) if chosen else supported[-1]


def _has_v3() -> bool:
    from numpy._core._multiarray_umath import __cpu_features__ as features  # What np.show_runtime prints.

    return bool(features.get("X86_V3", all(map(features.get, _V3_FEATURES))))


def has_usual_objects() -> bool:
    """Whether Python's objects are laid out as the kernels' wrappers expect."""
    return object.__basicsize__ == 16 and tuple.__itemsize__ == 8


def bounds_are_checked() -> bool:
    return os.environ.get("NUMBA_BOUNDSCHECK", "0") not in ("", "0")
