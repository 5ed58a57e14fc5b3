"""Following one vehicle from its start to its end: its loads, its times and what it costs."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError
from ..instance import Instance
from ..model.arrays import NO_END
from ..model.fleet import VehicleType
from ..model.geometry import Floats, Ints
from ..model.network import Network
from ..model.timing import ANY_TIME, start_in
from .scheduling import Call, Pause, Timetable, best_timetable
from .steps import Step, StepKind


class CostParts(NamedTuple):
    """The parts that add up to a cost.

    `distance` includes leg costs, and `time` includes driving and task costs. `prizes` are those
    of the stops that are left out.
    """

    fixed: float = 0.0
    distance: float = 0.0
    time: float = 0.0
    prizes: float = 0.0


class NodeTimes(NamedTuple):
    """At each node: when the vehicle arrives, starts its setup, service or loading, and leaves."""

    arrival: Floats
    start: Floats
    leave: Floats


class Event(NamedTuple):
    """The times of a step."""

    travel: float
    arrival: float
    start: float
    leave: float
    break_number: int | None = None


@dataclass(frozen=True, eq=False)
class Itinerary:
    """A route as its vehicle drives it. Each array has an entry, or a row, for each of `nodes`.

    Attributes
    ----------
    vehicle_type : int
        The index of `vehicle` in `Instance.vehicle_types`.
    nodes : ndarray
        The start, the customers with a depot for each reload, and the end unless it is open.
        An open start has a depot here too, although the vehicle never goes there. Breaks are not
        nodes: `steps` has them.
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

    @property
    def network(self) -> Network:
        """The legs as this vehicle's profile has them."""
        return self.instance.network_of(self.vehicle_type)

    @cached_property
    def origins(self) -> Ints:
        """The node that each leg comes from. Where nothing is driven, it is the node itself."""
        standing = 2 if self.vehicle.open_start else 1
        return np.concatenate([self.nodes[:standing], self.nodes[standing - 1 : -1]])

    @cached_property
    def trips(self) -> list[slice]:
        """Where in `nodes` the customers of each trip stand. Its depot stands just before them."""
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

    @cached_property
    def services(self) -> Floats:
        """The time spent serving each customer, and loading at the start and at each reload."""
        arrays = self.instance.arrays
        services = arrays.services[arrays.stay_rows[self.vehicle_type], self.nodes]
        if self.vehicle.open_start:
            services[0] = 0
        if not self.vehicle.open:
            services[-1] = 0
        return services

    @cached_property
    def setups(self) -> Floats:
        """The setup at each node. There is none if the vehicle comes from the same place."""
        arrays = self.instance.arrays
        setups = arrays.setups[arrays.stay_rows[self.vehicle_type], self.nodes]
        places, first = arrays.places[self.nodes], 2 if self.vehicle.open_start else 1
        setups[first:] *= places[first:] != places[first - 1 : -1]
        return setups

    @property
    def distance(self) -> float:
        return math.fsum(self.legs.tolist())

    @property
    def driving_time(self) -> float:
        return math.fsum(self.travel.tolist())

    @property
    def task_time(self) -> float:
        """The time of its shift that goes to setups, services, breaks and reloading."""
        breaks = [each.duration for each in self.vehicle.breaks]
        return math.fsum([*self.setups.tolist(), *self.services[1:].tolist(), *breaks])

    @property
    def useful_departure(self) -> float:
        """The earliest departure that makes the shift shortest. Leaving later gains nothing."""
        return self._timetable.departure

    @property
    def departure(self) -> float:
        """When the vehicle leaves: see `Instance.has_free_departure`."""
        is_free = self.instance.has_free_departure
        return self.useful_departure if is_free else self._earliest_departure

    @cached_property
    def times(self) -> NodeTimes:
        rows = [row[1:4] for row in self._events if row.break_number is None]
        return NodeTimes(*np.array(rows[: len(self.nodes)]).T)

    @cached_property
    def steps(self) -> list[Step]:
        """All that the vehicle does, from a step "start" to a step "end"."""
        return list(self._steps())

    @property
    def end(self) -> float:
        """When the vehicle is done."""
        return self._events[-1].leave

    @property
    def shift(self) -> float:
        return self.end - self.departure

    @property
    def cost_parts(self) -> CostParts:
        return cost_of([self])

    @property
    def _earliest_departure(self) -> float:
        ready = self.instance.arrays.earliest_departures.item(self.vehicle_type)
        return max(ready, self._release_time(self.trips[0]))

    def _release_time(self, trip: slice) -> float:
        releases = self.instance.release_times
        return 0.0 if releases is None else float(releases[self.nodes[trip]].max(initial=0))

    @cached_property
    def _calls(self) -> list[Call]:
        """One for each node after the start. An open end is a last leg that takes no time."""
        arrays, nodes = self.instance.arrays, self.nodes[1:]
        if self.instance.extra_windows is None:
            windows = arrays.windows[nodes, None].tolist()
        else:
            windows = [arrays.windows_of(node) for node in nodes.tolist()]
        stays, releases = (self.setups + self.services)[1:].tolist(), [0.0] * len(nodes)
        for trip in self.trips[1:]:
            releases[trip.start - 2] = self._release_time(trip)
        calls = list(map(Call, self.travel[1:].tolist(), windows, stays, releases, strict=True))
        return [*calls, Call(0.0, ANY_TIME, 0.0, 0.0)] if self.vehicle.open else calls

    @cached_property
    def _pauses(self) -> list[Pause]:
        arrays, index = self.instance.arrays, self.vehicle_type
        load_limits = arrays.break_load_limits[arrays.breaks_of(index)]
        return [
            Pause(each.duration, each.start_windows, (self.loads > limits).any(axis=1).tolist())
            for each, limits in zip(self.vehicle.breaks, load_limits, strict=True)
        ]

    @cached_property
    def _timetable(self) -> Timetable:
        arrays, index = self.instance.arrays, self.vehicle_type
        latest, deadline = arrays.latest_departures.item(index), arrays.latest_ends.item(index)
        return best_timetable(self._earliest_departure, latest, self._calls, self._pauses, deadline)

    @cached_property
    def _events(self) -> list[Event]:
        break_legs = self._timetable.break_legs if self.vehicle.breaks else ()
        loading_starts = self.departure - self.services.item(0)
        start = Event(0.0, loading_starts, loading_starts, self.departure)
        return [start, *self._events_from(self.departure, self._calls, break_legs)]

    def _events_from(
        self, clock: float, calls: Sequence[Call], break_legs: Sequence[int], taken: int = 0
    ) -> Iterator[Event]:
        """Do everything as early as its windows allow. `taken` breaks are over already."""
        breaks, leg_of = self.vehicle.breaks, dict(enumerate(break_legs, taken))
        for leg, (travel, windows, stay, release) in enumerate(calls):
            while leg_of.get(taken) == leg:
                start = start_in(breaks[taken].start_windows, clock)
                driven, leave = min(travel, start - clock), start + breaks[taken].duration
                yield Event(driven, min(clock + driven, start), start, leave, taken)
                clock, travel, taken = leave, travel - driven, taken + 1
            arrival = clock + travel
            start = start_in(windows, arrival)
            clock = max(start + stay, release)
            yield Event(travel, arrival, start, clock)

    def _steps(self) -> Iterator[Step]:
        nodes, loads = self.nodes.tolist(), [*map(tuple, self.loads.tolist())]
        index, position, last = -1, 0, len(self._calls)
        for event in self._events:
            if event.break_number is not None:
                taken = self.vehicle.breaks[event.break_number]
                work = (0.0, taken.duration, loads[index])
                yield Step("break", None, index, position, *event[:4], *work, taken)
            elif (index := index + 1) == len(nodes):
                yield Step("end", None, index - 1, position, *event[:4], 0.0, 0.0, loads[-1])
            else:
                is_stop = 0 < nodes[index] <= self.instance.num_customers
                kind: StepKind = "stop" if is_stop else "end" if index == last else "reload"
                kind = "start" if index == 0 else kind
                node = None if index == 0 and self.vehicle.open_start else nodes[index]
                work = (self.setups.item(index), self.services.item(index), loads[index])
                yield Step(kind, node, index, position, *event[:4], *work)
                position += is_stop


def cost_of(routes: Sequence[Itinerary]) -> CostParts:
    """Add up the costs of some routes. A quantity that has no price is never worked out."""
    by_type = defaultdict(list)
    for route in routes:
        by_type[route.vehicle_type].append(route)
    fixed, distance, time = [], [], []
    for index, alike in by_type.items():
        arrays, network = alike[0].instance.arrays, alike[0].network
        fixed.append(arrays.fixed_costs.item(index) * len(alike))
        legs = np.concatenate([route.legs for route in alike])
        distance += (arrays.distance_costs.item(index) * legs).tolist()
        if network.leg_costs is not None:
            distance += [math.fsum(network.costs(each.origins, each.nodes)) for each in alike]
        if rate := arrays.time_costs.item(index):
            time += [rate * route.shift for route in alike]
        if rate := arrays.driving_costs.item(index):
            time += [rate * route.driving_time for route in alike]
        if rate := arrays.task_costs.item(index):
            time += [rate * route.task_time for route in alike]
    return CostParts(math.fsum(fixed), math.fsum(distance), math.fsum(time))


def follow(
    instance: Instance, visits: Sequence[Sequence[int]], vehicle_types: Sequence[int]
) -> list[Itinerary]:
    """Follow routes in which a depot is a reload. All their legs are measured at once."""
    arrays, path, bounds = instance.arrays, [], [0]
    starts, ends = arrays.starts.tolist(), arrays.ends.tolist()
    _check_range("vehicle types", vehicle_types, len(starts))
    for nodes, index in zip(visits, vehicle_types, strict=True):
        path += [starts[index], *nodes]
        if ends[index] != NO_END:
            path.append(ends[index])
        bounds.append(len(path))
    _check_range("nodes", path, instance.num_nodes)
    targets, sizes = np.array(path, dtype=np.int64), np.diff(bounds)
    types = np.repeat(np.array(vehicle_types, dtype=np.int64), sizes)
    stands_still = np.zeros(len(targets), dtype=bool)
    stands_still[bounds[:-1]] = True
    stands_still[1:] |= (stands_still & arrays.open_starts[types])[:-1]
    origins = np.where(stands_still, targets, np.roll(targets, 1))

    legs, travel, profiles = np.empty(len(targets)), np.empty(len(targets)), arrays.profiles[types]
    for profile, network in enumerate(instance.networks):
        own = profiles == profile if instance.profiles else slice(None)
        legs[own] = network.distances(origins[own], targets[own], if_banned=0)
        travel[own] = network.travel_times(origins[own], targets[own], if_banned=0)
    travel /= arrays.speed_factors[types]
    return [
        Itinerary(instance, index, targets[first:end], legs[first:end], travel[first:end])
        for index, (first, end) in zip(vehicle_types, pairwise(bounds), strict=True)
    ]


def _check_range(what: str, numbers: Sequence[int], count: int) -> None:
    for number in (min(numbers, default=0), max(numbers, default=0)):
        if not 0 <= number < count:
            raise InputError(f"the {what} are 0 to {count - 1}, not {number}")
