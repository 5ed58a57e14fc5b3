"""The removal operators that follow the routes' structure. `seed` is any customer."""

import math

from ..kernels.chance import below, uniform
from ..kernels.compiler import inlined, kernel
from ..kernels.insertion import NOWHERE
from ..kernels.plan import UNROUTED, Plan, depot_of, is_depot, remove
from ..kernels.problem import Problem, distance
from ..kernels.ruin import Strings, remove_strings
from .best_insertions import find_insertions, put
from .state import REMOVAL_WORK, AlnsState, take
from .timetable import Timetable, refresh

#: Of a longer route, route removal and cluster removal see only a stretch of this many stops.
_LONGEST_ROUTE = 100
_LONGEST_CLUSTERED = 30
#: The share of strings that spare some customers, and the chance at each that the spared part ends.
_SPLIT_RATE, _SPLIT_STOP = 0.5, 0.1
#: An iteration is given up if repairing its routes takes more requests than this.
_MOST_EJECTED = 12


@inlined
def remove_adjacent_strings(
    problem: Problem, plan: Plan, table: Timetable, state: AlnsState, seed: int
) -> None:
    settings = state.settings
    shape = Strings(settings.mean_removed, settings.longest_string, _SPLIT_RATE, _SPLIT_STOP)
    count = remove_strings(problem, plan, state.rng, shape, seed, state.removed.customers)
    table.totals.work += REMOVAL_WORK * count
    for index in range(count):
        stop = state.removed.customers[index]
        visit = table.visits[stop]
        if table.paired and plan.stops[visit.partner].route != UNROUTED:
            remove(problem, plan, visit.partner)
        elif visit.request != stop:
            continue  # the string took its pickup too
        state.removed.customers[state.counts.waiting] = visit.request
        state.counts.waiting += 1


@kernel
def remove_route(problem: Problem, plan: Plan, table: Timetable, state: AlnsState) -> None:
    route = plan.route_order[below(state.rng, plan.totals.used)]
    after = depot_of(problem, route)
    skipped = 0 if table.paired else max(0, plan.routes[route].size - _LONGEST_ROUTE)
    for _ in range(below(state.rng, skipped + 1)):
        after = plan.stops[after].next
    for _ in range(_LONGEST_ROUTE):
        if is_depot(problem, plan.stops[after].next):
            break
        take(problem, plan, table, state, plan.stops[after].next)


@kernel
def remove_clusters(
    problem: Problem, plan: Plan, table: Timetable, state: AlnsState, seed: int, wanted: int
) -> None:
    """Cut the route nearest to `seed` in two clusters and take one; go on from a taken request."""
    while state.counts.waiting < wanted:
        member = NOWHERE
        for rank in range(-1, problem.neighbours.shape[1]):
            stop = seed if rank < 0 else problem.neighbours[seed, rank]
            route = plan.stops[stop].route
            if route != UNROUTED and not plan.routes[route].changed:
                member = stop
                break
        if member == NOWHERE:
            return
        cut, size = _cluster(problem, plan, state, member)
        table.totals.work += 2 * size * size
        first, last = (0, cut) if cut == size or uniform(state.rng) < 0.5 else (cut, size)
        for index in range(first, last):
            take(problem, plan, table, state, state.candidates[index].number)
        seed = state.removed.customers[below(state.rng, state.counts.waiting)]


@inlined
def _cluster(problem: Problem, plan: Plan, state: AlnsState, stop: int) -> tuple[int, int]:
    """List the route around `stop` among the candidates; return where each of two clusters ends.

    Kruskal's last two components are the spanning tree without its longest edge. Prim's order
    needs no sorting, and lists all of one component before it crosses that edge.
    """
    members, size = state.candidates, 0
    is_long = plan.routes[plan.stops[stop].route].size > _LONGEST_CLUSTERED
    for _ in range(_LONGEST_CLUSTERED // 2 if is_long else _LONGEST_CLUSTERED):
        if not is_depot(problem, plan.stops[stop].previous):
            stop = plan.stops[stop].previous
    while size < _LONGEST_CLUSTERED and not is_depot(problem, stop):
        members[size].number, members[size].key = stop, math.inf
        size, stop = size + 1, plan.stops[stop].next
    cut, longest = 1, -1.0
    for joined in range(1, size):
        nearest, newest = joined, members[joined - 1].number
        for index in range(joined, size):
            member = members[index]
            member.key = min(member.key, distance(problem, newest, member.number))
            if member.key < members[nearest].key:
                nearest = index
        stop, edge = members[nearest].number, members[nearest].key
        members[nearest] = members[joined]
        members[joined].number = stop
        if edge > longest:
            cut, longest = joined, edge
    return cut, size


@kernel
def remove_misplaced(
    problem: Problem, plan: Plan, table: Timetable, state: AlnsState, seed: int, tries: int
) -> None:
    """Cost-reducing removal: take those requests near `seed` that have a cheaper feasible place."""
    for rank in range(-1, min(tries, problem.neighbours.shape[1])):
        request = table.visits[seed if rank < 0 else problem.neighbours[seed, rank]].request
        stop, cost = plan.stops[request], table.totals.cost
        route, after = stop.route, stop.previous
        second_after = plan.stops[table.visits[request].partner].previous
        if route == UNROUTED:
            continue
        take(problem, plan, table, state, request)
        if refresh(problem, plan, table, route) == NOWHERE:
            gain = cost - table.totals.cost - 1e-10 * cost
            find_insertions(problem, plan, table, state, request, 1, UNROUTED, 0.0, gain)
            if state.insertions[request, 0].route != UNROUTED:
                continue
        state.counts.waiting -= 1
        put(problem, plan, table, request, after, second_after)


@kernel
def repair(problem: Problem, plan: Plan, table: Timetable, state: AlnsState) -> bool:
    """Refresh the changed routes, taking whatever is late or too heavy; say if that was little."""
    index, most = 0, state.counts.waiting + _MOST_EJECTED
    while index < plan.totals.changed_routes:
        fault = refresh(problem, plan, table, plan.changed_routes[index])
        if fault == NOWHERE:
            index += 1
        elif state.counts.waiting == most:
            return False
        else:
            take(problem, plan, table, state, fault)
    return True
