"""The geometry of the report's timeline: each vehicle's day as a bar, above its stops' windows."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...data import Instance
from ...data.common.clock import MINUTES_A_DAY
from ...data.evaluation.steps import Step
from ...data.model.timing import TIME_TOLERANCE
from ...data.outputs.view import RouteView, SolutionView
from ...data.outputs.wording import number

WIDTH = 2000
NARROWEST = 5  # so that a stop that takes no time still shows
MOST_TICKS = 12
CLOCK_STEPS = (1, 5, 10, 15, 30, 60, 120, 180, 360, 720)  # minutes
LEGEND = {
    "drive": "Driving",
    "serve": "At a stop",
    "wait": "Waiting",
    "setup": "Setup",
    "load": "Loading",
    "break": "Break",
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
            "bar": paths(_day(view, route)),
            "lanes": paths(_lanes(view, route)),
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


def _day(view: SolutionView, route: RouteView) -> list[Span]:
    """Later spans are drawn over earlier ones."""
    day = route.itinerary
    spans = [span for step in day.steps for span in _spans(view, step, 0)]
    waits_first = sorted(spans, key=lambda span: span[0] != "wait")
    return [("drive", 0, day.departure, day.end), *waits_first]


def _lanes(view: SolutionView, route: RouteView) -> list[Span]:
    """Give each stop a lane with its windows, and on them its wait and its visit."""
    stops = [step for step in route.itinerary.steps if step.kind == "stop"]
    windows: list[Span] = [
        ("window", step.position, opens, closes)
        for step in stops
        for opens, closes in view.windows_of(step)
        if opens or closes < np.inf
    ]
    return windows + [span for step in stops for span in _spans(view, step, step.position)]


def _spans(view: SolutionView, step: Step, lane: int) -> Iterator[Span]:
    begins = step.start + step.setup
    if step.wait > TIME_TOLERANCE:  # a reload may also wait after its loading, for goods
        yield "wait", lane, step.arrival, step.leave if step.kind == "reload" else step.start
    if step.setup:
        yield "setup", lane, step.start, begins
    if step.kind in ("stop", "break"):
        kind = "late" if view.delay_of(step) else "serve" if step.kind == "stop" else "break"
        yield kind, lane, begins, step.leave
    elif step.service or step.kind == "reload":
        yield "load", lane, begins, begins + step.service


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
