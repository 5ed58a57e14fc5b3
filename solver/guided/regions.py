"""Regions of the best solution, to anneal again one after another.

An annealing of a large solution improves some parts and worsens others. A region is replaced only
if it got shorter, so annealing by regions keeps the gains alone.
"""

import numpy as np

from ...data import Instance
from ..compilation.arrays import Booleans, Indices, Integers
from ..kernels.tours import route_numbers, tour_of
from ..regions import FEWEST_ROUTES, first_routes, routes_around
from .group import Rest, WorkerGroup
from .worker import AnnealingTask


class Regions:
    def __init__(self, instance: Instance, group: WorkerGroup, rng: np.random.Generator) -> None:
        self._instance, self._group, self._rng = instance, group, rng
        self._turns = np.zeros(instance.num_customers + 1)

    def draw(self, tour: Indices, size: int) -> tuple[list[AnnealingTask], Rest]:
        """Return a region of about `size` customers for each worker, while routes are left."""
        problem, (customers, routes) = self._group.problem, route_numbers(tour)
        is_free = np.ones(routes[-1] + 1, bool)
        regions: list[Integers] = []
        while len(regions) < len(self._group.workers) and (
            not regions or is_free.sum() >= FEWEST_ROUTES
        ):
            regions.append(self._nearby_routes(customers, routes, is_free, size))
            is_free[regions[-1]] = False
        spares = np.array_split(range(self._group.scales.fleet - len(is_free)), len(regions))
        tasks = []
        for region, spare in zip(regions, spares, strict=True):
            inside = np.isin(routes, region)
            self._turns[customers[inside]] += 1
            part = tour_of(problem, customers[inside], routes[inside])
            vehicles = len(region) + min(len(spare), len(region))
            tasks.append(
                AnnealingTask(part, customers[:0], customers[inside], vehicles, settles=True)
            )
        rest = tour_of(problem, customers[is_free[routes]], routes[is_free[routes]])
        return tasks, Rest(rest, float(self._instance.distances(np.roll(rest, 1), rest).sum()))

    def _nearby_routes(
        self, customers: Indices, routes: Integers, is_free: Booleans, size: int
    ) -> Integers:
        """Return the free routes around a customer that has had the fewest turns."""
        free = customers[is_free[routes]]
        centre = free[np.argmin(self._turns[free] + self._rng.random(len(free)))]
        ranked = routes_around(self._instance, centre, customers, routes)
        return first_routes(ranked[is_free[ranked]], routes, size)
