"""The types of the arrays and records that kernels work on.

A record's fields are declared once, as a class. Its numpy dtype follows from that::

    class Visit(Record):
        node: UInt32
        is_depot: bool
        loads: Annotated[Floats, 4]  # a fixed number of items
        head: Sums  # another record

    visits = new_records(Visit, 100)
    visits[3].node = 7  # in a kernel or in Python
    visits["node"] += 1  # a whole column, in Python
"""

from collections.abc import Callable, Iterator
from operator import attrgetter
from typing import (
    TYPE_CHECKING,
    Annotated,
    Any,
    Self,
    SupportsIndex,
    TypeAliasType,
    cast,
    get_args,
    get_origin,
    get_type_hints,
    overload,
)

import numpy as np

#: An array of numbers, such as `Array[np.int32]`. The usual ones have names of their own.
type Array[Element: np.generic] = np.ndarray[Any, np.dtype[Element]]
type Floats = Array[np.float64]
type Integers = Array[np.int64]
type Booleans = Array[np.bool_]
#: Numbers of stops or routes. They are unsigned, which spares numba's check for negative indices.
type Indices = Array[np.uint32]

# Narrow fields. A field that is declared as `int` or `float` takes eight bytes, and a `bool` one.
type UInt8 = Annotated[int, np.uint8]
type UInt32 = Annotated[int, np.uint32]
type Int32 = Annotated[int, np.int32]
type Float32 = Annotated[float, np.float32]

type _Position = int | np.integer | tuple[int, int] | tuple[int, int, int]
_CACHE_LINE = 64
_WIDEST = {int: np.int64, float: np.float64, bool: np.bool_}

if TYPE_CHECKING:

    class _Void:
        """The part of `numpy.void` that we use. The rest would hide misspelt fields from mypy."""

        def __getitem__(self, name: str) -> Any: ...
        def __setitem__(self, name: str, value: Any) -> None: ...
        def item(self) -> tuple[Any, ...]: ...
        def copy(self) -> Self: ...

else:
    _Void = np.void


class Record(_Void):
    """An item of a structured array. Changing one of its fields changes the array.

    The fields lie in the order of their declaration, after those of a base class. They are padded
    as in C, unless the class is declared with `aligned=False`.
    """

    __slots__ = ()
    _layout: np.dtype[np.void]
    _dtype: np.dtype[np.void]  # the same, but its items are instances of the class

    def __init_subclass__(cls, aligned: bool = True) -> None:
        hints = get_type_hints(cls, include_extras=True)
        del hints["_layout"], hints["_dtype"]
        # numpy forgets the alignment of a dtype that has a class, so the padding is found without.
        plain = [(name, _field_dtype(hint, attrgetter("_layout"))) for name, hint in hints.items()]
        cls._layout = np.dtype(plain, align=aligned)
        fields: Any = {
            "names": list(hints),
            "formats": [_field_dtype(hint, dtype_of) for hint in hints.values()],
            "offsets": [field[1] for field in (cls._layout.fields or {}).values()],
            "itemsize": cls._layout.itemsize,
        }
        cls._dtype = np.dtype(cast(Any, (cls, np.dtype(fields, align=aligned))))
        for name in hints:
            setattr(cls, name, _field_property(name))


class Records[Item: Record](np.ndarray[Any, np.dtype[np.void]]):
    """An array of records, as mypy sees it. At run time it is a plain numpy array."""

    if TYPE_CHECKING:

        @overload  # type: ignore[override]
        def __getitem__(self, key: _Position) -> Item: ...  # type: ignore[overload-overlap]
        @overload
        def __getitem__(self, key: str) -> Array[Any]: ...
        @overload
        def __getitem__(self, key: slice | list[int] | Array[Any] | tuple[Any, ...]) -> Self: ...
        def __getitem__(self, key: Any) -> Any: ...
        def __setitem__(self, key: Any, value: Any) -> None: ...
        def __iter__(self) -> Iterator[Item]: ...  # type: ignore[override]


def new_records[Item: Record](kind: type[Item], *shape: SupportsIndex) -> Records[Item]:
    """Return an array of records of this shape, in which every field is zero."""
    return cast(Records[Item], np.zeros(shape, dtype_of(kind)))


def aligned_records[Item: Record](kind: type[Item], count: int) -> Records[Item]:
    """Like `new_records`, but the array begins at a line of the processor's cache."""
    size = count * dtype_of(kind).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    first = -memory.ctypes.data % _CACHE_LINE
    return cast(Records[Item], memory[first : first + size].view(dtype_of(kind)))


def new_record[Item: Record](kind: type[Item], /, **values: Any) -> Item:
    """Return one record that kernels can change. The fields without a value are zero."""
    record = new_records(kind, 1)[0]
    for name, value in values.items():
        record[name] = value
    return record


def dtype_of(kind: type[Record]) -> np.dtype[np.void]:
    return kind._dtype


def _field_dtype(hint: Any, nested: Callable[[Any], np.dtype[np.void]]) -> np.dtype[Any]:
    hint = _without_aliases(hint)
    if get_origin(hint) is not Annotated:
        return nested(hint) if issubclass(hint, Record) else np.dtype(_WIDEST[hint])
    kind, *details = get_args(hint)
    kind = _without_aliases(kind)
    if get_origin(kind) is Records:
        return np.dtype((nested(get_args(kind)[0]), tuple(details)))
    if get_origin(kind) is Array:
        return np.dtype((get_args(kind)[0], tuple(details)))
    return np.dtype(details[0])


def _without_aliases(hint: Any) -> Any:
    return _without_aliases(hint.__value__) if isinstance(hint, TypeAliasType) else hint


def _field_property(name: str) -> property:
    """Let Python use a field as kernels do: as an attribute, and with integers widened."""

    def read(record: Record) -> Any:
        value = record[name]
        return value.item() if isinstance(value, np.integer | np.bool_) else value

    def write(record: Record, value: Any) -> None:
        record[name] = value

    return property(read, write)
