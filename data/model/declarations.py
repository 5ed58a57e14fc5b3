"""How a field of the model is declared.

Validation, the arrays, the headings of tables and the choice of a method all read these
declarations, so none of them keeps a list of the fields.
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, dataclass, field, fields, replace
from enum import Enum, auto
from functools import cache
from typing import Any

import numpy as np

from ..common.values import count_limit, upper_limit


class Unit(Enum):
    """What a number measures. The instance decides the scale, such as minutes or kilometres."""

    MOMENT = auto()
    DURATION = auto()
    DISTANCE = auto()
    LOAD = auto()
    COUNT = auto()
    MONEY = auto()
    MONEY_PER_DISTANCE = auto()
    MONEY_PER_TIME = auto()  # per hour if the instance has clock times


TIMED_UNITS = (Unit.MOMENT, Unit.DURATION, Unit.MONEY_PER_TIME)


class Shape(Enum):
    VALUE = auto()  # one for the whole instance or vehicle type
    COLUMN = auto()  # a number for each node
    PAIRS = auto()  # two numbers for each node
    ENTRIES = auto()  # anything else for each node
    MATRIX = auto()  # a number for each leg


@dataclass(frozen=True)
class Declaration:
    #: What messages call one value, such as "longest shift".
    title: str = ""
    unit: Unit | None = None
    shape: Shape = Shape.VALUE
    #: Whether the field maps names to several things of that shape.
    is_named: bool = False

    #: Converts a value or an entry, and refuses one outside its range. It gets the title first.
    read: Callable[[str, Any], Any] | None = None
    #: The valid range of the numbers in an array. None leaves it to a check of its own.
    lowest: float | None = None
    may_be_infinite: bool = False
    #: Whether a depot must leave its entry empty.
    customers_only: bool = False
    #: Whether the field becomes None when all its entries are zero or empty.
    drop_if_blank: bool = False

    #: What a method, a file format or another solver must support once the field is set.
    need: str = ""
    #: Whether it bounds a total over a vehicle's whole route.
    is_limit: bool = False
    #: The member of `Arrays` that holds it for each vehicle type.
    array: str = ""
    #: Headings of its column in a table: in lower case, each without spaces or punctuation.
    headings: str = ""

    name: str = ""
    default: Any = None

    @property
    def role(self) -> str:
        """The name as tables and `--column` write it, such as "max shift"."""
        return self.name.replace("_", " ")

    def is_set(self, value: Any) -> bool:
        return value is not None and (isinstance(value, np.ndarray) or value != self.default)


def declare(default: Any = MISSING, title: str = "", **facts: Any) -> Any:
    """Return a field for a dataclass. `facts` are attributes of `Declaration`."""
    metadata = {Declaration: Declaration(title, default=default, **facts)}
    if isinstance(default, dict):
        return field(default_factory=dict, hash=False, metadata=metadata)
    return field(default=default, metadata=metadata)


def declare_limit(title: str, unit: Unit, *, need: str, headings: str, array: str = "") -> Any:
    """Declare a limit on a vehicle's route. It may be 0, and None or infinity means no limit."""
    read = count_limit if unit is Unit.COUNT else upper_limit
    return declare(
        None, title, unit=unit, read=read, is_limit=True, need=need, headings=headings, array=array
    )


@cache
def declared(kind: type) -> Mapping[str, Declaration]:
    """Return the declaration of each field of a dataclass, by name and in order."""
    return {
        each.name: replace(
            each.metadata.get(Declaration) or Declaration(default=each.default), name=each.name
        )
        for each in fields(kind)
    }


def read_values(kind: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """Convert and check the single values among these fields. An optional one may be None."""
    return {
        name: each.read(f"the {each.title}", given[name])
        for name, each in declared(kind).items()
        if each.read and each.shape is Shape.VALUE
        if not (given[name] is None and each.default is None)
    }


def set_fields(record: Any) -> dict[str, Any]:
    """Return those fields of a dataclass that differ from their defaults."""
    kind: type = type(record)
    values = ((each, getattr(record, name)) for name, each in declared(kind).items())
    return {each.name: value for each, value in values if each.is_set(value)}


def short_repr(record: Any) -> str:
    given = [f"{name}={value!r}" for name, value in set_fields(record).items()]
    return f"{type(record).__name__}({', '.join(given)})"
