"""Local search around whatever an iteration changed.

A move is screened by distance and then by load, before it is estimated. The best is made, and taken
back if the routes' true values show no gain.
"""

import math
from typing import NamedTuple

from ..compilation.deferred import Records, inlined, kernel
from .editing import exchange_tails, insert, may_serve, may_serve_tail, remove, reverse
from .network import Network, distance, distance_into, leg_between
from .plan import NOWHERE, UNROUTED, Plan
from .pricing import estimate, refresh_route, route_overload, value_as, value_of, visit
from .summaries import join, read

_NOTHING, _RELOCATE, _SWAP, _EXCHANGE_TAILS, _REVERSE, _DROP = range(6)
_NEIGHBOURS, _MOVES_PER_CUSTOMER = 8, 8


class Move(NamedTuple):
    change: float
    kind: int
    first: int  #: stops, whose meaning depends on the kind
    second: int


@kernel
def improve_changed(network: Network, plan: Plan, settings: Records) -> None:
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
            move = _best_move(network, plan, settings, own)
            if move.kind == _NOTHING or not _try(network, plan, own, move):
                break


@inlined
def _best_move(network: Network, plan: Plan, settings: Records, own: Records) -> Move:
    noise = 1e-7 * settings.unit
    stops, nowhere, route = plan.stops, plan.stops[NOWHERE], plan.routes[own.route]
    ahead, behind, best = stops[own.previous], stops[own.next], Move(-noise, _NOTHING, 0, 0)
    is_single, value = own.partner == NOWHERE, value_of(route)
    leaving = estimate(network, plan, ahead, nowhere, behind) - value if is_single else math.inf
    best = _better(best, leaving + settings.prize_weight * own.prize, _DROP, NOWHERE, NOWHERE)
    neighbours = min(_NEIGHBOURS, network.neighbours.shape[1])
    plan.totals.work += 8 * neighbours
    for rank in range(neighbours):
        other = stops[network.neighbours[own.number, rank]]
        if other.route == own.route:
            if other.trip == own.trip and not (network.rules.paired or own.turn):
                best = _best_reversal(network, plan, own, other, best)
        elif other.route != UNROUTED and _may_meet(network, plan, own, other):
            before, after = stops[other.previous], stops[other.next]
            for side in range(2):
                head, tail = (other, after) if side else (before, other)
                best = _best_relocation(network, plan, own, head, tail, leaving, best)
                one, another = (ahead, other) if side else (own, before)
                best = _best_crossing(network, plan, one, another, best)
            if is_single and other.partner == NOWHERE:
                best = _best_swap(network, plan, own, other, best)
    return best


@inlined
def _may_meet(network: Network, plan: Plan, one: Records, other: Records) -> bool:
    """Say whether the vehicle of either customer may serve the other."""
    vehicle, other_vehicle = plan.routes[one.route].vehicle, plan.routes[other.route].vehicle
    return may_serve(network, plan, vehicle, other) | may_serve(network, plan, other_vehicle, one)


@inlined
def _better(best: Move, change: float, kind: int, first: int, second: int) -> Move:
    return Move(change, kind, first, second) if change < best.change else best


@inlined
def _time_penalty(route: Records) -> float:
    return route.time_price * route.overtime


@inlined
def _load_change(plan: Plan, head: Records, middle: Records, tail: Records) -> float:
    route = plan.routes[head.route]
    overload = route_overload(plan, plan.vehicles[route.vehicle], head, middle, tail)
    return route.load_price * (overload - route.overload)


@inlined
def _best_relocation(
    network: Network,
    plan: Plan,
    own: Records,
    head: Records,
    tail: Records,
    leaving: float,
    best: Move,
) -> Move:
    route = plan.routes[head.route]
    detour = distance_into(network, own, head) + distance(network, own, tail) - head.leg
    bound = leaving + plan.vehicles[route.vehicle].rate * detour
    if bound >= best.change:
        return best
    late = max(head.head.earliest - own.closes, own.opens + own.service - tail.tail.latest)
    bound += _load_change(plan, head, own, tail) + route.time_price * max(late, 0.0)
    if bound >= best.change or not may_serve(network, plan, route.vehicle, own):
        return best
    change = leaving + estimate(network, plan, head, own, tail) - value_of(route)
    return _better(best, change, _RELOCATE, head.number, NOWHERE)


@inlined
def _best_swap(network: Network, plan: Plan, own: Records, other: Records, best: Move) -> Move:
    stops, route, other_route = plan.stops, plan.routes[own.route], plan.routes[other.route]
    ahead, behind = stops[own.previous], stops[own.next]
    before, after = stops[other.previous], stops[other.next]
    here = distance(network, ahead, other) + distance_into(network, behind, other)
    there = distance_into(network, own, before) + distance(network, own, after)
    bound = plan.vehicles[route.vehicle].rate * (here - ahead.leg - own.leg)
    bound += plan.vehicles[other_route.vehicle].rate * (there - before.leg - other.leg)
    bound -= _time_penalty(route) + _time_penalty(other_route)
    bound += _load_change(plan, ahead, other, behind) + _load_change(plan, before, own, after)
    if bound >= best.change:
        return best
    if not may_serve(network, plan, route.vehicle, other):
        return best
    if not may_serve(network, plan, other_route.vehicle, own):
        return best
    change = estimate(network, plan, ahead, other, behind) - value_of(route)
    change += estimate(network, plan, before, own, after) - value_of(other_route)
    return _better(best, change, _SWAP, other.number, NOWHERE)


@inlined
def _best_crossing(network: Network, plan: Plan, one: Records, other: Records, best: Move) -> Move:
    stops, route, other_route = plan.stops, plan.routes[one.route], plan.routes[other.route]
    tail, other_tail, nowhere = stops[one.next], stops[other.next], stops[NOWHERE]
    bound = _crossing_bound(plan, one, other_tail, distance(network, one, other_tail))
    bound += _crossing_bound(plan, other, tail, distance_into(network, tail, other))
    if bound >= best.change or one.riding or other.riding:
        return best
    bound += route.time_price * max(one.head.earliest - other_tail.tail.latest, 0.0)
    bound += other_route.time_price * max(other.head.earliest - tail.tail.latest, 0.0)
    bound += route.load_price * route.overload + other_route.load_price * other_route.overload
    bound += _load_change(plan, one, nowhere, other_tail) + _load_change(plan, other, nowhere, tail)
    if bound >= best.change:
        return best
    change = estimate(network, plan, one, nowhere, other_tail) - value_of(route)
    change += estimate(network, plan, other, nowhere, tail) - value_of(other_route)
    if change >= best.change or not may_serve_tail(network, plan, route.vehicle, other_tail):
        return best
    is_allowed = may_serve_tail(network, plan, other_route.vehicle, tail)
    return _better(best, change, _EXCHANGE_TAILS, one.number, other.number) if is_allowed else best


@inlined
def _crossing_bound(plan: Plan, head: Records, tail: Records, leg: float) -> float:
    """Return about what `tail` adds to the value of the route of `head` if it breaks no rule."""
    route = plan.routes[head.route]
    if not head.head.customers + tail.tail.customers:
        return -value_of(route)
    longer = leg + tail.tail.distance - head.leg - plan.stops[head.next].tail.distance
    return plan.vehicles[route.vehicle].rate * longer + route.cost - value_of(route)


@inlined
def _best_reversal(network: Network, plan: Plan, own: Records, other: Records, best: Move) -> Move:
    """Try both reversals that make two customers of a trip adjacent."""
    stops, route = plan.stops, plan.routes[own.route]
    early, late = (own, other) if own.position < other.position else (other, own)
    for side in range(2 if late.position > early.position + 1 else 0):
        before, after = (early, stops[late.next]) if side else (stops[early.previous], late)
        first, last = stops[before.next], stops[after.previous]
        longer = distance(network, before, last) + distance(network, first, after)
        longer -= before.leg + last.leg
        if plan.vehicles[route.vehicle].rate * longer - _time_penalty(route) < best.change:
            change = _estimate_reversal(network, plan, before, after) - value_of(route)
            best = _better(best, change, _REVERSE, before.number, after.number)
    return best


@kernel
def _estimate_reversal(network: Network, plan: Plan, before: Records, after: Records) -> float:
    """The loads are taken as they are."""
    route = plan.routes[before.route]
    summary, last, stop = read(before.head), before, plan.stops[after.previous]
    while stop.number != before.number:
        summary = join(summary, leg_between(network, last, stop), visit(stop, 0.0))
        if stop.turn or route.time_price * summary.warp > value_of(route):
            return math.inf
        last, stop = stop, plan.stops[stop.previous]
    summary = join(summary, leg_between(network, last, after), read(after.tail))
    overload = plan.stops[route.end].overload_before
    return value_as(route, plan.vehicles[route.vehicle], summary, overload)


@kernel
def _try(network: Network, plan: Plan, own: Records, move: Move) -> bool:
    """Make a move, and take it back unless it pays; say whether it stays."""
    first, second = plan.stops[move.first], plan.stops[move.second]
    route, ahead = plan.routes[own.route], plan.stops[own.previous]
    other_route = plan.routes[second.route if first.route == own.route else first.route]
    if move.kind == _REVERSE or move.kind == _DROP:
        other_route = plan.routes[UNROUTED]
    before = value_of(route) + value_of(other_route)
    for _ in range(2):
        if move.kind == _EXCHANGE_TAILS:
            exchange_tails(network, plan, first, second)
        elif move.kind == _REVERSE:
            reverse(network, plan, first, second)
        elif move.kind == _SWAP:
            here, there = plan.stops[own.previous], plan.stops[first.previous]
            remove(network, plan, own)
            remove(network, plan, first)
            insert(network, plan, own, there)
            insert(network, plan, first, here)
        else:
            remove(network, plan, own)
            if move.kind == _RELOCATE:
                insert(network, plan, own, first)
            first = ahead
        refresh_route(network, plan, route)
        if other_route.number != UNROUTED:
            refresh_route(network, plan, other_route)
        if move.kind == _DROP or value_of(route) + value_of(other_route) < before:
            return True
        before = -math.inf
    return False
