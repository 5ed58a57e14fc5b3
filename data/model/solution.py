"""A set of routes, with the vehicles that drive them."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

from ..common.errors import InputError, counted

SHOWN_IN_FULL_UP_TO = 50  # stops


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
    """

    routes: tuple[tuple[int, ...], ...]
    vehicle_types: tuple[int, ...] | None = None
    reloads: tuple[tuple[Reload, ...], ...] | None = None

    def __init__(
        self,
        routes: Iterable[Iterable[int]],
        vehicle_types: Iterable[int] | None = None,
        reloads: Iterable[Iterable[tuple[int, int]]] | None = None,
    ) -> None:
        try:
            converted = [tuple(map(operator.index, route)) for route in routes]
        except TypeError as error:
            raise InputError(f"routes must be lists of customer numbers: {error}") from None
        columns: dict[str, list[Any] | None] = {
            "routes": converted,
            "vehicle_types": None if vehicle_types is None else _type_numbers(vehicle_types),
            "reloads": None if reloads is None else _reloads(reloads),
        }
        for name, column in columns.items():
            if column is not None and len(column) != len(converted):
                entries = counted(len(column), "entry", "entries")
                raise InputError(f"{name} has {entries} for {counted(len(converted), 'route')}")
            kept = [entry for entry, route in zip(column or (), converted, strict=False) if route]
            vars(self)[name] = None if column is None else tuple(kept)
        if not any(self.reloads or ()):
            vars(self)["reloads"] = None
        self._check_positions()

    @classmethod
    def from_visits(
        cls,
        visits: Iterable[Iterable[int]],
        depots: Iterable[int],
        vehicle_types: Iterable[int] | None = None,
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
        return cls(routes, vehicle_types, reloads)

    def visits(self, route: int) -> list[int]:
        """Return the nodes of the route at this index: its customers, and a depot for a reload."""
        nodes = list(self.routes[route])
        for position, depot in reversed(self.reloads[route] if self.reloads else ()):
            nodes.insert(position, depot)
        return nodes

    def vehicle_type(self, route: int) -> int:
        """Return the type of the route at this index; the first, if the solution names none."""
        return self.vehicle_types[route] if self.vehicle_types else 0

    def __repr__(self) -> str:
        stops = sum(map(len, self.routes))
        if stops > SHOWN_IN_FULL_UP_TO:
            routes = "1 route" if len(self.routes) == 1 else f"{len(self.routes):,} routes"
            return f"<Solution: {routes}, {stops:,} stops>"
        given = [f"{name}={value}" for name, value in vars(self).items() if value is not None]
        return f"Solution({', '.join(given)})"

    def _check_positions(self) -> None:
        for index, reloads in enumerate(self.reloads or ()):
            for position, _ in reloads:
                if not 0 <= position <= (size := len(self.routes[index])):
                    raise InputError(
                        f"route {index + 1} has {counted(size, 'customer')}, "
                        f"so it cannot reload after {position}"
                    )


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
