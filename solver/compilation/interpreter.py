"""Kernels as plain Python, for NUMBA_DISABLE_JIT=1.

numpy differs from numba in two ways that matter: a record's fields are not attributes, and narrow
integers wrap around where numba widens them. So kernels get views that behave as numba's do.
"""

import threading
from collections.abc import Callable
from functools import wraps
from typing import Any

import numpy as np


class _Thread(threading.local):
    in_kernel = False


_THREAD = _Thread()


def interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    """Return `function`, which Python and other kernels can call as if it were compiled."""

    @wraps(function)
    def call(*args: Any, **keywords: Any) -> Any:
        args = tuple(map(_widened, args))
        if _THREAD.in_kernel:
            return function(*args, **keywords)
        try:
            _THREAD.in_kernel = True
            with np.errstate(all="ignore"):
                return _for_python(function(*map(_for_kernel, args), **keywords))
        finally:
            _THREAD.in_kernel = False

    return call


class _Array(np.ndarray):
    def __getitem__(self, index: Any) -> Any:
        item = super().__getitem__(index)
        return _Record(item) if isinstance(item, np.void) else _widened(item)

    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, _plain(value))

    def __getattr__(self, name: str) -> Any:
        if name not in (self.dtype.names or ()):
            raise AttributeError(name)
        return self[name]


class _Record:
    """Unlike `numpy.record`, this lets a field be called `size` or `flags`."""

    _void: np.void

    def __init__(self, void: np.void) -> None:
        self.__dict__["_void"] = void

    def __getitem__(self, name: str) -> Any:
        return _for_kernel(self._void[name])

    def __setitem__(self, name: str, value: Any) -> None:
        self._void[name] = _plain(value)

    __getattr__, __setattr__ = __getitem__, __setitem__


def copy_interpreted(target: Any, source: Any) -> None:
    for name in source._void.dtype.names:
        target._void[name] = source._void[name]


_NARROW = {np.bool_, np.int8, np.int16, np.int32, np.int64, np.uint8, np.uint16, np.uint32}


def _widened(value: Any) -> Any:
    return value.item() if type(value) in _NARROW else value


def _plain(value: Any) -> Any:
    return value._void if type(value) is _Record else value


def _for_kernel(value: Any) -> Any:
    if isinstance(value, tuple):
        return _map_tuple(_for_kernel, value)
    if isinstance(value, np.ndarray):
        return value.view(_Array)
    return _Record(value) if isinstance(value, np.void) else _widened(value)


def _for_python(value: Any) -> Any:
    if isinstance(value, tuple):
        return _map_tuple(_for_python, value)
    if isinstance(value, np.ndarray):
        return value.view(np.ndarray)
    return value.item() if isinstance(value, np.number | np.bool_) else _plain(value)


def _map_tuple(convert: Callable[[Any], Any], items: tuple[Any, ...]) -> tuple[Any, ...]:
    return getattr(items, "_make", tuple)(map(convert, items))
