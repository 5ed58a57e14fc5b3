"""What changed for whom between two plans: a row for each stop with another vehicle or time."""

import math
from collections.abc import Iterable, Iterator, Mapping

from ..data import Instance, Solution, why_unserved
from ..data.evaluation.logs import planned_logs
from ..data.model.day_log import LoggedStep, RouteLog
from ..data.outputs.change_rows import Assignment, ChangeRow
from ..data.outputs.view import SolutionView
from ..data.outputs.wording import duration

_ORDER = (
    *("left out", "cancelled", "added", "other vehicle", "other trip", "other place"),
    *("later", "earlier"),
)


def change_table(
    instance: Instance, before: Solution, after: Solution, kinds: Mapping[int, str]
) -> tuple[ChangeRow, ...]:
    """`kinds` names the change of each stop that was added, left out, moved or reordered."""
    view = SolutionView(instance, after)
    old_logs = [*planned_logs(instance, before), *(before.log.without_stops if before.log else ())]
    old, new = (
        {step.node: place for step, place in _assignments(view, logs)}
        for logs in (old_logs, planned_logs(instance, after))
    )
    for route, stops in enumerate(before.routes):  # a route without a vehicle has no steps
        for stop in stops:
            old.setdefault(stop, Assignment(before.name(route), "", "", 1, None))
    rows = [*_cancellations(view, old_logs)]
    for stop in range(1, instance.num_customers + 1):
        was, is_now = old.get(stop), new.get(stop)
        if is_now is None:
            if was or instance.arrays.prizes[stop] == math.inf:
                rows.append(ChangeRow(view.ids[stop], "left out", was, None, _why(view, stop)))
        elif change := _change(instance, kinds.get(stop), was, is_now):
            rows.append(
                ChangeRow(view.ids[stop], change, was, is_now, _note(instance, stop, is_now))
            )
    return tuple(sorted(rows, key=_place_in_table))


def _assignments(
    view: SolutionView, logs: Iterable[RouteLog]
) -> Iterator[tuple[LoggedStep, Assignment]]:
    for log in logs:
        trip, vehicle = 1, log.vehicle if view.instance.fleet else ""
        for step in log.steps:
            trip += step.kind == "reload"
            if step.kind == "stop":
                time = step.start if view.is_timed else None
                yield step, Assignment(log.name, vehicle, log.driver, trip, time)


def _cancellations(view: SolutionView, logs: list[RouteLog]) -> Iterator[ChangeRow]:
    now = view.solution.log.now if view.solution.log else None
    for log in logs:
        loadings = [step.start for step in log.steps if step.kind in ("start", "reload")]
        for step, place in _assignments(view, [log]):
            if not step.cancelled_id:
                continue
            note = ""
            if now is not None and step.start < now:
                note = "by the plan, it had been served already"
            elif now is not None and loadings[place.trip - 1] < now:
                note = "any goods for it go back to the depot"
            yield ChangeRow(step.cancelled_id, "cancelled", place, None, note)


def _change(instance: Instance, kind: str | None, old: Assignment | None, new: Assignment) -> str:
    if old is None:
        return "added"
    if kind != "other vehicle" and old.trip != new.trip:
        return "other trip"
    if kind or old.time is None or new.time is None:
        return kind or ""
    if abs(new.time - old.time) < (1 if instance.clock_times else 1e-6):
        return ""
    return "later" if new.time > old.time else "earlier"


def _why(view: SolutionView, stop: int) -> str:
    why = view.unserved_reasons.get(stop) or why_unserved(view.instance, [stop])[stop]
    return why.reason


def _note(instance: Instance, stop: int, place: Assignment) -> str:
    delay = (place.time or 0) - instance.arrays.closes.item(stop)
    return f"{duration(instance, delay)} after its window" if delay > 1e-6 else ""


def _place_in_table(row: ChangeRow) -> tuple[int, bool, int | str, float]:
    """The changes that need a call come first. Changes of time stand route by route."""
    place = row.after or row.before or Assignment(0, "", "", 0, None)
    rank = min(_ORDER.index(row.change), _ORDER.index("later"))
    return rank, isinstance(place.route, str), place.route, place.time or 0
