"""The pool of elite solutions (Algorithms 2 and 3)."""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Floats, Indices
from ..compilation.compiler import inlined, kernel
from ..kernels.problem import DEPOT, Problem

#: A solution up to this much longer than the worst member replaces it, if farther from the best.
_PROXIMITY_ALLOWANCE = 0.2
#: Two sums of the same legs differ by less than this share.
ROUNDING_ERROR = 1e-12
_PREVIOUS, _NEXT = 0, 1


class Pool(NamedTuple):
    tours: Indices  #: a row a member, the shortest first
    lengths: Floats  #: infinite for an empty row
    links: Indices  #: room for each customer's two neighbours in one tour


def new_pool(problem: Problem, size: int) -> Pool:
    return Pool(
        tours=np.zeros((size, 2 * problem.customers), np.uint32),
        lengths=np.full(size, np.inf),
        links=np.zeros((problem.customers + 1, 2), np.uint32),
    )


@inlined
def pool_size(pool: Pool) -> int:
    size = len(pool.lengths)
    while size and pool.lengths[size - 1] == np.inf:
        size -= 1
    return size


@kernel
def admit(pool: Pool, tour: Indices, length: float) -> None:
    """Admit a new solution if there is room, or in place of the worst member."""
    size = pool_size(pool)
    for member in range(size):
        as_long = abs(pool.lengths[member] - length) <= ROUNDING_ERROR * length
        if as_long and broken_pairs(pool.links, pool.tours[member], tour) == 0:
            return
    row = len(pool.lengths) - 1
    if length >= pool.lengths[row]:
        if row == 0 or length >= (1 + _PROXIMITY_ALLOWANCE) * pool.lengths[row]:
            return
        best, worst = pool.tours[0], pool.tours[row]
        if broken_pairs(pool.links, best, tour) <= broken_pairs(pool.links, best, worst):
            return
    row = min(row, size)
    while row and pool.lengths[row - 1] > length:
        _put(pool, row, pool.tours[row - 1], pool.lengths[row - 1])
        row -= 1
    _put(pool, row, tour, length)


@kernel
def drop_best(pool: Pool, count: int) -> None:
    """Take the `count` best members out."""
    for row in range(len(pool.lengths)):
        if row + count < len(pool.lengths):
            _put(pool, row, pool.tours[row + count], pool.lengths[row + count])
        else:
            pool.lengths[row] = np.inf


@kernel
def broken_pairs(links: Indices, tour: Indices, other: Indices) -> int:
    """Count the legs of `tour` that `other` drives in neither direction."""
    previous = DEPOT
    for index in range(len(other)):
        stop = other[index]
        if stop == DEPOT and previous == DEPOT:
            break
        links[stop, _PREVIOUS], links[previous, _NEXT] = previous, stop
        previous = stop
    broken, previous = 0, DEPOT
    for index in range(len(tour)):
        stop = tour[index]
        if stop == DEPOT and previous == DEPOT:
            break
        customer, beside = (stop, previous) if previous == DEPOT else (previous, stop)
        broken += links[customer, _PREVIOUS] != beside and links[customer, _NEXT] != beside
        previous = stop
    return broken


@kernel
def _put(pool: Pool, row: int, tour: Indices, length: float) -> None:
    pool.lengths[row] = length
    for index in range(len(tour)):
        pool.tours[row, index] = tour[index]
