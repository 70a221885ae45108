"""Numba's compiler, changed to start sooner and to give the same bits in every process."""

from typing import Any

from numba.core import codegen, compiler, targetconfig


class _KernelLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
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
        if self.state.library is None and not self.state.flags.no_cpython_wrapper:
            self.state.library = _KernelLibrary(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
            self.state.library.enable_object_caching()
        return super().define_pipelines()
