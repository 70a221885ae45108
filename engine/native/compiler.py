"""Numba's compiler, changed to start sooner and to give the same bits in every process."""

from typing import Any

from numba.core import caching, codegen, compiler, targetconfig
from numba.core.runtime import rtsys


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first import all that it could ever compile, SciPy too. Machine code needs only the runtime."""
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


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


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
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
