"""The first-level operators of Table 2.

Each tries the moves that put a customer beside one of its `width` nearest neighbours, and writes
any that costs less than `move.cost` to `move`. The customer's route must be surveyed.
"""

import numpy as np

from ..kernels.compiler import Records, inlined, kernel
from ..kernels.moves import (
    exchange_tails,
    head_join_cost,
    join_heads,
    move_path,
    path_insertion_cost,
    path_load,
    path_removal_gain,
    path_replacement_cost,
    reversal_cost,
    tail_exchange_cost,
    tail_load,
)
from ..kernels.plan import Plan, has_room, is_depot, survey
from ..kernels.problem import Problem, distance

#: Where a move may take a customer: along its own route, to another, or either.
WITHIN, BETWEEN, ANYWHERE = 1, 2, 3
NO_MOVE, _PATH, _EXCHANGE, _TAILS, _HEADS = range(5)
#: The most customers on either path of a CROSS-exchange.
LONGEST_CROSS = 6

MOVE = np.dtype(
    [
        ("kind", "i8"),
        ("cost", "f8"),
        ("neighbour", "i8"),
        ("first", "i8"),  # the path that moves; in a 2-opt*, the two stops behind which it cuts
        ("last", "i8"),
        ("reverse", "?"),
        ("after", "i8"),  # where the path goes
        ("displaced", "i8"),  # in an exchange, the end of the path behind `after` that makes way
    ],
    align=True,
)


@inlined
def reset(move: Records, limit: float) -> None:
    """From now on, look for a move that costs less than `limit`."""
    move.kind, move.cost = NO_MOVE, limit


@kernel
def perform(problem: Problem, plan: Plan, move: Records) -> None:
    if move.kind == _TAILS:
        exchange_tails(problem, plan, move.first, move.last)
    elif move.kind == _HEADS:
        join_heads(problem, plan, move.first, move.last)
    else:
        vacated, displaced_first = plan.stops[move.first].previous, plan.stops[move.after].next
        move_path(problem, plan, move.first, move.last, move.reverse, move.after)
        if move.kind == _EXCHANGE:
            move_path(problem, plan, displaced_first, move.displaced, move.reverse, vacated)


@inlined
def find_relocation(
    problem: Problem,
    plan: Plan,
    customer: int,
    width: int,
    size: int,
    scope: int,
    move: Records,
    blocked: Records,
) -> None:
    """Move a path of `size` customers that ends in `customer`, and leave its route feasible.

    A move that overloads the receiving route goes to `blocked`, unless its cost is minus infinity.
    """
    route = plan.stops[customer].route
    for direction in range(min(size, 2)):
        forward = direction == 0
        end = customer
        for _ in range(size - 1):
            end = end if is_depot(problem, end) else _step(plan, end, forward)
        if is_depot(problem, end):
            continue
        first, last = (customer, end) if forward else (end, customer)
        load = path_load(problem, plan, first, last)
        if not has_room(problem, plan, route, -load):
            continue
        gain = path_removal_gain(problem, plan, first, last)
        start = plan.milestones[first].position
        for rank in range(width):
            neighbour = problem.neighbours[customer, rank]
            target = plan.stops[neighbour].route
            if not scope & (WITHIN if target == route else BETWEEN):
                continue
            found = move if target == route or has_room(problem, plan, target, load) else blocked
            if found.cost == -np.inf:
                continue
            for behind in (True, False):
                after = neighbour if behind else plan.stops[neighbour].previous
                if target == route and -1 <= plan.milestones[after].position - start < size:
                    continue
                reverse = size > 1 and forward != behind
                cost = path_insertion_cost(problem, plan, first, last, reverse, after) - gain
                if cost < found.cost:
                    _note(found, _PATH, cost, neighbour, first, last, reverse, after)


@inlined
def find_swap(
    problem: Problem, plan: Plan, customer: int, width: int, scope: int, move: Records
) -> None:
    """Swap `customer` with the one ahead of a neighbour, or behind it."""
    stop = plan.stops[customer]
    for rank in range(width):
        neighbour = problem.neighbours[customer, rank]
        target = plan.stops[neighbour].route
        if not scope & (WITHIN if target == stop.route else BETWEEN):
            continue
        for behind in (True, False):
            other = _step(plan, neighbour, behind)
            if is_depot(problem, other):
                continue
            if target == stop.route:
                if abs(plan.milestones[other].position - plan.milestones[customer].position) < 2:
                    continue  # that would be a relocation
            elif not _can_trade(
                problem, plan, stop.route, target, problem.demand[customer] - problem.demand[other]
            ):
                continue
            cost = path_replacement_cost(problem, plan, customer, customer, False, other, other)
            cost += path_replacement_cost(problem, plan, other, other, False, customer, customer)
            if cost < move.cost:
                after = plan.stops[other].previous
                _note(move, _EXCHANGE, cost, neighbour, customer, customer, False, after)
                move.displaced = other


@inlined
def find_reversal(problem: Problem, plan: Plan, customer: int, width: int, move: Records) -> None:
    """2-opt: reverse what lies between `customer` and a neighbour, with one of the two."""
    for rank in range(width):
        neighbour = problem.neighbours[customer, rank]
        if plan.stops[neighbour].route != plan.stops[customer].route:
            continue
        in_order = plan.milestones[customer].position < plan.milestones[neighbour].position
        early, late = (customer, neighbour) if in_order else (neighbour, customer)
        for with_late in (True, False):
            first = plan.stops[early].next if with_late else early
            last = late if with_late else plan.stops[late].previous
            cost = reversal_cost(problem, plan, first, last)
            if cost < move.cost:
                _note(move, _PATH, cost, neighbour, first, last, True, plan.stops[first].previous)


@inlined
def find_tail_exchange(
    problem: Problem, plan: Plan, customer: int, width: int, move: Records
) -> None:
    """2-opt*: cut two routes, beside `customer` and beside a neighbour, and join them crosswise."""
    route = plan.stops[customer].route
    for rank in range(width):
        neighbour = problem.neighbours[customer, rank]
        target = plan.stops[neighbour].route
        if target == route:
            continue
        survey(problem, plan, target)
        for cuts in range(4):
            one = plan.stops[customer].previous if cuts & 1 else customer
            other = plan.stops[neighbour].previous if cuts & 2 else neighbour
            heads_meet = cuts == 0 or cuts == 3
            if heads_meet and not problem.symmetric:
                continue
            taken = plan.milestones[other].load if heads_meet else tail_load(plan, other)
            if not _can_trade(problem, plan, route, target, tail_load(plan, one) - taken):
                continue
            if heads_meet:
                kind, cost = _HEADS, head_join_cost(problem, plan, one, other)
            else:
                kind, cost = _TAILS, tail_exchange_cost(problem, plan, one, other)
            if cost < move.cost:
                _note(move, kind, cost, neighbour, one, other, False, 0)


@inlined
def find_cross_exchange(
    problem: Problem, plan: Plan, customer: int, width: int, move: Records
) -> None:
    """Exchange a path that ends in `customer` with one that ends beside a neighbour.

    An exchange crosses two routes twice, and gains only if one crossing does. So paths grow only
    from a crossing that gains.
    """
    route = plan.stops[customer].route
    for rank in range(width):
        neighbour = problem.neighbours[customer, rank]
        target = plan.stops[neighbour].route
        if target == route:
            continue
        for directions in range(4):
            forward, behind = directions & 1 == 0, directions & 2 == 0
            outer, start = _step(plan, customer, not forward), _step(plan, neighbour, behind)
            crossing = _leg(problem, neighbour, customer, behind)
            crossing += _leg(problem, outer, start, forward)
            crossing -= _leg_from(plan, outer, forward) + _leg_from(plan, neighbour, behind)
            if crossing >= 0:
                continue
            survey(problem, plan, target)
            end = customer
            for _ in range(LONGEST_CROSS):
                if is_depot(problem, end):
                    break
                first, last = (customer, end) if forward else (end, customer)
                load, other_end = path_load(problem, plan, first, last), start
                for _ in range(LONGEST_CROSS):
                    if is_depot(problem, other_end):
                        break
                    old_first, old_last = (start, other_end) if behind else (other_end, start)
                    other_end = _step(plan, other_end, behind)
                    surplus = load - path_load(problem, plan, old_first, old_last)
                    if not _can_trade(problem, plan, route, target, surplus):
                        continue
                    reverse = forward != behind
                    cost = path_replacement_cost(
                        problem, plan, first, last, reverse, old_first, old_last
                    ) + path_replacement_cost(
                        problem, plan, old_first, old_last, reverse, first, last
                    )
                    if cost < move.cost:
                        after = plan.stops[old_first].previous
                        _note(move, _EXCHANGE, cost, neighbour, first, last, reverse, after)
                        move.displaced = old_last
                end = _step(plan, end, forward)


@inlined
def _step(plan: Plan, stop: int, forward: bool) -> int:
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
def _can_trade(problem: Problem, plan: Plan, route: int, target: int, load: float) -> bool:
    """Say whether `load`, which may be negative, can pass from `route` to `target`."""
    return has_room(problem, plan, target, load) and has_room(problem, plan, route, -load)


@inlined
def _note(
    move: Records,
    kind: int,
    cost: float,
    neighbour: int,
    first: int,
    last: int,
    reverse: bool,
    after: int,
) -> None:
    move.kind, move.cost, move.neighbour = kind, cost, neighbour
    move.first, move.last, move.reverse, move.after = first, last, reverse, after
