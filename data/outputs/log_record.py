"""A plan's log as its files keep it, so that `--now` finds the times that were handed out.

The visible times are rounded, and a cancelled order takes its place and its load with it. The log
has the exact figures of every step. `plans/logs.py` reads it.
"""

import base64
import json
import zlib
from typing import Any

from ..evaluation.logs import log_of
from ..model.day_log import LoggedStep, RouteLog
from .view import SolutionView

LOG_FORMAT_VERSION = 1
LOG_LABEL = "routelens-log:"  # starts each cell that holds a piece of it
#: What it takes to show and to cost the past of a vehicle that has been taken out of the fleet
VEHICLE_FIELDS = (
    *("driver", "capacity", "fixed_cost", "distance_cost", "time_cost"),
    *("driving_cost", "task_cost", "open", "open_start"),
)
_LONGEST_PIECE = 30_000  # characters; a spreadsheet's cell holds few more


def log_record(view: SolutionView) -> dict[str, Any] | None:
    """Return None for a plan that needs none: one without times, or that of a benchmark file."""
    day, ids = view.solution.log, view.ids
    now = day.now if day else None
    if now is None and not (view.is_timed and view.instance.ids):
        return None

    def step_record(step: LoggedStep) -> list[Any]:
        return [step.kind, None if step.node is None else ids[step.node], *step[2:8]]

    def route_record(log: RouteLog) -> dict[str, Any]:
        return {
            "name": log.name,
            "vehicle": log.vehicle,
            "driver": log.driver,
            "broken": log.is_broken,
            "on_board": [ids[stop] for stop in sorted(log.on_board)],
            "past": [*map(step_record, log.past)],
            "future": [*map(step_record, log.future)],
        }

    logs = [log_of(route.itinerary, route.name) for route in view.routes]
    if day and now is not None:
        logs += day.without_stops
    return {
        "format_version": LOG_FORMAT_VERSION,
        "now": now,
        "routes": [*map(route_record, logs)],
        "vehicles": {
            vehicle.name: {name: getattr(vehicle, name) for name in VEHICLE_FIELDS}
            for vehicle in (view.instance.vehicle_types[log.vehicle_type] for log in logs)
        },
        "reasons": {ids[stop]: reason for stop, reason in day.reasons.items()} if day else {},
    }


def log_pieces(view: SolutionView) -> list[str]:
    """Return the record as texts that fit into cells, and that no spreadsheet alters."""
    if (record := log_record(view)) is None:
        return []
    text = base64.urlsafe_b64encode(zlib.compress(json.dumps(record).encode())).decode()
    return [
        f"{LOG_LABEL}{text[at : at + _LONGEST_PIECE]}" for at in range(0, len(text), _LONGEST_PIECE)
    ]
