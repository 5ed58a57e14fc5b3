"""Local search around whatever an iteration changed, with overload as a penalty."""

import math
from typing import NamedTuple

from ..kernels.compiler import inlined, kernel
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
    overload_price,
    removal_gain,
    update_prefixes,
)
from ..kernels.problem import Problem, distance, distance_into

_NOTHING, _RELOCATE, _REVERSE, _EXCHANGE_TAILS, _JOIN_HEADS, _SWAP = range(6)
#: A bound, so that rounding noise under a huge penalty cannot make moves go round in a circle.
_MOVES_PER_CUSTOMER = 8
#: How far to either side of a swapped customer its replacement looks for a better place.
_SWAP_REACH = 16
_LARGE_ABOVE = 1000  # customers

#: The change in penalised length, the kind, and the stops that applying it needs.
Move = tuple[float, int, int, int, int]


class Effort(NamedTuple):
    neighbours: int  #: for the moves that make two customers adjacent
    swap_neighbours: int
    skip_above: float  #: local search is skipped if it would have to gain more than this


def choose_effort(problem: Problem, leg: float) -> Effort:
    """Large instances never give up: far from the depot, nearly every recreate looks hopeless."""
    most = problem.neighbours.shape[1]
    if problem.customers > _LARGE_ABOVE:
        return Effort(min(16, most), min(16, most), math.inf)
    return Effort(min(8, most), min(24, most), 24 * leg)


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
    route = plan.stops[customer].route
    update_prefixes(problem, plan, route)
    gain = removal_gain(problem, plan, customer)
    best = (-problem.tolerance, _NOTHING, 0, 0, 0)
    for rank in range(effort.neighbours):
        other = problem.neighbours[customer, rank]
        other_route = plan.stops[other].route
        if other_route == route:
            best = _best_within_route(problem, plan, customer, other, gain, best)
        elif other_route != UNROUTED:
            update_prefixes(problem, plan, other_route)
            best = _best_relocation(problem, plan, customer, other, gain, best)
            best = _best_crossing(problem, plan, customer, other, best)
    for rank in range(effort.swap_neighbours):
        other = problem.neighbours[customer, rank]
        other_route = plan.stops[other].route
        if other_route != route and other_route != UNROUTED:
            best = _best_swap(problem, plan, customer, other, gain, best)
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
    """Return the change in penalty if `load` passes from one stop's route to another's."""
    relief = overload_price(problem, plan, plan.stops[giver].route, -load)
    return relief + overload_price(problem, plan, plan.stops[taker].route, load)


@inlined
def _best_within_route(
    problem: Problem, plan: Plan, customer: int, other: int, gain: float, best: Move
) -> Move:
    in_order = plan.prefixes[customer].position < plan.prefixes[other].position
    early, late = (customer, other) if in_order else (other, customer)
    second, last_but_one = plan.stops[early].next, plan.stops[late].previous
    if second == late:
        return best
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
    best = _best_tail_exchange(problem, plan, customer, other_ahead, best)
    best = _best_tail_exchange(problem, plan, ahead, other, best)
    if problem.symmetric:
        best = _best_head_join(problem, plan, customer, other, best)
        best = _best_head_join(problem, plan, ahead, other_ahead, best)
    return best


@inlined
def _best_tail_exchange(problem: Problem, plan: Plan, one: int, other: int, best: Move) -> Move:
    change = _shift_price(problem, plan, one, other, tail_load(plan, one) - tail_load(plan, other))
    change += tail_exchange_cost(problem, plan, one, other)
    return _better(best, change, _EXCHANGE_TAILS, one, other, 0)


@inlined
def _best_head_join(problem: Problem, plan: Plan, one: int, other: int, best: Move) -> Move:
    shift = tail_load(plan, one) - plan.prefixes[other].load
    change = _shift_price(problem, plan, one, other, shift)
    change += head_join_cost(problem, plan, one, other)
    return _better(best, change, _JOIN_HEADS, one, other, 0)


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
