"""Making the changed routes keep every rule, by taking requests off them."""

import math

from ..compilation.deferred import Records, inlined, kernel
from .editing import changed_route, remove
from .network import Network
from .penalties import STRICT_LIMIT
from .plan import NOWHERE, Plan
from .pricing import estimate, is_violating, refresh_route
from .state import AlnsState, take


@kernel
def repair(network: Network, plan: Plan, state: AlnsState, most: int) -> bool:
    """Take up to `most` requests; say whether that was enough. The prices must be strict."""
    for index in range(plan.totals.saved_routes):
        route = changed_route(plan, index)
        while is_violating(route):
            if not most:
                return False
            most -= 1
            take(network, plan, state, _most_at_fault(network, plan, route))
            _drop_empty_trips(network, plan, route)
            refresh_route(network, plan, route)
    return True


@inlined
def _most_at_fault(network: Network, plan: Plan, route: Records) -> int:
    """Return the customer without which the route has the least value. Ties go by level."""
    stop, chosen, least = plan.stops[plan.stops[route.start].next], NOWHERE, (math.inf, 0)
    while not stop.is_terminal:
        behind = plan.stops[stop.next]
        if not stop.is_depot:
            value = estimate(network, plan, plan.stops[stop.previous], plan.stops[NOWHERE], behind)
            key = (value if value > STRICT_LIMIT else 0.0, -stop.level)
            if key <= least:
                chosen, least = stop.number, key
        stop = behind
    return chosen


@inlined
def _drop_empty_trips(network: Network, plan: Plan, route: Records) -> None:
    stop = plan.stops[plan.stops[route.start].next]
    while len(plan.reload_depots) and not stop.is_terminal:
        if stop.is_depot and (plan.stops[stop.previous].is_depot or plan.stops[stop.next].is_depot):
            remove(network, plan, stop)
        stop = plan.stops[stop.next]
