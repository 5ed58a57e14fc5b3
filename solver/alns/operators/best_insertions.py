"""A request's insertions: its cheapest places in a few different routes."""

import math

from ...compilation.copying import copy_record
from ...compilation.deferred import inlined, kernel
from ...kernels.chance import below
from ..pricing.refreshing import refresh
from ..problem.graph import Graph
from ..routes.editing import choose_window, insert, open_route, spare_reload
from ..routes.permissions import is_available, may_serve
from ..routes.plan import NO_RELOAD, NOWHERE, UNROUTED, RichPlan, Visit
from .placement import Insertion, place_customer, place_pair, place_with_reload
from .state import REGRET_DEPTH, AlnsState

#: With more routes than this, only the changed ones and the likeliest neighbours' are tried.
_ALL_ROUTES_UP_TO = 12
#: A neighbour whose vehicle may not serve the request does not count among these.
_NEAREST = 15
#: While the bank holds requests and no vehicle is spare, up to this many other routes are too.
_FURTHER_ROUTES = 256


@kernel
def find_insertions(
    graph: Graph,
    plan: RichPlan,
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
    insertions, own = state.insertions, plan.stops[request]
    found, partner = insertions[request, REGRET_DEPTH], plan.stops[own.partner]
    for rank in range(depth):
        if insertions[request, rank].route == changed:
            changed = UNROUTED
    if changed == UNROUTED:
        for rank in range(depth):
            insertions[request, rank].cost, insertions[request, rank].route = math.inf, UNROUTED
        count = _list_routes(graph, plan, state, own)
    else:
        count, state.candidates[0].number = 1, changed
    for index in range(count):
        route = plan.routes[state.candidates[index].number]
        if not may_serve(graph, plan, route.vehicle, own):
            continue
        found.cost, found.after = min(limit, insertions[request, depth - 1].cost), NOWHERE
        vehicle = plan.vehicles[route.vehicle]
        for window in range(own.first_window, own.last_window + 1):
            choose_window(graph, own, window)
            if own.partner == NOWHERE:
                place_customer(graph, plan, state.rng, blink, own, route, found)
                if vehicle.first_reload < vehicle.last_reload and (
                    route.size or graph.rules.empty_trips
                ):
                    place_with_reload(graph, plan, own, route, found)
            elif may_serve(graph, plan, route.vehicle, partner):
                for second_window in range(partner.first_window, partner.last_window + 1):
                    choose_window(graph, partner, second_window)
                    place_pair(graph, plan, state.rng, blink, own, route, found)
        if found.after != NOWHERE:
            rank, found.route = depth - 1, route.number
            while rank and insertions[request, rank - 1].cost > found.cost:
                copy_record(insertions[request, rank], insertions[request, rank - 1])
                rank -= 1
            copy_record(insertions[request, rank], found)


@inlined
def _list_routes(graph: Graph, plan: RichPlan, state: AlnsState, own: Visit) -> int:
    """List the routes worth trying among the candidates, each once; return how many."""
    totals, candidates = plan.totals, state.candidates
    slots, spares, has_bars = totals.routes - totals.first_route, 0, False
    for index in range(len(plan.vehicles)):
        is_allowed = may_serve(graph, plan, index, own)
        spares += is_available(plan, plan.vehicles[index]) & is_allowed
        has_bars |= not is_allowed
    wanted, changed, others, slot = 0, 0, slots, 0
    if totals.used + state.counts.routes_aside > _ALL_ROUTES_UP_TO:
        wanted, changed, others = _NEAREST, totals.saved_routes, 0
        if state.counts.banked:
            wanted = graph.neighbours.shape[1]
            if not spares:
                others, slot = min(slots, _FURTHER_ROUTES), below(state.rng, slots)
    state.counts.listings += 1
    count = rank = 0
    while wanted and rank < graph.neighbours.shape[1]:
        route = plan.routes[plan.stops[graph.likely_neighbours[own.number, rank]].route]
        is_used = route.size > 0
        is_barred = has_bars and is_used & (not may_serve(graph, plan, route.vehicle, own))
        count = _list_once(state, count, route.number, is_used)
        wanted, rank = wanted - (not is_barred), rank + 1
    for index in range(changed + others):
        slot = slot + 1 if slot + 1 < slots else 0
        number = plan.saved_routes[index].number if index < changed else totals.first_route + slot
        count = _list_once(state, count, number, plan.routes[number].size > 0)
    for index in range(len(plan.vehicles) if spares else 0):
        candidates[count].number = plan.vehicles[index].empty_route
        count += is_available(plan, plan.vehicles[index])
    totals.work += rank + others + 20
    return count


@inlined
def _list_once(state: AlnsState, count: int, route: int, is_wanted: bool) -> int:
    # Always written and only sometimes counted: a branch here would often be mispredicted.
    state.candidates[count].number = route
    count += (state.listed[route] != state.counts.listings) & is_wanted
    state.listed[route] = state.counts.listings
    return count


@kernel
def put(graph: Graph, plan: RichPlan, request: int, insertion: Insertion) -> None:
    """Make an insertion, and bring its route up to date."""
    first = last = plan.stops[request]
    after, route = plan.stops[insertion.after], plan.routes[insertion.route]
    if route.number < plan.totals.first_route:
        after = open_route(graph, plan, route.vehicle)
    choose_window(graph, first, insertion.window)
    insert(graph, plan, first, after)
    if first.partner != NOWHERE:
        last, after = plan.stops[first.partner], plan.stops[insertion.second_after]
        choose_window(graph, last, insertion.second_window)
        insert(graph, plan, last, after)
    elif insertion.reload != NO_RELOAD:
        reload = spare_reload(plan, insertion.reload)
        insert(graph, plan, reload, after if insertion.reloads_first else first)
        first, last = (reload, last) if insertion.reloads_first else (first, reload)
    refresh(graph, plan, first, last)
