"""The phases of a run: how the budget is spent on founding, relinking and restarting the pool."""

import math
from collections.abc import Callable, Iterator
from statistics import fmean

import numpy as np

from ...data import Instance
from ..guidance import restart_rule
from ..kernels.compiler import Array
from ..kernels.cooling import Cooling
from ..kernels.incumbent import Standing
from ..kernels.restarts import next_factor, stall_threshold, utilisation_score
from ..pool import Member, admit, draw_parents, new_member
from ..search import Setup
from .group import WorkerGroup
from .regions import anneal_by_regions
from .relinking import relink
from .worker import Task

#: Temperatures, in typical legs: where founders and children start, and where all end.
_FOUNDER_HEAT, _CHILD_HEAT, _COLD = 0.8, 0.15, 0.04
#: Fewer sweeps than this cannot make up for the full heat, and get less.
_SWEEPS_FOR_FULL_HEAT = 30
#: The share of the budget for a first, cold descent, during which the loop measures the speed.
_DESCENT_SHARE, _SHORTEST_DESCENT = 0.01, 300
#: Founders take at most this share of the budget that is left.
_FOUNDING_SHARE = 0.4
_SMALLEST_POOL, _LARGEST_POOL = 6, 12
#: A founder's iterations, over the square of the customers.
_LEAST_EFFORT, _MOST_EFFORT = 0.5, 2.0
_CHILD_SWEEPS = 5
#: Below this many iterations, preparing a task would cost more than annealing it.
_SHORTEST_TASK = 100


class Phases:
    def __init__(self, instance: Instance, group: WorkerGroup, setup: Setup) -> None:
        self.restart_thresholds: list[int] = []
        self._instance, self._group = instance, group
        self._relinking = setup.parameters.path_relinking
        self._rule = restart_rule(setup.guidance, int(setup.parameters.restart_patience))
        self._has_initial = setup.initial is not None
        self._factor = 0.0
        self._rng = np.random.default_rng(setup.seed)

    def run(self) -> Iterator[None]:
        """Search for ever from the solution that the group holds."""
        group = self._group
        yield from self._anneal_alone(
            _COLD, lambda: max(_DESCENT_SHARE * group.horizon, _SHORTEST_DESCENT)
        )
        start = group.current_tour()
        pool = self._survivors() if self._has_initial else []
        while True:
            if not self._affordable_founders():
                sweeps = self._budget_left() / group.problem.customers
                heat = _FOUNDER_HEAT * min(1.0, math.sqrt(max(sweeps, 0) / _SWEEPS_FOR_FULL_HEAT))
                yield from self._anneal_alone(max(heat, _COLD), lambda: group.horizon)
                continue
            yield from self._found(pool, start)
            threshold = stall_threshold(self._rule, self._factor)
            if len(pool) > 1:
                yield from self._relink(pool, threshold)
                self.restart_thresholds.append(threshold)
            pool = self._survivors()

    def _anneal_alone(self, heat: float, end: Callable[[], float]) -> Iterator[None]:
        group, schedule = self._group, self._schedule(heat, end)
        return anneal_by_regions(self._instance, group, self._rng, group.current_tour(), schedule)

    def _found(self, pool: list[Member], start: Array) -> Iterator[None]:
        """Add members annealed from `start`, and let their utilisation set the pool's patience."""
        group, customers = self._group, start[start > 0]
        batches = math.ceil(self._affordable_founders() / len(group.workers))
        length = self._budget_left() * _FOUNDING_SHARE / (batches * len(group.workers))
        length = min(length, self._founder_iterations(_MOST_EFFORT))
        task, scores = Task(start, start[:0], customers, group.scales.fleet), []
        for _ in range(batches):
            yield from self._anneal_each([task] * len(group.workers), _FOUNDER_HEAT, length)
            pool += self._offspring()
            scores += [utilisation_score(group.problem, one.plan, self._rule) for one in group.busy]
        self._factor = next_factor(self._rule, self._factor, fmean(scores))

    def _relink(self, pool: list[Member], threshold: int) -> Iterator[None]:
        """Breed children until the pool has stalled, and there is time for a new one."""
        group, stall = self._group, 0
        while stall <= threshold or not self._affordable_founders():
            tasks = []
            for _ in group.workers:
                parents = draw_parents(pool, self._rng, greed=group.iterations / group.horizon)
                tasks.append(
                    relink(self._instance, group.problem, self._rng, *parents, group.scales.fleet)
                )
            length = _CHILD_SWEEPS * fmean(len(task.seeds) for task in tasks)
            shortest = min(member.standing.cost for member in pool)
            yield from self._anneal_each(tasks, _CHILD_HEAT, max(length, _SHORTEST_TASK))
            for child in self._offspring():
                admit(pool, child)
            improved = (
                min(member.standing.cost for member in pool) < shortest - group.problem.tolerance
            )
            stall = 0 if improved else stall + len(tasks)

    def _anneal_each(self, tasks: list[Task], heat: float, length: float) -> Iterator[None]:
        group, end = self._group, self._group.iterations + length
        group.assign(tasks)
        return group.anneal(self._schedule(heat, lambda: min(end, group.horizon)))

    def _schedule(self, heat: float, end: Callable[[], float]) -> Callable[[], Cooling]:
        leg, first = self._group.scales.leg, float(self._group.iterations)
        return lambda: Cooling(heat * leg, _COLD * leg, first, float(max(end(), first + 1)))

    def _offspring(self) -> list[Member]:
        feasible = (worker for worker in self._group.busy if worker.best_length < math.inf)
        return [
            new_member(Standing(0, 0, worker.best_length), worker.best_tour())
            for worker in feasible
        ]

    def _survivors(self) -> list[Member]:
        best = self._group.best()
        return [new_member(Standing(0, 0, best.length), best.tour())] if best else []

    def _budget_left(self) -> float:
        """In iterations, summed over the workers."""
        return (self._group.horizon - self._group.iterations) * len(self._group.workers)

    def _founder_iterations(self, effort: float) -> float:
        return max(effort * self._group.problem.customers**2, _SHORTEST_TASK)

    def _affordable_founders(self) -> int:
        """Return how many members a new pool could have; 0 if too few to be worth it."""
        count = self._budget_left() * _FOUNDING_SHARE / self._founder_iterations(_LEAST_EFFORT)
        return int(min(count, _LARGEST_POOL)) if self._relinking and count >= _SMALLEST_POOL else 0
