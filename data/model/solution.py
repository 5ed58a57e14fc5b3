"""A set of routes, with the vehicles that drive them."""

import operator
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, field, fields
from itertools import count
from typing import Any, NamedTuple, Self

from ..common.errors import InputError, counted, quoted
from .day_log import DayLog

SHOWN_IN_FULL_UP_TO = 50  # stops

#: What a route is called: a number, or a text that a planner gave it.
RouteName = int | str


class Reload(NamedTuple):
    position: int  # how many of the route's customers come before it
    depot: int


@dataclass(frozen=True, init=False, repr=False)
class Solution:
    """Routes as sequences of the customers 1 to n, without the depots.

    Parameters
    ----------
    routes : iterable of iterables of int
        Empty routes are dropped. Whether the rest is feasible is for `evaluate` to say.
    vehicle_types : iterable of int, optional
        For each route, its index in `Instance.vehicle_types`. Needed if there are several.
    reloads : iterable of iterables of (int, int), optional
        For each route, its reloads: after how many of its customers, and at which depot.
    names : iterable of int or str, optional
        What each route is called in messages and outputs; by default 1, 2 and so on. A plan that
        is read or planned anew keeps them. They do not count when solutions are compared.
    """

    routes: tuple[tuple[int, ...], ...]
    vehicle_types: tuple[int, ...] | None = None
    reloads: tuple[tuple[Reload, ...], ...] | None = None
    names: tuple[RouteName, ...] | None = field(default=None, compare=False)

    def __init__(
        self,
        routes: Iterable[Iterable[int]],
        vehicle_types: Iterable[int] | None = None,
        reloads: Iterable[Iterable[tuple[int, int]]] | None = None,
        names: Iterable[RouteName] | None = None,
    ) -> None:
        try:
            converted = [tuple(map(operator.index, route)) for route in routes]
        except TypeError as error:
            raise InputError(f"routes must be lists of customer numbers: {error}") from None
        columns: dict[str, list[Any] | None] = {
            "routes": converted,
            "vehicle_types": None if vehicle_types is None else _type_numbers(vehicle_types),
            "reloads": None if reloads is None else _reloads(reloads),
            "names": None if names is None else _names(names),
        }
        for name, column in columns.items():
            if column is not None and len(column) != len(converted):
                entries = counted(len(column), "entry", "entries")
                raise InputError(f"{name} has {entries} for {counted(len(converted), 'route')}")
            kept = [entry for entry, route in zip(column or (), converted, strict=False) if route]
            vars(self)[name] = None if column is None else tuple(kept)
        if not any(self.reloads or ()):
            vars(self)["reloads"] = None
        if self.names == tuple(range(1, len(self.routes) + 1)):
            vars(self)["names"] = None
        self._check_positions()

    @classmethod
    def from_visits(
        cls,
        visits: Iterable[Iterable[int]],
        depots: Iterable[int],
        vehicle_types: Iterable[int] | None = None,
        names: Iterable[RouteName] | None = None,
    ) -> Self:
        """Build a solution from routes in which a node of `depots` is a reload."""
        is_depot = set(depots).__contains__
        routes: list[list[int]] = []
        reloads: list[list[Reload]] = []
        for nodes in visits:
            routes.append([])
            reloads.append([])
            for node in nodes:
                if is_depot(node):
                    reloads[-1].append(Reload(len(routes[-1]), node))
                else:
                    routes[-1].append(node)
        return cls(routes, vehicle_types, reloads, names)

    @property
    def log(self) -> DayLog | None:
        """The times that its file states, and its past if it was planned during the day."""
        return vars(self).get("_log")

    def with_log(self, log: DayLog | None) -> Self:
        """Return the same routes with another log. Comparing solutions ignores their logs."""
        solution = copy(self)
        vars(solution)["_log"] = log
        return solution

    def visits(self, route: int) -> list[int]:
        """Return the nodes of the route at this index: its customers, and a depot for a reload."""
        nodes = list(self.routes[route])
        for position, depot in reversed(self.reloads[route] if self.reloads else ()):
            nodes.insert(position, depot)
        return nodes

    def vehicle_type(self, route: int) -> int:
        """Return the type of the route at this index; the first, if the solution names none."""
        return self.vehicle_types[route] if self.vehicle_types else 0

    def name(self, route: int) -> RouteName:
        """Return what the route at this index is called."""
        return self.names[route] if self.names else route + 1

    def label(self, route: int) -> str:
        """Return the route at this index as messages name it, such as "route 3"."""
        return route_label(self.name(route))

    def named(self, names: Iterable[RouteName | None], avoid: Iterable[RouteName] = ()) -> Self:
        """Return a copy with these names. None, or a repeated name, gets the lowest free number."""
        wanted = list(names)
        taken = {*wanted, *avoid}
        free = (number for number in count(1) if number not in taken)
        given: dict[RouteName, None] = {}
        for name in wanted:
            given[next(free) if name is None or name in given else name] = None
        return type(self)(self.routes, self.vehicle_types, self.reloads, given)

    def __repr__(self) -> str:
        stops = sum(map(len, self.routes))
        if stops > SHOWN_IN_FULL_UP_TO:
            routes = "1 route" if len(self.routes) == 1 else f"{len(self.routes):,} routes"
            return f"<Solution: {routes}, {stops:,} stops>"
        values = ((each.name, getattr(self, each.name)) for each in fields(self))
        given = [f"{name}={value}" for name, value in values if value is not None]
        return f"Solution({', '.join(given)})"

    def _check_positions(self) -> None:
        for index, reloads in enumerate(self.reloads or ()):
            for position, _ in reloads:
                if not 0 <= position <= (size := len(self.routes[index])):
                    raise InputError(
                        f"{self.label(index)} has {counted(size, 'customer')}, "
                        f"so it cannot reload after {position}"
                    )


def route_label(name: RouteName) -> str:
    return f"route {quoted(name) if isinstance(name, str) else name}"


def _names(given: Iterable[RouteName]) -> list[RouteName]:
    try:
        names = [name if isinstance(name, str) else operator.index(name) for name in given]
    except TypeError as error:
        raise InputError(f"the names of routes must be whole numbers or texts: {error}") from None
    if "" in names or len(set(names)) < len(names):
        raise InputError("each route needs a name of its own")
    return names


def _type_numbers(vehicle_types: Iterable[int]) -> list[int]:
    try:
        return list(map(operator.index, vehicle_types))
    except TypeError as error:
        raise InputError(f"vehicle_types must be indices into the fleet: {error}") from None


def _reloads(reloads: Iterable[Iterable[tuple[int, int]]]) -> list[tuple[Reload, ...]]:
    try:
        routes = [[Reload(*map(operator.index, pair)) for pair in route] for route in reloads]
    except TypeError as error:
        raise InputError(f"reloads must be pairs of a position and a depot: {error}") from None
    return [tuple(sorted(route, key=lambda reload: reload.position)) for route in routes]
