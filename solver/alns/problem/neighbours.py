"""Which customers are likely to be consecutive, and an order in which to go through them all."""

from typing import Any

import numpy as np

from ....data import Instance
from ....data.model.neighbours import row_blocks, smallest_columns
from ...compilation.arrays import Array, Booleans, Floats, Indices

# The weights put the most legs of good plans, on generated days, among the first neighbours.
#: What a unit of unavoidable waiting and of lateness count for, beside a unit of travel.
_WAIT_WEIGHT, _LATENESS_WEIGHT = 0.12, 3.0
#: Two customers that no vehicle may both serve are this many short legs further apart.
_SKILL_WEIGHT = 1.3
#: A neighbour is nearer by this share of its own remoteness, since it has few better choices.
_ISOLATION_WEIGHT = 0.7
#: Short legs lead to so many of the nearest customers; isolation looks at so many of the best.
_SHORT_LEGS, _BEST_CHOICES = 8, 4


def likely_neighbours(instance: Instance, nearest: Indices, may_visit: Booleans) -> Indices:
    """Rank each customer's `nearest` again, by their windows and the vehicles that they share."""
    customers = instance.num_customers
    kinds = np.unique(may_visit[:, : customers + 1], axis=0)
    if not nearest.size or (instance.time_windows is None and len(kinds) == 1):
        return nearest
    nodes, width = np.arange(customers + 1), nearest.shape[1]
    short_leg = np.median(instance.travel_times(nodes[:, None], nearest[nodes, :_SHORT_LEGS]))
    remoteness = np.empty((len(nodes), width))
    for rows in row_blocks(len(nodes), width * len(kinds)):
        here, there = rows[:, None], nearest[rows]
        remoteness[rows] = np.minimum(_delay(instance, here, there), _delay(instance, there, here))
        remoteness[rows] += _SKILL_WEIGHT * short_leg * _unshared(kinds, here, there) ** 2
    isolation = np.sort(remoteness, axis=1)[:, :_BEST_CHOICES].mean(axis=1)
    remoteness += _ISOLATION_WEIGHT * (isolation[1:].max() - isolation[nearest[nodes]])
    likely = nearest.copy()
    likely[nodes] = np.take_along_axis(nearest[nodes], smallest_columns(remoteness, width), 1)
    return likely


def _delay(instance: Instance, origins: Array[Any], targets: Array[Any]) -> Floats:
    """Return the travel time, plus the weighted wait or lateness that the windows force."""
    opens, closes, service = instance.timing
    travel = instance.travel_times(origins, targets)
    wait = opens[targets] - travel - service[origins] - closes[origins]
    late = opens[origins] + service[origins] + travel - closes[targets]
    return travel + _WAIT_WEIGHT * np.maximum(wait, 0) + _LATENESS_WEIGHT * np.maximum(late, 0)


def _unshared(may_visit: Booleans, ones: Array[Any], others: Array[Any]) -> Floats:
    """Of the vehicles that may serve either customer, return the share that may not serve both."""
    one, other = may_visit[:, ones], may_visit[:, others]
    return (one ^ other).sum(axis=0) / np.maximum((one | other).sum(axis=0), 1)


def sweep_order(nearest: Indices) -> Indices:
    """Chain the customers, each to its nearest neighbour that is left, if there is one."""
    left, order = dict.fromkeys(range(1, len(nearest))), []
    while left:
        stop: int | None = left.popitem()[0]
        while stop is not None:
            order.append(stop)
            left.pop(stop, None)
            stop = next(filter(left.__contains__, nearest[stop].tolist()), None)
    return np.array(order, np.uint32)
