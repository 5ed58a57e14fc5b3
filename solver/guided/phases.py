"""The phases of a run: how the budget is spent on founding, relinking and restarting the pool."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import batched
from statistics import fmean

import numpy as np

from ...data import Instance
from ..compilation.arrays import Indices
from ..guidance import restart_rule
from ..kernels.cooling import Cooling
from ..kernels.incumbent import Standing
from ..kernels.restarts import RestartRule, next_factor, stall_threshold, utilisation_score
from ..pool import Member, admit, draw_parents, new_member
from ..regions import POLISHED_GAIN
from ..search import Setup
from ..settings.features import Descent
from ..settings.record import GuidedSettings
from .bands import anneal_by_bands
from .choosing import choose_settings
from .group import WorkerGroup
from .regions import Regions
from .relinking import relink
from .repair import limit_routes
from .starts import has_long_routes, narrow_starts
from .worker import AnnealingTask

#: An annealing of fewer sweeps could not recover from the full start temperature. It starts
#: colder, and neither tolerates overload nor rewards tight packing.
_SWEEPS_FOR_FULL_HEAT = 30
#: The share of the budget for a first, cold descent, during which the loop measures the speed.
_DESCENT_SHARE, _SHORTEST_DESCENT = 0.01, 300
_SMALLEST_POOL, _LARGEST_POOL = 6, 12
#: Sweeps for each customer that suffice for a founder of a small instance.
_SWEEPS_PER_CUSTOMER = 0.5
#: A founder gets at most this many times the iterations that suffice.
_MOST_EFFORT = 4
#: Each start in a race gets this many sweeps, or this share of the budget if that is less.
_START_SWEEPS, _START_SHARE = 3, 0.15
#: With fewer sweeps, a narrow start does not overtake the savings solution.
_FEWEST_START_SWEEPS = 0.3
#: An annealing of this many sweeps makes the routes narrow by itself.
_SWEEPS_WITHOUT_RACE = 60
_START_TEMPERATURE = 4.0
#: Below this many iterations, preparing a task would cost more than annealing it.
_SHORTEST_TASK = 100
#: The descent gives the features that guidance was trained on, so it does not follow the defaults.
_DESCENT = GuidedSettings(
    end_temperature=0.04,
    mean_removed=11,
    longest_string=10,
    insertion_neighbours=12,
    neighbours=10,
    swap_neighbours=20,
    skip_above=math.inf,
    first_penalty=3,
    penalty_step=0.06,
    recreate_price=1,
    tolerated_share=0,
    packing_reward=0,
)


class Phases:
    def __init__(self, instance: Instance, group: WorkerGroup, setup: Setup) -> None:
        self.restart_thresholds: list[int] = []
        self.descent: Descent | None = None
        self.choice = choose_settings(setup, None)
        self._instance, self._group, self._setup = instance, group, setup
        self._factor = 0.0
        self._rng = np.random.default_rng(setup.seed)
        self._settings = _DESCENT
        group.configure(_DESCENT)

    def run(self) -> Iterator[None]:
        """Search for ever from the solution that the group holds."""
        group = self._group
        given = group.best() if self._setup.initial is not None else None
        yield from self._anneal_alone(
            0, lambda: max(_DESCENT_SHARE * group.horizon, _SHORTEST_DESCENT)
        )
        start = group.current_tour()
        sweeps = group.work * group.horizon / group.iterations / group.problem.customers
        self.descent = Descent(self._instance, start, group.scales.leg, sweeps)
        self.choice = choose_settings(self._setup, self.descent)
        self._settings = self.choice.settings
        rule = restart_rule(self._setup.guidance, int(self._settings.restart_patience))
        pool = self._best_as_pool() if self._setup.initial is not None else []
        is_polished = given and pool[0].standing.cost > (1 - POLISHED_GAIN) * given.length
        if self._can_race():
            yield from self._race(start[start > 0])
        while True:
            if not self._affordable_founders():
                if not is_polished:
                    yield from self._anneal_whole()
                is_polished = False  # past the horizon there are no regions, and the run must go on
                yield from self._anneal_regions()
                continue
            yield from self._found(pool, start, rule)
            threshold = stall_threshold(rule, self._factor)
            if len(pool) > 1:
                yield from self._relink(pool, threshold)
                self.restart_thresholds.append(threshold)
            pool = self._best_as_pool()

    def _race(self, customers: Indices) -> Iterator[None]:
        """Anneal the narrow starts briefly, and let the group go on from the best solution."""
        group, problem, fleet = self._group, self._group.problem, self._group.scales.fleet
        length = min(_START_SWEEPS * len(customers), self._most_for_a_start())
        heat = _heat_share(length / len(customers)) * _START_TEMPERATURE
        group.configure(_strict(self._settings))
        starts = narrow_starts(self._instance, problem)
        for tours in batched(starts, len(group.workers), strict=False):
            limited = (limit_routes(problem, tour, fleet) for tour in tours)
            tasks = [AnnealingTask(*each, customers, fleet, settles=True) for each in limited]
            yield from self._anneal_each(tasks, heat, length)
            group.reset_penalties()
        if best := group.best():
            group.assign([AnnealingTask(best.tour(), customers[:0], customers, fleet)])

    def _anneal_whole(self) -> Iterator[None]:
        group, settings = self._group, self._settings
        sweeps = max(0, self._budget_left() / group.problem.customers)
        heat_share = _heat_share(sweeps)
        group.configure(settings if heat_share == 1 else _strict(settings))
        share = max(settings.whole_share, _SWEEPS_FOR_FULL_HEAT / max(sweeps, 1))
        if (1 - share) * sweeps < _SWEEPS_FOR_FULL_HEAT:
            share = 1.0
        first = group.iterations
        return self._anneal_alone(
            heat_share * settings.start_temperature, lambda: first + share * (group.horizon - first)
        )

    def _anneal_regions(self) -> Iterator[None]:
        """Spend what is left on regions of the best solution, each of which gets a few turns."""
        group, settings = self._group, self._settings
        regions = Regions(self._instance, group, self._rng)
        sweeps = self._budget_left() / group.problem.customers / settings.region_turns
        while group.iterations < group.horizon and (best := group.best()):
            tasks, rest = regions.draw(best.tour(), settings.region_size)
            group.reset_penalties()
            group.assign(tasks, parts_of_one=True, rest=rest)
            length = max(sweeps, _SWEEPS_FOR_FULL_HEAT) * fmean(len(task.seeds) for task in tasks)
            yield from self._cool(settings.region_temperature, length)

    def _anneal_alone(self, heat: float, end: Callable[[], float]) -> Iterator[None]:
        group, schedule = self._group, self._schedule(heat, end)
        return anneal_by_bands(self._instance, group, self._rng, group.current_tour(), schedule)

    def _found(self, pool: list[Member], start: Indices, rule: RestartRule) -> Iterator[None]:
        """Add members annealed from `start`, and let their utilisation set the pool's patience."""
        group, settings, customers = self._group, self._settings, start[start > 0]
        group.configure(settings)
        batches = math.ceil(self._affordable_founders() / len(group.workers))
        length = self._budget_left() * settings.founding_share / (batches * len(group.workers))
        length = min(length, _MOST_EFFORT * self._founder_iterations())
        tasks = [AnnealingTask(start, start[:0], customers, group.scales.fleet)] * len(
            group.workers
        )
        scores = []
        for _ in range(batches):
            yield from self._anneal_each(tasks, settings.start_temperature, length)
            pool += self._annealed_members()
            scores += [utilisation_score(group.problem, one.plan, rule) for one in group.busy]
        self._factor = next_factor(rule, self._factor, fmean(scores))

    def _relink(self, pool: list[Member], threshold: int) -> Iterator[None]:
        """Make children until the pool has stalled, or to the end if no new pool would fit."""
        group, settings, stall = self._group, self._settings, 0
        group.configure(_strict(settings))
        limits = group.scales.fleet, settings.child_size
        while stall <= threshold or not self._affordable_founders():
            tasks = []
            for _ in group.workers:
                parents = draw_parents(pool, self._rng, greed=group.iterations / group.horizon)
                tasks.append(relink(self._instance, group.problem, self._rng, *parents, *limits))
            length = settings.child_sweeps * fmean(len(task.seeds) for task in tasks)
            shortest = min(member.standing.cost for member in pool)
            yield from self._anneal_each(tasks, settings.child_temperature, length)
            for child in self._annealed_members():
                admit(pool, child)
            improved = (
                min(member.standing.cost for member in pool) < shortest - group.problem.tolerance
            )
            stall = 0 if improved else stall + len(tasks)

    def _anneal_each(
        self, tasks: list[AnnealingTask], heat: float, length: float
    ) -> Iterator[None]:
        self._group.assign(tasks)
        return self._cool(heat, length)

    def _cool(self, heat: float, length: float) -> Iterator[None]:
        group, end = self._group, self._group.iterations + max(length, _SHORTEST_TASK)
        return group.anneal(self._schedule(heat, lambda: min(end, group.horizon)))

    def _schedule(self, heat: float, end: Callable[[], float]) -> Callable[[], Cooling]:
        leg, first = self._group.scales.leg, float(self._group.iterations)
        cold = self._settings.end_temperature * leg
        return lambda: Cooling(max(heat * leg, cold), cold, first, float(max(end(), first + 1)))

    def _annealed_members(self) -> list[Member]:
        feasible = (worker for worker in self._group.busy if worker.best_length < math.inf)
        return [
            new_member(Standing(0, 0, worker.best_length), worker.best_tour())
            for worker in feasible
        ]

    def _best_as_pool(self) -> list[Member]:
        best = self._group.best()
        return [new_member(Standing(0, 0, best.length), best.tour())] if best else []

    def _budget_left(self) -> float:
        """Return the iterations that are left, summed over the workers."""
        return (self._group.horizon - self._group.iterations) * len(self._group.workers)

    def _founder_iterations(self) -> float:
        """Return how many iterations are enough to anneal one founder of the pool."""
        customers = self._group.problem.customers
        sweeps = min(_SWEEPS_PER_CUSTOMER * customers, self._settings.founder_sweeps)
        return max(sweeps * customers, _SHORTEST_TASK)

    def _affordable_founders(self) -> int:
        """Return how many members a new pool could have; 0 if too few to be worth it."""
        count = self._budget_left() * self._settings.founding_share / self._founder_iterations()
        is_worth_it = self._setup.parameters.path_relinking and count >= _SMALLEST_POOL
        return int(min(count, _LARGEST_POOL)) if is_worth_it else 0

    def _can_race(self) -> bool:
        customers = self._group.problem.customers
        return (
            self._setup.initial is None
            and self._budget_left() < _SWEEPS_WITHOUT_RACE * customers
            and has_long_routes(customers, self._group.scales.route_size)
            and self._most_for_a_start() >= _FEWEST_START_SWEEPS * customers
        )

    def _most_for_a_start(self) -> float:
        """A start has one worker, so further workers do not add to its iterations."""
        return _START_SHARE * (self._group.horizon - self._group.iterations)


def _heat_share(sweeps: float) -> float:
    return min(1.0, math.sqrt(sweeps / _SWEEPS_FOR_FULL_HEAT))


def _strict(settings: GuidedSettings) -> GuidedSettings:
    """Return settings for an annealing that is too short to recover from much overload."""
    return replace(settings, tolerated_share=0, packing_reward=0)
