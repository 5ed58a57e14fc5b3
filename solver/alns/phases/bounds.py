"""Lower bounds on the cumulative objective (Ngueveu, Prins and Wolfler Calvo)."""

import numpy as np

from ....data import Instance
from ....data.model.geometry import MOST_LOST_TO_ROUNDING
from ....data.model.paths import shortest_paths
from ...compilation.arrays import Floats
from ...kernels.problem import DEPOT

#: Up to this many customers, the bounds look at all pairs of them.
_ALL_PAIRS_UP_TO = 2000


def cumulative_bounds(instance: Instance) -> dict[str, float]:
    """Return LB1, from direct trips, and LB2, from the shortest edges on balanced routes."""
    assert instance.vehicles is not None
    customers = instance.num_customers
    fleet = min(instance.vehicles, customers)
    opens, _, service = instance.timing
    departure = opens[DEPOT] + service[DEPOT]
    direct = instance.distances(DEPOT, np.arange(1, customers + 1))
    has_shortcuts = instance.matrix is not None or MOST_LOST_TO_ROUNDING[instance.rounding] > 0
    shortest = _shortest_paths(instance) if has_shortcuts else direct
    first = np.maximum(departure + shortest / instance.speed, opens[1:]).sum()

    # An edge delays every customer from it to the end of its route.
    delayed: Floats = (customers - np.arange(1.0, customers + 1)) // fleet + 1
    from_depot, between = np.sort(direct)[:fleet], _shortest_edges(instance, customers - 1)
    second = delayed[:fleet] @ from_depot + delayed[fleet:] @ between[: customers - fleet]
    if has_shortcuts:
        # Here it can pay to leave vehicles at home, and then any edge may stand in for theirs.
        second = delayed @ np.sort(np.concatenate([from_depot, between]))[:customers]
    return {"LB1": float(first), "LB2": float(customers * departure + second / instance.speed)}


def _shortest_paths(instance: Instance) -> Floats:
    """Return at most the length of any route up to each customer, by Dijkstra if affordable."""
    nodes = np.arange(instance.num_customers + 1)
    lengths = instance.distances(DEPOT, nodes)
    if instance.matrix is None and instance.num_customers > _ALL_PAIRS_UP_TO:
        most_stops = np.count_nonzero(np.sort(instance.demands).cumsum() <= instance.load_limit)
        return np.maximum(lengths[1:] - MOST_LOST_TO_ROUNDING[instance.rounding] * most_stops, 0)
    return shortest_paths(lengths, lambda node: instance.distances(node, nodes))[1:]


def _shortest_edges(instance: Instance, count: int) -> Floats:
    """Return `count` sorted lengths, none above its match among any `count` customer edges."""
    customers = np.arange(1, instance.num_customers + 1)
    if len(customers) <= _ALL_PAIRS_UP_TO:
        matrix = instance.distances(customers[:, None], customers)
        lengths = np.minimum(matrix, matrix.T)[customers[:, None] < customers]
    elif instance.matrix is None:
        # Each edge is listed from both ends. A route's two at a customer are at best its nearest.
        nearest = instance.neighbours(2)[1:]
        lengths = np.sort(instance.distances(customers[:, None], nearest), axis=None)[::2]
    else:
        lengths = np.array(
            [np.delete(instance.distances(node, customers), node - 1).min() for node in customers]
        )
    return np.sort(np.partition(lengths, count - 1)[:count]) if count else lengths
