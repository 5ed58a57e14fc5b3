"""The removal operators that rank customers: worst, the two graphs, and Shaw's four."""

from ..kernels.chance import below, uniform
from ..kernels.compiler import Records, inlined, kernel
from ..kernels.plan import UNROUTED, Plan, removal_gain
from ..kernels.problem import Problem, distance, site
from .history import History, best_cost_with, elite_count
from .operators import (
    NEIGHBOUR_GRAPH,
    REQUEST_GRAPH,
    SHAW_ARRIVAL,
    SHAW_DISTANCE,
    SHAW_REQUESTS,
    SHAW_WINDOWS,
)
from .state import AlnsState, take
from .timetable import Timetable, start_of

#: A ranking holds a customer and this many of its neighbours.
_RANKED = 40
_DISTANCE_WEIGHT, _TIME_WEIGHT, _DEMAND_WEIGHT = 0.4, 0.3, 0.3


@kernel
def remove_ranked(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    state: AlnsState,
    history: History,
    operator: int,
    seed: int,
    wanted: int,
) -> None:
    """Take `wanted` requests, each from near the top of a new ranking."""
    is_shaw = operator >= SHAW_DISTANCE
    if is_shaw:
        take(problem, plan, table, state, seed)
    while state.counts.waiting < wanted:
        if is_shaw and state.counts.waiting:
            seed = state.removed.customers[below(state.rng, state.counts.waiting)]
        count = 0
        for rank in range(-1, min(_RANKED, problem.neighbours.shape[1])):
            stop = seed if rank < 0 else problem.neighbours[seed, rank]
            if plan.stops[stop].route == UNROUTED:
                continue
            if is_shaw:
                key = _unlikeness(problem, table, state.settings, operator, seed, stop)
            else:
                key = _merit(problem, plan, table, history, operator, stop)
            state.candidates[count].key, state.candidates[count].number = key, stop
            count += 1
        if not count:
            return
        rank = int(uniform(state.rng) ** state.settings.determinism * count)
        table.totals.work += count * (4 + rank)
        take(problem, plan, table, state, _select(state.candidates, count, rank))


@inlined
def _select(candidates: Records, count: int, rank: int) -> int:
    """Use up the candidates to return the one whose key has `rank`, which is mostly small."""
    number = 0
    for size in range(count, count - rank - 1, -1):
        least = 0
        for index in range(1, size):
            if candidates[index].key < candidates[least].key:
                least = index
        number = candidates[least].number
        candidates[least] = candidates[size - 1]
    return number


@inlined
def _merit(
    problem: Problem, plan: Plan, table: Timetable, history: History, operator: int, stop: int
) -> float:
    """Return how well a routed `stop` is placed; the lowest goes first."""
    target = site(problem, plan.stops[stop].next)
    if operator == NEIGHBOUR_GRAPH:
        return -best_cost_with(history, stop, target)
    if operator == REQUEST_GRAPH:
        return float(elite_count(history, stop, target))
    gain = 0.0
    for _ in range(1 + table.paired):
        visit, saved = table.visits[stop], removal_gain(problem, plan, stop)
        if table.cumulative:
            saved = start_of(visit) + (saved * table.pace + visit.service) * (visit.remaining - 1)
        gain, stop = gain + saved, visit.partner
    return -gain


@inlined
def _unlikeness(
    problem: Problem, table: Timetable, settings: Records, operator: int, one: int, other: int
) -> float:
    """Return Shaw's relatedness, which is lowest for the stops that are most alike."""
    if operator == SHAW_ARRIVAL:
        return abs(start_of(table.visits[one]) - start_of(table.visits[other]))
    whole_requests = table.paired and operator == SHAW_REQUESTS
    if whole_requests:
        one, other = table.visits[one].request, table.visits[other].request
    total = 0.0
    for _ in range(1 + whole_requests):
        this, that, apart = table.visits[one], table.visits[other], distance(problem, one, other)
        if operator == SHAW_DISTANCE:
            return apart
        lag = (
            this.opens - that.opens if operator == SHAW_WINDOWS else start_of(this) - start_of(that)
        )
        heavier = problem.demand[one] - problem.demand[other]
        total += (
            _DISTANCE_WEIGHT * apart / settings.distance_span
            + _TIME_WEIGHT * abs(lag) / settings.time_span
        )
        total += _DEMAND_WEIGHT * abs(heavier) / settings.demand_span
        one, other = this.partner, that.partner
    return total
