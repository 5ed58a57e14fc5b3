"""A request's insertions: its cheapest places in a few different routes."""

import math

from ..kernels.chance import below
from ..kernels.compiler import inlined, kernel
from ..kernels.insertion import NOWHERE
from ..kernels.plan import UNROUTED, Plan, has_room, insert
from ..kernels.problem import Problem
from .placement import place_customer, place_pair
from .state import AlnsState, allowed_spare
from .timetable import Timetable, refresh

#: With more routes than this, only the changed ones and the nearest neighbours' are tried.
_ALL_ROUTES_UP_TO = 12
_NEAREST = 15
#: While the bank holds requests and no vehicle is spare, up to this many other routes are too.
_FURTHER_ROUTES = 256


@kernel
def find_insertions(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    state: AlnsState,
    request: int,
    depth: int,
    changed: int,
    blink: float,
    limit: float,
) -> None:
    """Find `depth` insertions under `limit`. Those that are missing cost infinitely much.

    If the insertions stand but for one `changed` route, name it; otherwise pass UNROUTED.
    """
    insertions, rng = state.insertions, state.rng
    for rank in range(depth):
        if insertions[request, rank].route == changed:
            changed = UNROUTED
    if changed == UNROUTED:
        for rank in range(depth):
            insertions[request, rank].cost, insertions[request, rank].route = math.inf, UNROUTED
        count = _list_routes(problem, plan, table, state, request)
    else:
        count, state.candidates[0].number = 1, changed
    for index in range(count):
        route = state.candidates[index].number
        limit = min(limit, insertions[request, depth - 1].cost)
        if table.paired:
            found = place_pair(problem, plan, table, rng, blink, request, route, limit)
        elif has_room(problem, plan, route, problem.demand[request]):
            found = place_customer(problem, plan, table, rng, blink, request, route, limit)
        else:
            continue
        after, second_after, cost = found
        if after != NOWHERE:
            rank = depth - 1
            while rank and insertions[request, rank - 1].cost > cost:
                insertions[request, rank] = insertions[request, rank - 1]
                rank -= 1
            insertion = insertions[request, rank]
            insertion.cost, insertion.route = cost, route
            insertion.after, insertion.second_after = after, second_after


@inlined
def _list_routes(
    problem: Problem, plan: Plan, table: Timetable, state: AlnsState, request: int
) -> int:
    """List the routes worth trying among the candidates, each once; return how many."""
    used, spare = plan.totals.used, allowed_spare(plan, state.settings)
    nearest, changed, others = 0, 0, used
    if used > _ALL_ROUTES_UP_TO:
        nearest, changed, others = problem.neighbours.shape[1], plan.totals.changed_routes, 0
        if not state.counts.drawn:
            nearest = min(nearest, _NEAREST)
        elif spare == UNROUTED:
            others = min(used, _FURTHER_ROUTES)
    state.counts.listings += 1
    listing, count, rank = state.counts.listings, 0, below(state.rng, used)
    for index in range(nearest + changed + others):
        if index < nearest:
            route = plan.stops[problem.neighbours[request, index]].route
        elif index < nearest + changed:
            route = plan.changed_routes[index - nearest]
        else:
            rank = rank + 1 if rank + 1 < used else 0
            route = plan.route_order[rank]
        # Always written and only sometimes counted: a branch here would often be mispredicted.
        state.candidates[count].number = route
        count += (state.listed[route] != listing) & (plan.routes[route].size > 0)
        state.listed[route] = listing
    table.totals.work += nearest + others + 20
    state.candidates[count].number = spare
    return count + (spare != UNROUTED)


@kernel
def put(
    problem: Problem, plan: Plan, table: Timetable, stop: int, after: int, second_after: int
) -> None:
    """Insert the request that starts with `stop`, and bring its route up to date."""
    route = plan.stops[after].route
    for _ in range(1 + table.paired):
        insert(problem, plan, stop, after)
        stop, after = table.visits[stop].partner, second_after
    refresh(problem, plan, table, route)
