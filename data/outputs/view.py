"""A solution together with everything that the outputs say about it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..evaluation import Evaluation, evaluate, schedule
from ..geometry import SPHERICAL_METRICS, Floats, radians
from ..instance import Instance
from ..solution import Solution
from .search_stats import OperatorStats, SearchStats


@dataclass(frozen=True)
class RouteView:
    """One vehicle's day. Each list has an entry per stop, and one more for the return."""

    number: int
    stops: tuple[int, ...]
    capacity: float
    load: list[float]
    distance: list[float]
    arrival: list[float]
    start: list[float]

    @property
    def peak_load(self) -> float:
        return max(self.load)

    @property
    def utilisation(self) -> float:
        return self.peak_load / self.capacity


@dataclass(frozen=True)
class SolutionView:
    """A solution as the independent evaluation sees it, and the finished search that found it."""

    instance: Instance
    solution: Solution
    search: SearchStats | None = None
    interrupted: bool = False
    routes_only: bool = False  # keeps the operators out of the terminal and the picture

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.instance, self.solution)

    @cached_property
    def routes(self) -> list[RouteView]:
        """The routes, without the numbers that are no customer's: those are violations."""
        customers = range(1, self.instance.num_customers + 1)
        return [
            self._route(number, tuple(stop for stop in route if stop in customers))
            for number, route in enumerate(self.solution.routes, start=1)
        ]

    @cached_property
    def ids(self) -> list[str]:
        """The user's name for each node, or else its number in a `.sol` file."""
        numbers = range(1, self.instance.num_customers + 1)
        return list(self.instance.ids or ["depot", *map(str, numbers)])

    @property
    def coordinates(self) -> Floats | None:
        """The instance's, but in decimal degrees where TSPLIB's GEO writes degrees.minutes."""
        points = self.instance.coordinates
        if points is not None and self.instance.metric == "geo":
            return np.degrees(radians("geo", points))
        return points

    @property
    def operators(self) -> tuple[OperatorStats, ...]:
        return self.search.operators if self.search else ()

    @property
    def is_timed(self) -> bool:
        """Whether arrival times matter, and so are shown."""
        instance = self.instance
        rules = (instance.time_windows, instance.service_times, instance.max_duration)
        return (
            any(rule is not None for rule in rules)
            or instance.objective == "cumulative"
            or instance.speed != 1
        )

    def _route(self, number: int, stops: tuple[int, ...]) -> RouteView:
        visits = schedule(self.instance, stops)
        columns = (visits.load, visits.distance, visits.arrival, visits.start)
        return RouteView(
            number, stops, self.instance.capacity, *(column.tolist() for column in columns)
        )


def is_geographic(instance: Instance) -> bool:
    return instance.metric in SPHERICAL_METRICS
