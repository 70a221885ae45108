"""Compiles kernels with Numba on first use, and keeps them in the user's cache folder.

Kernels allocate nothing: their callers pass every array in. That lets Numba's reference counting
be left out, which makes them compile sooner and pass arrays to helpers for free.
"""

import functools
import hashlib
import os
import re
import sys
import tempfile
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

from ..core.garbage import collection_paused
from ..core.timing import compiling

P = ParamSpec("P")
R = TypeVar("R")

# These allow reordering and fusing. NaN and infinity keep their meaning, so they can be tested for.
_FAST_MATH = {"nsz", "arcp", "contract", "reassoc"}
_OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_rewrites": True,
    "no_cfunc_wrapper": True,
    "fastmath": _FAST_MATH,
}
_RELATIVE_IMPORT = re.compile(r"^from (\.+)([\w.]*) import (.*)", re.MULTILINE)

_unregistered: list[tuple[Callable[..., Any], bool]] = []
_setups: list[Callable[[], None]] = []
_one_at_a_time = threading.RLock()
_listeners: list[Callable[[str], None]] = []


def inline(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a small function that kernels call. From Python it stays an ordinary function."""
    _unregistered.append((function, True))
    return function


def subroutine(function: Callable[P, R]) -> Callable[P, R]:
    """Like `inline`, for a function too long to be worth copying into each caller."""
    _unregistered.append((function, False))
    return function


def on_first_compile(setup: Callable[[], None]) -> Callable[[], None]:
    """Put off a function that needs Numba until a kernel does."""
    _setups.append(setup)
    return setup


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that Python calls and that runs compiled."""
    return _compiled_when_called(function, nogil=False)


def threaded_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Like `kernel`, but other threads run meanwhile. Its first call, which compiles it, must be alone."""
    return _compiled_when_called(function, nogil=True)


def _compiled_when_called(function: Callable[P, R], nogil: bool) -> Callable[P, R]:
    compiled: Any = None

    @functools.wraps(function)
    def call(*args: P.args, **kwargs: P.kwargs) -> R:
        nonlocal compiled
        if compiled is None:
            with _one_at_a_time:
                compiled = dispatcher(function, nogil)
            with compiling(function.__name__), _reporting(function.__name__):
                result: R = compiled(*args, **kwargs)
        else:
            result = compiled(*args, **kwargs)
        return result

    return call


@contextmanager
def on_compile(listener: Callable[[str], None]) -> Iterator[None]:
    """Call `listener` with a kernel's name, repeatedly, while it compiles. The cache is silent."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def cache_folder() -> Path:
    if chosen := os.environ.get("KINEMA_CACHE_DIR"):
        return Path(chosen).expanduser()
    import platformdirs

    return platformdirs.user_cache_path("kinema", appauthor=False)


def cache_fault(folder: Path) -> str | None:
    """Why kernels cannot be kept in `folder`, if they cannot."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        return f"cannot write to {folder} ({error.strerror}); set KINEMA_CACHE_DIR to a writable folder"
    return None


def dispatcher(function: Callable[..., Any], nogil: bool = False) -> Any:
    """Numba's own object for a kernel's Python function."""
    import numba
    from numba.extending import register_jitable

    from .compiler import KernelCache, KernelCompiler

    while _setups:
        _setups.pop()()
    while _unregistered:
        helper, always = _unregistered.pop()
        register_jitable(forceinline=always, pipeline_class=KernelCompiler, **_OPTIONS)(helper)

    compiled = numba.njit(pipeline_class=KernelCompiler, nogil=nogil, **_OPTIONS)(function)
    if fault := cache_fault(cache_folder()):
        warnings.warn(f"kernels are compiled on every start: {fault}", stacklevel=1)
        return compiled
    folder = cache_folder() / source_hash(Path(str(sys.modules[function.__module__].__file__)))
    if numba.config.BOUNDSCHECK:  # Numba's cache does not tell such kernels from the others.
        folder /= "bounds-checked"
    # Numba reads this setting once, here. Putting it back leaves users' own kernels alone.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        compiled._cache = KernelCache(function)
    finally:
        numba.config.CACHE_DIR = previous
    return compiled


def source_hash(path: Path) -> str:
    """Hash a file and all that it imports relatively. Numba itself watches only the one file."""
    seen, waiting = {path}, [path]
    while waiting:
        fresh = _imports_of(waiting.pop()) - seen
        seen |= fresh
        waiting += fresh
    seen.add(Path(__file__).with_name("compiler.py"))
    return hashlib.sha256(b"".join(file.read_bytes() for file in sorted(seen))).hexdigest()[:16]


@functools.cache
def _imports_of(path: Path) -> frozenset[Path]:
    found = set()
    for dots, module, names in _RELATIVE_IMPORT.findall(path.read_text(encoding="utf-8")):
        base = path.parents[len(dots) - 1].joinpath(*module.split("."))
        found |= {base.with_suffix(".py"), *(base / f"{name}.py" for name in re.findall(r"\w+", names))}
    return frozenset(file for file in found if file.is_file())


@contextmanager
def _reporting(name: str) -> Iterator[None]:
    from numba.core import event

    def report(_listener: object, _event: object) -> None:
        for listener in _listeners:
            listener(name)

    reporter = type("Reporter", (event.Listener,), {"on_start": report, "on_end": report})
    # The compiler makes millions of objects. Collecting among them costs a seventh of its time.
    with collection_paused(), event.install_listener("numba:compile", reporter()):
        yield
