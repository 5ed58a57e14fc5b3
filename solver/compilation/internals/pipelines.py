"""Compiling a deep call graph as one program.

numba optimises every function and generates its machine code, together with all that it calls. Here
only the kernel that Python calls does that, which takes less than half the time.
"""

from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class DeferringCompiler(Compiler):
    """For a kernel that other kernels call."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _DeferredLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class WholeProgramCompiler(Compiler):
    """For a kernel that Python calls."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _ProgramLibrary(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration:
                passes = self._passes(1)
                passes.getFunctionPassManager().run(function, passes)

    def _passes(self, level: int) -> Any:
        options = llvm.create_pipeline_tuning_options(speed_level=level)
        # Our loops follow linked lists or have large bodies, so copies of them only cost time.
        options.loop_unrolling = options.loop_vectorization = options.slp_vectorization = False
        return llvm.create_pass_builder(self._codegen._tm, options)


class _ProgramLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """Optimise once. numba does it twice, to prune the reference counts that we do without."""
        # LLVM may change a private function's arguments to suit its callers. An internal one would
        # keep its name in the machine code, and kernels that are loaded later would call it.
        for function in self._final_module.functions:
            if function.linkage.name == "linkonce_odr":
                function.linkage = "private"
        passes = self._passes(2)
        passes.getModulePassManager().run(self._final_module, passes)


class _DeferredLibrary(_Library):
    """It holds its own function alone, and generates no code for it."""

    def __init__(self, codegen: Any, name: str) -> None:
        super().__init__(codegen, name)
        self._callees: dict[Any, None] = {}

    def add_linking_library(self, library: Any) -> None:
        library._ensure_finalized()
        self._callees[library] = None

    def _optimize_final_module(self) -> None:
        self._own_module = self._final_module.clone()
        _set_linkage(self._own_module, "linkonce_odr")
        _set_linkage(self._final_module, "available_externally")

    def _verify_declare_only_symbols(self) -> None:
        """Its callees are missing on purpose."""

    def _get_module_for_linking(self) -> Any:
        """Link all that it calls. Callers go first, since a function that none needs is dropped."""
        self._ensure_finalized()
        if self._shared_module is None:
            module = self._shared_module = self._own_module.clone()
            for library in reversed([*self._reached({})][:-1]):
                is_deferred = isinstance(library, _DeferredLibrary)
                part = library._own_module if is_deferred else library._get_module_for_linking()
                module.link_in(part, preserve=True)
        return self._shared_module

    def _reached(self, libraries: dict[Any, None]) -> dict[Any, None]:
        """Add the libraries that it reaches, each after its callees, and then itself."""
        for callee in self._callees:
            if callee not in libraries and isinstance(callee, _DeferredLibrary):
                callee._reached(libraries)
            libraries.setdefault(callee)
        libraries[self] = None
        return libraries


def _set_linkage(module: Any, linkage: str) -> None:
    for function in module.functions:
        if not function.is_declaration and function.linkage.name != "internal":
            function.linkage = linkage
