"""A log made from the rounded times that a table of routes shows, for a table that holds none."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from ..common.clock import MINUTES_A_DAY
from ..common.ids import places_of
from ..evaluation.logs import planned_logs
from ..instance import Instance
from ..model.day_log import DayLog, LoggedStep, RouteLog, stops_in
from ..model.solution import RouteName, Solution
from ..outputs.view import node_ids

_CLOCK = re.compile(r"(?:(\d{4}-\d\d-\d\d) )?(\d{1,6}):(\d\d)(?::00)?")


class StatedRoute(NamedTuple):
    """The cells of one route. Each visit has its id, arrival, start and distance so far."""

    name: RouteName
    departure: str
    visits: Sequence[Sequence[str]]
    breaks: str
    end: str
    distance: str


def with_stated_times(
    instance: Instance, solution: Solution, routes: Sequence[StatedRoute]
) -> Solution:
    """Keep a route's stated times if the instance no longer gives them, as after a cancellation."""
    stated = {route.name: route for route in routes}
    node_of = places_of((row[0] for route in routes for row in route.visits), node_ids(instance))
    logs: list[RouteLog | None] = []
    for log in planned_logs(instance, solution):
        logs.append(None)
        with suppress(ValueError, KeyError):  # a row that was added by hand has no times
            steps = _steps(instance, log, stated[log.name], node_of) if log.steps else []
            if steps and _is_in_order(steps) and not _agree(instance, steps, log.steps):
                logs[-1] = replace(log, future=tuple(steps))
    return solution.with_log(DayLog(None, tuple(logs))) if any(logs) else solution


def _steps(
    instance: Instance, log: RouteLog, route: StatedRoute, node_of: dict[str, int]
) -> list[LoggedStep]:
    """The lengths of the stays, and the loads, are those of the route as it is now."""
    first, last, planned = log.steps[0], log.steps[-1], {step.node: step for step in log.steps}
    reloads = (step for step in log.steps if step.kind == "reload")
    departure = _time(instance, route.departure) if route.departure else first.leave
    loading = departure - (first.leave - first.start)
    steps, so_far = [first._replace(arrival=loading, start=loading, leave=departure)], 0.0
    for name, *times, distance in (*route.visits, ("", route.end, route.end, route.distance)):
        if not name:
            step = last
        elif name not in node_of:
            step = LoggedStep("stop", None, 0, 0, 0, load=steps[-1].load, cancelled_id=name)
        elif (node := node_of[name]) in instance.depots:
            step = next(reloads, LoggedStep("reload", node, 0, 0, 0, load=steps[-1].load))
        else:
            step = planned[node]
        arrival, start = (_time(instance, time) for time in times)
        step = step._replace(arrival=arrival, start=start, leave=start + step.leave - step.start)
        steps.append(step._replace(distance=float(distance) - so_far))
        so_far = float(distance)
    for span in filter(None, route.breaks.split("; ")):
        start, leave = (_time(instance, time) for time in span.split(" to "))
        place = max(sum(step.start <= start for step in steps[:-1]), 1)
        rest = LoggedStep("break", None, start, start, leave, load=steps[place - 1].load)
        steps.insert(place, rest)
    legs = (max(step.arrival - before.leave, 0.0) for before, step in pairwise(steps))
    return [steps[0], *(s._replace(travel=leg) for s, leg in zip(steps[1:], legs, strict=True))]


def _time(instance: Instance, text: str) -> float:
    if not instance.clock_times:
        return float(text)
    if not (found := _CLOCK.fullmatch(text)):
        raise ValueError(text)
    first_day = instance.start_date
    days = (date.fromisoformat(found[1]) - first_day).days if found[1] and first_day else 0
    return days * MINUTES_A_DAY + 60.0 * int(found[2]) + int(found[3])


def _is_in_order(steps: Sequence[LoggedStep]) -> bool:
    """Rows that were moved by hand took their old times along."""
    return all(
        before.start <= step.start and step.distance >= 0 for before, step in pairwise(steps)
    )


def _agree(instance: Instance, stated: Sequence[LoggedStep], exact: Sequence[LoggedStep]) -> bool:
    rounding = 0.501 if instance.clock_times else 1e-6
    pairs = zip(stated, exact, strict=False)
    return (
        len(stated) == len(exact)
        and stops_in(stated) == stops_in(exact)
        and all(abs(one.start - other.start) <= rounding for one, other in pairs)
    )
