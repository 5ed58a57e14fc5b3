"""A digest of all that a kernel's machine code is made from.

numba's own key is the place and the state of one file, so it misses a change to a callee or to a
constant in another. This one follows the names that a kernel uses, wherever they are defined.
"""

import hashlib
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from types import CodeType, FunctionType, ModuleType
from typing import Any, cast

import numpy as np
from numba.core import types

from .pointers import Reference

_BUILT_INTO_NUMBA = {"numpy", *sys.stdlib_module_names}


def fingerprint(kernel: Callable[..., Any], arguments: Sequence[types.Type]) -> str:
    """Digest `kernel` for these argument types, with every kernel and constant that it reaches."""
    digest = hashlib.sha256(repr([_type_in_words(each) for each in arguments]).encode())
    reached = [kernel]
    for function in reached:  # grows on the way
        own, callees = _read(function)
        digest.update(own)
        reached += [callee for callee in callees if callee not in reached]
    return digest.hexdigest()[:24]


@cache  # as numba too reads a function's globals once
def _read(wrapper: Any) -> tuple[bytes, list[Callable[..., Any]]]:
    """Return a function's own code and constants, and the functions that it names."""
    function = getattr(wrapper, "__wrapped__", wrapper)
    codes = list(_nested(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    values = [
        *_look_up(names, function.__globals__, _library_of(function)),
        *(cell.cell_contents for cell in function.__closure__ or ()),
        *(function.__defaults__ or ()),
    ]
    own = (
        _in_words(function),
        getattr(wrapper, "options", None),
        [(code.co_code, code.co_names, _constants(code, function.__doc__)) for code in codes],
        [_in_words(value) for value in values],
    )
    callees = [
        value
        for value in values
        if isinstance(getattr(value, "__wrapped__", value), FunctionType)
        and _library_of(value) not in _BUILT_INTO_NUMBA
    ]
    return repr(own).encode(), list(dict.fromkeys(callees))


def _constants(code: CodeType, docstring: str | None) -> list[Any]:
    return [_in_words(None if each is docstring else each) for each in code.co_consts]


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _look_up(names: list[str], namespace: dict[str, Any], library: str) -> Iterator[Any]:
    """Yield what the names stand for, also as attributes of the library's own modules."""
    namespaces = [namespace]
    for each in namespaces:
        for value in (each[name] for name in names if name in each):
            yield value
            is_ours = isinstance(value, ModuleType) and value.__name__.split(".")[0] == library
            if is_ours and not any(vars(value) is seen for seen in namespaces):
                namespaces.append(vars(value))


def _library_of(function: Any) -> str:
    return function.__module__.split(".")[0]


def _in_words(value: Any) -> Any:
    """Describe a value in full, without an address or a path."""
    if isinstance(value, tuple):
        return [_in_words(type(value)), *map(_in_words, value)]
    if isinstance(value, np.ndarray):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, ModuleType):
        return value.__name__
    if isinstance(value, CodeType):
        return value.co_name
    if isinstance(value, type):  # a NamedTuple or an Enum says what it holds
        parts = (
            getattr(value, part, None) for part in ("_fields", "_field_defaults", "__members__")
        )
        return value.__module__, value.__qualname__, *parts
    if hasattr(value, "__qualname__"):
        return getattr(value, "__module__", None), value.__qualname__
    return repr(value)


def _type_in_words(kind: types.Type) -> Any:
    """numba's name for a NamedTuple leaves out the names of its fields."""
    if isinstance(kind, Reference):
        return "reference", _type_in_words(kind.target)
    if not isinstance(kind, types.BaseTuple):
        return str(kind)
    items = cast(Iterable[types.Type], kind)
    return _in_words(getattr(kind, "instance_class", tuple)), *map(_type_in_words, items)
