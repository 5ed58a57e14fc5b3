"""Each node's nearest customers, without a distance matrix when the instance is large."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .geometry import SPHERICAL_METRICS, Floats, Ints, on_unit_sphere, radians

if TYPE_CHECKING:
    from .instance import Instance

TREE_FROM_CUSTOMERS = 2_000  # below this, comparing all pairs is quicker than importing scipy
BLOCK_CELLS = 250_000


def nearest_customers(instance: Instance, count: int) -> Ints:
    count = max(0, min(count, instance.num_customers - 1))
    nearest = np.empty((instance.num_customers + 1, count), dtype=np.int64)
    if count == 0:
        return nearest
    if instance.matrix is None and instance.num_customers >= TREE_FROM_CUSTOMERS:
        _fill_from_tree(instance, nearest)
    else:
        _fill_from_all_pairs(instance, nearest)
    return nearest


def row_blocks(rows: int, width: int) -> list[Ints]:
    """Split the row numbers so that the temporaries of one block stay small."""
    step = max(1, BLOCK_CELLS // width)
    return [np.arange(first, min(first + step, rows)) for first in range(0, rows, step)]


def _fill_from_all_pairs(instance: Instance, nearest: Ints) -> None:
    customers = np.arange(1, len(nearest))
    for nodes in row_blocks(len(nearest), len(customers)):
        distances = instance.distances(nodes[:, None], customers)
        if not instance.is_symmetric:
            distances += instance.distances(customers, nodes[:, None])
        distances[nodes[:, None] == customers] = np.inf
        nearest[nodes] = _smallest_columns(distances, nearest.shape[1]) + 1


def _smallest_columns(values: Floats, count: int) -> Ints:
    """Equal a stable argsort's first columns, but sort only those."""
    threshold = np.partition(values, count - 1, axis=1)[:, count - 1, None]
    below, tied = values < threshold, values == threshold
    places_left = count - below.sum(axis=1, keepdims=True)
    chosen = below | (tied & (tied.cumsum(axis=1) <= places_left))
    columns = np.nonzero(chosen)[1].reshape(-1, count)
    order = np.take_along_axis(values, columns, axis=1).argsort(axis=1, kind="stable")
    return np.take_along_axis(columns, order, axis=1)


def _fill_from_tree(instance: Instance, nearest: Ints) -> None:
    from scipy.spatial import KDTree

    points = instance.coordinates
    assert points is not None
    if instance.metric in SPHERICAL_METRICS:
        points = on_unit_sphere(radians(instance.metric, points))
    # A tree cannot split equal points, so thousands at one address would take quadratic time.
    nudge = 1e-11 * (np.ptp(points) or 1.0)
    points = points - points[0] + nudge * np.random.default_rng(0).random(points.shape)
    norm = {"manhattan": 1, "maximum": np.inf}.get(instance.metric, 2)
    tree = KDTree(points[1:])
    count = nearest.shape[1]
    for places in row_blocks(instance.num_customers, count):
        nodes = tree.indices[places] + 1  # in the tree's order, queries stay in the CPU's cache
        nearest[nodes] = tree.query(points[nodes], count + 1, p=norm)[1][:, 1:] + 1
    nearest[0] = tree.query(points[0], count, p=norm)[1] + 1
