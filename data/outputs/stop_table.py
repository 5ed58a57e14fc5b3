"""The routes as a table with a row per stop."""

import csv
import io
import math
import re
from bisect import bisect
from collections.abc import Callable, Iterator
from typing import Any

from .log_record import log_pieces
from .own_columns import OwnColumns, own_columns
from .view import RouteView, SolutionView
from .wording import moment

COST_COLUMNS = ("route_cost", "route_fixed_cost", "route_distance_cost", "route_time_cost")
#: A user's column with one of these names is renamed, or a reader would take it for ours.
RESERVED = (
    *("route", "position", "id", "number", "vehicle", "reason", "depot", "reload"),
    *("x", "y", "latitude", "longitude"),
)
_FORMULA = re.compile(r"\s*[=+@-]|[\t\r\n]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")

Row = dict[str, Any]


def stop_table(view: SolutionView) -> tuple[list[str], list[Row]]:
    """The columns and the rows. A row lacks the columns that do not apply to it."""
    places: dict[str, list[float]] = {}
    if view.coordinates is not None:
        axes = ("latitude", "longitude") if view.instance.is_geographic else ("x", "y")
        places = dict(zip(axes, view.coordinates.T.tolist(), strict=True))
    rows = [
        row | {axis: values[node] for axis, values in places.items()} for node, row in visits(view)
    ]
    return ["route", "position", "id", *places, *_later_columns(view), *_own(view)], rows


def _own(view: SolutionView) -> OwnColumns:
    return own_columns(view.instance, [*RESERVED, *_later_columns(view)])


def own_cells(view: SolutionView) -> Callable[[int], Row]:
    """A function that gives a node's cells of the user's own columns, unless they are empty."""
    columns = _own(view).items()
    return lambda node: {heading: cells[node] for heading, cells in columns if cells[node]}


def _later_columns(view: SolutionView) -> list[str]:
    instance = view.instance
    timed = ["arrival", "start"] if view.is_timed else []
    totals = ["route_distance", "route_return"] if view.is_timed else ["route_distance"]
    columns = ["demand", "load", "distance", *timed, *totals]
    if not view.has_fleet:
        return columns
    columns += ["vehicle", "driver"] if view.has_drivers else ["vehicle"]
    columns += ["trip", "route_from", "route_to", "route_departure", *COST_COLUMNS]
    columns += ["route_breaks"] if len(instance.arrays.break_durations) else []
    columns += [*load_columns(view, "on_board"), *list(_stop_columns(view))[1:]]
    may_leave_out = instance.allow_unserved or instance.prizes is not None
    return [*columns, "reason"] if may_leave_out or view.unserved_reasons else columns


def csv_bytes(view: SolutionView) -> bytes:
    columns, rows = stop_table(view)
    if view.solution.log and view.solution.log.now is not None:
        columns = [*columns, "routelens_log"]
        for row, piece in zip(rows, log_pieces(view), strict=False):
            row["routelens_log"] = piece
    text = io.StringIO()
    writer = csv.DictWriter(text, columns)
    writer.writerow({column: _cell(column) for column in columns})
    writer.writerows({column: _cell(value) for column, value in row.items()} for row in rows)
    # Without a byte-order mark, Excel garbles accents.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return f"{value:.12g}"
    if _FORMULA.match(value) and not _NEGATIVE_NUMBER.fullmatch(value):
        return f"'{value}"  # or a spreadsheet would run it
    return value


def visits(view: SolutionView) -> Iterator[tuple[int, Row]]:
    """Each stop and reload with the facts of its visit, in order. The unserved come last."""
    given, on_board = _stop_columns(view), load_columns(view, "on_board")
    own = own_cells(view)

    def stop_cells(node: int) -> Row:
        cells = {column: values[node] for column, values in given.items()}
        finite = {column: value for column, value in cells.items() if math.isfinite(value)}
        return {"id": view.ids[node], **finite, **own(node)}

    for route in view.routes:
        shared, reloads = route_cells(view, route), route.reload_places
        for place in route.visit_places:
            node = route.nodes[place]
            row = {"route": route.name, "position": place, **stop_cells(node)}
            row |= {"load": route.load[place], "distance": route.distance[place]}
            row["route_distance"] = route.distance[-1]
            if view.is_timed:
                row["arrival"] = _time(view, route.arrival[place])
                row["start"] = _time(view, route.start[place])
                row["route_return"] = _time(view, route.itinerary.end)
            if view.has_fleet:
                row |= shared | {"trip": 1 + bisect(reloads, place)}
                row |= zip(on_board, route.itinerary.loads[place].tolist(), strict=True)
            yield node, row
    for stop in view.evaluation.unserved:
        why = view.unserved_reasons.get(stop) if view.has_fleet else None
        yield stop, stop_cells(stop) | ({"reason": why.reason} if why else {})


def route_cells(view: SolutionView, route: RouteView) -> Row:
    """Return the cells that a fleet adds about a whole route."""
    if not view.has_fleet:
        return {}
    vehicle, parts = route.itinerary.vehicle, route.cost_parts
    breaks = [
        " to ".join(_cell(_time(view, time)) for time in (step.start, step.leave))
        for step in route.breaks
    ]
    cells = {
        "vehicle": vehicle.name,
        "driver": vehicle.driver or None,
        "route_from": None if route.start_depot is None else view.ids[route.start_depot],
        "route_to": None if route.end_depot is None else view.ids[route.end_depot],
        "route_departure": _time(view, route.itinerary.departure),
        **dict(zip(COST_COLUMNS, (sum(parts), *parts[:3]), strict=True)),
        "route_breaks": "; ".join(breaks) or None,
    }
    return {column: cell for column, cell in cells.items() if cell is not None}


def load_columns(view: SolutionView, word: str) -> list[str]:
    """A name for each load dimension. The prefix keeps users' names apart from ours."""
    return [word, *(f"{word}_{name}" for name in view.instance.extra_loads)]


def _stop_columns(view: SolutionView) -> dict[str, list[float]]:
    """What the instance says about each node, with the demand first."""
    arrays = view.instance.arrays
    demands = arrays.deliveries + arrays.transfers
    columns = dict(zip(load_columns(view, "demand"), demands.T.tolist(), strict=True))
    if arrays.is_backhaul.any():
        columns |= zip(load_columns(view, "pickup"), arrays.returns.T.tolist(), strict=True)
    if view.instance.prizes is not None:
        columns["prize"] = arrays.prizes.tolist()
    return columns


def _time(view: SolutionView, time: float) -> str | float:
    """Without a date, the hours go on past 24: that sorts, and spreadsheets read it as a time."""
    instance = view.instance
    if not instance.clock_times:
        return time
    return moment(instance, time) if instance.start_date else instance.format_time(round(time))
