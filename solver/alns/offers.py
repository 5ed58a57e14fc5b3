"""A request's offers: its cheapest places in a few different routes."""

import math

import numpy as np

from ..kernels.chance import below
from ..kernels.compiler import inlined, kernel
from ..kernels.insertion import NOWHERE
from ..kernels.plan import UNROUTED, Plan, depot_of, has_room, insert, is_depot
from ..kernels.problem import Problem
from .placement import place_customer, place_pair
from .timetable import Timetable, refresh
from .workshop import Workshop, allowed_spare

#: With more routes than this, only the changed ones and the nearest neighbours' are tried.
_ALL_ROUTES_UP_TO = 12
_NEAREST = 20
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
        count = _list_stretches(problem, plan, table, shop, request, depth)
    else:
        count, shop.candidates[0].number = 1, depot_of(problem, changed)
    for index in range(count):
        stop = shop.candidates[index].number
        route = plan.stops[stop].route
        limit = min(limit, offers[request, depth - 1].cost)
        if table.paired:
            found = place_pair(problem, plan, table, rng, blink, request, route, limit)
        elif has_room(problem, plan, route, problem.demand[request]):
            first, places = stop, plan.routes[route].size + 1
            if not is_depot(problem, stop):
                first, places = np.int64(plan.stops[stop].previous), 2
            found = place_customer(problem, plan, table, rng, blink, request, first, places, limit)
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
def _list_stretches(
    problem: Problem, plan: Plan, table: Timetable, shop: Workshop, request: int, depth: int
) -> int:
    """List among the candidates where to look; return how many.

    A depot stop stands for its whole route, and a customer for the two places beside it.
    """
    used, spare = plan.totals.used, allowed_spare(plan, shop.settings)
    changed, nearest, others, longest = 0, 0, used, problem.customers
    if used > shop.settings.x1:
        changed, nearest, others = plan.totals.changed_routes, int(shop.settings.x2), 0
        if shop.counts.drawn:
            nearest = problem.neighbours.shape[1]
            others = min(used, _FURTHER_ROUTES) if spare == UNROUTED else 0
        elif depth == 1 and not table.paired:
            longest = int(shop.settings.x7)
        nearest = min(nearest, problem.neighbours.shape[1])
    shop.counts.listings += 1
    listing, count, rank = shop.counts.listings, 0, below(shop.rng, used)
    for index in range(changed + others):
        rank = rank + 1 if rank + 1 < used else 0
        route = plan.changed_routes[index] if index < changed else plan.roster[rank]
        shop.candidates[count].number = depot_of(problem, route)
        count += (shop.listed[route] != listing) & (plan.routes[route].size > 0)
        shop.listed[route] = listing
    for index in range(nearest):
        neighbour = problem.neighbours[request, index]
        route = plan.stops[neighbour].route
        is_long = plan.routes[route].size > longest
        shop.candidates[count].number = neighbour if is_long else depot_of(problem, route)
        count += (shop.listed[route] != listing) & (route != UNROUTED)
        shop.listed[UNROUTED if is_long else route] = listing
    table.totals.work += nearest + others + 20
    shop.candidates[count].number = depot_of(problem, spare)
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
