"""Regions of the best solution, which are searched again and replaced only if they get better."""

from collections.abc import Iterator

import numpy as np

from ....data import Instance
from ...compilation.arrays import Booleans, Indices, Integers
from ...kernels.problem import Problem
from ...kernels.tours import route_numbers, tour_of
from ...regions import first_routes, routes_around
from ..search.annealer import Scope
from ..search.snapshots import Snapshot
from .course import Course, Region

#: About how many customers a region has.
REGION_SIZE = 200
#: Its annealing starts between these shares of the start temperature.
_COOLEST, _HOTTEST = 0.08, 0.4
#: A stop on no route lies beside a region if it is among this many neighbours of a customer.
_BESIDE = 8


class RegionSearch:
    def __init__(self, instance: Instance, course: Course, rng: np.random.Generator) -> None:
        self._instance, self._course, self._rng = instance, course, rng
        self._turns = np.zeros(instance.num_customers + 1)
        self._turns[0] = np.inf

    def anneal_one(self, sweeps: float) -> Iterator[None]:
        """Anneal the region around a customer that has had the fewest turns."""
        centre = int(np.argmin(self._turns + self._rng.random(len(self._turns))))
        region = self.around(centre, REGION_SIZE)
        self._turns[region.scope.customers] += 1
        self._course.confine(region)
        yield from self.anneal(region.part, sweeps * len(region.scope.customers))
        self._course.confine(None)

    def anneal(self, start: Snapshot, length: float) -> Iterator[None]:
        self._course.start(start)
        return self._course.cool_for(_COOLEST * (_HOTTEST / _COOLEST) ** self._rng.random(), length)

    def around(self, centre: int, size: float) -> Region:
        """Return the routes nearest to `centre`, with about `size` customers."""
        course, everything = self._course, self._course.annealer.everything
        best = course.best()
        customers, routes = route_numbers(best.tour)
        ranked = routes_around(self._instance, centre, customers, routes)
        inside = np.isin(routes, first_routes(ranked, routes, size))
        is_present = self._unrouted_around(centre, customers, customers[inside], size)
        is_present[customers[inside]] = True
        part, rest = (without(course.problem, best, out) for out in (~is_present, is_present))
        taken = vehicles_used(rest, len(everything.counts))
        seeds = everything.customers[is_present[everything.customers]]
        return Region(part, rest, Scope(seeds, everything.counts - taken, int(taken.sum())))

    def _unrouted_around(
        self, centre: int, routed: Indices, inside: Indices, size: float
    ) -> Booleans:
        """Mark the requests on no route that are nearest to `centre`, or lie beside a region."""
        instance, graph = self._instance, self._course.annealer.arguments[0]
        nodes = np.arange(instance.num_customers + 1)
        is_free = (nodes > 0) & ~np.isin(nodes, routed)
        free, is_near = nodes[is_free], np.zeros(len(nodes), bool)
        is_near[free[np.argsort(instance.distances(centre, free))[: int(size)]]] = True
        is_near[graph.neighbours[inside, :_BESIDE]] = True
        is_near &= is_free
        partners = (instance.arrays.pickup_of + instance.arrays.delivery_of)[nodes]
        return is_near | is_near[partners]


def without(problem: Problem, snapshot: Snapshot, is_left_out: Booleans) -> Snapshot:
    """Return the routes without the marked customers."""
    customers, routes = route_numbers(snapshot.tour)
    stays = ~is_left_out[customers]
    return snapshot._replace(tour=tour_of(problem, customers[stays], routes[stays]))


def vehicles_used(snapshot: Snapshot, kinds: int) -> Integers:
    """Count the routes of each kind of vehicle."""
    customers, routes = route_numbers(snapshot.tour)
    firsts = customers[np.diff(routes, prepend=-1) > 0]
    return np.bincount(snapshot.details["vehicle"][firsts], minlength=kinds)
