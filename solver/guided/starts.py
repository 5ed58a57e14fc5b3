"""First solutions for long routes, which differ in which customers share a route.

Savings makes compact routes. Good long routes are narrow instead, and serve customers all the way
out and back. Annealing changes the one shape into the other only slowly.
"""

import math

import numpy as np

from ...data import Instance
from ..compilation.arrays import Floats, Indices, Integers
from ..kernels.problem import DEPOT, Problem
from ..kernels.savings import savings_tour
from ..kernels.tours import tour_of

#: A long route has more than this many stops, and this multiple of the square root of all stops.
#: With fewer, a narrow route cannot reach from the depot to the edge of the area.
_LONG_ROUTE, _MULTIPLE_OF_ROOT = 50, 1.25
#: With this for both weights of `savings_tour`, a leg straight out from the depot is free.
_RADIAL_WEIGHT = 10.0


def has_long_routes(customers: int, route_size: float) -> bool:
    return route_size > max(_LONG_ROUTE, _MULTIPLE_OF_ROOT * math.sqrt(customers))


def narrow_starts(instance: Instance, problem: Problem) -> list[Indices]:
    """Return tours that respect the capacity, with as many routes as that takes."""
    tours = [savings_tour(problem, shape=_RADIAL_WEIGHT, radial=_RADIAL_WEIGHT)]
    if (plane := instance.plane()) is not None:
        tours.append(_sweep_tour(instance, problem, _by_angle(plane)))
    return tours


def _sweep_tour(instance: Instance, problem: Problem, order: Integers) -> Indices:
    """Fill one route after another from `order` (Gillett and Miller, 1974).

    A route drives out through the first half of its customers, and back through the others.
    """
    loads, ends = problem.demand[order].cumsum(), [0]
    while ends[-1] < len(order):
        room = problem.capacity + (loads[ends[-1] - 1] if ends[-1] else 0.0)
        ends.append(max(int(np.searchsorted(loads, room, side="right")), ends[-1] + 1))
    sizes = np.diff(ends)
    routes = np.repeat(np.arange(len(sizes)), sizes)
    is_back = np.arange(len(order)) >= (ends[:-1] + sizes // 2)[routes]
    remoteness = instance.distances(DEPOT, order)
    visits = np.lexsort((np.where(is_back, -remoteness, remoteness), is_back, routes))
    return tour_of(problem, order[visits].astype(np.uint32), routes)


def _by_angle(plane: Floats) -> Integers:
    """Return the customers in their order around the depot, from the widest empty angle on."""
    east, north = (plane[1:] - plane[DEPOT]).T
    angles = np.arctan2(north, east)
    order = np.argsort(angles, kind="stable")
    gaps = np.diff(angles[order], append=angles[order[0]] + math.tau)
    return np.roll(order, -1 - int(gaps.argmax())) + 1
