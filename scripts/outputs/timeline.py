"""The geometry of the report's timeline: each vehicle's day as a bar, above its stops' windows."""

from collections import defaultdict
from datetime import timedelta
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...data import Instance
from ...data.outputs.view import RouteView, SolutionView
from ...data.outputs.wording import MINUTES_A_DAY, number

WIDTH = 2000
NARROWEST = 5  # so that a stop that takes no time still shows
MOST_TICKS = 12
CLOCK_STEPS = (1, 5, 10, 15, 30, 60, 120, 180, 360, 720)  # minutes
LEGEND = {
    "drive": "Driving",
    "serve": "At a stop",
    "wait": "Waiting",
    "load": "Loading",
    "late": "Late",
    "window": "Time window",
}

Span = tuple[str, int, float, float]  # what it is, its lane, its start and its end


def timeline(view: SolutionView) -> dict[str, Any] | None:
    if not (view.is_timed and view.routes):
        return None
    first = min(route.start[0] for route in view.routes)
    last = max(route.itinerary.end for route in view.routes)
    ticks = _ticks(view.instance, first, last if last > first else first + 1)
    begin, end = min(ticks), max(ticks)

    def across(time: float) -> int:
        return round(WIDTH * (min(max(time, begin), end) - begin) / (end - begin))

    def paths(spans: list[Span]) -> dict[str, str]:
        parts = defaultdict(list)
        for kind, lane, start, stop in spans:
            parts[kind].append(
                f"M{across(start)} {lane}h{max(across(stop) - across(start), NARROWEST)}"
            )
        return {kind: "".join(lines) for kind, lines in parts.items()}

    rows: list[dict[str, Any]] = [
        {
            "bar": paths(_day(route)),
            "lanes": paths(_lanes(route)),
            "starts": [across(route.start[place]) for place in route.stop_places],
        }
        for route in view.routes
    ]
    shown = {kind for row in rows for kind in (*row["bar"], *row["lanes"])}
    return {
        "width": WIDTH,
        "ticks": [(100 * across(time) / WIDTH, label) for time, label in ticks.items()],
        "legend": {kind: words for kind, words in LEGEND.items() if kind in shown},
        "rows": rows,
    }


def _day(route: RouteView) -> list[Span]:
    """Later spans are drawn over earlier ones."""
    service = route.itinerary.instance.arrays.service[route.nodes].tolist()
    spans: list[Span] = [("drive", 0, route.leave[0], route.leave[-1])]
    spans += [
        ("wait", 0, route.arrival[place], route.leave[place])
        for place, wait in enumerate(route.waits)
        if wait
    ]
    for place in [0, *route.reload_places] if service[0] else route.reload_places:
        spans.append(("load", 0, route.start[place], route.start[place] + service[place]))
    return spans + [_visit(route, place, 0) for place in route.stop_places]


def _lanes(route: RouteView) -> list[Span]:
    """A lane for each stop, with its windows, and on them the wait and the visit."""
    windows_of = route.itinerary.instance.arrays.windows_of
    lanes = list(enumerate(route.stop_places))
    spans: list[Span] = [
        ("window", lane, opens, closes)
        for lane, place in lanes
        for opens, closes in windows_of(route.nodes[place])
        if opens or closes < np.inf
    ]
    spans += [
        ("wait", lane, route.arrival[place], route.start[place])
        for lane, place in lanes
        if route.waits[place]
    ]
    return spans + [_visit(route, place, lane) for lane, place in lanes]


def _visit(route: RouteView, place: int, lane: int) -> Span:
    return "late" if route.delays[place] else "serve", lane, route.start[place], route.leave[place]


def _ticks(instance: Instance, first: float, last: float) -> dict[float, str]:
    """Round times, evenly spaced, that enclose these two, each with its label."""
    if not instance.clock_times:
        times = MaxNLocator(MOST_TICKS - 2, steps=[1, 2, 5, 10]).tick_values(first, last)
        return {time: number(time) for time in np.asarray(times).tolist()}
    least = (last - first) / MOST_TICKS
    days = int(least // MINUTES_A_DAY) + 1
    step = next((step for step in CLOCK_STEPS if step >= least), days * MINUTES_A_DAY)
    steps = range(int(first // step), int(-(-last // step)) + 1)
    return {count * step: _clock_label(instance, count * step) for count in steps}


def _clock_label(instance: Instance, time: int) -> str:
    """Midnight names the day that begins."""
    days, minutes = divmod(time, MINUTES_A_DAY)
    if minutes or not (days or instance.start_date):
        return instance.format_time(minutes)
    return f"{instance.start_date + timedelta(days):%d %b}" if instance.start_date else f"+{days}d"
