"""Numba's compiler, changed to start sooner and to give the same bits on every machine.

This file overrides Numba's private methods, so pyproject.toml allows only the versions that have been tested.
"""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numba
from llvmlite import binding as llvm
from numba.core import caching, codegen, compiler, targetconfig
from numba.core.runtime import rtsys
from numba.extending import register_jitable

from ..core.garbage import collection_paused
from . import jit
from .cache import folder_for, warn_of_unwritable
from .machine_code import optimized
from .signatures import signature_of
from .wrapper import numba_type, wrapper_module

# These allow reordering and fusing. NaN and infinity keep their meaning, so they can be tested for.
_FAST_MATH = "reassoc nsz arcp contract"
_ARITHMETIC = re.compile(r"= f(?:add|sub|mul|div|neg) ")
_LOOSE = "kinema.engine.render.software."
"""Only here may results differ between processors, since nothing that is drawn feeds back into a world."""


def compile_to_bitcode(kernel: jit.Kernel) -> bytes:
    """For an engine's kernel, which declares its types."""
    signature = signature_of(kernel.function)
    types = tuple(map(numba_type, signature.values()))
    _announce(kernel.function)
    # The compiler makes millions of objects. Collecting among them costs a seventh of its time.
    with collection_paused():
        compiled = numba.njit(types, no_cpython_wrapper=True, **_options())(kernel.function)
        result = compiled.overloads[types]
        if result.library.has_dynamic_globals:
            raise TypeError(f"kernel {kernel.function.__name__} reads a global array that is too large to build in")
        wrapper = wrapper_module(result, kernel.symbol, signature, kernel.nogil)
    module = llvm.parse_assembly(str(wrapper))
    module.link_in(result.library._get_module_for_linking(), preserve=True)
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != kernel.symbol:
            value.linkage = "internal"
    if kernel.function.__module__.startswith(_LOOSE):
        # Not with Numba's own option: it shares compiled operators between kernels, so strict ones would get it too.
        module = llvm.parse_assembly(_ARITHMETIC.sub(rf"\g<0>{_FAST_MATH} ", str(module)))
    return optimized(module)


def dispatcher(kernel: jit.Kernel) -> Any:
    """For a user's kernel, which Numba compiles for whatever types it is called with."""
    compiled = numba.njit(nogil=kernel.nogil, **_options())(kernel.function)
    # Numba reads this setting once, here. Putting it back leaves users' other functions alone.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder := folder_for(kernel.function))
    try:
        folder.mkdir(parents=True, exist_ok=True)
        compiled._cache = _KernelCache(kernel.function)
    except OSError as error:
        warn_of_unwritable(error)
    finally:
        numba.config.CACHE_DIR = previous
    return compiled


def _options() -> dict[str, Any]:
    """It also tells Numba of the helpers that have been defined so far."""
    while jit.setups:
        jit.setups.pop()()
    for helper, is_inlined in [jit.unregistered.pop() for _ in range(len(jit.unregistered))]:
        register_jitable(forceinline=is_inlined, **_options())(helper)
    return {
        "error_model": "numpy",
        "_nrt": False,
        "no_rewrites": True,
        "no_cfunc_wrapper": True,
        "pipeline_class": _KernelCompiler,
    }


def _announce(function: Callable[..., Any]) -> None:
    for listener in jit.listeners:
        listener(function.__name__)


class _KernelCache(caching.FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it could ever compile, SciPy too. Machine code needs only the runtime."""
        rtsys.initialize(context)
        try:
            found = self._load_overload(signature, context)
        except Exception:  # Unpickling a damaged file may raise anything.
            found = None
            with suppress(OSError):
                self.flush()
        if found is None:
            _announce(self._py_func)
        return found

    def save_overload(self, signature: Any, data: Any) -> None:
        try:
            super().save_overload(signature, data)
        except OSError as error:
            warn_of_unwritable(error)


class _HelperLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """A helper runs only as a copy inside its callers, so it needs no machine code of its own."""
        self._shared_module = self._final_module.clone()
        for own, shared in zip(self._final_module.functions, self._shared_module.functions, strict=True):
            if not own.is_declaration:
                if own.linkage.name == "external":
                    shared.linkage = "linkonce_odr"
                own.linkage = "available_externally"


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """The wrapper that unpacks Python's arguments is long, and the passes over the whole module do for it."""
        if module.name != "wrapper":
            super()._optimize_functions(module)

    def _optimize_final_module(self) -> None:
        """A kernel keeps its subroutines to itself.

        Otherwise it calls whichever copy the process loaded first. Copies are optimised apart, so their last bits
        differ, and a run that compiles would not agree with one that reads the cache.
        """
        for function in self._final_module.functions:
            if not function.is_declaration and function.linkage.name == "linkonce_odr":
                function.linkage = "internal"
        super()._optimize_final_module()


class _KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        # Numba compiles a function anew for each set of flags that it is called under, and those of kernels,
        # subroutines and inlined helpers differ. These are a copy of the flags that only callees see.
        seen_by_callees = targetconfig.ConfigStack().top()
        seen_by_callees.forceinline = seen_by_callees.no_cpython_wrapper = seen_by_callees.no_cfunc_wrapper = True
        seen_by_callees.release_gil = False
        if self.state.library is None:
            kind = _HelperLibrary if self.state.flags.no_cpython_wrapper else _KernelLibrary
            self.state.library = kind(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
            self.state.library.enable_object_caching()
        return super().define_pipelines()
