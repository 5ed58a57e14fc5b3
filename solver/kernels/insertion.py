"""Finding the cheapest place for a customer."""

from ..compilation.compiler import inlined
from .chance import Rng, uniform
from .plan import Plan, depot_of
from .problem import Problem, distance, distance_into

#: Means that there is no place. No stop has this number.
NOWHERE = 0


@inlined
def cheapest_in_route(
    problem: Problem, plan: Plan, rng: Rng, blink: float, customer: int, route: int, limit: float
) -> tuple[int, float]:
    """Return the stop to insert behind and the cost, or NOWHERE and `limit` if none is under it.

    Each place is overlooked with the chance `blink`.
    """
    place, after = NOWHERE, depot_of(problem, route)
    for _ in range(plan.routes[route].size + 1):
        stop = plan.stops[after]
        cost = distance_into(problem, customer, after) + distance(problem, customer, stop.next)
        cost -= stop.leg
        # Overlooking a place matters only if it would have won, which saves most of the draws.
        if cost < limit and uniform(rng) >= blink:
            place, limit = after, cost
        after = stop.next
    return place, limit
