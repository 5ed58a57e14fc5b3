"""How the day stands when a plan is made again: what is done, and who is late or broken down."""

from collections.abc import Iterator

import numpy as np

from ..data import Solution
from ..data.common.errors import counted, listed, quoted
from ..data.evaluation.logs import planned_logs
from ..data.evaluation.past_rules import needs_loading
from ..data.model.day_log import RouteLog, stops_in
from ..data.model.geometry import Floats
from ..data.model.solution import route_label
from ..data.outputs.view import SolutionView
from ..data.outputs.wording import duration, moment

MOST_NAMED = 8


def describe_day(before: Solution, view: SolutionView) -> Iterator[str]:
    """Yield nothing if the day has not begun."""
    instance, day, reports = view.instance, view.solution.log, view.instance.done_at
    if day is None or day.now is None:
        return
    logs = [log for log in (*day.routes, *day.without_stops) if log]
    past = [step for log in logs for step in log.past]
    done = stops_in(step for step in past if step.leave <= day.now)
    on_board = sum(len(log.on_board) for log in logs if not log.is_broken)
    facts = [f"{counted(len(done), 'stop is', 'stops are')} done"]
    if current := len(stops_in(past)) - len(done):
        facts.append(f"drivers are at or on their way to {counted(current, 'stop')}")
    if on_board:
        facts.append(f"the goods for {on_board:,} more are on board")
    yield f"At {moment(instance, day.now)}, {'; '.join(facts)}."
    if not (needs_loading(instance).any() or instance.pickup_of is not None):
        yield "No stop gets goods, so only --keep holds a stop on its vehicle."
    planned = {log.name: log for log in planned_logs(instance, before)}
    for log in logs:
        if log.is_broken:
            yield _breakdown(view, log)
        elif reports is not None and log.name in planned:
            yield from _delay(view, planned[log.name], log, reports)
    if reports is not None and (assumed := [stop for stop in done if reports[stop] == np.inf]):
        names = listed([quoted(view.ids[stop]) for stop in assumed], MOST_NAMED)
        yield f"These have no 'done at', and by the plan's times they are done: {names}."


def _breakdown(view: SolutionView, log: RouteLog) -> str:
    when = "after its day began" if log.past else "before it set out"
    if served := stops_in(log.past):
        when = f"after {counted(len(served), 'stop')}"
    sentence = f"{_named(view, log)} has broken down {when}."
    if not log.on_board:
        return sentence
    return (
        f"{sentence} The goods for {counted(len(log.on_board), 'stop')} are still on it. To send a "
        "delivery out again, enter in its column 'release' the time at which its goods are back "
        "at the depot."
    )


def _delay(view: SolutionView, planned: RouteLog, log: RouteLog, reports: Floats) -> Iterator[str]:
    expected = {step.node: step.leave for step in planned.steps}
    for stop in [stop for stop in stops_in(log.past) if reports[stop] < np.inf][-1:]:
        if abs(delay := reports.item(stop) - expected[stop]) >= 1:
            amount, word = duration(view.instance, abs(delay)), "later" if delay > 0 else "earlier"
            finished = f"{_named(view, log)} finished {view.instance.label(stop)}"
            yield f"{finished} {amount} {word} than planned."


def _named(view: SolutionView, log: RouteLog) -> str:
    crew = ", ".join(dict.fromkeys(filter(None, (log.vehicle, log.driver))))
    label = route_label(log.name)
    return label[0].upper() + label[1:] + (f" ({crew})" if crew and view.instance.fleet else "")
