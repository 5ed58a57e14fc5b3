"""Annealing one solution, with each worker on a region of its routes."""

from collections.abc import Callable, Iterator

import numpy as np

from ...data import Instance
from ..kernels.compiler import Array
from ..kernels.cooling import Cooling
from ..kernels.tours import route_numbers, tour_of
from .crew import Crew
from .worker import Task

#: The regions are drawn again after this many ruins for each customer.
_SWEEPS_PER_ROUND = 4
_SHORTEST_ROUND = 500


def anneal_by_regions(
    instance: Instance,
    crew: Crew,
    rng: np.random.Generator,
    tour: Array,
    schedule: Callable[[], Cooling],
) -> Iterator[None]:
    while crew.iterations < schedule().last:
        tasks = divide(instance, crew, rng, tour)
        crew.assign(tasks, parts_of_one=True)
        length = max(_SHORTEST_ROUND, _SWEEPS_PER_ROUND * instance.num_customers // len(tasks))
        yield from crew.anneal(schedule, pause=crew.iterations + length)
        tour = crew.current_tour()


def divide(instance: Instance, crew: Crew, rng: np.random.Generator, tour: Array) -> list[Task]:
    """Cut the routes into bands of about equally many customers, across a random direction."""
    customers, routes = route_numbers(tour)
    sizes = np.bincount(routes)
    # Which of two random customers is nearer gives a direction even without coordinates.
    one, other = rng.choice(customers, 2)
    lean = instance.distances(one, customers) - instance.distances(other, customers)
    order = np.argsort(np.bincount(routes, lean) / sizes, kind="stable")
    midpoints = np.cumsum(sizes[order]) - sizes[order] / 2
    band_of = np.empty_like(sizes)
    band_of[order] = midpoints * len(crew.workers) // len(customers)
    bands, fleets = np.unique(band_of, return_counts=True)
    spares = np.array_split(range(crew.scales.fleet - len(sizes)), len(bands))
    tasks = []
    for band, fleet, spare in zip(bands, fleets, spares, strict=True):
        inside = band_of[routes] == band
        region = tour_of(crew.problem, customers[inside], routes[inside])
        tasks.append(Task(region, customers[:0], customers[inside], int(fleet) + len(spare)))
    return tasks
