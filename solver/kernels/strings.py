"""The random choices of adjacent string removal (Christiaens and Vanden Berghe).

A string is a run of consecutive stops. A split string spares some stops in its middle. Each method
walks its own routes to remove the strings that are drawn here.
"""

from typing import NamedTuple

import numpy as np

from ..compilation.compiler import inlined
from .chance import Rng, below, uniform


class Strings(NamedTuple):
    """How many stops a ruin removes, and in what kind of strings."""

    mean_removed: float
    longest: float
    split_rate: float = 0.5  #: the share of strings that are split
    split_stop: float = 0.1  #: the chance, at each stop, that the spared part ends


@inlined
def draw_string_count(rng: Rng, shape: Strings, mean_route_size: float) -> int:
    """Draw the number of routes that lose a string."""
    longest = min(shape.longest, mean_route_size)
    return int(1 + uniform(rng) * (4 * shape.mean_removed / (1 + longest) - 1))


@inlined
def draw_string(rng: Rng, shape: Strings, mean_route_size: float, size: int) -> tuple[int, int]:
    """Draw how many stops to remove from a route of `size` stops, and how many to spare."""
    length = min(size, int(1 + uniform(rng) * min(size, min(shape.longest, mean_route_size))))
    if 1 < length < size and uniform(rng) < shape.split_rate:
        extra = np.log(1.0 - uniform(rng)) / np.log(1.0 - shape.split_stop)
        return length, 1 + int(min(extra, size - length - 1))
    return length, 0


@inlined
def draw_first_spared(rng: Rng, length: int, spared: int) -> int:
    """Draw the position in a string, counted from 0, at which its spared stops begin."""
    return 1 + below(rng, length - 1) if spared else length
