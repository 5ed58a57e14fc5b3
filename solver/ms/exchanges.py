"""The swaps, reversals and crossings that put a customer beside one neighbour.

Each writes any move that costs less than `move.cost` to `move`. The customer's route must have
its prefixes.
"""

from ..compilation.compiler import inlined
from ..kernels.moves import (
    head_join_cost,
    path_load,
    path_replacement_cost,
    reversal_cost,
    tail_exchange_cost,
    tail_load,
)
from ..kernels.plan import Plan, has_room, is_depot, update_prefixes
from ..kernels.problem import Problem, distance
from .move import EXCHANGE_PATHS, EXCHANGE_TAILS, JOIN_HEADS, MOVE_PATH, MoveRecord, set_move

#: The most customers on either path of a CROSS-exchange.
_LONGEST_CROSS = 6


@inlined
def find_swap(
    problem: Problem, plan: Plan, customer: int, neighbour: int, move: MoveRecord
) -> None:
    """Swap `customer` with the one ahead of `neighbour`, or behind it."""
    route, target = plan.stops[customer].route, plan.stops[neighbour].route
    for behind in (True, False):
        other = step(plan, neighbour, behind)
        if is_depot(problem, other):
            continue
        if target == route:
            if abs(plan.prefixes[other].position - plan.prefixes[customer].position) < 2:
                continue  # that would be a relocation
        elif not _can_transfer(
            problem, plan, route, target, problem.demand[customer] - problem.demand[other]
        ):
            continue
        cost = path_replacement_cost(problem, plan, customer, customer, False, other, other)
        cost += path_replacement_cost(problem, plan, other, other, False, customer, customer)
        if cost < move.cost:
            after = plan.stops[other].previous
            set_move(move, EXCHANGE_PATHS, cost, neighbour, customer, customer, False, after)
            move.displaced = other


@inlined
def find_reversal(
    problem: Problem, plan: Plan, customer: int, neighbour: int, move: MoveRecord
) -> None:
    """2-opt: reverse what lies between two customers of one route, with one of the two."""
    in_order = plan.prefixes[customer].position < plan.prefixes[neighbour].position
    early, late = (customer, neighbour) if in_order else (neighbour, customer)
    for with_late in (True, False):
        first = plan.stops[early].next if with_late else early
        last = late if with_late else plan.stops[late].previous
        cost = reversal_cost(problem, plan, first, last)
        if cost < move.cost:
            set_move(
                move, MOVE_PATH, cost, neighbour, first, last, True, plan.stops[first].previous
            )


@inlined
def find_tail_exchange(
    problem: Problem, plan: Plan, customer: int, neighbour: int, move: MoveRecord
) -> None:
    """2-opt*: cut two routes, beside `customer` and beside `neighbour`, and join them crosswise."""
    route, target = plan.stops[customer].route, plan.stops[neighbour].route
    update_prefixes(problem, plan, target)
    for cuts in range(4):
        one = plan.stops[customer].previous if cuts & 1 else customer
        other = plan.stops[neighbour].previous if cuts & 2 else neighbour
        heads_meet = cuts == 0 or cuts == 3
        if heads_meet and not problem.symmetric:
            continue
        taken = plan.prefixes[other].load if heads_meet else tail_load(plan, other)
        if not _can_transfer(problem, plan, route, target, tail_load(plan, one) - taken):
            continue
        if heads_meet:
            kind, cost = JOIN_HEADS, head_join_cost(problem, plan, one, other)
        else:
            kind, cost = EXCHANGE_TAILS, tail_exchange_cost(problem, plan, one, other)
        if cost < move.cost:
            set_move(move, kind, cost, neighbour, one, other, False, 0)


@inlined
def find_cross_exchange(
    problem: Problem, plan: Plan, customer: int, neighbour: int, move: MoveRecord
) -> None:
    """Exchange a path that ends in `customer` with one of another route, beside `neighbour`.

    An exchange crosses two routes twice, and gains only if one crossing does. So paths grow only
    from a crossing that gains.
    """
    route, target = plan.stops[customer].route, plan.stops[neighbour].route
    for directions in range(4):
        forward, behind = directions & 1 == 0, directions & 2 == 0
        outer, start = step(plan, customer, not forward), step(plan, neighbour, behind)
        crossing = _leg(problem, neighbour, customer, behind) + _leg(problem, outer, start, forward)
        crossing -= _leg_from(plan, outer, forward) + _leg_from(plan, neighbour, behind)
        if crossing >= 0:
            continue
        update_prefixes(problem, plan, target)
        end, reverse = customer, forward != behind
        for _ in range(_LONGEST_CROSS):
            if is_depot(problem, end):
                break
            first, last = (customer, end) if forward else (end, customer)
            load, other_end = path_load(problem, plan, first, last), start
            for _ in range(_LONGEST_CROSS):
                if is_depot(problem, other_end):
                    break
                old_first, old_last = (start, other_end) if behind else (other_end, start)
                other_end = step(plan, other_end, behind)
                surplus = load - path_load(problem, plan, old_first, old_last)
                if not _can_transfer(problem, plan, route, target, surplus):
                    continue
                cost = path_replacement_cost(
                    problem, plan, first, last, reverse, old_first, old_last
                ) + path_replacement_cost(problem, plan, old_first, old_last, reverse, first, last)
                if cost < move.cost:
                    after = plan.stops[old_first].previous
                    set_move(move, EXCHANGE_PATHS, cost, neighbour, first, last, reverse, after)
                    move.displaced = old_last
            end = step(plan, end, forward)


@inlined
def step(plan: Plan, stop: int, forward: bool) -> int:
    return plan.stops[stop].next if forward else plan.stops[stop].previous


@inlined
def _leg(problem: Problem, stop: int, other: int, forward: bool) -> float:
    """Return the leg that would make `other` the next stop, or else the previous one."""
    origin, target = (stop, other) if forward else (other, stop)
    return distance(problem, origin, target)


@inlined
def _leg_from(plan: Plan, stop: int, forward: bool) -> float:
    return plan.stops[stop if forward else plan.stops[stop].previous].leg


@inlined
def _can_transfer(problem: Problem, plan: Plan, route: int, target: int, load: float) -> bool:
    """Say whether `load`, which may be negative, can pass from `route` to `target`."""
    return has_room(problem, plan, target, load) and has_room(problem, plan, route, -load)
