"""Local search around whatever an iteration changed, with overload as a penalty."""

import math
from typing import NamedTuple

from ..compilation.compiler import inlined, kernel
from ..kernels.moves import (
    exchange_tails,
    head_join_cost,
    join_heads,
    reversal_cost,
    reverse_path,
    tail_exchange_cost,
    tail_load,
)
from ..kernels.plan import (
    UNROUTED,
    Plan,
    insertion_cost,
    is_depot,
    move_after,
    removal_gain,
    update_prefixes,
)
from ..kernels.problem import Problem, distance, distance_into
from .penalties import load_price

_NOTHING, _RELOCATE, _REVERSE, _EXCHANGE_TAILS, _JOIN_HEADS, _SWAP = range(6)
#: A bound, so that rounding noise under a huge penalty cannot make moves go round in a circle.
_MOVES_PER_CUSTOMER = 8
#: How far to either side of a swapped customer its replacement looks for a better place.
_SWAP_REACH = 16
#: The work of trying the moves with one neighbour, and a swap with one on another route.
_NEIGHBOUR_WORK, _SWAP_WORK = 3, 2

#: The change in penalised length, the kind, and the stops that applying it needs.
Move = tuple[float, int, int, int, int]


class Effort(NamedTuple):
    neighbours: int  #: for the moves that make two customers adjacent
    swap_neighbours: int
    skip_above: float  #: local search is skipped if it would have to gain more than this


@kernel
def improve_changed(problem: Problem, plan: Plan, effort: Effort) -> None:
    """Improve each customer with a new leg, including those that get one on the way."""
    index = 0
    while index < plan.totals.changed_stops:
        stop = plan.changed_stops[index]
        index += 1
        if is_depot(problem, stop) or not _has_new_leg(problem, plan, stop):
            continue
        for _ in range(_MOVES_PER_CUSTOMER):
            if not _improve(problem, plan, stop, effort):
                break


@inlined
def _has_new_leg(problem: Problem, plan: Plan, customer: int) -> bool:
    now, before, depot = plan.stops[customer], plan.kept_stops[customer], problem.customers + 1
    ahead, behind = min(now.previous, depot), min(now.next, depot)
    was_ahead, was_behind = min(before.previous, depot), min(before.next, depot)
    same = (ahead == was_ahead) & (behind == was_behind)
    return not (same | ((ahead == was_behind) & (behind == was_ahead)))


@kernel
def _improve(problem: Problem, plan: Plan, customer: int, effort: Effort) -> bool:
    """Make the best move between `customer` and its nearest neighbours, if any pays."""
    route, gain = plan.stops[customer].route, removal_gain(problem, plan, customer)
    best, work = (-problem.tolerance, _NOTHING, 0, 0, 0), _NEIGHBOUR_WORK * effort.neighbours
    for rank in range(effort.neighbours):
        other = problem.neighbours[customer, rank]
        other_route = plan.stops[other].route
        if other_route == route:
            best = _best_within_route(problem, plan, customer, other, gain, best)
        elif other_route != UNROUTED:
            best = _best_relocation(problem, plan, customer, other, gain, best)
            best = _best_crossing(problem, plan, customer, other, best)
    for rank in range(effort.swap_neighbours):
        other = problem.neighbours[customer, rank]
        other_route = plan.stops[other].route
        if other_route != route and other_route != UNROUTED:
            best, work = _best_swap(problem, plan, customer, other, gain, best), work + _SWAP_WORK
    plan.totals.work += work
    _, kind, first, second, partner = best
    if kind == _REVERSE:
        reverse_path(problem, plan, first, second)
    elif kind == _EXCHANGE_TAILS:
        exchange_tails(problem, plan, first, second)
    elif kind == _JOIN_HEADS:
        join_heads(problem, plan, first, second)
    elif kind != _NOTHING:
        move_after(problem, plan, customer, first)
        if kind == _SWAP:
            move_after(problem, plan, partner, second)
    return kind != _NOTHING


@inlined
def _better(best: Move, change: float, kind: int, first: int, second: int, partner: int) -> Move:
    return (change, kind, first, second, partner) if change < best[0] else best


@inlined
def _shift_price(problem: Problem, plan: Plan, giver: int, taker: int, load: float) -> float:
    """Return the change in the loads' price if `load` passes from one stop's route to another's."""
    relief = load_price(problem, plan, plan.stops[giver].route, -load, 1.0)
    return relief + load_price(problem, plan, plan.stops[taker].route, load, 1.0)


@inlined
def _penalty(problem: Problem, plan: Plan, stop: int) -> float:
    route = plan.routes[plan.stops[stop].route]
    return route.penalty * max(route.load - problem.capacity, 0.0)


@inlined
def _best_within_route(
    problem: Problem, plan: Plan, customer: int, other: int, gain: float, best: Move
) -> Move:
    ahead, other_ahead = plan.stops[customer].previous, plan.stops[other].previous
    if (ahead == other) | (other_ahead == customer):
        return best
    # On symmetric distances a reversal costs what joining heads does, which needs no prefixes.
    behind_cost = head_join_cost(problem, plan, customer, other)
    ahead_cost = head_join_cost(problem, plan, ahead, other_ahead)
    if min(behind_cost, ahead_cost) < best[0] or not problem.symmetric:
        update_prefixes(problem, plan, plan.stops[customer].route)
        in_order = plan.prefixes[customer].position < plan.prefixes[other].position
        early, late = (customer, other) if in_order else (other, customer)
        second, last_but_one = plan.stops[early].next, plan.stops[late].previous
        best = _better(best, reversal_cost(problem, plan, second, late), _REVERSE, second, late, 0)
        change = reversal_cost(problem, plan, early, last_but_one)
        best = _better(best, change, _REVERSE, early, last_but_one, 0)
    return _best_beside(problem, plan, customer, other, -gain, best)


@inlined
def _best_relocation(
    problem: Problem, plan: Plan, customer: int, other: int, gain: float, best: Move
) -> Move:
    leaving = _shift_price(problem, plan, customer, other, problem.demand[customer]) - gain
    return _best_beside(problem, plan, customer, other, leaving, best) if leaving < 0 else best


@inlined
def _best_beside(
    problem: Problem, plan: Plan, customer: int, other: int, leaving: float, best: Move
) -> Move:
    ahead = plan.stops[other].previous
    change = leaving + insertion_cost(problem, plan, customer, other)
    best = _better(best, change, _RELOCATE, other, 0, 0)
    change = leaving + insertion_cost(problem, plan, customer, ahead)
    return _better(best, change, _RELOCATE, ahead, 0, 0)


@inlined
def _best_crossing(problem: Problem, plan: Plan, customer: int, other: int, best: Move) -> Move:
    """Try the four ways to cut and rejoin two routes so that the customers become adjacent."""
    ahead, other_ahead = plan.stops[customer].previous, plan.stops[other].previous
    onward = tail_exchange_cost(problem, plan, customer, other_ahead)
    inward = tail_exchange_cost(problem, plan, ahead, other)
    heads = tails = math.inf
    if problem.symmetric:
        heads = head_join_cost(problem, plan, customer, other)
        tails = head_join_cost(problem, plan, ahead, other_ahead)
    most_relief = _penalty(problem, plan, customer) + _penalty(problem, plan, other)
    if min(onward, inward, heads, tails) - most_relief >= best[0]:
        return best  # without walking either route for its loads
    update_prefixes(problem, plan, plan.stops[customer].route)
    update_prefixes(problem, plan, plan.stops[other].route)
    after, with_own = tail_load(plan, customer), tail_load(plan, ahead)
    onward += _shift_price(problem, plan, customer, other, after - tail_load(plan, other_ahead))
    inward += _shift_price(problem, plan, customer, other, with_own - tail_load(plan, other))
    head, shorter_head = plan.prefixes[other].load, plan.prefixes[other_ahead].load
    heads += _shift_price(problem, plan, customer, other, after - head)
    tails += _shift_price(problem, plan, customer, other, with_own - shorter_head)
    best = _better(best, onward, _EXCHANGE_TAILS, customer, other_ahead, 0)
    best = _better(best, inward, _EXCHANGE_TAILS, ahead, other, 0)
    best = _better(best, heads, _JOIN_HEADS, customer, other, 0)
    return _better(best, tails, _JOIN_HEADS, ahead, other_ahead, 0)


@inlined
def _best_swap(
    problem: Problem, plan: Plan, customer: int, other: int, gain: float, best: Move
) -> Move:
    """SWAP*: two customers change routes, and each takes its best place in the new one."""
    shift = problem.demand[customer] - problem.demand[other]
    change = _shift_price(problem, plan, customer, other, shift)
    change -= gain + removal_gain(problem, plan, other)
    if change >= best[0]:
        return best
    place, cost = _best_place_without(problem, plan, customer, other)
    if change + cost >= best[0]:
        return best
    other_place, other_cost = _best_place_without(problem, plan, other, customer)
    return _better(best, change + cost + other_cost, _SWAP, place, other_place, other)


@inlined
def _best_place_without(
    problem: Problem, plan: Plan, customer: int, gone: int
) -> tuple[int, float]:
    """Return the cheapest place for `customer` on the route of `gone`, once that has left."""
    place, after = plan.stops[gone].previous, plan.stops[gone].next
    least = distance_into(problem, customer, place) + distance(problem, customer, after)
    least -= distance(problem, place, after)
    before = place
    places = plan.routes[plan.stops[gone].route].size - 1
    for _ in range(min((places + 1) // 2, _SWAP_REACH)):
        before = plan.stops[before].previous
        cost = insertion_cost(problem, plan, customer, after)
        place, least = (after, cost) if cost < least else (place, least)
        cost = insertion_cost(problem, plan, customer, before)
        place, least = (before, cost) if cost < least else (place, least)
        after = plan.stops[after].next
    return place, least
