"""The operators of Table 2, and the search for one customer's best move by one of them.

A search tries the moves that put the customer beside one of its nearest `neighbours`, and
writes any that costs less than `move.cost` to `move`. The customer's route must have its prefixes.
"""

from ..compilation.compiler import inlined
from ..kernels.moves import path_insertion_cost, path_load, path_removal_gain
from ..kernels.plan import Plan, has_room, is_depot
from ..kernels.problem import Problem
from .exchanges import find_cross_exchange, find_reversal, find_swap, find_tail_exchange, step
from .move import MOVE_PATH, UNWANTED, MoveRecord, set_move

#: Those within a route come first, and the chains last.
(
    RELOCATE_WITHIN,
    SWAP_WITHIN,
    TWO_OPT,
    RELOCATE,
    SWAP,
    TWO_OPT_STAR,
    SINGLE_PATH,
    DOUBLE_PATH,
    CROSS_EXCHANGE,
    RELOCATE_CHAIN,
    PATH_CHAIN,
) = range(11)
#: Where a move may take a customer: along its own route, to another, or either.
WITHIN, BETWEEN, ANYWHERE = 1, 2, 3


@inlined
def path_size(operator: int) -> int:
    """Return how many customers each of an operator's relocations takes."""
    if operator == DOUBLE_PATH:
        return 3
    return 2 if operator in (SINGLE_PATH, PATH_CHAIN) else 1


@inlined
def scope_of(operator: int) -> int:
    if operator <= TWO_OPT:
        return WITHIN
    return ANYWHERE if operator in (SINGLE_PATH, DOUBLE_PATH) else BETWEEN


@inlined
def is_exchange(operator: int) -> bool:
    """Say whether `find_exchange` serves this operator. `find_relocation` serves the others."""
    return operator in (SWAP_WITHIN, TWO_OPT, SWAP, TWO_OPT_STAR, CROSS_EXCHANGE)


@inlined
def find_exchange(
    problem: Problem, plan: Plan, customer: int, neighbours: int, operator: int, move: MoveRecord
) -> None:
    route, scope = plan.stops[customer].route, scope_of(operator)
    for rank in range(neighbours):
        neighbour = problem.neighbours[customer, rank]
        if not _in_scope(scope, route, plan.stops[neighbour].route):
            continue
        if operator == TWO_OPT:
            find_reversal(problem, plan, customer, neighbour, move)
        elif operator == TWO_OPT_STAR:
            find_tail_exchange(problem, plan, customer, neighbour, move)
        elif operator == CROSS_EXCHANGE:
            find_cross_exchange(problem, plan, customer, neighbour, move)
        else:
            find_swap(problem, plan, customer, neighbour, move)


@inlined
def find_relocation(
    problem: Problem,
    plan: Plan,
    customer: int,
    neighbours: int,
    size: int,
    scope: int,
    move: MoveRecord,
    overloading: MoveRecord,
) -> None:
    """Move a path of `size` customers that ends in `customer`, and leave its route feasible.

    A move that overloads the receiving route goes to `overloading` in place of `move`.
    """
    route = plan.stops[customer].route
    for direction in range(min(size, 2)):
        forward = direction == 0
        end = customer
        for _ in range(size - 1):
            end = end if is_depot(problem, end) else step(plan, end, forward)
        if is_depot(problem, end):
            continue
        first, last = (customer, end) if forward else (end, customer)
        load = path_load(problem, plan, first, last)
        if not has_room(problem, plan, route, -load):
            continue
        gain = path_removal_gain(problem, plan, first, last)
        start = plan.prefixes[first].position
        for rank in range(neighbours):
            neighbour = problem.neighbours[customer, rank]
            target = plan.stops[neighbour].route
            if not _in_scope(scope, route, target):
                continue
            found = (
                move if target == route or has_room(problem, plan, target, load) else overloading
            )
            if found.cost == UNWANTED:
                continue
            for behind in (True, False):
                after = neighbour if behind else plan.stops[neighbour].previous
                if target == route and -1 <= plan.prefixes[after].position - start < size:
                    continue
                reverse = size > 1 and forward != behind
                cost = path_insertion_cost(problem, plan, first, last, reverse, after) - gain
                if cost < found.cost:
                    set_move(found, MOVE_PATH, cost, neighbour, first, last, reverse, after)


@inlined
def _in_scope(scope: int, route: int, target: int) -> bool:
    return scope & (WITHIN if target == route else BETWEEN) != 0
