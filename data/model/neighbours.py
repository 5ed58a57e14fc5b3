"""Each node's nearest customers, without a distance matrix when the instance is large."""

import numpy as np

from .geometry import SPHERICAL_METRICS, Floats, Ints, on_unit_sphere, radians
from .network import Network

TREE_FROM_CUSTOMERS = 2_000  # below this, comparing all pairs is quicker than importing scipy
BLOCK_CELLS = 250_000


def nearest_customers(network: Network, nodes: int, customers: int, count: int) -> Ints:
    count = max(0, min(count, customers - 1))
    nearest = np.empty((nodes, count), dtype=np.int64)
    if count == 0:
        return nearest
    if network.matrix is None and network.banned is None and customers >= TREE_FROM_CUSTOMERS:
        _fill_from_tree(network, customers, nearest)
    else:
        _fill_from_all_pairs(network, np.arange(1, customers + 1), nearest)
    return nearest


def row_blocks(rows: int, width: int) -> list[Ints]:
    """Split the row numbers so that the temporaries of one block stay small."""
    step = max(1, BLOCK_CELLS // width)
    return [np.arange(first, min(first + step, rows)) for first in range(0, rows, step)]


def _fill_from_all_pairs(network: Network, customers: Ints, nearest: Ints) -> None:
    for nodes in row_blocks(len(nearest), len(customers)):
        distances = network.distances(nodes[:, None], customers)
        if not network.is_symmetric:
            distances += network.distances(customers, nodes[:, None])
        distances[nodes[:, None] == customers] = np.inf
        nearest[nodes] = smallest_columns(distances, nearest.shape[1]) + 1


def smallest_columns(values: Floats, count: int) -> Ints:
    """Return the columns of each row's smallest values, in order. None may be negative.

    Such floats rank like their bits. With the column in place of the last few, a plain sort of
    integers sends ties to the lower column, several times faster than a stable argsort.
    """
    mask = (1 << values.shape[1].bit_length()) - 1
    keys = np.abs(values, dtype=float).view(np.int64)
    keys &= ~mask
    keys |= np.arange(values.shape[1])
    keys.partition(count - 1, axis=1)
    return np.sort(keys[:, :count], axis=1) & mask


def _fill_from_tree(network: Network, customers: int, nearest: Ints) -> None:
    from scipy.spatial import KDTree

    points = network.coordinates
    assert points is not None
    if network.metric in SPHERICAL_METRICS:
        points = on_unit_sphere(radians(network.metric, points))
    # A tree cannot split equal points, so thousands at one address would take quadratic time.
    nudge = 1e-11 * (np.ptp(points) or 1.0)
    points = points - points[0] + nudge * np.random.default_rng(0).random(points.shape)
    norm = {"manhattan": 1, "maximum": np.inf}.get(network.metric, 2)
    tree = KDTree(points[1 : customers + 1])
    count = nearest.shape[1]
    for places in row_blocks(customers, count):
        nodes = tree.indices[places] + 1  # in the tree's order, queries stay in the CPU's cache
        nearest[nodes] = tree.query(points[nodes], count + 1, p=norm)[1][:, 1:] + 1
    depots = [0, *range(customers + 1, len(nearest))]
    nearest[depots] = tree.query(points[depots], count, p=norm)[1].reshape(-1, count) + 1
