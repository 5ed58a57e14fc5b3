"""`mns-ts`: a reconstruction of the paper's baseline, from the parts of `ms`.

The paper says only that it is a multiple neighbourhood search with a tabu list, path moves and
ejection chains (Soto, Sevaux, Rossi and Reinholz, 2017). Everything else is our choice.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...data import Instance
from ..compilation.arrays import Integers, Records, new_records
from ..compilation.compiler import kernel
from ..kernels.chance import Rng, below, new_rng
from ..kernels.incumbent import Incumbent, new_incumbent
from ..kernels.moves import move_path
from ..kernels.plan import Plan, keep, new_plan, update_prefixes
from ..kernels.problem import Problem
from ..kernels.savings import savings_tour
from ..kernels.tours import load_tour, new_tour
from ..ranges import require
from ..search import IncumbentSearch, Setup
from .chains import Chains, new_chains, try_chain
from .iteration import record_if_better
from .move import NO_MOVE, MoveRecord, reset
from .operators import ANYWHERE, find_relocation


@dataclass(frozen=True, kw_only=True)
class MnsTsParameters:
    """The parameters of ``mns-ts``.

    Attributes
    ----------
    longest_path
        There is one neighbourhood for each length of path, from one customer up to this many.
    neighbours
        A path may move next to this many of the customers nearest to one of its ends.
    tenure
        A moved path's ends stay tabu for between this many iterations and twice as many.
    patience
        The search returns to the best solution after this many iterations without a new one.
    """

    longest_path: int = 3
    neighbours: int = 10
    tenure: int = 20
    patience: int = 1000

    def __post_init__(self) -> None:
        for name in ("longest_path", "neighbours"):
            require(self, name, 1, 100, whole=True)
        for name in ("tenure", "patience"):
            require(self, name, 1, 1e9, whole=True)


class TabuState(NamedTuple):
    longest_path: int
    neighbours: int
    tenure: int
    patience: int
    tabu_until: Integers  #: by customer, the last iteration in which it may not start a move
    moves: Records[MoveRecord]  #: the best feasible move, and the best that overloads a route
    chains: Chains
    rng: Rng


class MnsTsSearch(IncumbentSearch):
    Parameters = MnsTsParameters

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        parameters: MnsTsParameters = setup.parameters
        problem = self._problem = setup.problem(instance)
        self._plan, self._best = new_plan(problem), new_incumbent(problem)
        self._state = TabuState(
            longest_path=int(parameters.longest_path),
            neighbours=min(int(parameters.neighbours), problem.neighbours.shape[1]),
            tenure=int(parameters.tenure),
            patience=int(parameters.patience),
            tabu_until=np.zeros(problem.customers + 1, np.int64),
            moves=new_records(MoveRecord, 2),
            chains=new_chains(),
            rng=new_rng(setup.seed),
        )
        initial = setup.initial
        start = savings_tour(problem) if initial is None else new_tour(problem, initial.routes)
        load_tour(problem, self._plan, start)
        record_if_better(problem, self._plan, self._best, 0)

    def advance(self, until: int, horizon: float) -> None:
        tabu_search(self._problem, self._plan, self._state, self._best, self.iterations, until)
        self.iterations = until


@kernel
def tabu_search(
    problem: Problem, plan: Plan, state: TabuState, best: Incumbent, first: int, last: int
) -> None:
    """Make one move in each iteration after `first`, up to `last`.

    That is an ejection chain if one shortens the routes. Otherwise it is the best path move that
    is not tabu, even if it lengthens them.
    """
    move, overloading = state.moves[0], state.moves[1]
    for iteration in range(first + 1, last + 1):
        if (iteration - best.score.iteration) % (state.patience + 1) == 0:
            load_tour(problem, plan, best.tour)
        tabu_until = iteration + state.tenure + below(state.rng, state.tenure + 1)
        reset(move, np.inf)
        for size in range(1, state.longest_path + 1):
            reset(overloading, -problem.tolerance)
            for customer in range(1, problem.customers + 1):
                if state.tabu_until[customer] < iteration:
                    update_prefixes(problem, plan, plan.stops[customer].route)
                    find_relocation(
                        problem, plan, customer, state.neighbours, size, ANYWHERE, move, overloading
                    )
            if overloading.kind != NO_MOVE:
                # Tabu even if the chain fails, or every iteration would try the same one.
                state.tabu_until[overloading.first] = tabu_until
                state.tabu_until[overloading.last] = tabu_until
                if try_chain(problem, plan, state.chains, overloading, state.neighbours, size):
                    move.kind = NO_MOVE
                    break
        if move.kind != NO_MOVE:
            move_path(problem, plan, move.first, move.last, move.reverse, move.after)
            state.tabu_until[move.first] = state.tabu_until[move.last] = tabu_until
        keep(plan)
        record_if_better(problem, plan, best, iteration)
