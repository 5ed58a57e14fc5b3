"""Changes to whole routes, which removing and inserting a few requests would seldom add up to."""

import numpy as np

from ..kernels.chance import below, shuffle, uniform
from ..kernels.compiler import inlined, kernel
from ..kernels.insertion import NOWHERE
from ..kernels.moves import exchange_tails
from ..kernels.plan import UNROUTED, Plan, depot_of, is_depot, move_after
from ..kernels.problem import Problem, distance
from .state import AlnsState, allowed_spare, take
from .timetable import Timetable

#: A tail exchange looks for a partner among this many neighbours; this share splits a route.
_PARTNERS, _SPLIT_RATE = 20, 0.1
#: It takes up to this many stops from each side of a joint.
_REACH = 3


@kernel
def cross_routes(
    problem: Problem, plan: Plan, table: Timetable, state: AlnsState, seed: int
) -> None:
    """Exchange the tails behind `seed` and a stop nearby, and take some stops from both joints."""
    other = _tail_partner(problem, plan, table, state, seed)
    if other == NOWHERE:
        return
    table.totals.work += 15 * (table.visits[seed].remaining + table.visits[other].remaining)
    exchange_tails(problem, plan, seed, other)
    count, chosen, reach = 0, state.candidates, 1 + below(state.rng, _REACH + 1)
    for joint in (seed, other):
        route = plan.stops[joint].route
        for backwards in (True, False):
            stop = joint if backwards else plan.stops[joint].next
            for _ in range(below(state.rng, reach)):
                if is_depot(problem, stop):
                    break
                chosen[count].number = stop
                count += 1
                stop = plan.stops[stop].previous if backwards else plan.stops[stop].next
        stop = depot_of(problem, route)
        for _ in range(plan.routes[route].size if table.paired else 0):
            stop = plan.stops[stop].next
            visit = table.visits[stop]
            if visit.request == stop and plan.stops[visit.partner].route != route:  # now parted
                chosen[count].number = stop
                count += 1
    for index in range(count):
        take(problem, plan, table, state, chosen[index].number)


@inlined
def _tail_partner(
    problem: Problem, plan: Plan, table: Timetable, state: AlnsState, seed: int
) -> int:
    """Return a stop of another route whose tail `seed` can take on, or NOWHERE."""
    route, head = plan.stops[seed].route, table.visits[seed]
    spare = allowed_spare(plan, state.settings)
    if route == UNROUTED:
        return NOWHERE
    if spare != UNROUTED and uniform(state.rng) < _SPLIT_RATE:
        return depot_of(problem, spare)
    for rank in range(min(_PARTNERS, problem.neighbours.shape[1])):
        tail = problem.neighbours[seed, rank]
        other_route, other = plan.stops[tail].route, plan.stops[tail].previous
        if other_route in (route, np.uint32(UNROUTED)) or uniform(state.rng) < 0.5:
            continue
        moved = head.load - table.visits[other].load
        heavier = max(plan.routes[other_route].load + moved, plan.routes[route].load - moved)
        arrival = head.departure + distance(problem, seed, tail) * table.pace
        # The removals at the joints make up for an overload of one large demand.
        nearly_fits = heavier <= problem.capacity + state.settings.demand_span
        if nearly_fits and arrival <= table.visits[tail].latest:
            return other
    return NOWHERE


@kernel
def open_route(problem: Problem, plan: Plan, table: Timetable, state: AlnsState) -> None:
    """Put up to three waiting requests on a spare vehicle, which greed would seldom do."""
    spare, counts = allowed_spare(plan, state.settings), state.counts
    if spare == UNROUTED:
        return
    shuffle(state.rng, state.removed.customers, counts.waiting)
    after = depot_of(problem, spare)
    for _ in range(min(counts.waiting, 1 + below(state.rng, 3))):
        counts.waiting -= 1
        stop = state.removed.customers[counts.waiting]
        for _ in range(1 + table.paired):
            move_after(problem, plan, stop, after)
            after, stop = stop, table.visits[stop].partner
