"""A proposed route as a list of stops, for the rules that summaries cannot price."""

from typing import NamedTuple

from ...compilation.deferred import inlined
from ..routes.plan import RichPlan, RichRoute


class Path(NamedTuple):
    """A route up to `kept`, then `RichPlan.path` up to the position `last`, then from `tail` on.

    `RichPlan.path` is indexed by the position that a stop would have on the route.
    """

    kept: int
    last: int
    tail: int


@inlined
def whole_path(plan: RichPlan, route: RichRoute) -> Path:
    """Return a route as it is, with none of its positions taken for granted."""
    return Path(route.start, 0, plan.stops[route.start].next)


@inlined
def append(plan: RichPlan, last: int, stop: int) -> int:
    """List a stop behind the position `last`, and return its own."""
    plan.path[last + 1] = stop
    return last + 1


@inlined
def list_tail(plan: RichPlan, route: RichRoute, path: Path) -> int:
    """List the stops from the tail on, and the route's own end. Return the position of that."""
    stop, last = plan.stops[path.tail], path.last
    while not stop.is_terminal:
        stop, last = plan.stops[stop.next], append(plan, last, stop.number)
    return append(plan, last, route.end)
