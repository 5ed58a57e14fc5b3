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
from ..model.paths import shortest_paths
from ..model.problem import RoutingProblem
from ..model.timing import TIME_TOLERANCE

SHORTEST_PATHS_UP_TO = 3_000  # nodes with coordinates; the search is quadratic
MOST_SEARCHES = 100  # for all the vehicle types together; any further bounds are weaker

Measure = Callable[..., Floats]
KnownPaths = dict[tuple[Any, ...], Floats]


class Reach:
    """The bounds for one vehicle type.

    Types share their searches through `known`. Without it, the figures are those of direct legs,
    which are quick to get but are not bounds. `NO_END` as a depot is at no distance from any stop.
    """

    def __init__(self, problem: RoutingProblem, index: int, known: KnownPaths | None) -> None:
        arrays, network = problem.arrays, problem.network_of(index)
        self._arrays, self._network, self._nodes = arrays, network, np.arange(problem.num_nodes)
        self._speed_factor, row = arrays.speed_factors[index], arrays.stay_rows[index]
        self._way_of_driving = (self._speed_factor, row)
        #: The least time spent at each node. A setup is certain only at a place of its own.
        self.stays = arrays.services[row]
        if arrays.setups[row].any():
            is_alone = np.bincount(arrays.places)[arrays.places] == 1
            self.stays = self.stays + arrays.setups[row] * is_alone
        self._known = {} if known is None else known
        self._distance_saving = self._driving_saving = self._time_saving = 0.0
        if known is not None:
            self._distance_saving = _most_distance_saved(arrays, network)
            speed = network.speed * self._speed_factor
            is_derived = network.durations is None
            self._driving_saving = self._distance_saving / speed if is_derived else np.inf
            per_leg = MOST_LOST_TO_ROUNDING[network.rounding] / speed
            quickest_stop = self.stays[arrays.is_customer | arrays.may_visit[index]].min()
            # A detour cannot save time if each stop takes longer than rounding can save.
            if self._driving_saving == np.inf or quickest_stop < 3 * per_leg:
                self._time_saving = self._driving_saving

    def arrivals(self, depot: int, departure: float) -> Floats:
        """The earliest arrival at each node."""
        opens, closes, stays = self._arrays.opens, self._arrays.closes, self.stays

        def leaving(node: int, arrival: float) -> float:
            on_time = arrival <= closes[node] + TIME_TOLERANCE
            return max(arrival, opens[node]) + stays[node] if on_time else np.inf

        if depot != NO_END and self._needs_paths(self._time_saving):
            key = ("arrivals", self._network, self._way_of_driving, depot, departure)
            if self._may_search(key):
                return self._paths(key, self._times, [depot], leaving, departure)
        arrivals = departure + self.times(depot, outbound=True)
        pickups = self._arrays.pickup_of
        if self._time_saving == 0 and pickups.any():
            loaded = (np.maximum(arrivals, opens) + stays)[pickups]
            return np.where(pickups > 0, loaded + self._times(pickups, self._nodes), arrivals)
        return arrivals

    def times(self, depot: int, *, outbound: bool) -> Floats:
        """The least time from the depot to each node, or from each node to the depot."""
        key = ("times", self._network, self._way_of_driving)
        return self._least(key, self._times, self._time_saving, self.stays, depot, outbound)

    def distances(self, depot: int, *, outbound: bool) -> Floats:
        legs, key = partial(self._network.distances, if_banned=np.inf), ("distances", self._network)
        return self._least(key, legs, self._distance_saving, None, depot, outbound)

    def driving(self, depot: int, *, outbound: bool) -> Floats:
        """Like `times`, without the time spent at the stops on the way."""
        key = ("driving", self._network, self._speed_factor)
        return self._least(key, self._times, self._driving_saving, None, depot, outbound)

    def _times(self, origins: Any, targets: Any) -> Floats:
        return self._network.travel_times(origins, targets, if_banned=np.inf) / self._speed_factor

    def _least(
        self,
        key: tuple[Any, ...],
        legs: Measure,
        saving: float,
        stays: Floats | None,
        depot: int,
        outbound: bool,
    ) -> Floats:
        if depot == NO_END:
            return np.zeros(len(self._nodes))
        directed = legs if outbound else lambda origins, targets: legs(targets, origins)
        if not self._needs_paths(saving):
            return np.maximum(directed(depot, self._nodes) - saving, 0)
        depots, key = [depot], (*key, outbound)
        if self._may_search((*key, depot)):
            key = (*key, depot)
        else:  # the nearest of all the depots is a bound for each of them
            depots = np.flatnonzero(~self._arrays.is_customer).tolist()
        if key not in self._known and len(self._known) >= 2 * MOST_SEARCHES:
            return np.zeros(len(self._nodes))
        waits = np.zeros(len(self._nodes)) if stays is None else stays
        return self._paths(key, directed, depots, lambda node, at: at + waits[node])

    def _needs_paths(self, saving: float) -> bool:
        return saving == np.inf or (saving > 0 and len(self._nodes) <= SHORTEST_PATHS_UP_TO)

    def _may_search(self, key: tuple[Any, ...]) -> bool:
        return key in self._known or len(self._known) < MOST_SEARCHES

    def _paths(
        self,
        key: tuple[Any, ...],
        legs: Measure,
        depots: list[int],
        leaving: Callable[[int, float], float],
        start: float = 0.0,
    ) -> Floats:
        if key not in self._known:
            first = start + legs(np.array(depots)[:, None], self._nodes).min(axis=0)
            self._known[key] = shortest_paths(first, lambda at: legs(at, self._nodes), leaving)
        return self._known[key]


def _most_distance_saved(arrays: Arrays, network: Network) -> float:
    if network.matrix is not None or network.banned is not None:
        return np.inf
    legs = 2 * arrays.num_customers
    if not arrays.reloads.any():
        lightest_first = np.sort(arrays.deliveries[:, 0]).cumsum()
        legs = int(np.searchsorted(lightest_first, arrays.load_limits[:, 0].max())) + 1
    return (legs + 3) * MOST_LOST_TO_ROUNDING[network.rounding]
