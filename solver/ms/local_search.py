"""The local search: two levels of operators, each in a random order (Algorithms 7 to 9)."""

from typing import NamedTuple

import numpy as np

from ..kernels.chance import shuffle
from ..kernels.compiler import Array, Records, inlined, kernel
from ..kernels.plan import Plan, survey
from ..kernels.problem import Problem
from .chains import Chains, new_chains, try_chain
from .focus import Focus, ban, clear_tabu, commit, is_tabu, new_focus
from .operators import (
    ANYWHERE,
    BETWEEN,
    MOVE,
    NO_MOVE,
    WITHIN,
    find_cross_exchange,
    find_relocation,
    find_reversal,
    find_swap,
    find_tail_exchange,
    perform,
    reset,
)
from .parameters import MsParameters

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
        chains=new_chains(parameters.chain_moves),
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
        level = 0 if level and turn > failures else level + 1


@inlined
def run_operator(
    problem: Problem, plan: Plan, search: LocalSearch, operator: int, width: int
) -> bool:
    """Make each cached customer's best move of one kind, if it gains; say whether any did."""
    focus, move, blocked = search.focus, search.moves[0], search.moves[1]
    is_chain = operator >= RELOCATE_CHAIN
    size = 3 if operator == DOUBLE_PATH else 2 if operator in (SINGLE_PATH, PATH_CHAIN) else 1
    scope = WITHIN if operator <= TWO_OPT else BETWEEN if size == 1 or is_chain else ANYWHERE
    clear_tabu(focus)
    for slot in range(focus.counts.cached):
        entry = focus.cache[slot]
        if not entry.pending & (1 << operator):
            continue
        entry.pending ^= 1 << operator
        customer = entry.customer
        survey(problem, plan, plan.stops[customer].route)
        reset(move, -np.inf if is_chain else -problem.tolerance)
        reset(blocked, -problem.tolerance if is_chain else -np.inf)
        if operator in (SWAP_WITHIN, SWAP):
            find_swap(problem, plan, customer, width, scope, move)
        elif operator == TWO_OPT:
            find_reversal(problem, plan, customer, width, move)
        elif operator == TWO_OPT_STAR:
            find_tail_exchange(problem, plan, customer, width, move)
        elif operator == CROSS_EXCHANGE:
            find_cross_exchange(problem, plan, customer, width, move)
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
