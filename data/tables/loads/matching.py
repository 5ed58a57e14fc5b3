"""Which columns of the stops are loads, and which column of the vehicles limits each."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...common.errors import InputError, quoted
from ..columns.choices import Choices
from ..columns.roles import Roles, without
from ..headings.stops import PICKUP_WORDS, role_of
from ..headings.words import has_word
from ..sheets.sheet import Column
from .names import (
    CAPACITY_WORDS,
    is_any_load,
    is_plain_capacity,
    load_name,
    looks_like_load,
    may_be_load,
)


class LoadColumns(NamedTuple):
    """One load dimension."""

    name: str
    demand: Column | None = None
    pickup: Column | None = None
    capacity: Column | None = None  # in the table of vehicles


class Capacities(NamedTuple):
    """What may limit the loads."""

    columns: Sequence[Column]  # those of the vehicles that have no other role
    choices: Choices  # of the table of vehicles
    is_given: bool = False  # by `--capacity`
    is_in_python: bool = False  # by a list of `VehicleType`

    @property
    def expect_loads(self) -> bool:
        limits = (may_be_load(c) or has_word(c.heading, CAPACITY_WORDS) for c in self.columns)
        return self.is_given or self.is_in_python or any(limits)


def named_loads(
    columns: list[Column], capacities: Capacities, choices: Choices
) -> list[LoadColumns]:
    """Find the loads that the vehicles name too, and the pickups that name their load."""
    candidates = sorted(filter(may_be_load, columns), key=lambda column: not column.stated_as)
    limits = _by_load_name(capacities)
    demands = {load_name(c) for c in candidates if role_of(c.heading) == "demand"}
    loads: dict[str, LoadColumns] = {}
    for column in candidates:
        name = load_name(column)
        is_pickup = has_word(column.stated_as.partition(".")[0] or column.heading, PICKUP_WORDS)
        if name and (name in limits or column.stated_as or (is_pickup and name in demands)):
            load = loads.get(name, LoadColumns(name, capacity=limits.get(name)))
            if earlier := load.pickup if is_pickup else load.demand:
                choices.ask_which(name, earlier, column)
            else:
                loads[name] = (
                    load._replace(pickup=column) if is_pickup else load._replace(demand=column)
                )
    return sorted(loads.values(), key=lambda load: "." in columns_of([load])[0].stated_as)


def all_loads(roles: Roles, named: list[LoadColumns], capacities: Capacities) -> list[LoadColumns]:
    """Return the load dimensions. The first is that of `demand`, `pickup` and `capacity`."""
    demand, pickup = roles.get("demand"), roles.get("pickup")
    if not (demand or pickup or named):
        return []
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
    if pickup and first.pickup:
        raise InputError(
            f"the columns {quoted(pickup.heading)} and {quoted(first.pickup.heading)} both give "
            "the pickup: leave one out with --ignore"
        )
    further = [load for load in named if load is not first]
    first = first._replace(demand=demand or first.demand, pickup=pickup or first.pickup)
    spare = without(capacities.columns, [load.capacity for load in further if load.capacity])
    return [first._replace(capacity=_capacity_of(first, spare)), *further]


def columns_of(loads: Iterable[LoadColumns]) -> list[Column]:
    """Return the columns that the loads have in the table of stops."""
    return [column for load in loads for column in (load.demand, load.pickup) if column]


def _by_load_name(capacities: Capacities) -> dict[str, Column]:
    limits: dict[str, Column] = {}
    for column in sorted(filter(may_be_load, capacities.columns), key=lambda c: not c.stated_as):
        first = limits.setdefault(name := load_name(column), column)
        if first is not column and not first.stated_as and looks_like_load(column):
            answer = capacities.choices.stating("capacity", first)
            capacities.choices.ask(
                f"the columns {quoted(first.heading)} and {quoted(column.heading)} both give the "
                f"capacity for {name or 'the demand'}: choose one, as with {answer}",
                answer,
            )
    return limits


def _capacity_of(load: LoadColumns, spare: list[Column]) -> Column | None:
    """Find the capacity of the first load. Its name decides, unless one side names none."""
    stated = [column for column in spare if column.stated_as and is_plain_capacity(column)]
    if stated or load.capacity:
        return stated[0] if stated else load.capacity
    for fitting in (
        [column for column in spare if load_name(column) == load.name and may_be_load(column)],
        [column for column in spare if is_plain_capacity(column) and is_any_load(column)],
    ):
        if fitting:
            return fitting[0]
    is_open = all(map(is_any_load, columns_of([load])))
    fitting = [c for c in spare if is_plain_capacity(c) or (is_open and looks_like_load(c))]
    return fitting[0] if len(fitting) == 1 else None
