"""Kernels: functions that numba compiles when they are first called.

They are compiled by way of `internals`. If that does not work with the installed numba, all of them
fall back on plain `numba.njit`.
"""

import inspect
import threading
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property, update_wrapper
from typing import Any, cast

import numba
from numba.core import event  # documented, although it lies in `core`
from numba.extending import typeof_impl

from ...data import InputError
from .interpreter import interpreted

#: Whether NUMBA_DISABLE_JIT asks for kernels that run as plain Python.
INTERPRETED = bool(cast(Any, numba.config).DISABLE_JIT)

_falling_back = threading.Lock()
_fallen_back = threading.Event()
# Set for one thread, so that a kernel that another is compiling does not get callees of both kinds.
_plain = ContextVar("plain", default=False)


class SlowKernelsWarning(RuntimeWarning):
    """The kernels have fallen back on plain `numba.njit`."""


def kernel[Function: Callable[..., Any]](function: Function) -> Function:
    """Compile `function` on first use. Python and other kernels can both call it."""
    return prepare(function, inline=False)


def inlined[Function: Callable[..., Any]](function: Function) -> Function:
    """Like `kernel`, for the few lines of arithmetic that an inner loop calls."""
    return prepare(function, inline=True)


def prepare[Function: Callable[..., Any]](
    function: Function, inline: bool, deferred: bool = False
) -> Function:
    prepared = interpreted(function) if INTERPRETED else _Kernel(function, inline, deferred)
    return cast(Function, prepared)


def is_plain() -> bool:
    """Say whether the kernel that this thread is calling is compiled by plain `numba.njit`."""
    return _plain.get()


def why_not_cached() -> str | None:
    """Say why machine code that is compiled now is lost when the process ends, if it is."""
    if is_plain() or _fallen_back.is_set():
        return f"routelens cannot store machine code from numba {numba.__version__}"
    from .internals.cache import why_not_writable

    return why_not_writable()


class _Kernel:
    """Each compiled form is made when it is first needed, so that importing costs little."""

    def __init__(self, function: Callable[..., Any], inline: bool, deferred: bool) -> None:
        update_wrapper(self, function)
        self._function = function
        self.options = inline, deferred

    def __call__(self, *args: Any) -> Any:
        if not _fallen_back.is_set():
            try:
                return self.for_python(*args)
            except InputError:  # from a listener of `watch_compilation`
                raise
            except Exception as error:
                if self._was_running(args, error):
                    raise  # it may have changed its arrays, so it must not run again
                self._fall_back(args, error)
        with _plainly():
            return self.plain(*args)

    @cached_property
    def for_python(self) -> Any:
        from .internals.dispatchers import for_python

        return for_python(self)

    @cached_property
    def for_kernels(self) -> Any:
        from .internals.dispatchers import for_kernels

        return for_kernels(self._function, *self.options)

    @cached_property
    def plain(self) -> Any:
        """This form is never cached, because numba's cache misses changes in other files."""
        # Kernels rely on signed integer arguments, also when they are given an unsigned field.
        parameters = inspect.signature(self._function).parameters.values()
        integers = {each.name: numba.int64 for each in parameters if each.annotation is int}
        return numba.njit(nogil=True, error_model="numpy", locals=integers)(self._function)

    def _was_running(self, args: tuple[Any, ...], error: Exception) -> bool:
        try:
            is_compiled = _types(args) in self.for_python.signatures
        except Exception:
            return False
        return is_compiled and not isinstance(error, numba.NumbaError)

    def _fall_back(self, args: tuple[Any, ...], error: Exception) -> None:
        with _falling_back, _plainly():
            if _fallen_back.is_set():
                return
            try:
                self.plain.compile(_types(args))
            except numba.NumbaError:
                raise error from None  # the fault lies in the kernel or in its arguments
            _fallen_back.set()
        cause = ": ".join([type(error).__name__, *str(error).strip().splitlines()[:1]])
        warnings.warn(
            f"routelens does not fully work with numba {numba.__version__} ({cause}). It can still "
            "solve, but it searches many times more slowly and compiles again in every "
            "run. Upgrade routelens, or install an earlier numba.",
            SlowKernelsWarning,
            stacklevel=3,
        )


@contextmanager
def _plainly() -> Iterator[None]:
    token = _plain.set(True)
    try:
        yield
    finally:
        _plain.reset(token)


def _types(args: tuple[Any, ...]) -> tuple[Any, ...]:
    return tuple(map(numba.typeof, args))


@typeof_impl.register(_Kernel)
def _type_of_kernel(callee: _Kernel, context: Any) -> Any:
    return typeof_impl(callee.plain if is_plain() else callee.for_kernels, context)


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
