"""How a plan differs from the one that it was made from."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from ..data import Instance, Solution
from ..data.model.solution import RouteName, route_label
from ..data.outputs.change_rows import ChangeRow
from .change_table import change_table


class StopChange(NamedTuple):
    """A stop, with the index of its route in the old and in the new plan, if it is on one."""

    stop: int
    before: int | None
    after: int | None


@dataclass(frozen=True)
class PlanChanges:
    """What happened to the stops of a plan. It is false if nothing did.

    Attributes
    ----------
    added, dropped
        The stops that only the new plan serves, and those that only the old one does.
    moved
        Those that are on another vehicle.
    reordered
        The fewest stops whose new places explain the new orders of those that kept their vehicle.
    """

    instance: Instance = field(repr=False, compare=False)
    added: tuple[StopChange, ...]
    dropped: tuple[StopChange, ...]
    moved: tuple[StopChange, ...]
    reordered: tuple[StopChange, ...]
    #: The old and the new plan, which name the routes
    plans: tuple[Solution, Solution] | None = field(default=None, repr=False, compare=False)

    def __bool__(self) -> bool:
        return any((self.added, self.dropped, self.moved, self.reordered))

    @cached_property
    def table(self) -> tuple[ChangeRow, ...]:
        """A row for each stop that has another vehicle, trip, place or time, or is left out."""
        kinds = {each.stop: "other place" for each in self.reordered}
        kinds |= {each.stop: "other vehicle" for each in self.moved}
        return change_table(self.instance, *self.plans, kinds) if self.plans else ()

    def sentences(self, most: int = 10) -> list[str]:
        """Return a sentence for each kind of change, which names up to `most` stops."""
        kinds = {
            "Added": self.added,
            "No longer served": self.dropped,
            "Moved to another vehicle": self.moved,
            "At another place in the same route": self.reordered,
        }
        told = [f"{kind}: {self._listed(stops, most)}." for kind, stops in kinds.items() if stops]
        return told or ["Every stop kept its vehicle and its place."]

    def _listed(self, changes: Sequence[StopChange], most: int) -> str:
        named = [f"{self.instance.label(each.stop)} ({self._way(each)})" for each in changes[:most]]
        rest = len(changes) - len(named)
        return ", ".join(named) + (f" and {rest:,} more" if rest else "")

    def _way(self, change: StopChange) -> str:
        before, after = (
            None if route is None else plan.label(route) if plan else route_label(route + 1)
            for plan, route in zip(self.plans or (None, None), change[1:], strict=True)
        )
        if before and after and before != after:
            return f"{before} to {after}"
        return after or f"was on {before}"


def plan_changes(instance: Instance, before: Solution, after: Solution) -> PlanChanges:
    """Compare two plans. Numbers that are no customers, and repeated visits, do not count.

    Vehicles of one type are alike, so a new route is on the vehicle of the old route of its type
    with which it shares most stops.
    """
    old, new = _routes_of(instance, before), _routes_of(instance, after)
    origins = _origins(instance, before, after)
    changes = [StopChange(stop, old.get(stop), new.get(stop)) for stop in new | old]
    places = {stop: place for place, stop in enumerate(old)}
    reordered: set[int] = set()
    for route, origin in origins.items():
        stayed = [stop for stop in after.routes[route] if old.get(stop) == origin]
        reordered.update(_out_of_order(stayed, places))
    in_both = [each for each in changes if None not in each]
    return PlanChanges(
        instance,
        added=tuple(each for each in changes if each.before is None),
        dropped=tuple(each for each in changes if each.after is None),
        moved=tuple(each for each in in_both if origins.get(new[each.stop]) != each.before),
        reordered=tuple(each for each in in_both if each.stop in reordered),
        plans=(before, after),
    )


def in_order_of(instance: Instance, before: Solution, after: Solution) -> Solution:
    """Give the routes of `after` the names and the order of those that they continue."""
    origins, old_routes = _origins(instance, before, after), range(len(before.routes))
    order = sorted(range(len(after.routes)), key=lambda route: origins.get(route, len(old_routes)))
    types = after.vehicle_types and [after.vehicle_types[route] for route in order]
    names = [before.name(origins[route]) if route in origins else None for route in order]
    ordered = Solution.from_visits(map(after.visits, order), instance.depots, types)
    return ordered.named(names, avoid=map(before.name, old_routes))


def continued_names(
    instance: Instance, before: Solution, after: Solution, taken: Collection[RouteName]
) -> list[RouteName]:
    """Name the routes of `after` as `in_order_of` does, but with none of the names `taken`."""
    every = [*map(before.name, range(len(before.routes)))]
    free = [route for route, name in enumerate(every) if name not in taken]
    types = before.vehicle_types and [before.vehicle_types[route] for route in free]
    origins = _origins(instance, Solution([before.routes[route] for route in free], types), after)
    routes = range(len(after.routes))
    names = [every[free[origins[route]]] if route in origins else None for route in routes]
    return [*map(after.named(names, avoid=[*every, *taken]).name, routes)]


def _routes_of(instance: Instance, solution: Solution) -> dict[int, int]:
    """Return each customer's first route, in the order of their visits."""
    routes: dict[int, int] = {}
    for index, route in enumerate(solution.routes):
        for stop in route:
            if 1 <= stop <= instance.num_customers:
                routes.setdefault(stop, index)
    return routes


def _origins(instance: Instance, before: Solution, after: Solution) -> dict[int, int]:
    """Return the old route that each new route continues, if there is one."""
    if after.log and after.log.now is not None:  # vehicles that have a past are not alike
        named = {before.name(route): route for route in range(len(before.routes))}
        names = map(after.name, range(len(after.routes)))
        return {route: named[name] for route, name in enumerate(names) if name in named}
    old, new = _routes_of(instance, before), _routes_of(instance, after)
    shared = Counter((new[stop], old[stop]) for stop in old if stop in new)
    origins: dict[int, int] = {}
    taken = set()
    for (route, origin), _ in shared.most_common():
        is_alike = not before.vehicle_types or before.vehicle_type(origin) == after.vehicle_type(
            route
        )
        if is_alike and route not in origins and origin not in taken:
            origins[route] = origin
            taken.add(origin)
    # The only vehicle of a type continues its route, whichever stops it now has.
    idle = {kind: old for old, kind in enumerate(before.vehicle_types or ()) if old not in taken}
    for route, kind in enumerate(after.vehicle_types or ()):
        if route not in origins and kind in idle and instance.vehicle_types[kind].count == 1:
            origins[route] = idle.pop(kind)
    return origins


def _out_of_order(stops: Sequence[int], places: dict[int, int]) -> set[int]:
    """Return the stops that are not part of a longest subsequence whose `places` rise."""
    ends: list[int] = []  # for each length, the last stop of the subsequence that ends lowest
    ahead: dict[int, int | None] = {}
    for stop in stops:
        length = bisect_left(ends, places[stop], key=places.__getitem__)
        ahead[stop] = ends[length - 1] if length else None
        ends[length : length + 1] = [stop]
    rest, last = set(stops), ends[-1] if ends else None
    while last is not None:
        rest.remove(last)
        last = ahead[last]
    return rest
