"""The two compiled forms of a kernel: the one that Python calls, and the one that kernels call."""

from collections.abc import Callable
from typing import Any

import numba
from numba.core import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher

from .cache import KernelCache
from .pipelines import DeferringCompiler, WholeProgramCompiler

# Without numba's runtime nothing is reference-counted, and a kernel that allocates cannot compile.
_OPTIONS: dict[str, Any] = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}


def for_python(kernel: Any) -> Any:
    """Return the form that Python calls. Its machine code is kept on disk."""
    _require(CPUDispatcher, "get_call_template")
    _require(Compiler, "compile_extra")
    _require(JITCodeLibrary, "_optimize_final_module")
    _, deferred = kernel.options
    pipeline = WholeProgramCompiler if deferred else Compiler
    dispatcher: Any = numba.jit(**_OPTIONS, pipeline_class=pipeline)(kernel.__wrapped__)
    _require(dispatcher._cache, "load_overload", "save_overload")
    dispatcher._cache = KernelCache(kernel)
    return dispatcher


def for_kernels(function: Callable[..., Any], inline: bool, deferred: bool) -> Any:
    """Return the form that other kernels call."""
    # Unpacking Python's arguments would be most of a small function's compile time.
    options = _OPTIONS | {"no_cpython_wrapper": True, "forceinline": inline}
    pipeline = DeferringCompiler if deferred else Compiler
    return _WideningDispatcher(function, targetoptions=options, pipeline_class=pipeline)


def _require(owner: object, *names: str) -> None:
    """Fail if numba has dropped a method that we override, as ours would then never be called."""
    for name in names:
        getattr(owner, name)


class _WideningDispatcher(CPUDispatcher):
    """One version serves every integer type and constant, where numba would compile one each."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(_widened, args)), kws)


def _widened(argument: types.Type) -> types.Type:
    if isinstance(argument, types.Integer) and argument != types.uint64:
        return types.int64
    return types.unliteral(argument)
