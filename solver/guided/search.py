"""`guided` as the run loop sees it."""

import math

from ...data import Instance, Solution
from ..kernels.savings import savings_tour
from ..kernels.tours import count_routes, new_tour, solution_of
from ..search import Search, Setup
from .course import Course
from .crew import Crew
from .parameters import GuidedParameters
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
        crew = self._crew = Crew(problem, scales, setup)
        tour, strays = limit_routes(problem, start, scales.fleet)
        crew.assign([Task(tour, strays, start[start > 0], scales.fleet)])
        crew.crown_best()
        course = Course(instance, crew, setup)
        self.restart_thresholds = course.restart_thresholds
        self._course = course.follow()

    @classmethod
    def warm_up(cls) -> None:
        cls(cls.tiny_instance(), Setup(GuidedParameters())).advance(2000, 2000.0)  # founds a pool

    def advance(self, until: int, horizon: float) -> None:
        self._crew.until, self._crew.horizon = until, horizon
        next(self._course)
        self.iterations = until

    @property
    def best_cost(self) -> float:
        best = self._crew.best()
        return best.length if best else math.inf

    @property
    def improved_at(self) -> int:
        best = self._crew.best()
        return best.iteration if best else 0

    def best(self) -> Solution:
        crew = self._crew
        best = crew.best()
        return solution_of(
            best.tour() if best else shed_overload(crew.problem, crew.current_tour())
        )

    def take_stock(self) -> None:
        self._crew.take_stock()

    def close(self) -> None:
        self._crew.close()
