"""The local search: two levels of operators, each in a random order (Algorithms 7 to 9)."""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Integers, Records, new_records
from ..compilation.compiler import inlined, kernel
from ..kernels.chance import Rng, shuffle
from ..kernels.plan import Plan, update_prefixes
from ..kernels.problem import Problem
from .chains import Chains, new_chains, try_chain
from .move import NO_MOVE, UNWANTED, MoveRecord, perform, reset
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
from .tabu import TabuList, clear_tabu, is_tabu, make_tabu, new_tabu_list
from .vertex_cache import VertexCache, keep_and_touch, new_vertex_cache

#: How many levels a local search uses.
WITHOUT_CHAINS, WITH_CHAINS = 1, 2


class LocalSearch(NamedTuple):
    cache: VertexCache
    tabu: TabuList
    chains: Chains
    operators: Integers  #: the first level's, then the chains
    moves: Records[MoveRecord]  #: the best feasible move, and the best that overloads a route


def new_local_search(problem: Problem, parameters: MsParameters) -> LocalSearch:
    return LocalSearch(
        cache=new_vertex_cache(problem, parameters.cache_size),
        tabu=new_tabu_list(parameters.tabu_size),
        chains=new_chains(),
        operators=np.arange(PATH_CHAIN + 1, dtype=np.uint32),
        moves=new_records(MoveRecord, 2),
    )


@kernel
def improve(
    problem: Problem, plan: Plan, search: LocalSearch, rng: Rng, neighbours: int, levels: int
) -> None:
    """Improve the plan around the cached customers, each with its nearest `neighbours`."""
    level = 0
    while level < levels:
        first, end = (RELOCATE_CHAIN, PATH_CHAIN + 1) if level else (0, RELOCATE_CHAIN)
        operators = search.operators[first:end]
        shuffle(rng, operators, len(operators))
        turn = failures = 0
        while failures < len(operators):
            operator = operators[turn % len(operators)]
            improved = run_operator(problem, plan, search, operator, neighbours)
            failures = 0 if improved else failures + 1
            turn += 1
        chains_gained = level > 0 and turn > failures
        level = 0 if chains_gained else level + 1


@inlined
def run_operator(
    problem: Problem, plan: Plan, search: LocalSearch, operator: int, neighbours: int
) -> bool:
    """Make each cached customer's best move of one kind, if it gains; say whether any did."""
    cache, tabu = search.cache, search.tabu
    move, overloading = search.moves[0], search.moves[1]
    is_chain, size, scope = operator >= RELOCATE_CHAIN, path_size(operator), scope_of(operator)
    clear_tabu(tabu)
    for slot in range(cache.counts.cached):
        entry = cache.entries[slot]
        if not entry.pending & (1 << operator):
            continue
        entry.pending ^= 1 << operator
        customer = entry.customer
        update_prefixes(problem, plan, plan.stops[customer].route)
        reset(move, UNWANTED if is_chain else -problem.tolerance)
        reset(overloading, -problem.tolerance if is_chain else UNWANTED)
        if is_exchange(operator):
            find_exchange(problem, plan, customer, neighbours, operator, move)
        else:
            find_relocation(problem, plan, customer, neighbours, size, scope, move, overloading)
        chosen = overloading if is_chain else move
        if chosen.kind == NO_MOVE or is_tabu(tabu, customer, chosen.neighbour):
            continue
        if not is_chain:
            perform(problem, plan, move)
        elif not try_chain(problem, plan, search.chains, overloading, neighbours, size):
            continue
        make_tabu(tabu, customer, chosen.neighbour)
        keep_and_touch(problem, plan, cache)
    return tabu.counts.added > 0
