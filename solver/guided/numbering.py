"""Numbering the customers along a space-filling curve.

Neighbours then share cache lines, in the matrix and in every array. That alone makes an iteration
up to 1.5 times as fast.
"""

import numpy as np

from ...data import Instance, Solution
from ..compilation.arrays import Floats, Indices, Integers
from ..kernels.tours import solution_of

_BITS = 10


class Numbering:
    """`instance` is the given one in the new order, with only what `guided` reads."""

    def __init__(self, given: Instance) -> None:
        self.instance, self._given_number = given, np.arange(given.num_customers + 1)
        if given.matrix is None and given.coordinates is not None:
            order = self._given_number = np.append(0, 1 + _z_order(given.coordinates[1:]))
            self.instance = Instance(
                name=given.name,
                coordinates=given.coordinates[order],
                demands=given.demands[order],
                capacity=given.capacity,
                vehicles=given.vehicles,
                metric=given.metric,
                rounding=given.rounding,
            )

    def renumbered(self, tour: Indices) -> Indices:
        return np.argsort(self._given_number).astype(tour.dtype)[tour]

    def given_solution(self, tour: Indices) -> Solution:
        return solution_of(self._given_number[tour])


def _z_order(points: Floats) -> Integers:
    """Sort by the interleaved bits of the coordinates' ranks, which no outlier can distort."""
    ranks = np.argsort(np.argsort(points, axis=0, kind="stable"), axis=0)
    across, along = (ranks << _BITS).T // len(points)
    code = sum((across >> bit & 1 | (along >> bit & 1) << 1) << 2 * bit for bit in range(_BITS))
    return np.argsort(code, kind="stable")
