"""The workers, annealing in step, and the best solution that any of them has found."""

import math
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Indices
from ..kernels.cooling import Cooling
from ..kernels.problem import Problem
from ..kernels.tours import joined, new_tour
from ..search import Setup
from ..settings.record import GuidedSettings
from .scales import InstanceScales
from .worker import AnnealingTask, Worker

#: The work of a standard iteration, which is about that of the default settings.
_STANDARD_WORK = 1000


class Best(NamedTuple):
    length: float
    iteration: int
    tour: Callable[[], Indices]


class Rest(NamedTuple):
    """The feasible routes of a solution that no worker holds."""

    tour: Indices
    length: float


class WorkerGroup:
    """The workers of one search. All of them run the same number of iterations.

    The search is written as generators. They yield only here, when `iterations` has reached
    `until`, and the run loop resumes them with a later `until` and its latest `horizon`.
    """

    def __init__(self, problem: Problem, scales: InstanceScales, setup: Setup) -> None:
        self.problem, self.scales = problem, scales
        self.iterations = self.until = 0
        self.horizon = math.inf
        self.workers = [
            Worker(problem, scales, setup.parameters, setup.seed, index)
            for index in range(setup.workers)
        ]
        self.busy: Sequence[Worker] = ()
        self._teams: list[Sequence[Worker]] = []  # a team and `_rest` make one solution
        self._rest = self._no_rest = Rest(new_tour(problem), 0.0)
        self._penalties = np.full(problem.customers + 1, scales.penalty)
        self._first_penalty = 1.0
        self._saved_best: Best | None = None
        self._last_attempt = new_tour(problem)
        self._threads = ThreadPoolExecutor(setup.workers)

    @property
    def work(self) -> float:
        """The work done so far, in standard iterations, summed over the workers."""
        return sum(worker.plan.totals.work for worker in self.workers) / _STANDARD_WORK

    def configure(self, settings: GuidedSettings) -> None:
        """Set how the next tasks are annealed. Steered penalties are scaled, not reset."""
        self._penalties *= settings.first_penalty / self._first_penalty
        self._first_penalty = settings.first_penalty
        for worker in self.workers:
            worker.configure(settings)

    def reset_penalties(self) -> None:
        self._penalties[:] = self._first_penalty * self.scales.penalty

    def assign(
        self,
        tasks: Sequence[AnnealingTask],
        *,
        parts_of_one: bool = False,
        rest: Rest | None = None,
    ) -> None:
        """Give each worker a solution of its own, or a part of one solution beside the `rest`."""
        if self._saved_best is None:
            self._last_attempt = self.current_tour()  # for a Ctrl-C while the workers are loading
        self._teams, self.busy = [], self.workers[: len(tasks)]
        for worker, task in zip(self.busy, tasks, strict=True):
            worker.begin(task, self._penalties, self.iterations)
        self._rest = rest or self._no_rest
        self._teams = [self.busy] if parts_of_one else [[worker] for worker in self.busy]

    def anneal(self, schedule: Callable[[], Cooling], pause: float = math.inf) -> Iterator[None]:
        """Work on the tasks until the cooling ends, or until the iteration `pause`.

        `schedule` is asked again at each slice, because the horizon moves with the clock.
        """
        while True:
            cooling = schedule()
            end = min(cooling.last, pause)
            if self.iterations >= end:
                break
            if self.iterations >= self.until:
                yield
                continue
            last = math.ceil(min(self.until, end))
            run = partial(Worker.run, cooling=cooling, end=end, first=self.iterations, last=last)
            others = [self._threads.submit(run, worker) for worker in self.busy[1:]]
            run(self.busy[0])
            for other in others:
                other.result()
            self.iterations = last
        for worker in self.busy:
            worker.finish(self._penalties, self.iterations)
        self.save_best()
        while self.iterations >= self.until:
            yield  # so that what comes next is planned for the latest horizon

    def record_current(self) -> None:
        for team in self._teams:
            for worker in team:
                worker.record_current(self.iterations)

    def save_best(self) -> None:
        """Take a copy of the best solution, before its workers move on."""
        if (best := self.best()) and best is not self._saved_best:
            self._saved_best = best._replace(tour=best.tour().copy)

    def best(self) -> Best | None:
        """Return the best feasible solution, including those of the tasks under way."""
        best = self._saved_best
        for team in self._teams:
            length = self._rest.length + sum(worker.best_length for worker in team)
            # The margin covers the drift between two running sums of the same routes.
            if length < (best.length * (1 - 1e-11) if best else math.inf):
                found = max(worker.improved_at for worker in team)
                best = Best(length, found, partial(self._best_tour, team))
        return best

    def current_tour(self) -> Indices:
        """Return the first solution under way as it stands, feasible or not."""
        if not self._teams:
            return self._last_attempt
        parts = (worker.current_tour() for worker in self._teams[0])
        return joined(self.problem, (*parts, self._rest.tour))

    def _best_tour(self, team: Sequence[Worker]) -> Indices:
        return joined(self.problem, (*(worker.best_tour() for worker in team), self._rest.tour))

    def close(self) -> None:
        self._threads.shutdown()
