"""The local search: two levels of operators, each in a random order (Algorithms 7 to 9)."""

from typing import NamedTuple

import numpy as np

from ..kernels.chance import shuffle
from ..kernels.compiler import Array, Records, inlined, kernel
from ..kernels.plan import Plan, update_prefixes
from ..kernels.problem import Problem
from .chains import Chains, new_chains, try_chain
from .focus import Focus, ban, clear_tabu, commit, is_tabu, new_focus
from .move import MOVE, NO_MOVE, UNWANTED, perform, reset
from .operators import (
    PATH_CHAIN,
    RELOCATE_CHAIN,
    find_exchange,
    find_relocation,
    is_exchange,
    path_size,
    scope_of,
)
from .parameters import MsParameters

#: How many levels a search uses.
WITHOUT_CHAINS, WITH_CHAINS = 1, 2


class LocalSearch(NamedTuple):
    focus: Focus
    chains: Chains
    operators: Array  #: the first level's, then the chains
    moves: Records  #: room for the best feasible move, and the best that overloads a route


def new_local_search(problem: Problem, parameters: MsParameters) -> LocalSearch:
    return LocalSearch(
        focus=new_focus(problem, parameters.cache_size, parameters.tabu_size),
        chains=new_chains(),
        operators=np.arange(PATH_CHAIN + 1, dtype=np.uint32),
        moves=np.zeros(2, MOVE),
    )


@kernel
def improve(
    problem: Problem, plan: Plan, search: LocalSearch, rng: Array, width: int, levels: int
) -> None:
    """Improve the plan around the cached customers, each with `width` neighbours."""
    level = 0
    while level < levels:
        first, end = (RELOCATE_CHAIN, PATH_CHAIN + 1) if level else (0, RELOCATE_CHAIN)
        operators = search.operators[first:end]
        shuffle(rng, operators, len(operators))
        turn = failures = 0
        while failures < len(operators):
            improved = run_operator(problem, plan, search, operators[turn % len(operators)], width)
            failures = 0 if improved else failures + 1
            turn += 1
        chains_gained = level > 0 and turn > failures
        level = 0 if chains_gained else level + 1


@inlined
def run_operator(
    problem: Problem, plan: Plan, search: LocalSearch, operator: int, width: int
) -> bool:
    """Make each cached customer's best move of one kind, if it gains; say whether any did."""
    focus, move, blocked = search.focus, search.moves[0], search.moves[1]
    is_chain, size, scope = operator >= RELOCATE_CHAIN, path_size(operator), scope_of(operator)
    clear_tabu(focus)
    for slot in range(focus.counts.cached):
        entry = focus.cache[slot]
        if not entry.pending & (1 << operator):
            continue
        entry.pending ^= 1 << operator
        customer = entry.customer
        update_prefixes(problem, plan, plan.stops[customer].route)
        reset(move, UNWANTED if is_chain else -problem.tolerance)
        reset(blocked, -problem.tolerance if is_chain else UNWANTED)
        if is_exchange(operator):
            find_exchange(problem, plan, customer, width, operator, move)
        else:
            find_relocation(problem, plan, customer, width, size, scope, move, blocked)
        chosen = blocked if is_chain else move
        if chosen.kind == NO_MOVE or is_tabu(focus, customer, chosen.neighbour):
            continue
        if not is_chain:
            perform(problem, plan, move)
        elif not try_chain(problem, plan, search.chains, blocked, width, size):
            continue
        ban(focus, customer, chosen.neighbour)
        commit(problem, plan, focus)
    return focus.counts.banned > 0
