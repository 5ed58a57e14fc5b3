"""The main loop between two restarts (Algorithms 1, 5 and 10)."""

from typing import NamedTuple

from ..compilation.compiler import inlined, kernel
from ..kernels.chance import Rng, below
from ..kernels.incumbent import Incumbent, record
from ..kernels.orders import Removed
from ..kernels.plan import Plan
from ..kernels.problem import Problem
from ..kernels.split import SplitSpace, split
from ..kernels.tours import load_tour, store_tour
from .local_search import WITH_CHAINS, WITHOUT_CHAINS, LocalSearch, improve
from .perturbation import nearest_on_another_route, rebuild_routes
from .pool import ROUNDING_ERROR, Pool, admit, drop_best, pool_size
from .relinking import Walk, advance_walk, start_walk
from .schedule import (
    AppliedParameters,
    RestartState,
    insertion_neighbours,
    restart_is_due,
    restarts_since_best,
    search_neighbours,
)
from .vertex_cache import VertexCache, clear_cache, keep_and_touch, touch

_CERTAIN = 1.0


class MsState(NamedTuple):
    parameters: AppliedParameters
    local_search: LocalSearch
    children: Pool  #: unsorted: room for the children of one round
    removed: Removed
    walk: Walk
    split_space: SplitSpace
    rng: Rng


# One long kernel, because any function between it and `improve` would compile all of that again.
@kernel
def iterate(
    problem: Problem,
    plan: Plan,
    pool: Pool,
    state: MsState,
    best: Incumbent,
    restart: RestartState,
    first: int,
    last: int,
) -> int:
    """Run the iterations after `first`, up to `last` or until a restart is due; return the last."""
    parameters, local_search, children, removed, walk, split_space, rng = state
    long_routes = parameters.long_routes
    for iteration in range(first + 1, last + 1):
        neighbours = search_neighbours(parameters, iteration - 1 - best.score.iteration)
        restarts = restarts_since_best(restart, best.score.iteration)
        for_insertion = insertion_neighbours(parameters, restarts, neighbours)

        # Neighbourhood search: the best members are replaced by their children.
        parents = min(pool_size(pool), len(children.lengths))
        for member in range(parents):
            load_tour(problem, plan, pool.tours[member])
            seed = 1 + below(rng, problem.customers)
            other = seed if long_routes else nearest_on_another_route(problem, plan, seed)
            rebuild_routes(problem, plan, rng, removed, (seed, other), for_insertion, _CERTAIN)
            clear_cache(local_search.cache)
            keep_and_touch(problem, plan, local_search.cache)
            improve(problem, plan, local_search, rng, neighbours, WITH_CHAINS)
            record_if_better(problem, plan, best, iteration)
            store_tour(problem, plan, children.tours[member])
            children.lengths[member] = plan.totals.length
        drop_best(pool, parents)
        for member in range(parents):
            admit(pool, children.tours[member], children.lengths[member])
        admit(pool, best.tour, best.score.cost)

        # Path relinking: split the promising tours on the way from one member to another.
        members, tour = pool_size(pool), children.tours[0]
        if parameters.relinking_share and members > 1:
            start = below(rng, members)
            guide = pool.tours[(start + 1 + below(rng, members - 1)) % members]
            start_walk(problem, walk, rng, pool.tours[start], guide, parameters.relinking_share)
            while advance_walk(problem, walk):
                length = split(problem, split_space, walk.customers, tour)
                if long_routes or length < best.score.cost:
                    load_tour(problem, plan, tour)
                    if long_routes:
                        _cache_swapped(local_search.cache, walk)
                        improve(problem, plan, local_search, rng, neighbours, WITHOUT_CHAINS)
                        store_tour(problem, plan, tour)
                    record_if_better(problem, plan, best, iteration)
                    length = plan.totals.length
                admit(pool, tour, length)

        if restart_is_due(restart, best.score.iteration, iteration):
            return iteration
    return last


@kernel
def record_if_better(problem: Problem, plan: Plan, best: Incumbent, iteration: int) -> None:
    """The best solution is rebuilt all the time, and must not beat itself by rounding."""
    if plan.totals.length < (1 - ROUNDING_ERROR) * best.score.cost:
        record(problem, plan, best, iteration)


@inlined
def _cache_swapped(cache: VertexCache, walk: Walk) -> None:
    clear_cache(cache)
    for index in range(2 * walk.state.steps):
        touch(cache, walk.swapped[index])
