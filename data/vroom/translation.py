"""A day as an `Instance`, and its plans as solutions and back.

Task k is node k + 1. Each place at which a vehicle starts or ends is a depot, and each vehicle is
a type of its own, in the order of the request.
"""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from ..common.errors import InputError, blaming
from ..evaluation.evaluation import itineraries
from ..instance import Instance
from ..model.breaks import Break
from ..model.fleet import VehicleType
from ..model.network import Profile
from ..model.solution import Solution
from .day import DayTask, DayVehicle, Location, PlannedStep, VroomDay, windows_of
from .request import LARGEST, VroomBreak, VroomVehicle
from .routes import TICKS
from .travel import ProfileLegs

HOUR = 3600
ANY_TIME = (0, np.inf)


def instance_of(
    day: VroomDay, legs: Mapping[str, ProfileLegs], *, surcharge: float = 0, **fields: Any
) -> Instance:
    """Return the problem that a day states, with a `surcharge` on each vehicle's fixed cost."""
    return Instance(**_Translation(day, legs, surcharge).fields() | fields)


def solution_of(plan: Sequence[Sequence[PlannedStep]]) -> Solution:
    """Return the tasks of each vehicle's steps as its route."""
    routes = [[step.task + 1 for step in steps if step.task is not None] for steps in plan]
    return Solution(routes, range(len(plan)))


def plan_of(day: VroomDay, instance: Instance, solution: Solution) -> list[list[PlannedStep]]:
    """Return each vehicle's steps, with its breaks where the itinerary takes them."""
    plan: list[list[PlannedStep]] = [[] for _ in day.vehicles]
    for index, itinerary in enumerate(itineraries(instance, solution)):
        vehicle = solution.vehicle_type(index)
        breaks = iter(day.vehicles[vehicle].given.breaks)
        for step in itinerary.steps:
            if step.kind == "break":
                plan[vehicle].append(PlannedStep("break", rest=next(breaks)))
            elif step.kind == "stop" and step.node:
                plan[vehicle].append(PlannedStep(day.tasks[step.node - 1].kind, step.node - 1))
    return plan


def stop_id(kind: str, number: int) -> str:
    """A job, a pickup and a delivery may have the same id in a request, but not in an instance."""
    return str(number) if kind == "job" else f"{kind} {number}"


def unique_names(vehicle_ids: Sequence[int]) -> list[str]:
    """Name the vehicles by their ids, which VROOM lets them share."""
    seen: Counter[str] = Counter()
    names = []
    for name in map(str, vehicle_ids):
        seen[name] += 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


class _Translation:
    def __init__(self, day: VroomDay, legs: Mapping[str, ProfileLegs], surcharge: float) -> None:
        self._day, self._legs, self._surcharge = day, legs, surcharge
        ends = (end for vehicle in day.vehicles for end in (vehicle.start, vehicle.end) if end)
        first, *others = (day.places[place] for place in dict.fromkeys(end.place for end in ends))
        self._locations = [first, *(task.location for task in day.tasks), *others]
        self._places = np.array([location.place for location in self._locations])
        depots = [0, *range(len(day.tasks) + 1, len(self._places))]
        self._depot_at = {self._locations[node].place: node for node in depots}
        self._names = unique_names([vehicle.given.id for vehicle in day.vehicles])
        self._extra_loads = [f"load {number}" for number in range(2, day.dimensions + 1)]
        self._has_distances = all(each.distances is not None for each in legs.values())

    def fields(self) -> dict[str, Any]:
        tasks = self._day.tasks
        has_descriptions = any(task.given.description for task in tasks)
        descriptions = self._column(lambda task: task.given.description, "")
        ids = self._column(lambda task: stop_id(task.kind, task.given.id), "")
        for number, node in enumerate(self._depot_at.values(), 1):
            ids[node] = f"depot {number}" if len(self._depot_at) > 1 else "depot"
        return {
            "name": "day",
            "ids": ids,
            "own_columns": {"description": descriptions} if has_descriptions else None,
            "num_depots": len(self._depot_at),
            "capacity": None,
            "fleet": list(map(self._vehicle_type, self._day.vehicles, self._names, strict=True)),
            "skills": self._column(lambda task: frozenset(map(str, task.skills)), frozenset()),
            "priorities": self._column(lambda task: task.priority),
            "allow_unserved": True,
            "ranking": "priority-sum",
            **self._travel(),
            **_coordinates(self._locations),
            **self._loads(),
            **self._times(),
        }

    def _column(self, value_of: Callable[[DayTask], Any], at_depots: Any = 0) -> list[Any]:
        others = [at_depots] * (len(self._depot_at) - 1)
        return [at_depots, *map(value_of, self._day.tasks), *others]

    def _travel(self) -> dict[str, Any]:
        """The first profile is the instance's own. Durations stand in for unknown distances."""
        between_nodes = np.ix_(self._places, self._places)
        has_costs = any(legs.costs is not None for legs in self._legs.values())
        tables: dict[str, dict[str, Any]] = {}
        for profile, (durations, distances, costs) in self._legs.items():
            if has_costs and costs is None:  # or it would inherit those of the first profile
                costs = np.zeros_like(durations)
            tables[profile] = {
                "matrix": (durations if distances is None else distances)[between_nodes],
                "durations": durations[between_nodes],
                "leg_costs": None if costs is None else costs[between_nodes],
            }
        own = tables.pop(next(iter(tables)))
        profiles = {profile: Profile(**parts) for profile, parts in tables.items()}
        unit = "m" if self._has_distances else None
        return own | {"metric": "explicit", "profiles": profiles or None, "distance_unit": unit}

    def _loads(self) -> dict[str, Any]:
        tasks, nodes = self._day.tasks, np.arange(len(self._places))
        demands, returns = np.zeros((2, len(nodes), max(self._day.dimensions, 1)))
        for node, task in enumerate(tasks if self._day.dimensions else (), 1):
            if task.kind == "job":
                demands[node], returns[node] = task.delivery, task.pickup
            else:
                demands[node] = np.subtract(task.pickup, task.delivery)
        extra = [dict(zip(self._extra_loads, t.T[1:], strict=True)) for t in (demands, returns)]
        return {
            "demands": demands[:, 0],
            "returns": returns[:, 0],
            "extra_demands": extra[0],
            "extra_returns": extra[1] if returns.any() else None,
            "pickup_of": np.where(self._column(lambda task: task.kind == "delivery"), nodes - 1, 0),
        }

    def _times(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"time_unit": "s"}
        if any(task.given.time_windows for task in self._day.tasks):
            windows = self._column(lambda task: task.given.time_windows or [ANY_TIME], [ANY_TIME])
            fields["time_windows"] = [first for first, *_ in windows]
            fields["extra_windows"] = [later for _, *later in windows]
        fields |= self._stays("service_times", DayTask.service)
        fields |= self._stays("setup_times", DayTask.setup)
        if fields["setup_times"] or fields["setup_times_by_type"]:
            fields["places"] = self._places
        return fields

    def _stays(self, field: str, time_of: Callable[..., int]) -> dict[str, Any]:
        """The usual times, and those of the vehicles whose type has others."""
        kinds = [vehicle.given.type for vehicle in self._day.vehicles]
        of_kind = {kind: self._column(partial(time_of, vehicle_type=kind)) for kind in set(kinds)}
        usual = self._column(partial(time_of, vehicle_type=""))
        named = zip(self._names, kinds, strict=True)
        by_name = {name: of_kind[kind] for name, kind in named if of_kind[kind] != usual}
        return {field: usual if any(usual) else None, f"{field}_by_type": by_name or None}

    def _vehicle_type(self, vehicle: DayVehicle, name: str) -> VehicleType:
        given, costs = vehicle.given, vehicle.given.costs
        with blaming(vehicle.label):
            _check_breaks_fit(given)
        legs = self._legs[given.profile]
        start, end = (
            place and self._depot_at[place.place] for place in (vehicle.start, vehicle.end)
        )
        earliest, latest = given.time_window or (None, None)
        return VehicleType(
            name,
            count=1,
            driver=given.description or None,
            capacity=given.capacity[0] if given.capacity else None,
            extra_capacities=dict(zip(self._extra_loads, given.capacity[1:], strict=True)),
            start=end if start is None else start,
            end=end,
            open_start=start is None,
            open=end is None,
            profile=None if given.profile == next(iter(self._legs)) else given.profile,
            speed_factor=TICKS / vehicle.pace,
            fixed_cost=costs.fixed + self._surcharge,
            distance_cost=costs.per_km / 1000 if legs.costs is None else 0,
            driving_cost=costs.per_hour / HOUR if legs.costs is None else 0,
            task_cost=costs.per_task_hour / HOUR,
            earliest=earliest,
            latest=latest,
            max_stops=given.max_tasks,
            max_driving=given.max_travel_time,
            max_distance=None if legs.distances is None else given.max_distance,
            skills=list(map(str, given.skills)),
            breaks=list(map(self._break, given.breaks)),
        )

    def _break(self, rest: VroomBreak) -> Break:
        most = rest.max_load or []
        return Break(
            rest.service,
            rest.time_windows or (),
            max_load=most[0] if most else None,
            extra_max_loads=dict(zip(self._extra_loads, most[1:], strict=False)),
            name=rest.description or str(rest.id),
        )


def _check_breaks_fit(vehicle: VroomVehicle) -> None:
    now, latest = vehicle.time_window or (0, LARGEST)
    for rest in vehicle.breaks:
        begins = (max(now, opens) for opens, closes in windows_of(rest) if closes >= now)
        now = next(begins, latest + 1) + rest.service
        if now > latest:
            raise InputError(
                f"break {rest.id} does not fit into its time window, even on a day without tasks"
            )


def _coordinates(locations: Sequence[Location]) -> dict[str, Any]:
    """They serve only to draw the routes, on a map if they can be longitudes and latitudes."""
    if not all(location.position for location in locations):
        return {}
    points = np.array([location.position for location in locations])
    if (abs(points) <= (180, 90)).all():
        return {"coordinates": points[:, ::-1], "lat_lon": True}
    return {"coordinates": points} if abs(points).max() <= LARGEST else {}
