"""Which columns of the stops are loads, and which column of the vehicles limits each."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ...common.errors import InputError, quoted
from ...common.units import KILOGRAMS, LITRES, LOAD_UNITS
from ..headings.stops import OWNER_WORD, role_of, without_unit
from ..headings.words import is_switched_off, words_of
from ..sheets.amounts import stated_unit
from ..sheets.sheet import Column
from .columns import CONTACT_WORD, REMARK_WORD, Roles, given_twice, how_to_ignore

LIMIT_WORD = re.compile("capacity|capacities|cap|max|maximum|limit|payload|vehicle|truck|m")
PICKUP_WORD = re.compile("pick|up|pickups?|returns?|collect(ion)?|backhaul")
# Both tables may have these, but they do not add up along a route.
NO_LOAD_WORD = re.compile(
    "height|width|length|depth|temperature|temp|zone|region|area|day|date|driver|route|tour|"
    "break|lunch|rest|pause|speed|time|cost|price|year|floor|level|class|group|team"
)
ANY_LOAD = ("", "demand", "load", "quantity", "qty")


class LoadColumns(NamedTuple):
    """One load dimension."""

    name: str
    demand: Column | None = None
    pickup: Column | None = None
    capacity: Column | None = None  # in the table of vehicles


def load_name(column: Column) -> str:
    """Return `volume` for `Max volume`, `order_volume`, `pickup volume` and `capacity (m3)`."""
    words = without_unit(column.heading)
    for filler in (LIMIT_WORD, PICKUP_WORD, OWNER_WORD):
        words = [word for word in words if not filler.fullmatch(word)]
    name, unit = " ".join(words), stated_unit(column, LOAD_UNITS)
    if name and name not in LOAD_UNITS:
        return name
    return "weight" if unit in KILOGRAMS else "volume" if unit in LITRES else unit or name


def is_plain_capacity(column: Column) -> bool:
    """Whether a heading of the vehicles names no load, but at most a unit."""
    words = without_unit(column.heading)
    is_limit = all(LIMIT_WORD.fullmatch(word) or word == "load" for word in words)
    return bool(column.stated_as) or (is_limit and bool(words))


def named_loads(columns: list[Column], capacities: list[Column]) -> list[LoadColumns]:
    """Find the loads that the vehicles name, and pickups that name their load."""
    candidates = [column for column in columns if _may_be_a_load(column)]
    limits: dict[str, Column] = {}
    for capacity in filter(_may_be_a_load, capacities):
        if (first := limits.setdefault(name := load_name(capacity), capacity)) is not capacity:
            raise given_twice(f"capacity for {name or 'the demand'}", first, capacity)
    demands = {load_name(c) for c in candidates if role_of(c.heading) == "demand"}
    loads: dict[str, LoadColumns] = {}
    for column in candidates:
        name = load_name(column)
        is_pickup = any(map(PICKUP_WORD.fullmatch, words_of(column.heading)))
        if name and (name in limits or (is_pickup and name in demands)):
            load = loads.get(name, LoadColumns(name, capacity=limits.get(name)))
            if earlier := load.pickup if is_pickup else load.demand:
                raise given_twice(name, earlier, column)
            loads[name] = (
                load._replace(pickup=column) if is_pickup else load._replace(demand=column)
            )
    return list(loads.values())


def all_loads(
    roles: Roles, named: list[LoadColumns], capacities: list[Column]
) -> list[LoadColumns]:
    """Return the load dimensions. The first is that of `demand`, `pickup` and `capacity`."""
    demand, pickup = roles.get("demand"), roles.get("pickup")
    if demand:
        name = load_name(demand)
        first = next((x for x in named if x.name == name and not x.demand), LoadColumns(name))
    else:
        plain = [load for load in named if load.capacity and is_plain_capacity(load.capacity)]
        first = next(iter(plain + named), LoadColumns(""))
        if pickup and len(named) > 1 and len(plain) != 1:
            raise InputError(
                f"the column {quoted(pickup.heading)} must say which load it is, as in "
                f"'pickup {first.name}'"
            )
    if not (demand or pickup or named):
        return []
    if pickup and first.pickup:
        raise given_twice("pickup", pickup, first.pickup)
    further = [load for load in named if load is not first]
    first = first._replace(demand=demand or first.demand, pickup=pickup or first.pickup)
    spare = [c for c in capacities if all(c is not load.capacity for load in named)]
    fitting = (
        [column for column in spare if load_name(column) == first.name]
        or [column for column in spare if is_plain_capacity(column)]
        or [
            column
            for column in spare
            if first.name in ANY_LOAD and role_of(column.heading) == "demand"
        ]
    )
    for load in further:
        if load.capacity is None and load.pickup:
            raise InputError(
                f"the column {quoted(load.pickup.heading)} is a further load, which needs a "
                f"column {quoted(load.name)} in a --fleet table; {how_to_ignore(load.pickup)}"
            )
    return [first._replace(capacity=first.capacity or next(iter(fitting), None)), *further]


def columns_of(loads: Iterable[LoadColumns]) -> list[Column]:
    """Those in the table of stops."""
    return [column for load in loads for column in (load.demand, load.pickup) if column]


def _may_be_a_load(column: Column) -> bool:
    words = words_of(column.heading)
    return (
        role_of(column.heading) in (None, "demand", "capacity")
        and not is_switched_off(column.heading)
        and not any(
            other.fullmatch(word)
            for other in (NO_LOAD_WORD, CONTACT_WORD, REMARK_WORD)
            for word in words
        )
        and any(column.cells)
        and (
            role_of(column.heading) is not None or any(cell[:1].isdigit() for cell in column.cells)
        )
    )
