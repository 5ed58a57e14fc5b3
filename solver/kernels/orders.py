"""The orders in which removed customers are inserted again."""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Floats, Indices
from ..compilation.compiler import inlined, kernel
from .chance import Rng, below, shuffle, uniform
from .problem import DEPOT, Problem, distance

RANDOM, LARGEST_FIRST, FARTHEST_FIRST, NEAREST_FIRST = range(4)
NARROWEST_FIRST, EARLIEST_FIRST, LATEST_FIRST = range(4, 7)
_WINDOW_ORDER_RATE = 0.35


class Removed(NamedTuple):
    """Room for the customers that wait to be inserted."""

    customers: Indices
    keys: Floats  #: by node and by order; the customer with the lowest key goes first


def new_removed(problem: Problem, windows: tuple[Floats, Floats] | None = None) -> Removed:
    """`windows` holds when each node opens and closes, and adds three orders by time."""
    far = np.zeros(problem.customers + 1)
    _fill_depot_distances(problem, far)
    keys = [np.zeros_like(far), -problem.demand, -far, far]
    if windows is not None:
        opens, closes = windows
        keys += [closes - opens, opens, -closes]
    return Removed(np.zeros(len(far), np.uint32), np.column_stack(keys))


@kernel
def _fill_depot_distances(problem: Problem, distances: Floats) -> None:
    for node in range(len(distances)):
        distances[node] = distance(problem, DEPOT, node)


@inlined
def draw_order(rng: Rng, removed: Removed) -> int:
    """Draw an order. The first four have the weights 4, 4, 2 and 1, as in string removal."""
    if removed.keys.shape[1] > NARROWEST_FIRST and uniform(rng) < _WINDOW_ORDER_RATE:
        return NARROWEST_FIRST + below(rng, 3)
    drawn = below(rng, 11)
    return (drawn >= 4) + (drawn >= 8) + (drawn >= 10)


@kernel
def sort_removed(rng: Rng, order: int, removed: Removed, count: int) -> None:
    """Put the first `count` removed customers in `order`, with ties at random."""
    customers, keys = removed
    shuffle(rng, customers, count)
    for index in range(0 if order == RANDOM else count):
        customer, slot = customers[index], index
        while slot and keys[customers[slot - 1], order] > keys[customer, order]:
            customers[slot] = customers[slot - 1]
            slot -= 1
        customers[slot] = customer
