"""The totals and tables of a plan as text, ready for the templates of the pages."""

from collections.abc import Sequence
from typing import Any

from ...data.common.errors import counted
from ...data.evaluation.steps import Step
from ...data.outputs.change_columns import change_columns
from ...data.outputs.driver_sheets import REPLANNED, DriverSheet, driver_sheets
from ...data.outputs.overview import TableColumn, cost_parts, totals, unserved_table
from ...data.outputs.own_columns import own_columns
from ...data.outputs.quantities import Kind, Quantities
from ...data.outputs.route_table import COST_PARTS, route_table, visits_column
from ...data.outputs.view import SolutionView
from ...data.tables.headings.stops import role_of


def total_tiles(view: SolutionView, quantities: Quantities) -> list[tuple[str, str, str]]:
    """Each total's label, its figure, and what follows the figure in smaller type."""
    instance, facts = view.instance, totals(view)
    limits = {"Vehicles": instance.vehicles}
    if view.evaluation.unserved:
        limits["Stops served"] = instance.num_customers
    # A benchmark's distance is known as its cost.
    is_cost = not instance.ids and all(fact.kind is not Kind.COST for fact in facts)
    return [
        (
            "Cost (distance)" if is_cost and kind is Kind.DISTANCE else label,
            quantities.total(value, kind),
            f"of {limits[label]:,}" if limits.get(label) else quantities.units.get(kind) or "",
        )
        for label, kind, value in facts
    ]


def cost_line(view: SolutionView, quantities: Quantities) -> str:
    parts = cost_parts(view)
    terms = (f"{label.lower()} {quantities.text(value, kind)}" for label, kind, value in parts)
    return " + ".join(terms).capitalize()


def stop_labels(view: SolutionView) -> list[str]:
    """Each node's id, and after it its name if one of the user's own columns holds names."""
    if (heading := _name_heading(view)) is None:
        return view.ids
    names = own_columns(view.instance)[heading]
    return [f"{code} {name}" if name else code for code, name in zip(view.ids, names, strict=True)]


def _name_heading(view: SolutionView) -> str | None:
    return next((each for each in own_columns(view.instance) if role_of(each) == "name"), None)


def _without_names(view: SolutionView, columns: Sequence[TableColumn]) -> list[TableColumn]:
    """Leave out the column of names, as the labels of the stops already have them."""
    heading = _name_heading(view)
    return [column for column in columns if column.heading != heading]


def route_rows(view: SolutionView, quantities: Quantities) -> dict[str, Any]:
    columns = [each for each in route_table(view) if each.heading not in COST_PARTS.values()]
    if not view.instance.ids:  # numbers are short enough to show the whole solution at a glance
        columns.append(visits_column(view, view.routes, timed=False))
    return {
        "headings": _headings(columns, quantities),
        "is_text": [column.kind is Kind.TEXT for column in columns],
        "rows": _rows(columns, quantities),
    }


def change_rows(view: SolutionView, quantities: Quantities) -> dict[str, Any]:
    columns = change_columns(view.change_rows)
    return {"headings": _headings(columns, quantities), "rows": _rows(columns, quantities)}


def unserved_list(view: SolutionView, quantities: Quantities) -> list[dict[str, Any]]:
    columns = _without_names(view, unserved_table(view, quantities))
    headings, labels = _headings(columns[2:], quantities), stop_labels(view)
    rows = zip(view.evaluation.unserved, _rows(columns[1:], quantities), strict=True)
    return [
        {"label": labels[stop], "reason": why.partition(":"), "details": _filled(headings, cells)}
        for stop, (why, *cells) in rows
    ]


def sheets(view: SolutionView, quantities: Quantities) -> list[dict[str, Any]]:
    labels = stop_labels(view)
    return [
        {
            "title": sheet.route.title,
            "label": sheet.route.label,
            "badge": sheet.route.badge,
            "crew": sheet.route.crew,
            "facts": _sheet_facts(sheet, quantities),
            "faults": sheet.faults,
            "headings": _headings(sheet.figures, quantities),
            "rows": _sheet_rows(view, sheet, labels, quantities),
        }
        for sheet in driver_sheets(view, quantities)
    ]


def _sheet_facts(sheet: DriverSheet, quantities: Quantities) -> str:
    route, day = sheet.route, sheet.route.itinerary
    facts = [counted(len(route.stops), "stop"), quantities.with_unit(day.distance, Kind.DISTANCE)]
    if not quantities.units[Kind.DISTANCE]:
        facts[-1] = f"distance {facts[-1]}"
    times = {
        fact.label: quantities.text(fact.value, fact.kind)
        for fact in sheet.facts
        if fact.kind is Kind.MOMENT
    }
    if "Loading starts" in times:
        facts.append(f"loading starts {times['Loading starts']}")
    if "Leaves" in times:
        later = f" (may leave at {times['May leave']})" if "May leave" in times else ""
        facts.append(f"{times['Leaves']} to {times['Done']}{later}")
    if route.utilisation:
        facts.append(f"{route.utilisation:.0%} full")
    if REPLANNED in times:
        facts.append(f"planned again at {times[REPLANNED]}")
    return " · ".join(facts)


def _sheet_rows(
    view: SolutionView, sheet: DriverSheet, labels: Sequence[str], quantities: Quantities
) -> list[dict[str, Any]]:
    own = _without_names(view, sheet.own)
    own_headings = [column.heading for column in own]
    rows = _rows([sheet.stops[0], *own, *sheet.figures], quantities)
    needs = sheet.needs[0].cells if sheet.needs else [""] * len(rows)
    return [
        {
            "kind": step.kind,
            "node": step.node,
            "leave": step.leave,
            "number": number,
            "label": _placeless(step, quantities) if step.node is None else labels[step.node],
            "needs": needed,
            "own": _filled(own_headings, cells[: len(own)]),
            "figures": cells[len(own) :],
            "is_late": view.delay_of(step) > 0,
        }
        for step, needed, (number, *cells) in zip(sheet.steps, needs, rows, strict=True)
    ]


def _placeless(step: Step, quantities: Quantities) -> str:
    """Name a break, or an open start."""
    if not step.break_:
        return "At the first stop"
    length = quantities.with_unit(step.service, Kind.DURATION)
    return f"{step.break_.name}, {length}" if step.break_.name else length


def _headings(columns: Sequence[TableColumn], quantities: Quantities) -> list[str]:
    return [quantities.heading(column.heading, column.kind) for column in columns]


def _rows(columns: Sequence[TableColumn], quantities: Quantities) -> list[tuple[str, ...]]:
    texts = ([quantities.text(cell, kind) for cell in cells] for _, kind, cells in columns)
    return list(zip(*texts, strict=True))


def _filled(headings: Sequence[str], cells: Sequence[str]) -> list[tuple[str, str]]:
    return [(heading, cell) for heading, cell in zip(headings, cells, strict=True) if cell]
