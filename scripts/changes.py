"""What a solve did to the plan that it started from, in the numbers of that plan's file."""

from dataclasses import replace
from typing import Any

from ..data.outputs.view import SolutionView
from ..data.plans.saved import SavedPlan
from ..solver import PlanChanges

KINDS = ("added", "dropped", "moved", "reordered")
MOST_NAMED = 20


def describe_changes(plan: SavedPlan, changes: PlanChanges, view: SolutionView) -> list[str]:
    renumbered = [f"{old} is now {new}" for old, new in _renumbered(plan, changes, view)]
    lines = [*plan.losses(), *_as_titled(plan, changes).sentences(MOST_NAMED)]
    return lines + ([f"Renumbered: route {', '.join(renumbered)}."] if renumbered else [])


def changes_record(plan: SavedPlan, changes: PlanChanges, view: SolutionView) -> dict[str, Any]:
    def number(route: int | None) -> int | None:
        return None if route is None else route + 1

    titled = _as_titled(plan, changes)
    record: dict[str, Any] = {
        "cancelled": [*plan.cancelled],
        "lost_vehicles": [*plan.lost_vehicles],
    }
    for kind in KINDS:
        record[kind] = [
            {"id": view.ids[stop], "from": number(before), "to": number(after)}
            for stop, before, after in getattr(titled, kind)
        ]
    return record


def _as_titled(plan: SavedPlan, changes: PlanChanges) -> PlanChanges:
    """A file's routes may skip numbers, as when a sheet was deleted."""
    index_of = {index: title - 1 for index, title in enumerate(plan.titles) if title}
    titled: dict[str, Any] = {
        kind: tuple(
            change._replace(before=index_of.get(change.before, change.before))
            for change in getattr(changes, kind)
        )
        for kind in KINDS
    }
    return replace(changes, **titled)


def _renumbered(plan: SavedPlan, changes: PlanChanges, view: SolutionView) -> list[tuple[int, int]]:
    """Return the old and the new number of each route that goes on under another."""
    moved = {change.stop for change in changes.moved}
    titled = zip(plan.titles, plan.solution.routes, strict=True)
    old: dict[int, int] = {}
    for title, stops in reversed([*titled]):  # a stop that stands twice stays in its first route
        old |= {stop: title for stop in stops if title and stop not in moved}
    pairs = {
        (old[stop], route.number) for route in view.routes for stop in route.stops if stop in old
    }
    return sorted((before, after) for before, after in pairs if before != after)
