"""Annealing schedules, and the length scale that their temperatures follow."""

import math
from typing import NamedTuple

import numpy as np

from ...data import Instance
from .compiler import inlined

_SAMPLED_PAIRS = 4000


class Cooling(NamedTuple):
    """A geometric fall in temperature between two iterations."""

    hottest: float
    coldest: float
    first: float
    last: float


@inlined
def progress(cooling: Cooling, iteration: int) -> float:
    """Return how far `iteration` is through the schedule, from 0 to 1."""
    return min(1.0, max(0.0, iteration - cooling.first) / max(1.0, cooling.last - cooling.first))


@inlined
def temperature(cooling: Cooling, iteration: int) -> float:
    fall = math.log(cooling.coldest / cooling.hottest)
    return cooling.hottest * math.exp(fall * progress(cooling, iteration))


def typical_distance(instance: Instance) -> float:
    """Return the median distance between two places, which a few forbidden arcs cannot distort."""
    pairs = np.random.default_rng(0).integers(instance.num_customers + 1, size=(2, _SAMPLED_PAIRS))
    distances = instance.distances(*pairs)
    return float(np.median(distances[distances > 0])) if distances.any() else 1.0
