"""Ejection chains: a move overloads a route, and further moves pass the overload on."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiler import Records, inlined, kernel
from ..kernels.moves import move_path
from ..kernels.plan import Plan, depot_of, undo, update_prefixes
from ..kernels.problem import Problem
from .move import MOVE, NO_MOVE, UNWANTED, reset
from .operators import BETWEEN, find_relocation

#: The most moves that the search for one chain tries, as in the authors' program.
_MOST_MOVES = 25
_BRANCH = np.dtype(
    [
        ("parent", "i8"),
        ("depth", "i8"),
        ("cost", "f8"),  # of the chain up to here; infinite once it has been explored
    ]
)


class Chains(NamedTuple):
    """A tree of moves. Each relieves the route that its parent overloaded."""

    moves: Records  #: the last two are room for the moves being looked for
    branches: Records


def new_chains(most_moves: int = _MOST_MOVES) -> Chains:
    return Chains(np.zeros(most_moves + 2, MOVE), np.zeros(most_moves, _BRANCH))


@kernel
def try_chain(
    problem: Problem, plan: Plan, chains: Chains, opening: Records, width: int, size: int
) -> bool:
    """Perform a chain that starts with `opening` and gains at every step, if one ends feasible.

    Each move takes `size` customers. The chain that has gained most so far is extended first.
    The plan must have no changes since `keep`.
    """
    moves, branches = chains
    closing, blocked = moves[len(branches)], moves[len(branches) + 1]
    moves[0] = opening
    branches[0].depth, branches[0].cost = 0, opening.cost
    count, tip = 1, 0
    while branches[tip].cost < np.inf:
        for depth in range(branches[tip].depth + 1):
            link = moves[_ancestor(branches, tip, depth)]
            move_path(problem, plan, link.first, link.last, link.reverse, link.after)
        arrival = moves[tip]
        route = plan.stops[arrival.first].route
        update_prefixes(problem, plan, route)
        limit = -branches[tip].cost - problem.tolerance
        reset(closing, limit)
        customer = depot_of(problem, route)
        for _ in range(plan.routes[route].size):
            customer = plan.stops[customer].next
            if customer == arrival.first or customer == arrival.last:
                continue
            reset(blocked, limit if count < len(branches) else UNWANTED)
            find_relocation(problem, plan, customer, width, size, BETWEEN, closing, blocked)
            if blocked.kind != NO_MOVE:
                moves[count] = blocked
                branch = branches[count]
                branch.parent, branch.depth = tip, branches[tip].depth + 1
                branch.cost = branches[tip].cost + blocked.cost
                count += 1
        if closing.kind != NO_MOVE:
            move_path(problem, plan, closing.first, closing.last, closing.reverse, closing.after)
            return True
        undo(plan)
        branches[tip].cost = np.inf
        for index in range(count):
            if branches[index].cost < branches[tip].cost:
                tip = index
    return False


@inlined
def _ancestor(branches: Records, branch: int, depth: int) -> int:
    while branches[branch].depth > depth:
        branch = branches[branch].parent
    return branch
