"""Following one vehicle from its start to its end: its loads, its times and what it costs."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError
from ..model.arrays import NO_END
from ..model.fleet import VehicleType
from ..model.geometry import Floats, Ints
from ..model.instance import Instance
from ..model.solution import Solution
from ..model.timing import Step, Windows, best_departure, start_in


class CostParts(NamedTuple):
    """What a cost is the sum of. `prizes` are those of the stops left out."""

    fixed: float = 0.0
    distance: float = 0.0
    time: float = 0.0
    prizes: float = 0.0


class Times(NamedTuple):
    """At each node: when the vehicle arrives, starts service or loading, and leaves."""

    arrival: Floats
    start: Floats
    leave: Floats


@dataclass(frozen=True, eq=False)
class Itinerary:
    """A route as its vehicle drives it. Each array has an entry, or a row, for each of `nodes`.

    Attributes
    ----------
    vehicle_type : int
        The index of `vehicle` in `Instance.vehicle_types`.
    nodes : ndarray
        The start, the customers with a depot for each reload, and the end unless it is open.
    legs, travel : ndarray
        The distance and the time from the node before. A banned leg counts as 0.
    """

    instance: Instance = field(repr=False)
    vehicle_type: int
    nodes: Ints
    legs: Floats = field(repr=False)
    travel: Floats = field(repr=False)

    @property
    def vehicle(self) -> VehicleType:
        return self.instance.vehicle_types[self.vehicle_type]

    @cached_property
    def trips(self) -> list[slice]:
        """Where in `nodes` the customers of each trip stand. Its depot stands just before."""
        last = self.instance.num_customers
        bounds = [place for place, node in enumerate(self.nodes.tolist()) if not 0 < node <= last]
        if self.vehicle.open:
            bounds.append(len(self.nodes))
        return [slice(depot + 1, end) for depot, end in pairwise(bounds)]

    @cached_property
    def loads(self) -> Floats:
        """What is on board on leaving each node, with a column for each load dimension."""
        arrays = self.instance.arrays
        loads = np.zeros((len(self.nodes), arrays.deliveries.shape[1]))
        for trip in self.trips:
            stops = self.nodes[trip]
            still_to_deliver = arrays.deliveries[stops[::-1]].cumsum(axis=0)[::-1]
            loads[trip.start - 1 : trip.stop - 1] = still_to_deliver
            loads[trip] += (arrays.returns[stops] + arrays.transfers[stops]).cumsum(axis=0)
        return loads

    @property
    def distance(self) -> float:
        return math.fsum(self.legs.tolist())

    @cached_property
    def useful_departure(self) -> float:
        """The earliest departure that makes the shift shortest. Leaving later gains nothing."""
        arrays, steps = self.instance.arrays, []
        for travel, windows, stay, release in self._visits():
            steps += [Step(travel, windows), Step(stay, [(release, math.inf)])]
        steps.append(Step(0, [(0, arrays.latest_ends.item(self.vehicle_type))]))
        latest = arrays.latest_departures.item(self.vehicle_type)
        return best_departure(self._earliest_departure, latest, steps)

    @property
    def departure(self) -> float:
        """When the vehicle leaves: see `Instance.has_free_departure`."""
        is_free = self.instance.has_free_departure
        return self.useful_departure if is_free else self._earliest_departure

    @cached_property
    def times(self) -> Times:
        clock = self.departure
        loading_starts = clock - self.instance.arrays.service.item(self.nodes[0])
        rows = [(loading_starts, loading_starts, clock)]
        for travel, windows, stay, release in self._visits():
            arrival = clock + travel
            start = start_in(windows, arrival)
            clock = max(start + stay, release)
            rows.append((arrival, start, clock))
        return Times(*np.array(rows).T)

    @property
    def end(self) -> float:
        """When the vehicle is done."""
        return self.times.leave.item(-1)

    @property
    def shift(self) -> float:
        return self.end - self.departure

    @property
    def cost_parts(self) -> CostParts:
        rate = self.instance.arrays.time_costs.item(self.vehicle_type)
        time = rate * self.shift if rate else 0.0
        return CostParts(self.vehicle.fixed_cost, self.vehicle.distance_cost * self.distance, time)

    @property
    def _earliest_departure(self) -> float:
        ready = self.instance.arrays.earliest_departures.item(self.vehicle_type)
        return max(ready, self._release_time(self.trips[0]))

    def _release_time(self, trip: slice) -> float:
        releases = self.instance.release_times
        return 0.0 if releases is None else float(releases[self.nodes[trip]].max(initial=0))

    def _visits(self) -> Iterator[tuple[float, Windows, float, float]]:
        """For each node after the start: the travel, the windows, the stay and the release time."""
        arrays, nodes = self.instance.arrays, self.nodes[1:]
        if self.instance.extra_windows is None:
            windows = arrays.windows[nodes, None].tolist()
        else:
            windows = [arrays.windows_of(node) for node in nodes.tolist()]
        stays, releases = arrays.service[nodes].tolist(), [0.0] * len(nodes)
        for trip in self.trips[1:]:
            releases[trip.start - 2] = self._release_time(trip)
        if not self.vehicle.open:
            stays[-1] = 0.0
        return zip(self.travel[1:].tolist(), windows, stays, releases, strict=True)


def itineraries(instance: Instance, solution: Solution) -> list[Itinerary]:
    """Follow every route of a solution.

    Raises
    ------
    InputError
        If a route has a node or a vehicle type that the instance lacks.
    """
    routes = range(len(solution.routes))
    return follow(instance, [*map(solution.visits, routes)], [*map(solution.vehicle_type, routes)])


def follow(
    instance: Instance, visits: Sequence[Sequence[int]], vehicle_types: Sequence[int]
) -> list[Itinerary]:
    """Follow routes in which a depot is a reload. All their legs are measured at once."""
    starts, ends = instance.arrays.starts.tolist(), instance.arrays.ends.tolist()
    paths = []
    for nodes, index in zip(visits, vehicle_types, strict=True):
        if not 0 <= index < len(starts):
            raise InputError(f"the vehicle types are 0 to {len(starts) - 1}, not {index}")
        if len(nodes) and not 0 <= min(nodes) <= max(nodes) < instance.num_nodes:
            stray = min(nodes) if min(nodes) < 0 else max(nodes)
            raise InputError(f"the nodes are 0 to {instance.num_nodes - 1}, not {stray}")
        paths.append([starts[index], *nodes, *([] if ends[index] == NO_END else [ends[index]])])
    bounds = list(accumulate(map(len, paths), initial=0))
    targets = np.array([node for path in paths for node in path], dtype=np.int64)
    origins = np.roll(targets, 1)
    origins[bounds[:-1]] = targets[bounds[:-1]]
    legs = instance.network.distances(origins, targets, if_banned=0)
    travel = instance.network.travel_times(origins, targets, if_banned=0)
    return [
        Itinerary(instance, index, targets[first:end], legs[first:end], travel[first:end])
        for index, (first, end) in zip(vehicle_types, pairwise(bounds), strict=True)
    ]
