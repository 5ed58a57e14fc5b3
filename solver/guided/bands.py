"""Annealing one solution, with each worker on a band of its routes."""

from collections.abc import Callable, Iterator

import numpy as np

from ...data import Instance
from ..compilation.arrays import Indices, Integers
from ..kernels.cooling import Cooling
from ..kernels.tours import route_numbers, tour_of
from .group import WorkerGroup
from .worker import AnnealingTask

#: The bands are drawn again after this many ruins for each customer.
_SWEEPS_PER_ROUND = 4
_SHORTEST_ROUND = 500
#: Narrower bands leave too few routes to trade load with.
_ROUTES_PER_BAND = 10
#: Among many routes, one is nearly always overloaded. After this share of a cooling, each round
#: ends by removing the overload. Doing so earlier raises the penalties, and widens the gap by 8%.
_SETTLED_FROM = 0.85


def anneal_by_bands(
    instance: Instance,
    group: WorkerGroup,
    rng: np.random.Generator,
    tour: Indices,
    schedule: Callable[[], Cooling],
) -> Iterator[None]:
    while group.iterations < schedule().last:
        tasks = divide(instance, group, rng, tour)
        length = max(_SHORTEST_ROUND, _SWEEPS_PER_ROUND * instance.num_customers // len(tasks))
        pause, (_, _, first, last) = group.iterations + length, schedule()
        settles = pause > first + _SETTLED_FROM * (last - first)
        group.assign([task._replace(settles=settles) for task in tasks], parts_of_one=True)
        yield from group.anneal(schedule, pause)
        tour = group.current_tour()


def divide(
    instance: Instance, group: WorkerGroup, rng: np.random.Generator, tour: Indices
) -> list[AnnealingTask]:
    """Cut the routes into bands of about equally many customers, across a random direction."""
    customers, routes = route_numbers(tour)
    sizes = np.bincount(routes)
    # Which of two random customers is nearer gives a direction even without coordinates.
    one, other = rng.choice(customers, 2)
    lean = instance.distances(one, customers) - instance.distances(other, customers)
    order = np.argsort(np.bincount(routes, lean) / sizes, kind="stable")
    midpoints = np.cumsum(sizes[order]) - sizes[order] / 2
    band_of = np.empty_like(sizes)
    band_of[order] = midpoints * _band_count(group, customers, routes) // len(customers)
    bands, fleets = np.unique(band_of, return_counts=True)
    spares = np.array_split(range(group.scales.fleet - len(sizes)), len(bands))
    tasks = []
    for band, fleet, spare in zip(bands, fleets, spares, strict=True):
        inside = band_of[routes] == band
        part = tour_of(group.problem, customers[inside], routes[inside])
        tasks.append(AnnealingTask(part, customers[:0], customers[inside], int(fleet) + len(spare)))
    return tasks


def _band_count(group: WorkerGroup, customers: Indices, routes: Integers) -> int:
    loads = np.bincount(routes, group.problem.demand[customers])
    bands = max(1, min(len(group.workers), len(loads) // _ROUTES_PER_BAND))
    # Without a spare vehicle, the room that an overloaded band needs may lie in another band.
    is_tight = group.scales.fleet - len(loads) < bands and loads.max() > group.problem.capacity
    return 1 if is_tight else bands
