"""A formula that ranks each customer's neighbours by their windows and shared vehicles."""

from typing import Any

import numpy as np

from ...data import Instance
from ...data.model.neighbours import row_blocks, smallest_columns
from ..compilation.arrays import Array, Booleans, Floats, Indices

# The weights put the most legs of good plans, on generated days, among the first neighbours.
#: What a unit of unavoidable waiting and of lateness count for, beside a unit of travel.
_WAIT_WEIGHT, _LATENESS_WEIGHT = 0.12, 3.0
#: Two customers that no vehicle may both serve are this many short legs further apart.
_SKILL_WEIGHT = 1.3
#: A neighbour is nearer by this share of its own remoteness, since it has few better choices.
_ISOLATION_WEIGHT = 0.7
#: Short legs lead to so many of the nearest customers; isolation looks at so many of the best.
SHORT_LEGS, BEST_CHOICES = 8, 4


class Formula:
    """`nearest` has each node's nearest customers, and at least one."""

    def __init__(self, instance: Instance, nearest: Indices) -> None:
        self._instance, self._nearest = instance, nearest
        nodes = self._nodes = np.arange(instance.num_customers + 1)
        self._kinds: Booleans = np.unique(instance.arrays.may_visit[:, nodes], axis=0)
        times = instance.travel_times(nodes[:, None], nearest[nodes, :SHORT_LEGS])
        self.short_leg = float(np.median(times[times > 0])) if times.any() else 1.0

    def blocks(self, width: int) -> list[Array[Any]]:
        """Split the nodes so that `width` pairs of each take little memory."""
        return row_blocks(len(self._nodes), width * len(self._kinds))

    def ranked(self) -> Indices:
        """Return `nearest` with each customer's row in the formula's order."""
        if self._instance.time_windows is None and len(self._kinds) == 1:
            return self._nearest
        ranked, near = self._nearest.copy(), self._nearest[self._nodes]
        values = np.empty(near.shape)
        for rows in self.blocks(near.shape[1]):
            here, there = rows[:, None], near[rows]
            values[rows] = np.minimum(self.remoteness(here, there), self.remoteness(there, here))
        isolation = np.sort(values, axis=1)[:, :BEST_CHOICES].mean(axis=1)
        values += _ISOLATION_WEIGHT * (isolation[1:].max() - isolation[near])
        ranked[self._nodes] = np.take_along_axis(near, smallest_columns(values, near.shape[1]), 1)
        return ranked

    def remoteness(self, origins: Array[Any], targets: Array[Any]) -> Floats:
        """Return the travel time, plus what the windows and the skills add."""
        opens, closes, service = self._instance.timing
        travel = self._instance.travel_times(origins, targets)
        wait = np.maximum(opens[targets] - travel - service[origins] - closes[origins], 0)
        late = np.maximum(opens[origins] + service[origins] + travel - closes[targets], 0)
        skills = _SKILL_WEIGHT * self.short_leg * self.unshared(origins, targets) ** 2
        return travel + _WAIT_WEIGHT * wait + _LATENESS_WEIGHT * late + skills

    def unshared(self, ones: Array[Any], others: Array[Any]) -> Floats:
        """Of the vehicles that may serve either stop, return the share that may not serve both."""
        one, other = self._kinds[:, ones], self._kinds[:, others]
        return (one ^ other).sum(axis=0) / np.maximum((one | other).sum(axis=0), 1)
