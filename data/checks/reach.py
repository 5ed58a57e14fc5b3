"""Lower bounds on the way from a depot to each stop and back, whatever stops lie between.

Matrices, bans and rounding can make a detour shorter than the direct leg. Where they can, a bound
comes from shortest paths, or from the direct leg less the most that rounding can save.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ..model.arrays import NO_END, Arrays
from ..model.geometry import MOST_LOST_TO_ROUNDING, Floats
from ..model.network import Network
from ..model.timing import TIME_TOLERANCE

SHORTEST_PATHS_UP_TO = 3_000  # nodes with coordinates; the search is quadratic

Legs = Callable[..., Floats]


class Reach:
    """With `direct`, the figures are those of direct legs: quick, but no bounds."""

    def __init__(self, arrays: Arrays, network: Network, *, direct: bool) -> None:
        self._arrays, self._nodes = arrays, np.arange(len(arrays.service))
        self._distances = partial(network.distances, if_banned=np.inf)
        self._times = partial(network.travel_times, if_banned=np.inf)
        self._distance_saving = 0.0 if direct else _most_distance_saved(arrays, network)
        self._time_saving = 0.0 if direct else _most_time_saved(arrays, network)
        self._known: dict[tuple[Any, ...], Floats] = {}  # many vehicle types share their depots

    def arrivals(self, depot: int, departure: float) -> Floats:
        """The earliest arrival at each node."""
        opens, closes, service = self._arrays.opens, self._arrays.closes, self._arrays.service

        def leaving(node: int, arrival: float) -> float:
            on_time = arrival <= closes[node] + TIME_TOLERANCE
            return max(arrival, opens[node]) + service[node] if on_time else np.inf

        if self._needs_paths(self._time_saving):
            if (key := (depot, departure)) not in self._known:
                self._known[key] = self._shortest_paths(self._times, depot, departure, leaving)
            return self._known[key]
        arrivals = departure + self.times(depot, outbound=True)
        pickups = self._arrays.pickup_of
        if self._time_saving == 0 and pickups.any():
            loaded = (np.maximum(arrivals, opens) + service)[pickups]
            return np.where(pickups > 0, loaded + self._times(pickups, self._nodes), arrivals)
        return arrivals

    def times(self, depot: int, *, outbound: bool) -> Floats:
        """The least time from the depot to each node, or from each node to the depot."""
        return self._least(self._times, self._time_saving, self._arrays.service, depot, outbound)

    def distances(self, depot: int, *, outbound: bool) -> Floats:
        stays = np.zeros(len(self._nodes))
        return self._least(self._distances, self._distance_saving, stays, depot, outbound)

    def _least(
        self, legs: Legs, saving: float, stays: Floats, depot: int, outbound: bool
    ) -> Floats:
        if depot == NO_END:
            return np.zeros(len(self._nodes))
        directed = legs if outbound else lambda origins, targets: legs(targets, origins)
        if self._needs_paths(saving):
            if (key := (legs, depot, outbound)) not in self._known:
                paths = self._shortest_paths(directed, depot, 0, lambda node, at: at + stays[node])
                self._known[key] = paths
            return self._known[key]
        return np.maximum(directed(depot, self._nodes) - saving, 0)

    def _needs_paths(self, saving: float) -> bool:
        return saving == np.inf or (saving > 0 and len(self._nodes) <= SHORTEST_PATHS_UP_TO)

    def _shortest_paths(
        self, legs: Legs, source: int, start: float, leaving: Callable[[int, float], float]
    ) -> Floats:
        """Dijkstra's algorithm, where `leaving` says how far one is on leaving a node."""
        reached = start + legs(source, self._nodes)
        settled = self._nodes == source
        while (waiting := np.where(settled, np.inf, reached)).min() < np.inf:
            node = int(waiting.argmin())
            settled[node] = True
            np.minimum(reached, leaving(node, reached[node]) + legs(node, self._nodes), out=reached)
        return reached


def _most_distance_saved(arrays: Arrays, network: Network) -> float:
    if network.matrix is not None or network.banned is not None:
        return np.inf
    legs = 2 * arrays.num_customers
    if not arrays.reloads.any():
        lightest_first = np.sort(arrays.deliveries[:, 0]).cumsum()
        legs = int(np.searchsorted(lightest_first, arrays.load_limits[:, 0].max())) + 1
    return (legs + 3) * MOST_LOST_TO_ROUNDING[network.rounding]


def _most_time_saved(arrays: Arrays, network: Network) -> float:
    if network.matrix is not None or network.durations is not None:
        return np.inf
    on_the_way = arrays.is_customer | arrays.may_visit.any(axis=0)
    per_leg = MOST_LOST_TO_ROUNDING[network.rounding] / network.speed
    if arrays.service[on_the_way].min() >= 3 * per_leg:  # a stop takes longer than it can save
        return 0.0
    return _most_distance_saved(arrays, network) / network.speed
