"""What a solve did to the plan that it started from, in sentences and as JSON."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ..data.common.errors import counted, quoted
from ..data.outputs.change_rows import Assignment
from ..data.outputs.view import SolutionView
from ..data.outputs.wording import duration
from ..data.plans.saved import SavedPlan
from ..solver import PlanChanges
from .day_summary import describe_day

KINDS = ("added", "dropped", "moved", "reordered")
MOST_NAMED = 20


def describe_changes(plan: SavedPlan, changes: PlanChanges, view: SolutionView) -> list[str]:
    """Return the sentences that stand above the table of changes."""
    named = replace(changes, reordered=())
    return [
        *describe_day(plan.solution, view),
        *plan.losses(),
        *(named.sentences(MOST_NAMED) if named or not (changes or plan.losses()) else ()),
        *_changes_within_routes(changes, view),
    ]


def changes_record(plan: SavedPlan, changes: PlanChanges, view: SolutionView) -> dict[str, Any]:
    record: dict[str, Any] = {
        "cancelled": [*plan.cancelled],
        "lost_vehicles": [*plan.lost_vehicles],
    }
    for kind in KINDS:
        record[kind] = [
            {
                "id": view.ids[stop],
                "from": None if before is None else plan.solution.name(before),
                "to": None if after is None else view.solution.name(after),
            }
            for stop, before, after in getattr(changes, kind)
        ]
    record["stops"] = [
        row._asdict() | {"before": _assignment(row.before), "after": _assignment(row.after)}
        for row in changes.table
    ]
    return record


def _assignment(place: Assignment | None) -> dict[str, Any] | None:
    return None if place is None else place._asdict()


def _changes_within_routes(changes: PlanChanges, view: SolutionView) -> Iterator[str]:
    kinds = Counter(row.change for row in changes.table)
    if trips := kinds["other trip"]:
        yield f"{counted(trips, 'stop is', 'stops are')} on another trip of the same vehicle."
    if places := kinds["other place"]:
        yield f"{counted(places, 'stop has', 'stops have')} another place in the same route."
    shifts = [
        (after.time - before.time, name)
        for name, _, before, after, _ in changes.table
        if before and after and before.time is not None and after.time is not None
    ]
    least = 1 if view.instance.clock_times else 1e-6
    for word, sign in (("later", 1), ("earlier", -1)):
        if moved := [(sign * shift, name) for shift, name in shifts if sign * shift >= least]:
            most, name = max(moved)
            yield (
                f"{counted(len(moved), 'stop is', 'stops are')} {word} than planned, "
                f"by {'up to ' * (len(moved) > 1)}{duration(view.instance, most)} ({quoted(name)})."
            )
