"""The decorators that turn Python functions into kernels.

A wheel carries the machine code of the engine's kernels. In a checkout they are compiled on first
use and kept in the cache folder, as users' own kernels always are.

Kernels allocate nothing: their callers pass every array in. That lets Numba's reference counting
be left out, which makes them compile sooner and pass arrays to helpers for free.
"""

import functools
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple, ParamSpec, TypeVar

from ..core.timing import compiling
from .library import built_address
from .signatures import signature_of
from .targets import has_usual_objects, this_target

P = ParamSpec("P")
R = TypeVar("R")


class Kernel(NamedTuple):
    function: Callable[..., Any]
    nogil: bool

    @property
    def symbol(self) -> str:
        return f"{self.function.__module__}.{self.function.__name__}".replace(".", "_")


KERNELS: list[Kernel] = []
"""Those of the engine's modules that have been imported."""
unregistered: list[tuple[Callable[..., Any], bool]] = []
"""The helpers that Numba has yet to be told of, and whether each is inlined."""
setups: list[Callable[[], None]] = []
listeners: list[Callable[[str], None]] = []

_one_at_a_time = threading.RLock()


def inline(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a small function that kernels call. From Python it stays an ordinary function."""
    unregistered.append((function, True))
    return function


def subroutine(function: Callable[P, R]) -> Callable[P, R]:
    """Like `inline`, for a function too long to be worth copying into each caller."""
    unregistered.append((function, False))
    return function


def on_first_compile(setup: Callable[[], None]) -> Callable[[], None]:
    """Put off a function that needs Numba until a kernel does."""
    setups.append(setup)
    return setup


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that Python calls and that runs compiled. In the engine, it declares its exact types."""
    return _loaded_when_called(Kernel(function, nogil=False))


def threaded_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Like `kernel`, but other threads run meanwhile."""
    return _loaded_when_called(Kernel(function, nogil=True))


@contextmanager
def on_compile(listener: Callable[[str], None]) -> Iterator[None]:
    """Call `listener` with a kernel's name when it has to be compiled. The wheel's and the cache's are silent."""
    listeners.append(listener)
    try:
        yield
    finally:
        listeners.remove(listener)


def _loaded_when_called(kernel: Kernel) -> Callable[..., Any]:
    loaded: Any = None
    module, name = kernel.function.__module__, kernel.function.__name__
    # A helper of the engine that someone else makes a kernel of is in its module already, and declares no types.
    is_ours = module.startswith("kinema.engine.") and name not in vars(sys.modules[module])
    if is_ours:
        KERNELS.append(kernel)

    @functools.wraps(kernel.function)
    def call(*arguments: Any, **keywords: Any) -> Any:
        nonlocal loaded
        if loaded is None:
            with _one_at_a_time:
                if loaded is None and is_ours and has_usual_objects():
                    loaded = _load(kernel)
                elif loaded is None:
                    from .compiler import dispatcher

                    with compiling(name):
                        return (loaded := dispatcher(kernel))(*arguments, **keywords)
        return loaded(*arguments, **keywords)

    return call


def _load(kernel: Kernel) -> Callable[..., Any]:
    from .binding import bind

    name = kernel.function.__name__
    if (address := built_address(kernel.symbol)) is None:
        from . import machine_code
        from .cache import cached, folder_for

        with compiling(name):
            path = folder_for(kernel.function) / f"{name}.{this_target()}.o"
            code = cached(path, lambda: machine_code.object_code(bitcode_of(kernel), this_target()))
            address = machine_code.load(code, kernel.symbol, this_target())
    return bind(name, address, signature_of(kernel.function))


def bitcode_of(kernel: Kernel) -> bytes:
    """The kernel with its helpers and its wrapper, as optimised LLVM code for any target."""
    from .cache import cached, folder_for

    def make() -> bytes:
        from .compiler import compile_to_bitcode

        return compile_to_bitcode(kernel)

    return cached(folder_for(kernel.function) / f"{kernel.function.__name__}.bc", make)
