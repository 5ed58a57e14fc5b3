"""Ruin and recreate under simulated annealing, with the capacity as a hard limit."""

import math
from typing import NamedTuple

from ..compilation.compiler import kernel
from ..kernels.chance import Rng, annealing_allowance, below
from ..kernels.cooling import Cooling, temperature
from ..kernels.incumbent import Incumbent, record, record_is_due
from ..kernels.insertion import NOWHERE, cheapest_in_route
from ..kernels.orders import Removed, draw_order, sort_removed
from ..kernels.plan import UNROUTED, Plan, depot_of, has_room, insert, keep, spare_route, undo
from ..kernels.problem import Problem
from ..kernels.ruin import remove_strings
from ..kernels.strings import Strings

#: With more routes than this, a customer tries only the ruined routes and its neighbours' routes.
_ALL_ROUTES_UP_TO = 256


class SisrState(NamedTuple):
    strings: Strings
    blink_rate: float
    removed: Removed
    rng: Rng


@kernel
def anneal(
    problem: Problem,
    plan: Plan,
    state: SisrState,
    best: Incumbent,
    cooling: Cooling,
    first: int,
    last: int,
) -> None:
    """Run the iterations after `first`, up to and including `last`."""
    for iteration in range(first + 1, last + 1):
        limit = plan.totals.length + annealing_allowance(state.rng, temperature(cooling, iteration))
        seed = 1 + below(state.rng, problem.customers)
        count = remove_strings(
            problem, plan, state.rng, state.strings, seed, state.removed.customers
        )
        sort_removed(state.rng, draw_order(state.rng, state.removed), state.removed, count)
        if _recreate(problem, plan, state, count, limit):
            keep(plan)
            if record_is_due(problem, best, iteration):
                record(problem, plan, best, iteration)
        else:
            undo(plan)


@kernel
def _recreate(problem: Problem, plan: Plan, state: SisrState, count: int, limit: float) -> bool:
    """Insert the removed customers; give up once the length passes `limit`."""
    for index in range(count):
        customer = state.removed.customers[index]
        place = _cheapest_place(problem, plan, state, customer)
        if place == NOWHERE:
            place = depot_of(problem, spare_route(plan))
        insert(problem, plan, customer, place)
        if plan.totals.length > limit:
            return False
    return True


@kernel
def _cheapest_place(problem: Problem, plan: Plan, state: SisrState, customer: int) -> int:
    used, ruined = plan.totals.used, plan.totals.changed_routes
    candidates = used if used <= _ALL_ROUTES_UP_TO else ruined + problem.neighbours.shape[1]
    best, least, last_tried = NOWHERE, math.inf, UNROUTED
    offset = below(state.rng, used)  # so that ties fall to a random route
    for index in range(candidates):
        if used <= _ALL_ROUTES_UP_TO:
            route = plan.route_order[index + offset - (used if index + offset >= used else 0)]
        elif index < ruined:
            route = plan.changed_routes[index]
        else:
            route = plan.stops[problem.neighbours[customer, index - ruined]].route
            if plan.routes[route].changed or route == last_tried:
                continue
        if has_room(problem, plan, route, problem.demand[customer]) and plan.routes[route].size:
            last_tried = route
            place, least = cheapest_in_route(
                problem, plan, state.rng, state.blink_rate, customer, route, least
            )
            if place != NOWHERE:
                best = place
    return best
