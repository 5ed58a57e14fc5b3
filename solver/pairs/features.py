"""The features of a leg from one stop to another. None depends on the units or on a plan."""

from functools import cached_property
from typing import Any

import numpy as np

from ...data import Instance
from ..compilation.arrays import Array, Floats, Indices
from .formula import BEST_CHOICES, SHORT_LEGS, Formula

#: Each stop is paired with this many of its neighbours, the first by the formula.
CANDIDATES = 30
ROUTE_SIZE = "P22"

#: These describe the whole day, and tell whether it is like those that a model learned from.
DAY_FEATURES = {
    ROUTE_SIZE: "Number of stops that fit on a route",
    "P23": "Mean width of the windows",
    "P24": "Share of stops that are pickups or their deliveries",
    "P25": "Mean share of vehicles that two neighbours do not share",
}
PAIR_FEATURES = {
    "P01": "Travel time",
    "P02": "Travel time, against the first stop's short legs",
    "P03": "Travel time, against the second stop's short legs",
    "P04": "Travel time, less that of the way back",
    "P05": "Wait that the windows force",
    "P06": "Lateness that the windows force",
    "P07": "Time between the middles of the windows",
    "P08": "Share of the windows that allows this order",
    "P09": "Width of the first stop's window",
    "P10": "Width of the second stop's window",
    "P11": "Remoteness by the formula",
    "P12": "Remoteness, against the first stop's best ways out",
    "P13": "Remoteness, against the second stop's best ways in",
    "P14": "Chance of the leg if all stops compete for successors",
    "P15": "Share of vehicles that may serve only one of the two",
    "P16": "How straight the leg leads away from the depot",
    "P17": "How much it leads outwards late, or homewards early",
    "P18": "Travel time from the depot to the nearer stop",
    "P19": "Load of the two stops",
    "P20": "The leg takes a pickup to its delivery",
    "P21": "Travel time between the two stops' partners",
    **DAY_FEATURES,
}
#: For P14, a leg that is worse by this share of a good one is e times less likely.
_SOFTNESS, _BALANCING_ROUNDS = 0.25, 15


def pairs_obstacle(instance: Instance) -> str:
    """Return why pairs of stops are not learned or scored on this instance, or nothing."""
    if instance.objective == "cumulative":
        return "the objective is cumulative"
    if instance.num_customers <= CANDIDATES:
        return f"the instance has at most {CANDIDATES} stops, so all of them are neighbours"
    return ""


class StopPairs:
    """An instance's customers, each with its `candidates`. Row 0 is the depot's, and is not used.

    Times count in short legs, and the widths of windows as shares of the day.
    """

    def __init__(self, instance: Instance, nearest: Indices) -> None:
        self._instance, self._nearest, self.formula = instance, nearest, Formula(instance, nearest)
        arrays, nodes = instance.arrays, np.arange(instance.num_customers + 1)
        self.ranked = self.formula.ranked()
        self.candidates = self.ranked[nodes, :CANDIDATES]
        leg = self.formula.short_leg
        self._short = self._times(nodes[:, None], nearest[nodes, :SHORT_LEGS]).mean(axis=1) + 0.01
        self._home = np.min([self._times(start, nodes) for start in np.unique(arrays.starts)], 0)
        opens, closes, self._service = (column[nodes] / leg for column in instance.timing)
        start, end = self._span(opens, closes)
        ready = np.maximum(arrays.release_times[nodes] / leg, start) + self._home
        self._opens = np.maximum(opens, ready)
        no_end = self._opens.max() + (self._service + self._short).sum() + 100 * self._home.max()
        end = min(end, no_end)
        self._closes = np.maximum(np.minimum(closes, end - self._home - self._service), self._opens)
        self._morning = self._opens[1:].min()
        self._day = max(self._closes[1:].max() - self._morning, 1.0)
        self._widths = (self._closes - self._opens) / self._day
        loads = np.maximum(arrays.deliveries, arrays.returns) + np.abs(arrays.transfers)
        self._loads = (loads[nodes] / np.maximum(arrays.capacities.max(axis=0), 1e-9)).max(axis=1)
        self._partners = (arrays.pickup_of + arrays.delivery_of)[nodes]

    @cached_property
    def day_features(self) -> dict[str, float]:
        customers = np.arange(1, len(self._loads))
        values = (
            1 / max(self._loads[1:].mean(), (self._service[1:].mean() + 1) / self._day),
            self._widths[1:].mean(),
            (self._partners[1:] > 0).mean(),
            self.formula.unshared(customers, self._nearest[customers, 0]).mean(),
        )
        return dict(zip(DAY_FEATURES, map(float, values), strict=True))

    def features(self, origins: Array[Any], targets: Array[Any]) -> Array[np.float32]:
        """Return `PAIR_FEATURES`, with a row for each leg."""
        opens, closes, home, partners = self._opens, self._closes, self._home, self._partners
        good_out, good_in, chance_out, chance_in, softness = self._competition
        travel, remoteness = self._times(origins, targets), self._remoteness(origins, targets)
        step = self._service[origins] + travel
        wait, late = (
            opens[targets] - step - closes[origins],
            opens[origins] + step - closes[targets],
        )
        outwards = ((home[targets] - home[origins]) / (travel + 0.01)).clip(-1, 1)
        hour = ((opens[origins] + closes[origins]) / 2 - self._morning) / self._day - 0.5
        is_pickup = self._instance.arrays.delivery_of > 0
        are_paired = (partners[origins] > 0) & (partners[targets] > 0)
        columns = (
            travel,
            travel / self._short[origins],
            travel / self._short[targets],
            travel - self._times(targets, origins),
            wait,
            late,
            (wait - late) / 2,
            -late / (self._day * (self._widths[origins] + self._widths[targets]) + 0.01),
            self._widths[origins],
            self._widths[targets],
            remoteness,
            remoteness / good_out[origins],
            remoteness / good_in[targets],
            chance_out[origins] + chance_in[targets] - remoteness / softness,
            self.formula.unshared(origins, targets),
            outwards,
            outwards * hour,
            np.minimum(home[origins], home[targets]),
            self._loads[origins] + self._loads[targets],
            (partners[origins] == targets) * np.where(is_pickup[origins], 1, -1),
            np.where(are_paired, self._times(partners[origins], partners[targets]), -1),
            *self.day_features.values(),
        )
        table = np.empty((len(columns), len(origins)), np.float32)
        for index, column in enumerate(columns):
            table[index] = np.clip(column, -1e9, 1e9)  # a banned leg is very long
        return np.ascontiguousarray(table.T)

    @cached_property
    def _competition(self) -> tuple[Floats, Floats, Floats, Floats, float]:
        """Return each stop's good ways out and in, the logarithms of its two factors, and a scale.

        Sinkhorn's balancing finds the factors with which each stop has one successor and one
        predecessor in all. A stop can also take the depot for either.
        """
        near = self.candidates
        outgoing, incoming = np.empty((2, *near.shape))
        for rows in self.formula.blocks(near.shape[1]):
            outgoing[rows] = self._remoteness(rows[:, None], near[rows])
            incoming[rows] = self._remoteness(near[rows], rows[:, None])
        good_out, good_in = (
            np.sort(ways, axis=1)[:, :BEST_CHOICES].mean(axis=1) + 0.01
            for ways in (outgoing, incoming)
        )
        softness = _SOFTNESS * float(np.median(good_out[1:]))
        outgoing, incoming = (np.exp(-ways / softness) for ways in (outgoing, incoming))
        depot, entering = np.exp(-np.minimum(self._home / softness / 2, 12)), np.ones(len(near))
        for _ in range(_BALANCING_ROUNDS):
            leaving = 1 / ((outgoing * entering[near]).sum(axis=1) + depot)
            entering = 1 / ((incoming * leaving[near]).sum(axis=1) + depot)
        return good_out, good_in, np.log(leaving), np.log(entering), softness

    def _span(self, opens: Floats, closes: Floats) -> tuple[float, float]:
        """Return when the day starts and ends, which is the window of a stop without one.

        The vehicles' hours may be missing, as with Unix times that start at 0. So the day reaches
        beyond the stops' windows by at most their own span, or two long round trips.
        """
        arrays, leg = self._instance.arrays, self.formula.short_leg
        start, end = arrays.earliest_departures.min() / leg, arrays.latest_ends.max() / leg
        has_window = (opens[1:] > start) & (closes[1:] < end)
        if not has_window.any():
            return start, end
        first, last = opens[1:][has_window].min(), closes[1:][has_window].max()
        margin = max(last - first, 4 * (self._home + self._service).max())
        return max(start, first - margin), min(end, last + margin)

    def _times(self, origins: Any, targets: Array[Any]) -> Floats:
        return self._instance.travel_times(origins, targets) / self.formula.short_leg

    def _remoteness(self, origins: Array[Any], targets: Array[Any]) -> Floats:
        return self.formula.remoteness(origins, targets) / self.formula.short_leg
