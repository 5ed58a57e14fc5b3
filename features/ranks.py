"""S18: how far down its list of neighbours a customer finds its successor."""

import numpy as np

from ..data import Instance
from ..data.model.geometry import Floats, Ints
from ..data.model.neighbours import row_blocks
from .arithmetic import EXACT_UP_TO
from .visits import Visits

LISTED_NEIGHBOURS = 32
SAMPLED_EDGES = 300


def mean_neighbour_rank(instance: Instance, visits: Visits) -> float:
    """The mean over routes of the mean rank of the route's customer-to-customer edges."""
    inner = visits.successors != 0
    origins, targets = visits.customers[inner], visits.successors[inner]
    weights = 1 / ((visits.sizes[visits.route_of[inner]] - 1) * len(visits.sizes))
    # Scanning a matrix costs no more than reading it did.
    if instance.num_customers <= EXACT_UP_TO or instance.matrix is not None:
        ranks = _scanned_ranks(instance, origins, targets)
    else:
        ranks = _estimated_ranks(instance, origins, targets, weights)
    return float((weights * ranks).sum())


def _scanned_ranks(instance: Instance, origins: Ints, targets: Ints) -> Floats:
    """Exact ranks, from the distances to all customers, a block of edges at a time."""
    everyone = np.arange(1, instance.num_customers + 1)
    ranks = np.empty(len(origins))
    for block in row_blocks(len(origins), len(everyone)):
        ranks[block] = _ranks_among(instance, origins[block], targets[block], everyone)
    return ranks


def _estimated_ranks(instance: Instance, origins: Ints, targets: Ints, weights: Floats) -> Floats:
    """Exact ranks for edges within the neighbour lists; for the others, the mean of a sample."""
    listed = instance.neighbours(LISTED_NEIGHBOURS)[origins]
    ranks = _ranks_among(instance, origins, targets, listed)
    reach = instance.distances(origins, listed[:, -1])
    beyond = np.flatnonzero(instance.distances(origins, targets) >= reach)
    if len(beyond):
        sample = np.random.default_rng(0).permutation(beyond)[:SAMPLED_EDGES]
        scanned = _scanned_ranks(instance, origins[sample], targets[sample])
        ranks[beyond] = np.average(scanned, weights=weights[sample])
    return ranks


def _ranks_among(instance: Instance, origins: Ints, targets: Ints, candidates: Ints) -> Floats:
    """Each target's rank, from 1, among the candidates by distance from its origin, then index."""
    origins, targets = origins[:, None], targets[:, None]
    distances, edge = instance.distances(origins, candidates), instance.distances(origins, targets)
    ahead = (distances < edge) | ((distances == edge) & (candidates < targets))
    return 1.0 + (ahead & (candidates != origins)).sum(axis=1)
