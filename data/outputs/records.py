"""A solution as one record for other programs: `.sol` text, or JSON."""

import json
import math
from dataclasses import asdict
from typing import Any

from ..evaluation.steps import Step
from ..formats.vehicle_routes import route_lines
from ..instance import Instance
from ..model.solution import Solution
from .log_record import log_record
from .view import RouteView, SolutionView

JSON_FORMAT_VERSION = 1


def sol_text(solution: Solution, cost: float, instance: Instance | None = None) -> str:
    """Write a `.sol` file. With a fleet, the instance is needed to number the vehicles."""
    if instance is not None:
        lines = route_lines(instance, solution)
    else:
        routes = enumerate(solution.routes, 1)
        lines = [f"Route #{number}: {' '.join(map(str, route))}" for number, route in routes]
    return "\n".join([*lines, f"Cost {cost:.15g}\n"])


def solution_record(view: SolutionView) -> dict[str, Any]:
    """The object that `--json` prints and a `.json` output holds."""
    instance, evaluation, routes = view.instance, view.evaluation, view.routes
    record = {
        "format_version": JSON_FORMAT_VERSION,
        "instance": instance.name,
        "objective": instance.objective,
        "rounding": instance.rounding,
        "convention": instance.convention,
        "cost": evaluation.cost,
        "distance": evaluation.distance,
        "vehicles": len(view.solution.routes),
        "feasible": evaluation.feasible,
        "violations": evaluation.violations,
        "unserved": evaluation.unserved,
        **_search_fields(view),
        "route_names": [route.name for route in routes],
        "routes": view.solution.routes,
    }
    if instance.ids:
        record["route_ids"] = [[view.ids[stop] for stop in route.stops] for route in routes]
        record["unserved_ids"] = [view.ids[customer] for customer in evaluation.unserved]
    if view.is_timed:
        record["arrivals"] = [[route.arrival[at] for at in route.stop_places] for route in routes]
        record["starts"] = [[route.start[at] for at in route.stop_places] for route in routes]
        record["returns"] = [route.itinerary.end for route in routes]
    if instance.start_date:
        record["start_date"] = instance.start_date.isoformat()
    if view.has_fleet:
        record |= _fleet_fields(view)
    if log := log_record(view):
        record |= {"now": log["now"], "log": log}
    return record


def _fleet_fields(view: SolutionView) -> dict[str, Any]:
    def depot(node: int | None) -> str | None:
        return None if node is None else view.ids[node]

    routes, loads = view.routes, view.instance.extra_loads
    reasons = {stop: why.reason for stop, why in view.unserved_reasons.items()}
    return {
        "route_vehicles": [route.itinerary.vehicle.name for route in routes],
        "route_drivers": [route.itinerary.vehicle.driver for route in routes],
        "departures": [route.itinerary.departure for route in routes],
        "cost_parts": view.evaluation.cost_parts._asdict(),
        "route_cost_parts": [route.cost_parts._asdict() for route in routes],
        "route_from": [depot(route.start_depot) for route in routes],
        "route_to": [depot(route.end_depot) for route in routes],
        "route_loads": [route.peak_loads[0] for route in routes],
        "route_extra_loads": [
            dict(zip(loads, route.peak_loads[1:], strict=True)) for route in routes
        ],
        "reloads": [_reloads(view, route) for route in routes],
        "breaks": [[*map(_break, route.breaks)] for route in routes],
        "unserved_reasons": [reasons.get(stop) for stop in view.evaluation.unserved],
    }


def _break(step: Step) -> dict[str, Any]:
    name = {"name": step.break_.name} if step.break_ and step.break_.name else {}
    return {"position": step.position, "start": step.start, "end": step.leave, **name}


def _reloads(view: SolutionView, route: RouteView) -> list[dict[str, Any]]:
    return [
        {
            "position": place - 1 - earlier,
            "depot": route.nodes[place],
            "id": view.ids[route.nodes[place]],
            "arrival": route.arrival[place],
            "departure": route.itinerary.times.leave.item(place),
        }
        for earlier, place in enumerate(route.reload_places)
    ]


def _search_fields(view: SolutionView) -> dict[str, Any]:
    if (search := view.search) is None:
        return {}
    return {
        "method": search.method,
        "seed": search.seed,
        "workers": search.workers,
        "time_limit": search.time_limit,
        "seconds": round(search.seconds, 3),
        "iterations": search.iterations,
        "restarts": search.restarts,
        "interrupted": view.interrupted,
        "lower_bounds": dict(search.lower_bounds),
        "operators": [asdict(operator) for operator in search.operators],
        **({} if search.settings is None else {"settings": search.settings.as_json()}),
        **({} if search.neighbours is None else {"neighbours": search.neighbours.as_json()}),
    }


def to_json(record: dict[str, Any]) -> str:
    """One line of strict JSON, which has no NaN or infinity: those become null."""
    return json.dumps(_finite(record), allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
