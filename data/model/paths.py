"""Shortest paths over legs that are computed a row at a time."""

from collections.abc import Callable

import numpy as np

from .geometry import Floats


def shortest_paths(
    first_legs: Floats,
    legs_from: Callable[[int], Floats],
    leaving: Callable[[int, float], float] = lambda _, reached: reached,
) -> Floats:
    """Return how soon each node can be reached, by Dijkstra's algorithm.

    `first_legs` reach the nodes directly, and `leaving` turns an arrival into a departure.
    scipy's version needs all the legs in memory, and cannot wait for a time window.
    """
    reached, settled = first_legs.copy(), np.zeros(len(first_legs), dtype=bool)
    while (waiting := np.where(settled, np.inf, reached)).min() < np.inf:
        node = int(waiting.argmin())
        settled[node] = True
        np.minimum(reached, leaving(node, reached[node]) + legs_from(node), out=reached)
    return reached
