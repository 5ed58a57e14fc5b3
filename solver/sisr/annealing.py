"""Ruin and recreate under simulated annealing, with the capacity as a hard limit."""

import math
from typing import NamedTuple

from ..kernels.chance import annealing_allowance, below
from ..kernels.compiler import Array, kernel
from ..kernels.cooling import Cooling, temperature
from ..kernels.incumbent import Incumbent, record, record_is_due
from ..kernels.insertion import NOWHERE, cheapest_in_route
from ..kernels.plan import UNROUTED, Plan, depot_of, has_room, insert, keep, spare_route, undo
from ..kernels.problem import Problem
from ..kernels.ruin import Removed, Strings, draw_order, remove_strings, sort_removed

#: With more routes than this, an insertion tries only the ruined routes and its neighbours'.
_ALL_ROUTES_UP_TO = 256


class Workshop(NamedTuple):
    strings: Strings
    blink: float
    removed: Removed
    rng: Array


@kernel
def anneal(
    problem: Problem,
    plan: Plan,
    shop: Workshop,
    best: Incumbent,
    cooling: Cooling,
    first: int,
    last: int,
) -> None:
    """Run the iterations after `first`, up to and including `last`."""
    for iteration in range(first + 1, last + 1):
        limit = plan.totals.length + annealing_allowance(shop.rng, temperature(cooling, iteration))
        seed = 1 + below(shop.rng, problem.customers)
        count = remove_strings(problem, plan, shop.rng, shop.strings, seed, shop.removed.customers)
        sort_removed(problem, shop.rng, draw_order(shop.rng), shop.removed, count)
        if _recreate(problem, plan, shop, count, limit):
            keep(plan)
            if record_is_due(problem, best, iteration):
                record(problem, plan, best, iteration)
        else:
            undo(plan)


@kernel
def _recreate(problem: Problem, plan: Plan, shop: Workshop, count: int, limit: float) -> bool:
    """Insert the removed customers; give up once the length passes `limit`."""
    for index in range(count):
        customer = shop.removed.customers[index]
        place = _cheapest_place(problem, plan, shop, customer)
        if place == NOWHERE:
            place = depot_of(problem, spare_route(plan))
        insert(problem, plan, customer, place)
        if plan.totals.length > limit:
            return False
    return True


@kernel
def _cheapest_place(problem: Problem, plan: Plan, shop: Workshop, customer: int) -> int:
    used, ruined = plan.totals.used, plan.totals.changed_routes
    candidates = used if used <= _ALL_ROUTES_UP_TO else ruined + problem.neighbours.shape[1]
    best, least, last_tried = NOWHERE, math.inf, UNROUTED
    offset = below(shop.rng, used)  # so that ties fall to a random route
    for index in range(candidates):
        if used <= _ALL_ROUTES_UP_TO:
            route = plan.roster[index + offset - (used if index + offset >= used else 0)]
        elif index < ruined:
            route = plan.changed_routes[index]
        else:
            route = plan.stops[problem.neighbours[customer, index - ruined]].route
            if plan.routes[route].changed or route == last_tried:
                continue
        if has_room(problem, plan, route, problem.demand[customer]) and plan.routes[route].size:
            last_tried = route
            place, least = cheapest_in_route(
                problem, plan, shop.rng, shop.blink, customer, route, least
            )
            if place != NOWHERE:
                best = place
    return best
