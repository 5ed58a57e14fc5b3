"""Local search around whatever an iteration changed.

Each customer makes the best of its moves that pass their screens. The move is taken back if the
routes' true values show no gain.
"""

import math
from typing import NamedTuple

from ...compilation.deferred import inlined, kernel
from ..pricing import screens
from ..pricing.price import increase
from ..pricing.proposals import price_removal, price_reversal, price_splice
from ..pricing.refreshing import refresh, refresh_route
from ..problem.graph import Graph
from ..routes.editing import exchange_tails, insert, remove, reverse
from ..routes.permissions import may_cut_after, may_reverse, may_serve, may_serve_tail
from ..routes.plan import NOWHERE, UNROUTED, RichPlan, RichRoute, Visit, value_of
from .state import AlnsSettings

_NOTHING, _RELOCATE, _SWAP, _EXCHANGE_TAILS, _REVERSE, _DROP = range(6)
_NEIGHBOURS, _MOVES_PER_CUSTOMER = 8, 8


class Improvement(NamedTuple):
    """A move. `_make` says what its two stops mean."""

    change: float
    kind: int
    first: int
    second: int


@kernel
def improve_changed(graph: Graph, plan: RichPlan, settings: AlnsSettings) -> None:
    """Improve each customer with a new leg, including those that get one on the way."""
    index = 0
    while index < plan.totals.saved_stops:
        was = plan.saved_stops[index]
        own, index = plan.stops[was.number], index + 1
        is_same = (was.previous == own.previous) & (was.next == own.next) & (was.route != UNROUTED)
        is_same |= (was.previous == own.next) & (was.next == own.previous)
        for _ in range(0 if own.is_depot or is_same else _MOVES_PER_CUSTOMER):
            if own.route == UNROUTED:
                break
            move = _best_move(graph, plan, settings, own)
            if move.kind == _NOTHING or not _make_if_it_pays(graph, plan, move):
                break


@inlined
def _best_move(graph: Graph, plan: RichPlan, settings: AlnsSettings, own: Visit) -> Improvement:
    stops, noise = plan.stops, 1e-7 * settings.unit
    ahead, best = stops[own.previous], Improvement(-noise, _NOTHING, own.number, own.number)
    route, is_single = plan.routes[own.route], own.partner == NOWHERE
    leaving = increase(route, price_removal(graph, plan, own)) if is_single else math.inf
    best = _better(best, leaving + settings.prize_weight * own.prize, _DROP, own, own)
    neighbours = min(_NEIGHBOURS, graph.neighbours.shape[1])
    plan.totals.work += 8 * neighbours
    for rank in range(neighbours):
        other = stops[graph.likely_neighbours[own.number, rank]]
        if other.route == own.route:
            if may_reverse(graph, own, other):
                best = _best_reversal(graph, plan, own, other, best)
        elif other.route != UNROUTED and _may_meet(graph, plan, own, other):
            before, after = stops[other.previous], stops[other.next]
            for side in range(2):
                head, tail = (other, after) if side else (before, other)
                best = _best_relocation(graph, plan, own, head, tail, leaving, best)
                one, another = (ahead, other) if side else (own, before)
                best = _best_tail_exchange(graph, plan, one, another, best)
            if is_single and other.partner == NOWHERE:
                best = _best_swap(graph, plan, own, other, best)
    return best


@inlined
def _may_meet(graph: Graph, plan: RichPlan, one: Visit, other: Visit) -> bool:
    """Say whether the vehicle of either customer may serve the other."""
    vehicle, other_vehicle = plan.routes[one.route].vehicle, plan.routes[other.route].vehicle
    return may_serve(graph, plan, vehicle, other) | may_serve(graph, plan, other_vehicle, one)


@inlined
def _better(
    best: Improvement, change: float, kind: int, first: Visit, second: Visit
) -> Improvement:
    return Improvement(change, kind, first.number, second.number) if change < best.change else best


@inlined
def _splice(
    graph: Graph, plan: RichPlan, head: Visit, customer: Visit, tail: Visit, limit: float
) -> float:
    return increase(plan.routes[head.route], price_splice(graph, plan, head, customer, tail, limit))


@inlined
def _best_relocation(
    graph: Graph,
    plan: RichPlan,
    own: Visit,
    head: Visit,
    tail: Visit,
    leaving: float,
    best: Improvement,
) -> Improvement:
    if not screens.relocation_may_pay(graph, plan, own, head, tail, leaving, best.change):
        return best
    route = plan.routes[head.route]
    if not may_serve(graph, plan, route.vehicle, own):
        return best
    proposed = price_splice(graph, plan, head, own, tail, best.change - leaving)
    return _better(best, leaving + proposed.value - value_of(route), _RELOCATE, own, head)


@inlined
def _best_swap(
    graph: Graph, plan: RichPlan, own: Visit, other: Visit, best: Improvement
) -> Improvement:
    if not (
        screens.swap_may_pay(graph, plan, own, other, best.change)
        and may_serve(graph, plan, plan.routes[own.route].vehicle, other)
        and may_serve(graph, plan, plan.routes[other.route].vehicle, own)
    ):
        return best
    stops = plan.stops
    change = _splice(graph, plan, stops[own.previous], other, stops[own.next], math.inf)
    limit = best.change - change
    change += _splice(graph, plan, stops[other.previous], own, stops[other.next], limit)
    return _better(best, change, _SWAP, own, other)


@inlined
def _best_tail_exchange(
    graph: Graph, plan: RichPlan, one: Visit, other: Visit, best: Improvement
) -> Improvement:
    if not (
        screens.tail_exchange_may_pay(graph, plan, one, other, best.change)
        and may_cut_after(one)
        and may_cut_after(other)
    ):
        return best
    tail, other_tail, nowhere = plan.stops[one.next], plan.stops[other.next], plan.stops[NOWHERE]
    change = _splice(graph, plan, one, nowhere, other_tail, math.inf)
    change += _splice(graph, plan, other, nowhere, tail, best.change - change)
    if (
        change < best.change
        and may_serve_tail(graph, plan, plan.routes[one.route].vehicle, other_tail)
        and may_serve_tail(graph, plan, plan.routes[other.route].vehicle, tail)
    ):
        return Improvement(change, _EXCHANGE_TAILS, one.number, other.number)
    return best


@inlined
def _best_reversal(
    graph: Graph, plan: RichPlan, own: Visit, other: Visit, best: Improvement
) -> Improvement:
    """Try both reversals that make two customers of a trip adjacent."""
    early, late = (own, other) if own.position < other.position else (other, own)
    for side in range(2 if late.position > early.position + 1 else 0):
        before = early if side else plan.stops[early.previous]
        after = plan.stops[late.next] if side else late
        if screens.reversal_may_pay(graph, plan, before, after, best.change):
            proposed = price_reversal(graph, plan, before, after, best.change)
            change = increase(plan.routes[own.route], proposed)
            best = _better(best, change, _REVERSE, before, after)
    return best


@kernel
def _make_if_it_pays(graph: Graph, plan: RichPlan, move: Improvement) -> bool:
    first, second = plan.stops[move.first], plan.stops[move.second]
    route, other = plan.routes[first.route], plan.routes[second.route]
    before = _value_of_both(route, other)
    way_back = _make(graph, plan, move)
    pays = move.kind == _DROP or _value_of_both(route, other) < before
    if not pays:
        _make(graph, plan, way_back)
    return pays


@inlined
def _value_of_both(route: RichRoute, other: RichRoute) -> float:
    return value_of(route) + value_of(other)


@kernel
def _make(graph: Graph, plan: RichPlan, move: Improvement) -> Improvement:
    """Make a move and refresh its routes. Return the move that takes it back."""
    first, second = plan.stops[move.first], plan.stops[move.second]
    here, there = plan.stops[first.previous], plan.stops[second.previous]
    if move.kind == _EXCHANGE_TAILS:  # behind the two stops
        exchange_tails(graph, plan, first, second)
        refresh_route(graph, plan, plan.routes[first.route])
        refresh_route(graph, plan, plan.routes[second.route])
    elif move.kind == _REVERSE:  # between them
        reverse(graph, plan, first, second)
        refresh(graph, plan, first, second)
    elif move.kind == _SWAP:
        remove(graph, plan, first)
        remove(graph, plan, second)
        insert(graph, plan, first, there)
        insert(graph, plan, second, here)
        refresh(graph, plan, first, first)
        refresh(graph, plan, second, second)
    else:
        remove(graph, plan, first)
        refresh(graph, plan, here, here)
        if move.kind == _RELOCATE:  # the first goes behind the second
            insert(graph, plan, first, second)
            refresh(graph, plan, first, first)
            second = here
    return Improvement(-move.change, move.kind, first.number, second.number)
