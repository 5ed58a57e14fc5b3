"""The moves: for each, its change in length in constant time, and the change itself.

A path runs from customer `first` to customer `last` along one route. Whatever reads prefixes
(loads of paths, reversals) needs `update_prefixes` first.
"""

from ..compilation.compiler import inlined, kernel
from .plan import Plan, depot_of, is_depot, move_after
from .problem import Problem, distance


@inlined
def path_load(problem: Problem, plan: Plan, first: int, last: int) -> float:
    return plan.prefixes[last].load - plan.prefixes[first].load + problem.demand[first]


@inlined
def tail_load(plan: Plan, stop: int) -> float:
    """Return the load of the customers behind `stop`."""
    return plan.routes[plan.stops[stop].route].load - plan.prefixes[stop].load


@inlined
def path_span_cost(
    problem: Problem, plan: Plan, first: int, last: int, reverse: bool, after: int, before: int
) -> float:
    """Return the two legs that join a path between two stops, plus what reversing it adds."""
    entry, leave = (last, first) if reverse else (first, last)
    skew = plan.prefixes[last].skew - plan.prefixes[first].skew if reverse else 0.0
    return distance(problem, after, entry) + distance(problem, leave, before) + skew


@inlined
def outer_legs(plan: Plan, first: int, last: int) -> float:
    """Return the length of the legs into and out of a path."""
    return plan.stops[plan.stops[first].previous].leg + plan.stops[last].leg


@inlined
def path_removal_gain(problem: Problem, plan: Plan, first: int, last: int) -> float:
    shortcut = distance(problem, plan.stops[first].previous, plan.stops[last].next)
    return outer_legs(plan, first, last) - shortcut


@inlined
def path_insertion_cost(
    problem: Problem, plan: Plan, first: int, last: int, reverse: bool, after: int
) -> float:
    """`after` is neither on the path nor just ahead of it."""
    stop = plan.stops[after]
    return path_span_cost(problem, plan, first, last, reverse, after, stop.next) - stop.leg


@inlined
def path_replacement_cost(
    problem: Problem,
    plan: Plan,
    first: int,
    last: int,
    reverse: bool,
    old_first: int,
    old_last: int,
) -> float:
    """Return what it costs to put a path in the place of another, which it does not touch."""
    after, before = plan.stops[old_first].previous, plan.stops[old_last].next
    joined = path_span_cost(problem, plan, first, last, reverse, after, before)
    return joined - outer_legs(plan, old_first, old_last)


@kernel
def move_path(
    problem: Problem, plan: Plan, first: int, last: int, reverse: bool, after: int
) -> None:
    """Put a path behind the stop `after`, which is not on it."""
    customer = first
    while True:
        following = plan.stops[customer].next
        move_after(problem, plan, customer, after)
        if customer == last:
            return
        if not reverse:
            after = customer
        customer = following


@inlined
def reversal_cost(problem: Problem, plan: Plan, first: int, last: int) -> float:
    """2-opt: drive a path backwards."""
    return path_replacement_cost(problem, plan, first, last, True, first, last)


@inlined
def reverse_path(problem: Problem, plan: Plan, first: int, last: int) -> None:
    move_path(problem, plan, first, last, True, plan.stops[first].previous)


@inlined
def tail_exchange_cost(problem: Problem, plan: Plan, one: int, other: int) -> float:
    """2-opt*: stops of two routes exchange everything behind them."""
    this, that = plan.stops[one], plan.stops[other]
    joined = distance(problem, one, that.next) + distance(problem, other, this.next)
    return joined - this.leg - that.leg


@kernel
def exchange_tails(problem: Problem, plan: Plan, one: int, other: int) -> None:
    first, last = plan.stops[one].next, _last_stop(problem, plan, one)
    other_first, other_last = plan.stops[other].next, _last_stop(problem, plan, other)
    if not is_depot(problem, first):
        move_path(problem, plan, first, last, False, other)
    if not is_depot(problem, other_first):
        move_path(problem, plan, other_first, other_last, False, one)


@inlined
def head_join_cost(problem: Problem, plan: Plan, one: int, other: int) -> float:
    """Reversed 2-opt*, on symmetric distances: two routes' heads meet, and so do their tails."""
    this, that = plan.stops[one], plan.stops[other]
    joined = distance(problem, one, other) + distance(problem, this.next, that.next)
    return joined - this.leg - that.leg


@kernel
def join_heads(problem: Problem, plan: Plan, one: int, other: int) -> None:
    tail_first, tail_last = plan.stops[one].next, _last_stop(problem, plan, one)
    other_depot = depot_of(problem, plan.stops[other].route)
    if other != other_depot:
        move_path(problem, plan, plan.stops[other_depot].next, other, True, one)
    if not is_depot(problem, tail_first):
        move_path(problem, plan, tail_first, tail_last, True, other_depot)


@inlined
def _last_stop(problem: Problem, plan: Plan, stop: int) -> int:
    return plan.stops[depot_of(problem, plan.stops[stop].route)].previous
