"""Greedy insertion beside a customer's neighbours, with overload as a penalty."""

import math

from ..compilation.arrays import Indices
from ..compilation.compiler import inlined, kernel
from ..kernels.chance import Rng, below
from ..kernels.insertion import NOWHERE
from ..kernels.plan import UNROUTED, Plan, depot_of, insert, insertion_cost, keep, spare_route
from ..kernels.problem import DEPOT, Problem, distance
from .penalties import load_price

_UNROUTED_NEIGHBOURS = 12
#: The most routes whose depot legs a wide recreate tries.
WIDE_ROUTES = 64


@kernel
def find_anchors(
    problem: Problem, plan: Plan, rng: Rng, removed: Indices, wide: bool, anchors: Indices
) -> int:
    """List the stops with long legs, which neighbour lists would miss; return how many.

    They are the stops ahead of the ruin's gaps and the depots of the ruined routes. A `wide`
    search adds other routes' depots. `removed` is still in the order of removal.
    """
    found = 0
    for index in range(len(removed)):
        gap = plan.stops[removed[index]].previous
        anchors[found] = gap
        found += found == 0 or anchors[found - 1] != gap
    for index in range(plan.totals.changed_routes):
        anchors[found] = depot_of(problem, plan.changed_routes[index])
        found += 1
    if wide:
        used = plan.totals.used
        first = below(rng, used)
        for rank in range(first, first + min(used, WIDE_ROUTES)):
            anchors[found] = depot_of(problem, plan.route_order[rank % used])
            found += 1
    return found


@kernel
def recreate(
    problem: Problem,
    plan: Plan,
    customers: Indices,
    anchors: Indices,
    neighbours: int,
    share: float,
) -> None:
    """Insert each customer where it costs least: beside a neighbour or an anchor, or alone.

    Overload costs this `share` of its penalty.
    """
    neighbours = min(neighbours, problem.neighbours.shape[1])
    plan.totals.work += len(customers) * (neighbours + len(anchors))
    for turn in range(len(customers)):
        customer, best = customers[turn], (NOWHERE, math.inf)
        for rank in range(neighbours):
            other = problem.neighbours[customer, rank]
            best = _cheaper_beside(problem, plan, customer, other, share, best)
        for index in range(len(anchors)):
            best = _cheaper_beside(problem, plan, customer, anchors[index], share, best)
        place, least = best
        alone = distance(problem, DEPOT, customer) + distance(problem, customer, DEPOT)
        spare = spare_route(plan)
        alone += load_price(problem, plan, spare, problem.demand[customer], share)
        if alone < least and spare != UNROUTED:
            place = depot_of(problem, spare)
        insert(problem, plan, customer, place)


@kernel
def insert_unrouted(
    problem: Problem, plan: Plan, rng: Rng, unrouted: Indices, anchors: Indices
) -> None:
    """Insert customers that no ruin removed, and keep the result."""
    for index in range(len(unrouted)):
        found = find_anchors(problem, plan, rng, unrouted[:0], True, anchors)
        recreate(
            problem, plan, unrouted[index : index + 1], anchors[:found], _UNROUTED_NEIGHBOURS, 1.0
        )
        keep(plan)


@inlined
def _cheaper_beside(
    problem: Problem, plan: Plan, customer: int, other: int, share: float, best: tuple[int, float]
) -> tuple[int, float]:
    # Costing every place is faster than the mispredicted branches that would skip some.
    stop, (place, least) = plan.stops[other], best
    price = load_price(problem, plan, stop.route, problem.demand[customer], share)
    price = math.inf if stop.route == UNROUTED else price
    behind = price + insertion_cost(problem, plan, customer, other)
    ahead = price + insertion_cost(problem, plan, customer, stop.previous)
    place, least = (other, behind) if behind < least else (place, least)
    return (stop.previous, ahead) if ahead < least else (place, least)
