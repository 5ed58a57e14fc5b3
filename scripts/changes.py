"""What a solve did to the plan that it started from."""

from typing import Any

from ..data.outputs.view import SolutionView
from ..data.plans.saved import SavedPlan
from ..solver import PlanChanges

KINDS = ("added", "dropped", "moved", "reordered")
MOST_NAMED = 20


def describe_changes(plan: SavedPlan, changes: PlanChanges, view: SolutionView) -> list[str]:
    return [*plan.losses(), *changes.sentences(MOST_NAMED)]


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
    return record
