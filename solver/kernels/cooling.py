"""Annealing schedules, and the length scale that their temperatures follow."""

import math
from typing import NamedTuple

import numpy as np

from ...data import Instance
from .compiler import inlined

_SAMPLED_PAIRS = 4000
#: Distances above a gap of this ratio count as bans, if at least this share lies below the gap.
_BANNED_JUMP, _LEAST_ALLOWED_SHARE = 50, 0.02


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
    """Return the median distance between two places, leaving out arcs that are in effect banned."""
    pairs = np.random.default_rng(0).integers(instance.num_customers + 1, size=(2, _SAMPLED_PAIRS))
    distances = np.sort(instance.distances(*pairs))
    distances = distances[distances > 0]
    jumps = np.flatnonzero(distances[1:] > _BANNED_JUMP * distances[:-1]) + 1
    jumps = jumps[jumps >= _LEAST_ALLOWED_SHARE * len(distances)]
    allowed = distances[: jumps[0]] if len(jumps) else distances
    return float(np.median(allowed)) if len(allowed) else 1.0
