"""Making the changed routes keep every rule, by taking requests off them."""

import math

from ...compilation.deferred import inlined, kernel
from ..pricing.proposals import price_removal
from ..pricing.refreshing import refresh_route
from ..problem.graph import Graph
from ..routes.editing import changed_route, remove
from ..routes.permissions import is_stray_reload
from ..routes.plan import NOWHERE, RichPlan, RichRoute, is_violating
from .state import AlnsState, take

#: Every price while the search is strict, and what an insertion must then add less than.
STRICT_PRICE, STRICT_LIMIT = 1e100, 1e50


@kernel
def repair(graph: Graph, plan: RichPlan, state: AlnsState, most: int) -> bool:
    """Take up to `most` requests; say whether that was enough. The prices must be strict."""
    for index in range(plan.totals.saved_routes):
        route = changed_route(plan, index)
        while is_violating(route):
            if not most:
                return False
            most -= 1
            take(graph, plan, state, _most_at_fault(graph, plan, route))
            _drop_stray_reloads(graph, plan, route)
            refresh_route(graph, plan, route)
    return True


@inlined
def _most_at_fault(graph: Graph, plan: RichPlan, route: RichRoute) -> int:
    """Return the customer without which the route has the least value. Ties go by level."""
    stop, chosen, least = plan.stops[plan.stops[route.start].next], NOWHERE, (math.inf, 0)
    while not stop.is_terminal:
        if not stop.is_depot:
            value = price_removal(graph, plan, stop).value
            key = (value if value > STRICT_LIMIT else 0.0, -stop.level)
            if key <= least:
                chosen, least = stop.number, key
        stop = plan.stops[stop.next]
    return chosen


@inlined
def _drop_stray_reloads(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    stop = plan.stops[plan.stops[route.start].next]
    while len(plan.reload_depots) and not stop.is_terminal:
        if stop.is_depot and is_stray_reload(graph, plan, stop):
            remove(graph, plan, stop)
        stop = plan.stops[stop.next]
