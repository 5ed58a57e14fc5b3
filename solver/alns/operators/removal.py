"""The removal operators that follow the routes' structure. `seed` is any customer."""

import math

from ...compilation.arrays import Records
from ...compilation.deferred import inlined, kernel
from ...kernels.chance import below, uniform
from ...kernels.strings import Strings, draw_first_spared, draw_string, draw_string_count
from ..pricing.refreshing import refresh_route
from ..problem.graph import Graph
from ..routes.legs import distance
from ..routes.plan import NO_RELOAD, NOWHERE, UNROUTED, RichPlan, Visit, value_of
from .best_insertions import find_insertions, put
from .state import AlnsState, Candidate, take

#: Of a longer route, route removal and cluster removal see only a stretch of this many stops.
_LONGEST_ROUTE = 100
_LONGEST_CLUSTERED = 30
_SPLIT_RATE, _SPLIT_STOP = Strings._field_defaults.values()
#: The chance that a string takes a reload that lies in it.
_RELOAD_RATE = 0.5


@kernel
def remove_strings(graph: Graph, plan: RichPlan, state: AlnsState, seed: int) -> None:
    """Take a string from each of a few unchanged routes near `seed`."""
    settings, rng = state.settings, state.rng
    shape = Strings(settings.mean_removed, settings.longest_string, _SPLIT_RATE, _SPLIT_STOP)
    mean_size = graph.rules.customers / max(plan.totals.used + state.counts.routes_aside, 1)
    strings = draw_string_count(rng, shape, mean_size)
    for rank in range(-1, graph.neighbours.shape[1]):
        stop = plan.stops[seed if rank < 0 else graph.neighbours[seed, rank]]
        route = plan.routes[stop.route]
        if stop.route == UNROUTED or route.changed:
            continue
        length, spared = draw_string(rng, shape, mean_size, plan.stops[route.end].position - 1)
        ahead_of_spared = draw_first_spared(rng, length, spared)
        stop, count = _stretch_start(plan, state, stop, length + spared), 0
        for index in range(length + spared):
            is_spared = ahead_of_spared <= index < ahead_of_spared + spared
            if not is_spared and not (stop.is_depot and uniform(rng) >= _RELOAD_RATE):
                state.candidates[count].number = stop.number
                count += 1
            stop = plan.stops[stop.next]
        take_listed(graph, plan, state, 0, count)
        strings -= 1
        if strings <= 0:
            break


@inlined
def _stretch_start(plan: RichPlan, state: AlnsState, stop: Visit, length: int) -> Visit:
    """Draw one of the runs of `length` stops that include `stop`; return its first."""
    end = plan.stops[plan.routes[stop.route].end].position
    least, most = max(0, stop.position + length - end), min(length, stop.position) - 1
    for _ in range(least + below(state.rng, most + 1 - least)):
        stop = plan.stops[stop.previous]
    return stop


@inlined
def take_listed(graph: Graph, plan: RichPlan, state: AlnsState, first: int, last: int) -> None:
    for index in range(first, last):
        take(graph, plan, state, state.candidates[index].number)


@inlined
def _list_stretch(plan: RichPlan, state: AlnsState, stop: Visit, most: int) -> int:
    """List the customers of the unchanged route of `stop`, or of a stretch around it if long."""
    length, count = min(most, plan.stops[plan.routes[stop.route].end].position - 1), 0
    stop = _stretch_start(plan, state, stop, length)
    for _ in range(length):
        state.candidates[count].number, state.candidates[count].key = stop.number, math.inf
        count, stop = count + (not stop.is_depot), plan.stops[stop.next]
    return count


@inlined
def _nearest_unchanged(graph: Graph, plan: RichPlan, seed: int) -> Visit:
    for rank in range(-1, graph.neighbours.shape[1]):
        stop = plan.stops[seed if rank < 0 else graph.neighbours[seed, rank]]
        if stop.route != UNROUTED and not plan.routes[stop.route].changed:
            return stop
    return plan.stops[NOWHERE]


@kernel
def remove_route(graph: Graph, plan: RichPlan, state: AlnsState, seed: int) -> None:
    """Take the unchanged route nearest to `seed`."""
    stop = _nearest_unchanged(graph, plan, seed)
    if stop.number != NOWHERE:
        take_listed(graph, plan, state, 0, _list_stretch(plan, state, stop, _LONGEST_ROUTE))


@inlined
def random_route_seed(plan: RichPlan, state: AlnsState, seed: int) -> int:
    """Return a customer of a route that is drawn whatever its size, or else `seed`."""
    totals = plan.totals
    route = plan.routes[totals.first_route + below(state.rng, totals.routes - totals.first_route)]
    if not 0 < route.size <= _LONGEST_ROUTE:
        return seed
    first = plan.stops[plan.stops[route.start].next]
    return first.next if first.is_depot else first.number


@kernel
def remove_clusters(graph: Graph, plan: RichPlan, state: AlnsState, seed: int, wanted: int) -> None:
    """Cut the route nearest to `seed` in two clusters and take one; go on from a taken request."""
    while state.counts.waiting < wanted:
        member = _nearest_unchanged(graph, plan, seed)
        if member.number == NOWHERE:
            return
        size = _list_stretch(plan, state, member, _LONGEST_CLUSTERED)
        cut = _cluster(graph, plan, state.candidates, size)
        plan.totals.work += 2 * size * size
        first, last = (0, cut) if cut == size or uniform(state.rng) < 0.5 else (cut, size)
        take_listed(graph, plan, state, first, last)
        seed = state.removed.customers[below(state.rng, state.counts.waiting)]


@inlined
def _cluster(graph: Graph, plan: RichPlan, members: Records[Candidate], size: int) -> int:
    """Sort the members into two clusters; return where the first ends.

    Kruskal's last two components are the spanning tree without its longest edge. Prim's order
    needs no sorting, and lists all of one component before it crosses that edge.
    """
    cut, longest = 1, -1.0
    for joined in range(1, size):
        nearest, newest = joined, plan.stops[members[joined - 1].number]
        for index in range(joined, size):
            member = members[index]
            member.key = min(member.key, distance(graph, newest, plan.stops[member.number]))
            if member.key < members[nearest].key:
                nearest = index
        stop, edge = members[nearest].number, members[nearest].key
        members[nearest] = members[joined]
        members[joined].number = stop
        if edge > longest:
            cut, longest = joined, edge
    return cut


@inlined
def remove_misplaced(graph: Graph, plan: RichPlan, state: AlnsState, seed: int, tries: int) -> None:
    """Cost-reducing removal: take those requests near `seed` that have a cheaper place."""
    for rank in range(-1, min(tries, graph.neighbours.shape[1])):
        request = plan.stops[seed if rank < 0 else graph.neighbours[seed, rank]].request
        stop, partner = plan.stops[request], plan.stops[plan.stops[request].partner]
        if stop.route == UNROUTED:
            continue
        route, back = plan.routes[stop.route], state.insertions[NOWHERE, 0]
        back.route, back.after, back.window = stop.route, stop.previous, stop.window
        back.second_after, back.second_window = partner.previous, partner.window
        back.reload = NO_RELOAD
        before = value_of(route) + route.starts
        take(graph, plan, state, request)
        refresh_route(graph, plan, route)
        gain = before * (1 - 1e-10) - value_of(route) - route.starts
        find_insertions(graph, plan, state, request, 1, UNROUTED, 0.0, gain)
        if state.insertions[request, 0].route == UNROUTED:
            state.counts.waiting -= 1
            put(graph, plan, request, back)
