"""Ejection chains: a move overloads a route, and further moves pass the overload on."""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Record, Records, new_records
from ..compilation.compiler import inlined, kernel
from ..kernels.moves import move_path
from ..kernels.plan import Plan, depot_of, undo, update_prefixes
from ..kernels.problem import Problem
from .move import NO_MOVE, UNWANTED, MoveRecord, reset
from .operators import BETWEEN, find_relocation

#: The most moves that the search for one chain tries, as in the authors' program.
_MOST_MOVES = 25


class ChainBranch(Record):
    parent: int
    depth: int
    cost: float  #: of the chain up to here; infinite once it has been explored


class Chains(NamedTuple):
    """A tree of moves. Each takes load off the route that its parent overloaded."""

    moves: Records[MoveRecord]  #: the last two are room for the moves being looked for
    branches: Records[ChainBranch]


def new_chains(most_moves: int = _MOST_MOVES) -> Chains:
    return Chains(new_records(MoveRecord, most_moves + 2), new_records(ChainBranch, most_moves))


@kernel
def try_chain(
    problem: Problem, plan: Plan, chains: Chains, first_move: MoveRecord, neighbours: int, size: int
) -> bool:
    """Perform a chain that starts with `first_move` and gains at every step, if one ends feasible.

    Each move takes `size` customers. The chain that has gained most so far is extended first.
    The plan must have no changes since `keep`.
    """
    moves, branches = chains
    feasible, overloading = moves[len(branches)], moves[len(branches) + 1]
    moves[0] = first_move
    branches[0].depth, branches[0].cost = 0, first_move.cost
    count, current = 1, 0
    while branches[current].cost < np.inf:
        for depth in range(branches[current].depth + 1):
            _relocate(problem, plan, moves[_ancestor(branches, current, depth)])
        latest = moves[current]
        route = plan.stops[latest.first].route
        update_prefixes(problem, plan, route)
        limit = -branches[current].cost - problem.tolerance
        reset(feasible, limit)
        customer = depot_of(problem, route)
        for _ in range(plan.routes[route].size):
            customer = plan.stops[customer].next
            if customer == latest.first or customer == latest.last:
                continue
            reset(overloading, limit if count < len(branches) else UNWANTED)
            find_relocation(
                problem, plan, customer, neighbours, size, BETWEEN, feasible, overloading
            )
            if overloading.kind != NO_MOVE:
                moves[count] = overloading
                branch = branches[count]
                branch.parent, branch.depth = current, branches[current].depth + 1
                branch.cost = branches[current].cost + overloading.cost
                count += 1
        if feasible.kind != NO_MOVE:
            _relocate(problem, plan, feasible)
            return True
        undo(plan)
        branches[current].cost = np.inf
        for index in range(count):
            if branches[index].cost < branches[current].cost:
                current = index
    return False


@inlined
def _relocate(problem: Problem, plan: Plan, move: MoveRecord) -> None:
    move_path(problem, plan, move.first, move.last, move.reverse, move.after)


@inlined
def _ancestor(branches: Records[ChainBranch], branch: int, depth: int) -> int:
    while branches[branch].depth > depth:
        branch = branches[branch].parent
    return branch
