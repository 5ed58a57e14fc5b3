"""Choosing nearby routes of a solution, to search them again by themselves."""

import numpy as np

from ..data import Instance
from .compilation.arrays import Indices, Integers

#: A region has at least this many routes, however long they are.
FEWEST_ROUTES = 6
#: A given plan is polished if a cold descent gains less than this share of its cost. Annealing it
#: as a whole would lose more than it finds, so only its regions are annealed.
POLISHED_GAIN = 0.002


def routes_around(
    instance: Instance, centre: int, customers: Indices, routes: Integers
) -> Integers:
    """Rank the routes by their customers' mean distance from `centre`, and its own route first."""
    remoteness = np.bincount(routes, instance.distances(centre, customers)) / np.bincount(routes)
    remoteness[routes[customers == centre]] = -1
    return np.argsort(remoteness, kind="stable")


def first_routes(ranked: Integers, routes: Integers, size: float) -> Integers:
    """Return as many of the `ranked` routes as make a region of `size` customers."""
    sizes = np.bincount(routes)[ranked]
    return ranked[: max(int(np.searchsorted(sizes.cumsum(), size)) + 1, FEWEST_ROUTES)]
