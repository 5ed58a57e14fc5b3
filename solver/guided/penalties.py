"""The price of overload. Each route has its own, as capacity is worth more far from the depot."""

import math
from typing import NamedTuple

from ..kernels.chance import below
from ..kernels.compiler import Array, inlined, kernel
from ..kernels.plan import Plan, depot_of
from ..kernels.problem import Problem

#: The relative rise of an overloaded route's penalty at each steering.
_STEP = 0.05
#: The steering aims at this many overloaded routes at a time, in each `_ROUTES_PER_GROUP`.
_TOLERATED, _ROUTES_PER_GROUP = 0.4, 200
#: Late in a cooling, overload is driven out this much harder, so that it ends feasible.
_CLOSING_FROM, _CLOSING_URGENCY = 0.9, 4.0
_WIDESPREAD_ROUTES, _WIDESPREAD_SHARE = 8, 0.01
_TARGETED_STEP = 0.1


class PenaltyRange(NamedTuple):
    least: float
    most: float


@inlined
def penalty_change(problem: Problem, plan: Plan) -> tuple[float, int]:
    """Return how the penalty, and the number of overloaded routes, changed since `keep`."""
    price, overloaded = 0.0, 0
    for index in range(plan.totals.changed_routes):
        route = plan.changed_routes[index]
        excess = max(plan.routes[route].load - problem.capacity, 0.0)
        kept_excess = max(plan.kept_routes[route].load - problem.capacity, 0.0)
        price += plan.routes[route].penalty * (excess - kept_excess)
        overloaded += int(excess > 0) - int(kept_excess > 0)
    return price, overloaded


@inlined
def count_overloaded(problem: Problem, plan: Plan) -> int:
    count = 0
    for rank in range(plan.totals.used):
        count += plan.routes[plan.route_order[rank]].load > problem.capacity
    return count


@inlined
def steer_penalties(problem: Problem, plan: Plan, bounds: PenaltyRange, progress: float) -> None:
    """Raise the penalties of overloaded routes, and slowly lower the others."""
    urgency = _CLOSING_URGENCY if progress > _CLOSING_FROM else 1.0
    share = _TOLERATED / min(plan.totals.used, _ROUTES_PER_GROUP)
    rise, fall = math.exp(_STEP * (urgency - share)), math.exp(-_STEP * share)
    for rank in range(plan.totals.used):
        route = plan.routes[plan.route_order[rank]]
        steered = route.penalty * (rise if route.load > problem.capacity else fall)
        route.penalty = min(max(steered, bounds.least), bounds.most)


@inlined
def is_widespread(plan: Plan, overloaded: int) -> bool:
    """Say whether so many routes are overloaded that steering would be too slow for them."""
    return overloaded > _WIDESPREAD_ROUTES + _WIDESPREAD_SHARE * plan.totals.used


@kernel
def target_overload(problem: Problem, plan: Plan, rng: Array, bounds: PenaltyRange) -> int:
    """Raise the penalty of an overloaded route, which must exist; return one of its customers."""
    rank = below(rng, plan.totals.used)
    while plan.routes[plan.route_order[rank]].load <= problem.capacity:
        rank = rank + 1 if rank + 1 < plan.totals.used else 0
    route, stop = plan.routes[plan.route_order[rank]], depot_of(problem, plan.route_order[rank])
    route.penalty = min(route.penalty * (1 + _TARGETED_STEP), bounds.most)
    for _ in range(1 + below(rng, route.size)):
        stop = plan.stops[stop].next
    return stop
