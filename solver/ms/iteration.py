"""The main loop between two restarts (Algorithms 1, 5 and 10)."""

from typing import NamedTuple

from ..kernels.chance import below
from ..kernels.compiler import Array, inlined, kernel
from ..kernels.incumbent import Incumbent, record
from ..kernels.orders import Removed
from ..kernels.plan import Plan
from ..kernels.problem import Problem
from ..kernels.split import SplitSpace, split
from ..kernels.tours import load_tour, store_tour
from .focus import Focus, clear_cache, commit, touch
from .local_search import WITH_CHAINS, WITHOUT_CHAINS, LocalSearch, improve
from .perturbation import nearest_on_another_route, rebuild_routes
from .pool import DRIFT, Pool, admit, drop_best, pool_size
from .relinking import Walk, begin_walk, walk_on
from .schedule import (
    Epoch,
    Settings,
    barren_restarts,
    granular_size,
    insertion_width,
    restart_is_due,
)

_ALWAYS_OPEN = 1.0


class MsState(NamedTuple):
    settings: Settings
    search: LocalSearch
    children: Pool  #: unsorted: room for the children of one round
    removed: Removed
    walk: Walk
    split_space: SplitSpace
    rng: Array


# One long kernel, because any function between it and `improve` would compile all of that again.
@kernel
def iterate(
    problem: Problem,
    plan: Plan,
    pool: Pool,
    state: MsState,
    best: Incumbent,
    epoch: Epoch,
    first: int,
    last: int,
) -> int:
    """Run the iterations after `first`, up to `last` or until a restart is due; return the last."""
    settings, search, children, removed, walk, split_space, rng = state
    for iteration in range(first + 1, last + 1):
        width = granular_size(settings, iteration - 1 - best.score.iteration)
        reach = insertion_width(settings, barren_restarts(epoch, best.score.iteration), width)

        # Neighbourhood search: the best members make way for their children.
        parents = min(pool_size(pool), len(children.lengths))
        for member in range(parents):
            load_tour(problem, plan, pool.tours[member])
            seed = 1 + below(rng, problem.customers)
            other = seed if settings.long_routes else nearest_on_another_route(problem, plan, seed)
            rebuild_routes(problem, plan, rng, removed, (seed, other), reach, _ALWAYS_OPEN)
            clear_cache(search.focus)
            commit(problem, plan, search.focus)
            improve(problem, plan, search, rng, width, WITH_CHAINS)
            record_if_better(problem, plan, best, iteration)
            store_tour(problem, plan, children.tours[member])
            children.lengths[member] = plan.totals.length
        drop_best(pool, parents)
        for member in range(parents):
            admit(pool, children.tours[member], children.lengths[member])
        admit(pool, best.tour, best.score.cost)

        # Path relinking: split the promising tours on the way from one member to another.
        members, tour = pool_size(pool), children.tours[0]
        if settings.relinking_share and members > 1:
            start = below(rng, members)
            guide = pool.tours[(start + 1 + below(rng, members - 1)) % members]
            begin_walk(problem, walk, rng, pool.tours[start], guide, settings.relinking_share)
            while walk_on(problem, walk):
                length = split(problem, split_space, walk.customers, tour)
                if settings.long_routes or length < best.score.cost:
                    load_tour(problem, plan, tour)
                    if settings.long_routes:
                        _focus_on_swaps(search.focus, walk)
                        improve(problem, plan, search, rng, width, WITHOUT_CHAINS)
                        store_tour(problem, plan, tour)
                    record_if_better(problem, plan, best, iteration)
                    length = plan.totals.length
                admit(pool, tour, length)

        if restart_is_due(epoch, best.score.iteration, iteration):
            return iteration
    return last


@kernel
def record_if_better(problem: Problem, plan: Plan, best: Incumbent, iteration: int) -> None:
    """The best solution is rebuilt all the time, and must not beat itself by rounding."""
    if plan.totals.length < (1 - DRIFT) * best.score.cost:
        record(problem, plan, best, iteration)


@inlined
def _focus_on_swaps(focus: Focus, walk: Walk) -> None:
    clear_cache(focus)
    for index in range(2 * walk.state.steps):
        touch(focus, walk.swapped[index])
