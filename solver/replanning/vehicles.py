"""What each vehicle can still do: its hours, its limits and its room, less what it has used."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...data import Break, Instance, VehicleType
from ...data.model.day_log import LoggedStep, RouteLog
from ...data.model.geometry import Floats


def at_depot(instance: Instance, kind: int, now: float, taken: int) -> VehicleType:
    """Return the vehicles of a type that have not set out. They may start loading now."""
    arrays, vehicle = instance.arrays, instance.vehicle_types[kind]
    loading = arrays.services.item(arrays.stay_rows[kind], arrays.starts[kind])
    earliest = max(arrays.earliest_departures.item(kind), now + loading * (not vehicle.open_start))
    latest = arrays.latest_ends.item(kind)
    count = None if vehicle.count is None else max(vehicle.count - taken, 0)
    if earliest > latest:
        count, earliest = 0, latest
    return replace(vehicle, count=count, earliest=earliest, latest=latest)


@dataclass(frozen=True)
class UnderWay:
    """A vehicle that has a past."""

    instance: Instance
    log: RouteLog
    now: float

    @property
    def planned(self) -> VehicleType:
        return self.instance.vehicle_types[self.log.vehicle_type]

    @cached_property
    def name(self) -> str:
        name, taken = self.planned.name, {each.name for each in self.instance.vehicle_types}
        while name in taken:
            name += f" on route {self.log.name}"
        return name

    @property
    def position(self) -> int:
        return self.log.position or 0

    @property
    def free_at(self) -> float:
        return max(self.log.past[-1].leave, self.now)

    @cached_property
    def vehicle(self) -> VehicleType:
        """Its type for the rest of the day."""
        planned, past, arrays = self.planned, self.log.past, self.instance.arrays
        shift_ends = past[0].leave + arrays.max_shifts.item(self.log.vehicle_type)
        latest = min(arrays.latest_ends.item(self.log.vehicle_type), shift_ends)
        used = {
            "max_distance": math.fsum(step.distance for step in past),
            "max_driving": math.fsum(step.travel for step in past),
            "max_stops": sum(step.kind == "stop" for step in past),
        }
        limits: dict[str, Any] = {
            name: max(most - amount, 0)
            for name, amount in used.items()
            if (most := getattr(planned, name)) is not None
        }
        if "max_stops" in limits:
            limits["max_stops"] += len(self.anchor_returns)
        room = arrays.capacities[self.log.vehicle_type]
        if self.instance.deliveries_first and not self._has_collected:
            room = np.maximum(room - self._other_load, 0)
        return replace(
            planned,
            name=self.name,
            count=1,
            capacity=room.item(0),
            extra_capacities=dict(zip(self.instance.extra_loads, room[1:].tolist(), strict=True)),
            fixed_cost=0.0 if self.anchor_returns else self._idle_cost,
            earliest=self.free_at,
            latest=max(latest, self.free_at),
            max_shift=None,
            breaks=[self._still_possible(each) for each in planned.breaks[self.log.breaks_taken :]],
            **limits,
        )

    @cached_property
    def anchor_returns(self) -> list[Floats]:
        """What it collects at each of its anchors."""
        nothing = np.zeros_like(self._other_load)
        if self.instance.deliveries_first:  # its first anchor counts as the trip's delivery
            return [nothing, self._other_load] if self._has_collected else [nothing]
        is_loaded = self._other_load.any() and not self.log.is_bound_for_depot
        return [] if self._idle_cost and not is_loaded else [self._other_load]

    def may_add(self, stop: int, depots: Collection[int] | None) -> bool:
        """Say whether its current trip may take a stop that needs no goods from a depot."""
        loading = self._trip[0]
        return (
            not self.log.is_bound_for_depot
            and (depots is None or loading.node in depots)
            and self.instance.arrays.release_times.item(stop) <= loading.leave
        )

    @cached_property
    def _trip(self) -> tuple[LoggedStep, ...]:
        return self.log.past[self.log.loadings[-1] :]

    @cached_property
    def _has_collected(self) -> bool:
        stops = [step.node for step in self._trip if step.is_known_stop]
        return bool(self.instance.arrays.is_backhaul[np.array(stops, dtype=int)].any())

    @cached_property
    def _other_load(self) -> Floats:
        """What it takes to the next depot: its returns, and the goods of cancelled orders."""
        arrays, stops = self.instance.arrays, sorted(self.log.on_board)
        to_deliver = (arrays.deliveries[stops] - arrays.transfers[stops]).sum(axis=0)
        return np.maximum(self.log.past[-1].load - to_deliver, 0).round(9)

    @cached_property
    def _idle_cost(self) -> float:
        """The wages since it finished its day, which are due only if it is sent out again."""
        arrays, kind = self.instance.arrays, self.log.vehicle_type
        is_home = self.log.is_bound_for_depot and self.position == arrays.ends[kind]
        if self.log.breaks_taken < len(self.planned.breaks) or not (is_home or self.planned.open):
            return 0.0
        return arrays.time_costs.item(kind) * (self.free_at - self.log.past[-1].leave)

    def _still_possible(self, rest: Break) -> Break:
        """A break that is overdue is taken at once."""
        is_overdue = rest.start_windows[-1][1] < self.free_at
        return replace(rest, windows=[(rest.windows[0][0], self.free_at)]) if is_overdue else rest
