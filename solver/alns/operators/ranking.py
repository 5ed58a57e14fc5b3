"""The removal operators that rank customers: worst, the two graphs, and Shaw's four."""

from ...compilation.arrays import Records
from ...compilation.deferred import inlined, kernel
from ...kernels.chance import below, uniform
from ..catalogue import (
    NEIGHBOUR_GRAPH,
    REQUEST_GRAPH,
    SHAW_ARRIVAL,
    SHAW_DISTANCE,
    SHAW_REQUESTS,
    SHAW_WINDOWS,
)
from ..problem.graph import Graph
from ..routes.legs import distance
from ..routes.plan import NOWHERE, UNROUTED, RichPlan, start_of
from .history import History, best_cost_with, elite_count
from .state import AlnsSettings, AlnsState, Candidate, take

#: A ranking holds a customer and this many of its neighbours.
_RANKED = 40
_DISTANCE_WEIGHT, _TIME_WEIGHT, _DEMAND_WEIGHT = 0.4, 0.3, 0.3


@kernel
def remove_ranked(
    graph: Graph,
    plan: RichPlan,
    state: AlnsState,
    history: History,
    operator: int,
    seed: int,
    wanted: int,
) -> None:
    """Take `wanted` requests, each from near the top of a new ranking."""
    is_shaw = operator >= SHAW_DISTANCE
    if is_shaw:
        take(graph, plan, state, seed)
    for _ in range(wanted - state.counts.waiting):
        if is_shaw and state.counts.waiting:
            seed = state.removed.customers[below(state.rng, state.counts.waiting)]
        count = 0
        for rank in range(-1, min(_RANKED, graph.neighbours.shape[1])):
            stop = seed if rank < 0 else graph.neighbours[seed, rank]
            if plan.stops[stop].route == UNROUTED:
                continue
            if is_shaw:
                key = _unlikeness(graph, plan, state.settings, operator, seed, stop)
            else:
                key = _merit(graph, plan, history, operator, stop)
            state.candidates[count].key, state.candidates[count].number = key, stop
            count += 1
        if not count:
            return
        rank = int(uniform(state.rng) ** state.settings.determinism * count)
        plan.totals.work += count * (4 + rank)
        take(graph, plan, state, _select(state.candidates, count, rank))


@inlined
def _select(candidates: Records[Candidate], count: int, rank: int) -> int:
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
def _merit(graph: Graph, plan: RichPlan, history: History, operator: int, number: int) -> float:
    """Return how well a routed stop is placed; the lowest goes first."""
    stop = plan.stops[number]
    if operator == NEIGHBOUR_GRAPH:
        return -best_cost_with(history, number, plan.stops[stop.next].node)
    if operator == REQUEST_GRAPH:
        return float(elite_count(history, number, plan.stops[stop.next].node))
    gain = 0.0
    for _ in range(1 + (stop.partner != NOWHERE)):
        ahead = plan.stops[stop.previous]
        saved = ahead.leg + stop.leg - distance(graph, ahead, plan.stops[stop.next])
        if graph.rules.cumulative:
            sooner = saved * graph.rules.pace + stop.service
            saved = start_of(stop) + sooner * (stop.tail.customers - 1)
        gain, stop = gain + saved, plan.stops[stop.partner]
    return -gain


@inlined
def _unlikeness(
    graph: Graph, plan: RichPlan, settings: AlnsSettings, operator: int, one: int, other: int
) -> float:
    """Return Shaw's relatedness, which is lowest for the stops that are most alike."""
    this, that = plan.stops[one], plan.stops[other]
    if operator == SHAW_ARRIVAL:
        return abs(start_of(this) - start_of(that))
    whole_requests = operator == SHAW_REQUESTS and min(this.partner, that.partner) != NOWHERE
    if whole_requests:
        this, that = plan.stops[this.request], plan.stops[that.request]
    total = 0.0
    for _ in range(1 + whole_requests):
        apart = distance(graph, this, that)
        if operator == SHAW_DISTANCE:
            return apart
        lag = (
            this.opens - that.opens if operator == SHAW_WINDOWS else start_of(this) - start_of(that)
        )
        load, other_load = plan.loads[this.number, 0], plan.loads[that.number, 0]
        heavier = load.delivery + load.pickup - other_load.delivery - other_load.pickup
        total += _DISTANCE_WEIGHT * apart / settings.distance_span
        total += _TIME_WEIGHT * abs(lag) / settings.time_span
        total += _DEMAND_WEIGHT * abs(heavier) / settings.demand_span
        this, that = plan.stops[this.partner], plan.stops[that.partner]
    return total
