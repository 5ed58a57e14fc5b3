"""Proofs by arithmetic that an instance has no solution. A solvable one is never refused."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .errors import InputError, figure
from .geometry import Floats
from .timing import TIME_TOLERANCE, Timing
from .validation import refuse_first

if TYPE_CHECKING:
    from .instance import Instance

SHORTEST_PATHS_UP_TO = 3_000  # customers with coordinates; the search is quadratic
MOST_LOST_TO_ROUNDING = {"nearest": 0.5, "truncate1": 0.1, "exact": 0.0, "ceil": 0.0}


def check_solvable(instance: Instance) -> None:
    refuse_first(
        instance,
        instance.demands > instance.load_limit,
        lambda node: (
            f"has a demand of {figure(instance.demands[node])}, "
            f"above the vehicle capacity of {figure(instance.capacity)}"
        ),
    )
    if instance.vehicles is not None and instance.pickup_of is None:
        _check_fleet_capacity(instance, instance.vehicles)
    if instance.time_windows is not None or instance.max_duration is not None:
        timing = instance.timing
        _check_reachable(instance, timing)
        if instance.vehicles is not None:
            _check_fleet_hours(instance.vehicles, timing)


def _check_fleet_capacity(instance: Instance, vehicles: int) -> None:
    capacity = figure(instance.capacity)
    if instance.min_vehicles > vehicles:
        raise InputError(
            f"the total demand of {figure(instance.demands.sum())} needs at least "
            f"{instance.min_vehicles} vehicles of capacity {capacity}, but the fleet has {vehicles}"
        )
    largest_first = -np.sort(-instance.demands[instance.demands > 1e-9 * instance.capacity])
    per_vehicle = np.floor(instance.load_limit / largest_first)
    needed = np.ceil(np.arange(1, len(largest_first) + 1) / per_vehicle)
    if needed.max(initial=0) > vehicles:
        last = int(needed.argmax())
        raise InputError(
            f"{last + 1} customers have a demand of {figure(largest_first[last])} or more and a "
            f"vehicle of capacity {capacity} holds {per_vehicle[last]:.0f} of them, so at least "
            f"{needed[last]:.0f} vehicles are needed, but the fleet has {vehicles}"
        )


def _check_fleet_hours(vehicles: int, timing: Timing) -> None:
    work = timing.service[1:].sum()
    shift = timing.closes[0] - timing.opens[0] - timing.service[0]
    if work > vehicles * (shift + TIME_TOLERANCE):
        raise InputError(
            f"the service times add up to {figure(work)} and each vehicle has {figure(shift)}, "
            f"which is not enough for a fleet of {vehicles}"
        )


def _check_reachable(instance: Instance, timing: Timing) -> None:
    opens, closes, service = timing
    nodes = np.arange(len(opens))

    def too_late(arrival: Floats, way_back: Floats) -> tuple[Floats, Floats]:
        back = np.maximum(arrival, opens) + service + way_back
        back[0] = arrival[0] = opens[0]
        return arrival - closes, back - closes[0]

    arrival = opens[0] + service[0] + instance.distances(0, nodes) / instance.speed
    way_back = instance.distances(nodes, 0) / instance.speed
    saving = _most_saved_by_detours(instance, timing)
    if saving == 0 and instance.pickup_of is not None:
        pickups = instance.pickup_of
        loaded = (np.maximum(arrival, opens) + service)[pickups]
        via_pickup = loaded + instance.distances(pickups, nodes) / instance.speed
        arrival = np.where(pickups > 0, via_pickup, arrival)
    if np.max(too_late(arrival, way_back)) <= TIME_TOLERANCE:
        return
    if saving > 0 and (instance.matrix is not None or len(nodes) <= SHORTEST_PATHS_UP_TO):
        arrival = _quickest_paths(instance, timing, outbound=True)
        way_back = _quickest_paths(instance, timing, outbound=False)
        saving = 0

    late_there, late_back = too_late(arrival, way_back)
    show = instance.format_time
    refuse_first(
        instance,
        late_there > saving + TIME_TOLERANCE,
        lambda node: (
            f"cannot be reached in time: the earliest arrival is {show(arrival[node])}, "
            f"and its time window ends at {show(closes[node])}"
        ),
    )
    refuse_first(
        instance,
        late_back > saving + TIME_TOLERANCE,
        lambda node: (
            f"cannot be served in time: a vehicle is back at the depot at "
            f"{show(closes[0] + late_back[node])} at the earliest, and routes must end by "
            f"{show(closes[0])}"
        ),
    )


def _most_saved_by_detours(instance: Instance, timing: Timing) -> float:
    """Bound the time that a route gains over direct trips where the triangle inequality fails."""
    if instance.matrix is not None:
        return np.inf
    per_leg = MOST_LOST_TO_ROUNDING[instance.rounding] / instance.speed
    if per_leg == 0 or timing.service[1:].min() >= 3 * per_leg:
        return 0.0
    stops = instance.num_customers
    if instance.pickup_of is None:
        stops = int(np.searchsorted(np.sort(instance.demands).cumsum(), instance.load_limit)) + 1
    return (stops + 3) * per_leg


def _quickest_paths(instance: Instance, timing: Timing, *, outbound: bool) -> Floats:
    """Dijkstra: the earliest arrival at each node, or the least time from it back to the depot."""
    nodes = np.arange(len(timing.opens))
    times = np.full(len(nodes), np.inf)
    times[0] = timing.opens[0] if outbound else 0.0
    settled = np.zeros(len(nodes), dtype=bool)
    for _ in nodes:
        node = int(np.where(settled, np.inf, times).argmin())
        settled[node] = True
        if not outbound:
            stay = timing.service[node] if node else 0.0
            through = times[node] + stay + instance.distances(nodes, node) / instance.speed
        elif times[node] <= timing.closes[node] + TIME_TOLERANCE:
            departure = max(times[node], timing.opens[node]) + timing.service[node]
            through = departure + instance.distances(node, nodes) / instance.speed
        else:
            continue
        np.minimum(times, through, out=times)
    return times
