"""Reading the log that `outputs/log_record.py` keeps in a plan's file."""

import base64
import json
import math
import zlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

from ..common.errors import InputError, check_format_version, quoted
from ..common.ids import places_of
from ..common.limits import MAX_WORKBOOK_BYTES
from ..instance import Instance
from ..model.day_log import LOGGED_KINDS, DayLog, LoggedStep, RouteLog, stops_in, visits_in
from ..model.fleet import VehicleType
from ..model.solution import Solution
from ..outputs.log_record import LOG_FORMAT_VERSION, LOG_LABEL, VEHICLE_FIELDS
from ..outputs.view import node_ids

_DAMAGED = "the log of the plan's times is damaged: use the file as routelens wrote it"
_FAULTS = (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError)


def record_in(pieces: Iterable[str]) -> Any:
    """Undo `log_pieces`, given cells among which they stand. Return None if there are none."""
    if not (
        text := "".join(piece[len(LOG_LABEL) :] for piece in pieces if piece.startswith(LOG_LABEL))
    ):
        return None
    try:
        packed = base64.urlsafe_b64decode(text)
        return json.loads(zlib.decompressobj().decompress(packed, MAX_WORKBOOK_BYTES))
    except (zlib.error, *_FAULTS):
        raise InputError(_DAMAGED) from None


def with_log(instance: Instance, solution: Solution, record: Any) -> Solution:
    """Give each route the log that has its stops, wherever the route now stands in the file."""
    if record is None:
        return solution
    try:
        check_format_version(record["format_version"], LOG_FORMAT_VERSION)
        now = None if record["now"] is None else _number(record["now"])
        steps = [step for route in record["routes"] for step in route["past"] + route["future"]]
        names = [step[1] for step in steps if step[1] is not None]
        names += [name for route in record["routes"] for name in route["on_board"]]
        node_of = places_of([*names, *record["reasons"]], node_ids(instance))
        kinds = [vehicle.name for vehicle in instance.vehicle_types]
        kind_of = places_of([route["vehicle"] for route in record["routes"]], kinds)
        logs = [_route_log(instance, route, node_of, kind_of) for route in record["routes"]]
        reasons = {
            node_of[name]: (str(reason), str(detail))
            for name, (reason, detail) in record["reasons"].items()
            if name in node_of
        }
    except InputError:
        raise
    except (*_FAULTS, IndexError):
        raise InputError(_DAMAGED) from None
    own = _logs_by_route(solution, logs)
    _check_pasts(instance, solution, logs, own)
    routes = tuple(
        replace(logs[own[route]], vehicle_type=solution.vehicle_type(route))
        if route in own
        else None
        for route in range(len(solution.routes))
    )
    others = (log for index, log in enumerate(logs) if index not in own.values())
    without_stops = tuple(
        log for log in others if log.past or log.is_broken or not stops_in(log.steps)
    )
    visits = [_with_all_reloads(instance, solution, at, log) for at, log in enumerate(routes)]
    if any(nodes != solution.visits(at) for at, nodes in enumerate(visits)):
        types = solution.vehicle_types
        solution = Solution.from_visits(visits, instance.depots, types, solution.names)
    return solution.with_log(DayLog(now, routes, without_stops, reasons))


def _with_all_reloads(
    instance: Instance, solution: Solution, route: int, log: RouteLog | None
) -> list[int]:
    """Reading drops a reload with no stops before or after it. The log knows if it was meant."""
    visits, logged = solution.visits(route), visits_in(log.steps) if log else []
    if not log or not logged or any(step.cancelled_id for step in log.future):
        return visits
    as_read = [node for node, _ in groupby(logged)]
    if as_read[-1] in instance.depots:
        as_read.pop()
    is_at_start = as_read[:1] == [log.steps[0].node]
    return logged if visits in (as_read, as_read[is_at_start:]) else visits


def former_vehicles(instance: Instance, record: Any, now: float | None) -> list[VehicleType]:
    """Return, with a count of 0, the vehicles that had set out by `now` and have left the fleet."""
    if record is None or instance.fleet is None:
        return []
    own = [vehicle.name for vehicle in instance.fleet]
    former = {}
    try:
        for route in record["routes"]:
            name, steps = route["vehicle"], route["past"] + route["future"]
            has_begun = route["past"] or (now is not None and steps and steps[0][3] < now)
            is_known = places_of([name, name.rpartition(" at ")[0]], own)
            if has_begun and not is_known and name in record["vehicles"]:
                depots = {node_ids(instance)[depot]: depot for depot in instance.depots}
                former[name] = VehicleType(
                    name,
                    count=0,
                    start=depots.get(steps[0][1], 0),
                    end=None if record["vehicles"][name]["open"] else depots.get(steps[-1][1]),
                    extra_capacities=dict.fromkeys(instance.extra_loads, math.inf),
                    **{field: record["vehicles"][name][field] for field in VEHICLE_FIELDS},
                )
    except (*_FAULTS, IndexError):
        raise InputError(_DAMAGED) from None
    return [*former.values()]


def _route_log(
    instance: Instance, route: Any, node_of: Mapping[str, int], kind_of: Mapping[str, int]
) -> RouteLog:
    is_customer, dimensions = instance.arrays.is_customer, 1 + len(instance.extra_loads)

    def step_of(entry: Any) -> LoggedStep:
        kind, name, arrival, start, leave, travel, distance, load = entry
        if kind not in LOGGED_KINDS:
            raise ValueError(kind)
        node = node_of.get(name)
        if node is not None and is_customer[node] != (kind in ("stop", "reach")):
            node = None
        if len(load) != dimensions:
            load = [0] * dimensions
        cancelled_id = name if kind == "stop" and node is None and name else ""
        figures = [*map(_number, (arrival, start, leave, travel, distance))]
        return LoggedStep._make([kind, node, *figures, tuple(map(_number, load)), cancelled_id])

    log = RouteLog(
        kind_of.get(route["vehicle"], -1 if instance.fleet else 0),
        route["name"] if isinstance(route["name"], int) else str(route["name"]),
        tuple(map(step_of, route["past"])),
        tuple(map(step_of, route["future"])),
        frozenset(node_of[name] for name in route["on_board"] if name in node_of),
        bool(route["broken"]),
        str(route["vehicle"]),
        str(route["driver"]),
    )
    if log.steps and log.steps[0].kind != "start":
        raise ValueError(log.steps[0].kind)
    return log


def _number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError(value)
    return float(value)


def _logs_by_route(solution: Solution, logs: list[RouteLog]) -> dict[int, int]:
    """Return the index of each route's log. A name decides, then a past, then the most stops."""
    route_of = {stop: route for route, stops in enumerate(solution.routes) for stop in stops}
    named = {solution.name(route): route for route in range(len(solution.routes))}
    shared: Counter[tuple[int, int]] = Counter()
    for index, log in enumerate(logs):
        done = stops_in(log.past)
        shared.update((route_of[stop], index) for stop in stops_in(log.steps) if stop in route_of)
        if done and done[0] in route_of:
            shared[route_of[done[0]], index] += 2 * len(route_of)
        if log.name in named and (log.past or (named[log.name], index) in shared):
            shared[named[log.name], index] += len(route_of)
    own: dict[int, int] = {}
    taken = set()
    for (route, index), _ in shared.most_common():
        if route not in own and index not in taken:
            own[route] = index
            taken.add(index)
    return own


def _check_pasts(
    instance: Instance, solution: Solution, logs: list[RouteLog], own: Mapping[int, int]
) -> None:
    for route, index in own.items() if solution.vehicle_types else ():
        log, kind = logs[index], solution.vehicle_type(route)
        if log.past and min(kind, log.vehicle_type) >= 0 and kind != log.vehicle_type:
            raise InputError(
                f"{solution.label(route)} had set out with {quoted(log.vehicle)} when this plan "
                "was made, so its vehicle cannot change: put that back. If it has broken down, say "
                "so with solve --now and --broken"
            )
    routes = {index: solution.routes[route] for route, index in own.items()}
    for index, log in enumerate(logs):
        done, stops = stops_in(log.past), routes.get(index, ())
        for place, stop in enumerate(done):
            if stops[place : place + 1] != (stop,):
                raise InputError(
                    f"{instance.label(stop)} was done, or its vehicle was on the way to it, when "
                    f"this plan was made: put it back as stop {place + 1} of route {log.name}"
                )
        if log.is_broken and len(stops) > len(done):
            raise InputError(
                f"the vehicle {quoted(log.vehicle)} of route {log.name} has broken down, so it "
                f"cannot serve {instance.label(stops[len(done)])}"
            )
