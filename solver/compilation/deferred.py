"""Kernels that are optimised and turned into machine code only as parts of those that Python calls.

numba does both for every function, together with all that it calls. In a call graph as deep as that
of `alns`, that doubles the first solve's wait.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

from . import compiler
from .compiler import Array as Array
from .compiler import Function
from .compiler import Records as Records


def kernel(function: Function) -> Function:
    return _deferred(compiler.kernel(function))


def inlined(function: Function) -> Function:
    return _deferred(compiler.inlined(function))


def _deferred(function: Any) -> Any:
    if not compiler.INTERPRETED:
        function._compiler.pipeline_class = _Compiler
    return function


class _Compiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Library(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Keep the functions as they are for the callers, and leave none to generate code for."""
        self._shared_module = self._final_module.clone()
        for module, linkage in (
            (self._shared_module, "linkonce_odr"),
            (self._final_module, "available_externally"),
        ):
            for function in module.functions:
                if not function.is_declaration and function.linkage.name != "internal":
                    function.linkage = linkage
