"""`guided` as the run loop sees it."""

import math

from ...data import Instance, Solution
from ..kernels.problem import MATRIX_LIMIT
from ..kernels.savings import savings_tour
from ..kernels.tours import count_routes, new_tour
from ..search import Search, Setup
from ..settings.features import Descent
from .group import WorkerGroup
from .numbering import Numbering
from .parameters import GuidedParameters
from .phases import Phases
from .repair import limit_routes, shed_overload
from .scales import measure_scales
from .worker import AnnealingTask

#: With neighbours numbered alike, a matrix stays faster than coordinates. This one takes 128 MB.
_LARGEST_MATRIX = 4000
#: With a time limit of this much for each cell, filling the matrix takes a few percent of it.
_SECONDS_PER_CELL = 1e-6


class GuidedSearch(Search):
    Parameters = GuidedParameters
    shares_work = True

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        self._numbering = Numbering(instance)
        instance = self._numbering.instance
        problem = setup.problem(instance, matrix_limit=_matrix_limit(setup))
        start = savings_tour(problem)
        scales = measure_scales(instance, start)
        if setup.initial is not None:
            start = self._numbering.renumbered(new_tour(problem, setup.initial.routes))
            scales = scales._replace(fleet=max(scales.fleet, count_routes(start)))
        group = self._group = WorkerGroup(problem, scales, setup)
        self._phases = Phases(instance, group, setup)
        tour, unrouted = limit_routes(problem, start, scales.fleet)
        group.assign([AnnealingTask(tour, unrouted, start[start > 0], scales.fleet)])
        group.save_best()
        self.restart_thresholds = self._phases.restart_thresholds
        self.settings = self._phases.choice
        self._slices = self._phases.run()

    @classmethod
    def warm_up(cls) -> None:
        cls(cls.tiny_instance(), Setup(GuidedParameters())).advance(2000, 2000.0)  # founds a pool

    def advance(self, until: int, horizon: float) -> None:
        self._group.until, self._group.horizon = until, horizon
        next(self._slices)
        self.iterations, self.settings = until, self._phases.choice

    @property
    def work(self) -> float:
        """The work done so far, in standard iterations."""
        return self._group.work

    @property
    def descent(self) -> Descent | None:
        return self._phases.descent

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
        return self._numbering.given_solution(
            best.tour() if best else shed_overload(group.problem, group.current_tour())
        )

    def record_current(self) -> None:
        self._group.record_current()

    def close(self) -> None:
        self._group.close()


def _matrix_limit(setup: Setup) -> float:
    return max(MATRIX_LIMIT, min(_LARGEST_MATRIX, math.sqrt(setup.time_limit / _SECONDS_PER_CELL)))
