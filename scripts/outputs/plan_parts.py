"""The totals and tables of a plan as text, ready for the report's template."""

from collections.abc import Sequence
from typing import Any

from ...data.outputs.driver_sheets import DriverSheet, driver_sheets
from ...data.outputs.overview import Column, cost_parts, routes_overview, totals, unserved_table
from ...data.outputs.quantities import Kind, Quantities
from ...data.outputs.view import SolutionView
from ...data.outputs.wording import counted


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


def route_rows(view: SolutionView, quantities: Quantities) -> dict[str, Any]:
    columns = routes_overview(view)
    if not view.instance.ids:  # numbers are short enough to show the whole solution at a glance
        orders = [
            " ".join(view.ids[route.nodes[place]] for place in route.visit_places)
            for route in view.routes
        ]
        columns.append(Column("Visits", Kind.TEXT, orders))
    return {
        "headings": _headings(columns, quantities),
        "is_text": [column.kind is Kind.TEXT for column in columns],
        "rows": _rows(columns, quantities),
    }


def unserved_list(view: SolutionView, quantities: Quantities) -> list[dict[str, Any]]:
    columns = unserved_table(view, quantities)
    headings = _headings(columns[2:], quantities)
    return [
        {"id": name, "reason": reason.partition(":"), "details": _filled(headings, details)}
        for name, reason, *details in _rows(columns, quantities)
    ]


def sheets(view: SolutionView, quantities: Quantities) -> list[dict[str, Any]]:
    return [_sheet(view, sheet, quantities) for sheet in driver_sheets(view, quantities)]


def _sheet(view: SolutionView, sheet: DriverSheet, quantities: Quantities) -> dict[str, Any]:
    route, day = sheet.route, sheet.route.itinerary
    facts = [counted(len(route.stops), "stop"), quantities.with_unit(day.distance, Kind.DISTANCE)]
    if not quantities.units[Kind.DISTANCE]:
        facts[-1] = f"distance {facts[-1]}"
    times = {
        fact.label: quantities.text(fact.value, fact.kind)
        for fact in sheet.facts
        if fact.kind is Kind.MOMENT
    }
    if times:
        later = f" (may leave at {times['May leave']})" if "May leave" in times else ""
        facts.append(f"{times['Leaves']} to {times['Done']}{later}")
    if route.utilisation:
        facts.append(f"{route.utilisation:.0%} full")
    own_headings, stops = [column.heading for column in sheet.own], set(route.stop_places)
    rows = _rows(sheet.stops + sheet.own + sheet.figures, quantities)
    return {
        "vehicle": day.vehicle.name if view.instance.fleet else "",
        "facts": " · ".join(facts),
        "faults": sheet.faults,
        "headings": _headings(sheet.figures, quantities),
        "rows": [
            {
                "number": number,
                "id": name,
                "own": _filled(own_headings, cells[: len(sheet.own)]),
                "figures": cells[len(sheet.own) :],
                "kind": ("" if place in stops else "base ")
                + ("late" if route.delays[place] else ""),
            }
            for place, (number, name, *cells) in enumerate(rows)
        ],
    }


def _headings(columns: Sequence[Column], quantities: Quantities) -> list[str]:
    return [quantities.heading(column.heading, column.kind) for column in columns]


def _rows(columns: Sequence[Column], quantities: Quantities) -> list[tuple[str, ...]]:
    texts = ([quantities.text(cell, kind) for cell in cells] for _, kind, cells in columns)
    return list(zip(*texts, strict=True))


def _filled(headings: Sequence[str], cells: Sequence[str]) -> list[tuple[str, str]]:
    return [(heading, cell) for heading, cell in zip(headings, cells, strict=True) if cell]
