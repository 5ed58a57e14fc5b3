"""An answer in VROOM's JSON: the routes, the unassigned tasks and a summary."""

from collections.abc import Mapping, Sequence
from typing import Any

from .day import DayTask, DayVehicle, Location, PlannedStep, VroomDay
from .request import VroomCosts
from .routes import DrivenStep, drive, total
from .routing import Servers, road_geometry, server_of
from .travel import ProfileLegs
from .violations import Violations, merged, route_violations, step_violations, violation_records

Json = dict[str, Any]

TOTALS = ("setup", "service", "duration", "waiting_time", "priority")
LOADS = ("delivery", "amount", "pickup")
HOUR = 3600


class AnswerWriter:
    """Describes a plan, which has a list of steps for each vehicle. An unused one has none."""

    def __init__(
        self,
        day: VroomDay,
        legs: Mapping[str, ProfileLegs],
        plan: Sequence[Sequence[PlannedStep]],
    ) -> None:
        self._day, self._legs = day, legs
        self._has_distances = all(each.distances is not None for each in legs.values())
        self._routes = [
            (vehicle, drive(day, vehicle, legs[vehicle.given.profile], steps))
            for vehicle, steps in zip(day.vehicles, plan, strict=True)
            if steps
        ]
        served = {step.task for steps in plan for step in steps}
        self.unassigned = [task for task in range(len(day.tasks)) if task not in served]

    def answer(self, reasons: Mapping[int, str]) -> Json:
        """Return the answer. `reasons` tells why each of the `unassigned` tasks is on no route."""
        described = [self._route(vehicle, steps) for vehicle, steps in self._routes]
        routes = [route for route, _ in described]
        summary = {
            "cost": sum(route["cost"] for route in routes),
            "routes": len(routes),
            "unassigned": len(self.unassigned),
        }
        loads = {
            key: total([route[key] for route in routes], self._day.dimensions)
            for key in (LOADS if self._day.dimensions else ())
        }
        summed = (*TOTALS, "distance") if self._has_distances else TOTALS
        totals = {key: sum(route[key] for route in routes) for key in summed}
        violations = violation_records(merged(broken for _, broken in described))
        return {
            "code": 0,
            "summary": summary | loads | totals | {"violations": violations},
            "unassigned": [
                _unassigned(self._day.tasks[task], reasons[task]) for task in self.unassigned
            ],
            "routes": routes,
        }

    def geometries(self, servers: Servers) -> list[str]:
        """Return the road that each route takes, as an encoded polyline."""
        return [
            road_geometry(
                server_of(servers, vehicle.given.profile) or "",
                [step.location for step in steps if step.location],
            )
            for vehicle, steps in self._routes
        ]

    def _route(self, vehicle: DayVehicle, steps: Sequence[DrivenStep]) -> tuple[Json, Violations]:
        given, dimensions = vehicle.given, self._day.dimensions
        tasks = [step.task for step in steps if step.task]
        of_steps = step_violations(given, steps)
        violations = route_violations(given, steps, of_steps)
        has_costs = self._legs[given.profile].costs is not None
        route: Json = {"vehicle": given.id, "cost": _cost(given.costs, steps, has_costs=has_costs)}
        route |= _description(given.description)
        if dimensions:
            route["delivery"] = route["amount"] = total([t.delivery for t in tasks], dimensions)
            route["pickup"] = total([task.pickup for task in tasks], dimensions)
        route |= {
            "setup": sum(step.setup for step in steps),
            "service": sum(step.service for step in steps),
            "duration": steps[-1].duration,
            "waiting_time": sum(step.begin - step.arrival for step in steps),
            "priority": sum(task.priority for task in tasks),
            **self._distance(steps[-1]),
            "steps": list(map(self._step, steps, of_steps, strict=True)),
            "violations": violation_records(violations),
        }
        return route, violations

    def _step(self, step: DrivenStep, violations: Violations) -> Json:
        given = step.task.given if step.task else step.planned.rest
        return {
            "type": step.kind,
            **(_description(given.description) | {"id": given.id} if given else {}),
            **({"job": step.task.given.id} if step.task else {}),
            **_location(step.location),
            "setup": step.setup,
            "service": step.service,
            "waiting_time": step.begin - step.arrival,
            **({"load": step.load} if step.load else {}),
            "arrival": step.arrival,
            "duration": step.duration,
            **self._distance(step),
            "violations": violation_records(violations),
        }

    def _distance(self, step: DrivenStep) -> Json:
        return {"distance": step.distance} if self._has_distances else {}


def _cost(costs: VroomCosts, steps: Sequence[DrivenStep], *, has_costs: bool) -> int:
    """The cost of travel is rounded to the nearest whole number, and that of tasks downwards."""
    if has_costs:
        travel = sum(step.leg_cost for step in steps)
    else:
        last = steps[-1]
        travel = int(
            last.duration * costs.per_hour / HOUR + last.distance * costs.per_km / 1000 + 0.5
        )
    task_seconds = sum(step.setup + step.service for step in steps)
    return costs.fixed + travel + task_seconds * costs.per_task_hour // HOUR


def _unassigned(task: DayTask, reason: str) -> Json:
    return {
        "id": task.given.id,
        "type": task.kind,
        **_description(task.given.description),
        **_location(task.location),
        "reason": reason,
    }


def _description(text: str) -> Json:
    return {"description": text} if text else {}


def _location(location: Location | None) -> Json:
    if location is None:
        return {}
    given = {"location": location.position, "location_index": location.matrix_index}
    return {key: value for key, value in given.items() if value is not None}
