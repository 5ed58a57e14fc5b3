"""A request's offers: its cheapest places in a few different routes."""

import math

from ..kernels.chance import below
from ..kernels.compiler import inlined, kernel
from ..kernels.insertion import NOWHERE
from ..kernels.plan import UNROUTED, Plan, has_room, insert
from ..kernels.problem import Problem
from .placement import place_customer, place_pair
from .timetable import Timetable, refresh
from .workshop import Workshop, allowed_spare

#: With more routes than this, only the changed ones and the nearest neighbours' are tried.
_ALL_ROUTES_UP_TO = 12
_NEAREST = 15
#: While the bank holds requests and no vehicle is spare, up to this many other routes are too.
_FURTHER_ROUTES = 256


@kernel
def find_offers(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    shop: Workshop,
    request: int,
    depth: int,
    changed: int,
    blink: float,
    limit: float,
) -> None:
    """Find `depth` offers under `limit`. Those that are missing cost infinitely much.

    If the offers stand but for one `changed` route, name it; otherwise pass UNROUTED.
    """
    offers, rng = shop.offers, shop.rng
    for rank in range(depth):
        if offers[request, rank].route == changed:
            changed = UNROUTED
    if changed == UNROUTED:
        for rank in range(depth):
            offers[request, rank].cost, offers[request, rank].route = math.inf, UNROUTED
        count = _list_routes(problem, plan, table, shop, request)
    else:
        count, shop.candidates[0].number = 1, changed
    for index in range(count):
        route = shop.candidates[index].number
        limit = min(limit, offers[request, depth - 1].cost)
        if table.paired:
            found = place_pair(problem, plan, table, rng, blink, request, route, limit)
        elif has_room(problem, plan, route, problem.demand[request]):
            found = place_customer(problem, plan, table, rng, blink, request, route, limit)
        else:
            continue
        after, second_after, cost = found
        if after != NOWHERE:
            rank = depth - 1
            while rank and offers[request, rank - 1].cost > cost:
                offers[request, rank] = offers[request, rank - 1]
                rank -= 1
            offer = offers[request, rank]
            offer.cost, offer.route = cost, route
            offer.after, offer.second_after = after, second_after


@inlined
def _list_routes(
    problem: Problem, plan: Plan, table: Timetable, shop: Workshop, request: int
) -> int:
    """List the routes worth trying among the candidates, each once; return how many."""
    used, spare = plan.totals.used, allowed_spare(plan, shop.settings)
    nearest, changed, others = 0, 0, used
    if used > _ALL_ROUTES_UP_TO:
        nearest, changed, others = problem.neighbours.shape[1], plan.totals.changed_routes, 0
        if not shop.counts.drawn:
            nearest = min(nearest, _NEAREST)
        elif spare == UNROUTED:
            others = min(used, _FURTHER_ROUTES)
    shop.counts.listings += 1
    listing, count, rank = shop.counts.listings, 0, below(shop.rng, used)
    for index in range(nearest + changed + others):
        if index < nearest:
            route = plan.stops[problem.neighbours[request, index]].route
        elif index < nearest + changed:
            route = plan.changed_routes[index - nearest]
        else:
            rank = rank + 1 if rank + 1 < used else 0
            route = plan.roster[rank]
        # Always written and only sometimes counted: a branch here would often be mispredicted.
        shop.candidates[count].number = route
        count += (shop.listed[route] != listing) & (plan.routes[route].size > 0)
        shop.listed[route] = listing
    table.totals.work += nearest + others + 20
    shop.candidates[count].number = spare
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
