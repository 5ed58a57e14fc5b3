"""The one place that holds numba's options."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, TypeAlias, TypeVar, cast

import numba
from numba.core import event, types
from numba.core.registry import CPUDispatcher

from .cache import KernelCache
from .interpreter import interpreted

Function = TypeVar("Function", bound=Callable[..., Any])

#: An array of records, or one record. Kernels read the fields as attributes.
Records: TypeAlias = Any
#: A numpy array of numbers.
Array: TypeAlias = Any

# Without numba's runtime nothing is reference-counted, and a kernel that allocates cannot compile.
_OPTIONS: dict[str, Any] = {"nopython": True, "nogil": True, "_nrt": False, "error_model": "numpy"}
# Unpacking Python arguments is most of a small function's compile time.
_CALLED_BY_KERNELS = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_CONFIG: Any = numba.config  # its settings appear only at run time

#: Whether NUMBA_DISABLE_JIT asks for kernels that run as plain Python.
INTERPRETED = bool(_CONFIG.DISABLE_JIT)


def kernel(function: Function) -> Function:
    """Compile `function` on first use. Python and other kernels can both call it."""
    return _prepare(function, inline=False)


def inlined(function: Function) -> Function:
    """Like `kernel`, for the few lines of arithmetic that an inner loop calls."""
    return _prepare(function, inline=True)


def _prepare(function: Function, inline: bool) -> Function:
    prepared = interpreted(function) if INTERPRETED else _Kernel(function, inline)
    return cast(Function, prepared)


class _Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        options = _OPTIONS | _CALLED_BY_KERNELS | {"forceinline": inline}
        super().__init__(function, targetoptions=options)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        # One version serves every integer type and constant, where numba would compile one each.
        return super().get_call_template(tuple(map(_widened, args)), kws)

    def __call__(self, *args: Any) -> Any:
        return self._entry(*args)

    @cached_property
    def _entry(self) -> Callable[..., Any]:
        """The version that Python calls, which is the one kept on disk."""
        options: dict[str, Any] = {**_OPTIONS, "no_cfunc_wrapper": True}
        entry: Any = numba.jit(**options)(self.py_func)
        entry._cache = KernelCache(self)
        return entry


def _widened(argument: types.Type) -> types.Type:
    if isinstance(argument, types.Integer) and argument != types.uint64:
        return types.int64
    return types.unliteral(argument)


class Compilation(event.Listener):
    """Times what numba compiles, and announces the first of it."""

    def __init__(self, announce: Callable[[], object] | None) -> None:
        self.seconds = 0.0
        self._announce = announce
        self._started: list[float] = []

    def on_start(self, _: event.Event) -> None:
        self._started.append(time.perf_counter())
        announce, self._announce = self._announce, None
        if announce:
            announce()

    def on_end(self, _: event.Event) -> None:
        if not self._started:  # another thread began this one before we listened
            return
        started = self._started.pop()
        if not self._started:
            self.seconds += time.perf_counter() - started


@contextmanager
def watch_compilation(announce: Callable[[], object] | None = None) -> Iterator[Compilation]:
    """Observe the compiling done inside the block; loading from the cache does not count."""
    with event.install_listener("numba:compile", Compilation(announce)) as compilation:
        yield compilation
