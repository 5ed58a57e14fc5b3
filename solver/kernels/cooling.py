"""Annealing schedules."""

import math
from typing import NamedTuple

from ..compilation.compiler import inlined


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
