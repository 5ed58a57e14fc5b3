"""The state of `ms` and `guided-ms`, and their restarts (Algorithms 4 and 11)."""

import math
from dataclasses import replace
from statistics import fmean

import numpy as np

from ...data import Instance
from ..compilation.arrays import Indices
from ..guidance import restart_rule
from ..kernels.chance import new_rng
from ..kernels.incumbent import new_incumbent
from ..kernels.orders import new_removed
from ..kernels.plan import new_plan, undo
from ..kernels.restarts import next_factor, stall_threshold, utilisation_score
from ..kernels.savings import savings_tour
from ..kernels.split import new_split_space
from ..kernels.tours import load_tour, new_tour, store_tour
from ..search import IncumbentSearch, Setup
from .iteration import MsState, iterate, record_if_better
from .local_search import new_local_search
from .parameters import MsParameters
from .perturbation import FULL_INSERTION, rebuild_routes
from .pool import admit, new_pool
from .relinking import new_walk
from .schedule import RestartState, applied_parameters, restart_is_due, restarts_since_best

#: A new pool makes at most this many attempts to find further members. On a large instance it makes
#: fewer, so that attempts times customers stays within the second figure.
_MOST_ATTEMPTS, _MOST_ATTEMPT_WORK = 50, 50_000
#: The chance that such an attempt opens a route for a customer that fits nowhere.
_NEW_ROUTE_CHANCE = 0.5


class GuidedMsSearch(IncumbentSearch):
    Parameters = MsParameters

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        parameters: MsParameters = setup.parameters
        neighbours = max(parameters.savings_neighbours, parameters.max_neighbours)
        problem = self._problem = setup.problem(instance, neighbours)
        applied = applied_parameters(instance, parameters, problem.neighbours.shape[1])
        self._plan = new_plan(problem)
        self._best = new_incumbent(problem)
        self._pool = new_pool(
            problem, parameters.max_pool_long if applied.long_routes else parameters.max_pool_short
        )
        self._state = MsState(
            parameters=applied,
            local_search=new_local_search(problem, parameters),
            children=new_pool(problem, parameters.min_pool),
            removed=new_removed(problem),
            walk=new_walk(problem),
            split_space=new_split_space(problem),
            rng=new_rng(setup.seed),
        )
        self._min_pool = parameters.min_pool
        self._min_vehicles = instance.min_vehicles
        self._route_rng = np.random.default_rng(setup.seed)
        self._rule = restart_rule(setup.guidance, int(parameters.restart_patience))
        self._factor, self._averages_factor = 0.0, parameters.average_factor
        self._savings = savings_tour(problem, parameters.savings_neighbours)
        initial = setup.initial
        self._start_pool(self._savings if initial is None else new_tour(problem, initial.routes), 0)

    @classmethod
    def warm_up(cls) -> None:
        parameters = MsParameters(restart_patience=1)  # so that it restarts too
        cls(cls.tiny_instance(), Setup(parameters)).advance(50, 50.0)

    def advance(self, until: int, horizon: float) -> None:
        arguments = self._problem, self._plan, self._pool, self._state, self._best
        while self.iterations < until:
            restart = self._restart
            self.iterations = iterate(*arguments, restart, self.iterations, until)
            if restart_is_due(restart, self.improved_at, self.iterations):
                self.restart_thresholds.append(restart.threshold)
                self._start_pool(self._savings, restarts_since_best(restart, self.improved_at) + 1)

    def _start_pool(self, first_member: Indices, restarts: int) -> None:
        """Fill the pool afresh, and let its capacity utilisation set how long it may stall."""
        problem, plan, pool = self._problem, self._plan, self._pool
        before = self.best_cost
        self._fill_pool(first_member)
        scores = []
        for tour in pool.tours[pool.lengths < math.inf]:
            load_tour(problem, plan, tour)
            scores.append(utilisation_score(problem, plan, self._rule))
        previous = self._factor if self._averages_factor else 0.0
        self._factor = next_factor(self._rule, previous, fmean(scores))
        threshold = stall_threshold(self._rule, self._factor)
        since_best = restarts if self.best_cost == before else 0
        self._restart = RestartState(self.iterations, threshold, since_best)

    def _fill_pool(self, first_member: Indices) -> None:
        """Add variants with two routes rebuilt, if they are shorter or need the fewest routes."""
        problem, plan, state, totals = self._problem, self._plan, self._state, self._plan.totals
        self._pool.lengths.fill(math.inf)
        load_tour(problem, plan, first_member)
        self._admit_plan()
        for _ in range(min(_MOST_ATTEMPTS, math.ceil(_MOST_ATTEMPT_WORK / problem.customers))):
            if np.isfinite(self._pool.lengths).sum() >= self._min_pool:
                return
            complete = rebuild_routes(
                problem,
                plan,
                state.rng,
                state.removed,
                self._draw_seed_customers(),
                FULL_INSERTION,
                _NEW_ROUTE_CHANCE,
            )
            shorter = totals.length < totals.kept_length
            if complete and (shorter or totals.used <= self._min_vehicles):
                self._admit_plan()
            undo(plan)

    def _draw_seed_customers(self) -> tuple[int, int]:
        """Return a customer from each of two random routes, or twice from the only one."""
        plan = self._plan
        routes = self._route_rng.permutation(plan.route_order[: plan.totals.used])[[0, -1]]
        one, other = plan.stops["next"][self._problem.customers + routes].tolist()
        return one, other

    def _admit_plan(self) -> None:
        tour = new_tour(self._problem)
        store_tour(self._problem, self._plan, tour)
        admit(self._pool, tour, self._plan.totals.length)
        record_if_better(self._problem, self._plan, self._best, self.iterations)


class MsSearch(GuidedMsSearch):
    """The same search, without the guidance."""

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, replace(setup, guidance=None))
