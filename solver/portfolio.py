"""Several workers for a method that does not share its work: independent searches, best wins."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from ..data import Instance, Solution
from .result import OperatorStats
from .search import Search, Setup


class Portfolio(Search):
    """Its iterations count those of each search, which all run equally many."""

    def __init__(self, method: type[Search], instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        seeds = np.random.SeedSequence(setup.seed).generate_state(setup.workers).tolist()
        first, *others = (replace(setup, seed=seed, workers=1) for seed in seeds)
        self._threads = ThreadPoolExecutor(setup.workers)
        # The first prepares the instance for all of them.
        self._searches = [method(instance, first)]
        self._searches += self._threads.map(partial(method, instance), others)
        self.neighbours = self._searches[0].neighbours

    def advance(self, until: int, horizon: float) -> None:
        list(self._threads.map(lambda search: search.advance(until, horizon), self._searches))
        self.iterations = until
        self.restart_thresholds = self._searches[0].restart_thresholds

    def record_current(self) -> None:
        for search in self._searches:
            search.record_current()

    @property
    def _leader(self) -> Search:
        return min(self._searches, key=lambda search: search.standing)

    @property
    def best_cost(self) -> float:
        return self._leader.best_cost

    @property
    def improved_at(self) -> int:
        return self._leader.improved_at

    def best(self) -> Solution:
        return self._leader.best()

    def operators(self) -> tuple[OperatorStats, ...]:
        return self._leader.operators()

    def lower_bounds(self) -> dict[str, float]:
        return self._leader.lower_bounds()

    def close(self) -> None:
        self._threads.shutdown()
