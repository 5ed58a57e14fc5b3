"""`guided` as the run loop sees it."""

import math

from ...data import Instance, Solution
from ..kernels.savings import savings_tour
from ..kernels.tours import count_routes, new_tour, solution_of
from ..search import Search, Setup
from .group import WorkerGroup
from .parameters import GuidedParameters
from .phases import Phases
from .repair import limit_routes, shed_overload
from .scales import measure_scales
from .worker import Task


class GuidedSearch(Search):
    Parameters = GuidedParameters
    shares_work = True

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        problem = setup.problem(instance)
        start = savings_tour(problem)
        scales = measure_scales(instance, start)
        if setup.initial is not None:
            start = new_tour(problem, setup.initial.routes)
            scales = scales._replace(fleet=max(scales.fleet, count_routes(start)))
        group = self._group = WorkerGroup(problem, scales, setup)
        tour, unrouted = limit_routes(problem, start, scales.fleet)
        group.assign([Task(tour, unrouted, start[start > 0], scales.fleet)])
        group.save_best()
        phases = Phases(instance, group, setup)
        self.restart_thresholds = phases.restart_thresholds
        self._phases = phases.run()

    @classmethod
    def warm_up(cls) -> None:
        cls(cls.tiny_instance(), Setup(GuidedParameters())).advance(2000, 2000.0)  # founds a pool

    def advance(self, until: int, horizon: float) -> None:
        self._group.until, self._group.horizon = until, horizon
        next(self._phases)
        self.iterations = until

    @property
    def best_cost(self) -> float:
        best = self._group.best()
        return best.length if best else math.inf

    @property
    def improved_at(self) -> int:
        best = self._group.best()
        return best.iteration if best else 0

    def best(self) -> Solution:
        group = self._group
        best = group.best()
        return solution_of(
            best.tour() if best else shed_overload(group.problem, group.current_tour())
        )

    def record_current(self) -> None:
        self._group.record_current()

    def close(self) -> None:
        self._group.close()
