"""Neighbours in time as well as in space."""

import numpy as np

from ...data import Instance
from ...data.neighbours import row_blocks
from ..kernels.compiler import Array
from ..kernels.problem import Problem

#: What a unit of unavoidable waiting counts for, beside a unit of travel or of lateness.
_WAIT_WEIGHT = 0.2


def with_timely_neighbours(problem: Problem, instance: Instance) -> Problem:
    """Rank each customer's neighbours also by the wait or the lateness between their windows."""
    if instance.time_windows is None or not problem.neighbours.size:
        return problem
    opens, closes, service = instance.timing

    def remoteness(origins: Array, targets: Array) -> Array:
        travel = instance.distances(origins, targets) / instance.speed
        wait = opens[targets] - travel - service[origins] - closes[origins]
        late = opens[origins] + service[origins] + travel - closes[targets]
        return travel + _WAIT_WEIGHT * np.maximum(wait, 0) + np.maximum(late, 0)

    neighbours = problem.neighbours.copy()
    for rows in row_blocks(*neighbours.shape):
        here, there = rows[:, None], neighbours[rows]
        order = np.minimum(remoteness(here, there), remoteness(there, here)).argsort(kind="stable")
        neighbours[rows] = np.take_along_axis(there, order, axis=1)
    neighbours.flags.writeable = False
    return problem._replace(neighbours=neighbours)
