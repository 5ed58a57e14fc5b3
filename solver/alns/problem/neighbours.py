"""Neighbours in time as well as in space."""

from typing import Any

import numpy as np

from ....data import Instance
from ....data.model.neighbours import row_blocks, smallest_columns
from ...compilation.arrays import Array, Floats, Indices

#: What a unit of unavoidable waiting counts for, beside a unit of travel or of lateness.
_WAIT_WEIGHT = 0.2


def timely_neighbours(instance: Instance, nearest: Indices) -> Indices:
    """Rank each customer's neighbours also by the wait or the lateness between their windows."""
    if instance.time_windows is None or not nearest.size:
        return nearest
    opens, closes, service = instance.timing

    def remoteness(origins: Array[Any], targets: Array[Any]) -> Floats:
        travel = instance.travel_times(origins, targets)
        wait = opens[targets] - travel - service[origins] - closes[origins]
        late = opens[origins] + service[origins] + travel - closes[targets]
        return travel + _WAIT_WEIGHT * np.maximum(wait, 0) + np.maximum(late, 0)

    neighbours = nearest.copy()
    for rows in row_blocks(*neighbours.shape):
        here, there = rows[:, None], neighbours[rows]
        nearer = np.minimum(remoteness(here, there), remoteness(there, here))
        order = smallest_columns(nearer, nearer.shape[1])
        neighbours[rows] = np.take_along_axis(there, order, axis=1)
    return neighbours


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
