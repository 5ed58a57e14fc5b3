"""The routes as a table with a row per stop."""

import csv
import io
import re
from collections.abc import Iterator
from typing import Any

from .view import SolutionView, is_geographic
from .wording import moment

_FORMULA = re.compile(r"\s*[=+@-]|[\t\r\n]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")

Row = dict[str, Any]


def stop_table(view: SolutionView) -> tuple[list[str], list[Row]]:
    """The columns and the rows. A row lacks the columns that do not apply to it."""
    places: dict[str, list[float]] = {}
    if view.coordinates is not None:
        axes = ("latitude", "longitude") if is_geographic(view.instance) else ("x", "y")
        places = dict(zip(axes, view.coordinates.T.tolist(), strict=True))
    timed = ["arrival", "start"] if view.is_timed else []
    totals = ["route_distance", "route_return"] if view.is_timed else ["route_distance"]
    columns = ["route", "position", "id", *places, "demand", "load", "distance", *timed, *totals]
    rows = [
        row | {axis: values[stop] for axis, values in places.items()} for stop, row in visits(view)
    ]
    return columns, rows


def csv_bytes(view: SolutionView) -> bytes:
    columns, rows = stop_table(view)
    text = io.StringIO()
    writer = csv.DictWriter(text, columns)
    writer.writeheader()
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
    """Each customer with the facts of its visit, in visiting order. The unserved come last."""
    instance, timed = view.instance, view.is_timed
    demands = instance.demands.tolist()

    def time(value: float) -> str | float:
        return moment(instance, value) if instance.clock_times else value

    for route in view.routes:
        for index, stop in enumerate(route.stops):
            row = {
                "route": route.number,
                "position": index + 1,
                "id": view.ids[stop],
                "demand": demands[stop],
                "load": route.load[index],
                "distance": route.distance[index],
                "route_distance": route.distance[-1],
            }
            if timed:
                row["arrival"] = time(route.arrival[index])
                row["start"] = time(route.start[index])
                row["route_return"] = time(route.arrival[-1])
            yield stop, row
    for stop in view.evaluation.unserved:
        yield stop, {"id": view.ids[stop], "demand": demands[stop]}
