"""Numba's compiler, with two changes that shorten a cold start. Importing this imports Numba."""

from typing import Any

from numba.core import codegen, compiler, targetconfig


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """The whole module is optimised afterwards, so a pass over each function first only takes time."""
        module.data_layout = self._codegen._data_layout


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    def define_pipelines(self) -> Any:
        # Numba compiles a function anew for each set of flags that it is called under, and those of kernels,
        # subroutines and inlined helpers differ. These are a copy of the flags that only callees see.
        seen_by_callees = targetconfig.ConfigStack().top()
        seen_by_callees.forceinline = seen_by_callees.no_cpython_wrapper = seen_by_callees.no_cfunc_wrapper = True
        seen_by_callees.release_gil = False
        if self.state.library is None:
            self.state.library = _Library(self.state.targetctx.codegen(), self.state.func_id.func_qualname)
            self.state.library.enable_object_caching()
        return super().define_pipelines()
