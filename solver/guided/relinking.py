"""Truncated path relinking by whole routes: move a solution part of the way to a guide."""

import numpy as np

from ...data import Instance
from ..kernels.problem import Problem
from ..kernels.tours import route_numbers
from .pool import Member, differing
from .repair import limit_routes, split_order
from .worker import Task

#: The walk stops after at most this share of the guide's routes.
_TRUNCATION = 0.5


def relink(
    instance: Instance,
    problem: Problem,
    rng: np.random.Generator,
    start: Member,
    guide: Member,
    vehicles: int,
) -> Task:
    """Give `start` the guide's routes near one of their differences, and split what is left.

    The task anneals only the seam: the routes of `start` that lost some of their customers.
    """
    customers, routes = route_numbers(start.tour)
    guide_customers, guide_routes = route_numbers(guide.tour)
    fleets = routes[-1] + 1, guide_routes[-1] + 1

    different = differing(start, guide)
    centre = rng.choice(different if len(different) else customers)
    nearness = np.full(fleets[1], np.inf)
    np.minimum.at(nearness, guide_routes, instance.distances(centre, guide_customers))
    steps = rng.integers(1, max(2, int(_TRUNCATION * fleets[1])), endpoint=True)
    taken = guide_customers[np.isin(guide_routes, np.argsort(nearness, kind="stable")[:steps])]
    moved = np.isin(customers, taken)

    _, tour = split_order(problem, np.concatenate([taken, customers[~moved]]))
    tour, strays = limit_routes(problem, tour, fleets[rng.integers(2)])
    lost = (np.bincount(routes, moved) / np.bincount(routes))[routes]
    seam = customers[(lost > 0) & (lost < 1)]
    return Task(tour, strays, np.concatenate([seam if len(seam) else taken, strays]), vehicles)
