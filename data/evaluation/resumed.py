"""The itinerary of a route that was planned again after the day had begun."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..model.day_log import LoggedStep, RouteLog, visits_in
from ..model.fleet import VehicleType
from ..model.geometry import Floats, Ints
from .itinerary import Event, Itinerary
from .scheduling import Call, best_timetable

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class ResumedItinerary(Itinerary):
    """Its past has the times, distances and loads of its log. Nothing else starts before `now`.

    The way to a stop that was cancelled, or to a depot that was only passed, counts as part of
    the leg to the next node.
    """

    log: RouteLog = field(repr=False)
    now: float
    #: For each of the first nodes, where it stands in `log.past`
    logged: tuple[int, ...] = field(repr=False)

    @cached_property
    def vehicle(self) -> VehicleType:
        vehicle = super().vehicle
        if not self.log.is_broken:
            return vehicle
        vehicle = replace(vehicle, breaks=vehicle.breaks[: self.log.breaks_taken])
        return vehicle if self.log.is_bound_for_depot else replace(vehicle, end=None, open=True)

    @cached_property
    def origins(self) -> Ints:
        """A leg from a cancelled stop has no known origin, and so counts as standing still."""
        origins, bounds = super().origins.copy(), [*self.logged, len(self.log.past)]
        for place, (first, end) in zip(range(1, len(origins)), pairwise(bounds), strict=False):
            for step in self.log.past[first + 1 : end]:
                if step.kind != "break" and step.node != self.nodes[place]:
                    origins[place] = self.nodes[place] if step.node is None else step.node
        return origins

    @cached_property
    def loads(self) -> Floats:
        """Goods for a stop that was cancelled or left out stay on board until the next depot."""
        loads, past = super().loads.copy(), self.log.past
        if past and all(step.load for step in past):
            last = len(self.logged) - 1
            trip = next((each for each in self.trips if each.stop > last), slice(0))
            loads[last + 1 : trip.stop] += np.maximum(past[-1].load - loads[last], 0)
            loads[: last + 1] = [past[index].load for index in self.logged]
        return loads

    @property
    def useful_departure(self) -> float:
        return self.log.past[0].leave if self.log.past else super().useful_departure

    @property
    def first_leg(self) -> tuple[float, float]:
        """The distance and the time from where its past ends to the next node."""
        coming = len(self.logged)
        if coming == len(self.nodes):
            return 0.0, 0.0
        since = self.log.past[self.logged[-1] + 1 :] if self.logged else ()
        distance = self.legs.item(coming) - sum(step.distance for step in since)
        travel = self.travel.item(coming) - sum(step.travel for step in since)
        return max(distance, 0.0), travel if travel > _ROUNDING else 0.0

    @property
    def _earliest_departure(self) -> float:
        if self.log.past:
            return self.log.past[0].leave
        return max(super()._earliest_departure, self.now + self.services.item(0))

    @cached_property
    def _events(self) -> list[Event]:
        if not self.log.past:
            return super()._events
        last, first_leg = self.log.past[-1], len(self.logged) - 1
        calls = self._calls[first_leg:]
        calls[0] = calls[0]._replace(travel=self.first_leg[1])
        taken = min(self.log.breaks_taken, len(self.vehicle.breaks))
        is_done = len(calls) == 1 and taken == len(self.vehicle.breaks) and not calls[0].travel
        clock = last.leave if is_done else max(last.leave, self.now)
        break_legs = self._break_legs(clock, calls, taken)
        future = list(self._events_from(clock, calls, break_legs, taken))
        if last.kind == "pass" and future[0].break_number is None and not future[0].travel:
            future[0] = future[0]._replace(arrival=last.arrival)
        return [*self._past_events(), *future]

    def _break_legs(self, clock: float, calls: list[Call], taken: int) -> Sequence[int]:
        """Place the breaks that are left. They stay where they were planned if that is as good."""
        if taken == len(self.vehicle.breaks):
            return []
        over = len(self.logged) - 1
        pauses = [p._replace(is_overloaded=p.is_overloaded[over:]) for p in self._pauses[taken:]]
        deadline = self.instance.arrays.latest_ends.item(self.vehicle_type)
        best = best_timetable(clock, clock, calls, pauses, deadline).break_legs
        future = self.log.future
        planned = [len(visits_in(future[:at])) for at, s in enumerate(future) if s.kind == "break"]
        if len(planned) != len(pauses) or planned[-1] >= len(calls):
            return best
        only_there = [
            pause._replace(
                is_overloaded=[
                    at != leg or is_over for at, is_over in enumerate(pause.is_overloaded)
                ]
            )
            for pause, leg in zip(pauses, planned, strict=True)
        ]
        if best_timetable(clock, clock, calls, only_there, deadline).broken_rules:
            return best
        ends = [
            [*self._events_from(clock, calls, legs, taken)][-1].leave for legs in (planned, best)
        ]
        return planned if ends[0] <= ends[1] + _ROUNDING else best

    def _past_events(self) -> Iterator[Event]:
        travel, taken, logged = 0.0, 0, set(self.logged)
        for index, step in enumerate(self.log.past):
            travel += step.travel
            is_break = step.kind == "break" and taken < len(self.vehicle.breaks)
            if is_break or index in logged:
                yield Event(
                    travel, step.arrival, step.start, step.leave, taken if is_break else None
                )
                travel, taken = 0.0, taken + is_break


def resumed(route: Itinerary, log: RouteLog | None, now: float) -> ResumedItinerary:
    """Give a route its past, whose stops must be the first of the route."""
    log = log or RouteLog(route.vehicle_type, 0)
    nodes, legs, travel = route.nodes, route.legs.copy(), route.travel.copy()
    logged = _logged_nodes(route, log.past)
    if logged:
        coming, position = len(logged), log.position
        if log.is_broken and not log.is_bound_for_depot:
            nodes, legs, travel = nodes[:coming], legs[:coming], travel[:coming]
        legs[:coming] = travel[:coming] = 0
        if coming < len(nodes) and position is not None:
            leg, speed = (position, nodes[coming]), route.vehicle.speed_factor
            legs[coming] = route.network.distances(*leg, if_banned=0)
            travel[coming] = route.network.travel_times(*leg, if_banned=0) / speed
        for index, step in enumerate(log.past):
            place = min(int(np.searchsorted(logged, index)), len(nodes) - 1)
            legs[place] += step.distance
            travel[place] += step.travel
    return ResumedItinerary(
        route.instance, route.vehicle_type, nodes, legs, travel, log, now, tuple(logged)
    )


def _logged_nodes(route: Itinerary, past: tuple[LoggedStep, ...]) -> list[int]:
    visits, logged = route.nodes[: route.trips[-1].stop].tolist(), [0] if past else []
    for index, step in enumerate(past):
        if step.kind in ("stop", "reload") and [step.node] == visits[len(logged) :][:1]:
            logged.append(index)
    return logged
