"""Tables of stops: an id, two coordinates, a demand and perhaps times in each row."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from ..draft import Draft, build
from ..errors import InputError, figure, listed, quoted
from ..geometry import Floats
from ..instance import Instance
from ..limits import check_size
from ..text import UNDECODED
from .cells import CellReader, date_of, is_clock_time
from .columns import LABEL_ROLES, Column, assign_roles
from .sheet import Sheet, sheet_from_dataframe, sheet_from_text

if TYPE_CHECKING:
    from pandas import DataFrame

ANGLE_ROLES = ("latitude", "longitude")
TIME_ROLES = {"opens": 0.0, "closes": np.inf, "service": 0.0}  # and what an empty cell means
WINDOW_DASH = re.compile(r"[-\N{EN DASH}]|\bto\b")
COLLECTION = re.compile(r"pick|collect|backhaul|return", re.IGNORECASE)

Roles = dict[str, Column]


def parse_table(text: str, name: str) -> Draft:
    return _draft(sheet_from_text(text), name)


def instance_from_dataframe(stops: DataFrame, options: dict[str, Any]) -> Instance:
    return build(_draft(sheet_from_dataframe(stops), "stops"), options)


def _draft(sheet: Sheet, name: str) -> Draft:
    check_size(len(sheet.lines) - 1)
    roles = assign_roles(sheet.columns)
    if "window" in roles:
        roles |= _split_window(sheet, roles)
        del roles["window"]
    angular = [roles[role] for role in ANGLE_ROLES if role in roles]
    numeric = [roles[role] for role in roles if role not in (*LABEL_ROLES, *ANGLE_ROLES)]
    reader = CellReader(sheet, numeric, angular)
    named_depot = _named_depot(sheet, roles)
    depot = named_depot or 0

    fields = {"name": name, **_points(reader, roles), **_times(reader, roles)}
    fields["demands"] = demands = _demands(reader, roles, depot)
    if named_depot is None and demands[0] != 0:
        raise sheet.error(
            0,
            f"no stop has the id 'depot', and the first row has a demand of {figure(demands[0])}, "
            "so it cannot be the depot",
        )
    fields["ids"] = _ids(sheet, roles, depot)
    for role in ("capacity", "vehicles"):
        if role in roles:
            fields[role] = _fleet_value(reader, roles[role])
    return Draft(fields, sheet.lines, depot, sheet.unit)


def _missing(sheet: Sheet, wanted: str) -> InputError:
    found = listed([quoted(column.heading) for column in sheet.columns if any(column.cells)])
    return InputError(f"the table needs {wanted}, but its filled columns are {found}")


def _named_depot(sheet: Sheet, roles: Roles) -> int | None:
    labels = [roles[role].cells for role in LABEL_ROLES if role in roles]
    for cells in labels:
        rows = [row for row, cell in enumerate(cells) if cell.casefold() in ("depot", "dépôt")]
        if len(rows) > 1:
            raise sheet.error(rows[1], "this is a second depot, but only one depot is supported")
        if rows:
            return rows[0]
    return None


def _ids(sheet: Sheet, roles: Roles, depot: int) -> list[str]:
    column = roles.get("id") or roles.get("name") or roles.get("address")
    if column is None:
        ids = [str(number) for number in range(1, len(sheet.lines))]
        return [*ids[:depot], "depot", *ids[depot:]]
    for row, cell in enumerate(column.cells):
        if UNDECODED.search(cell):
            raise sheet.error(row, "the id is in an unknown encoding: save the file as UTF-8")
    cells = zip(column.cells, sheet.lines, strict=True)
    return [cell or f"{sheet.unit} {line}" for cell, line in cells]


def _points(reader: CellReader, roles: Roles) -> dict[str, Any]:
    is_planar, is_spherical = {"x", "y"} <= roles.keys(), set(ANGLE_ROLES) <= roles.keys()
    if is_planar and is_spherical:
        raise InputError("the table has both x and y, and latitude and longitude: keep one pair")
    if is_planar:
        metric, columns = "euclidean", [reader.numbers(roles[role]) for role in "xy"]
    elif is_spherical:
        metric, columns = "great-circle", [reader.degrees(roles[role]) for role in ANGLE_ROLES]
    else:
        raise _missing(reader.sheet, "the columns x and y, or lat and lon")
    return {"metric": metric, "coordinates": np.column_stack(columns)}


def _demands(reader: CellReader, roles: Roles, depot: int) -> Floats:
    if "demand" not in roles:
        raise _missing(reader.sheet, "a column demand")
    for row, kind in enumerate(roles["kind"].cells if "kind" in roles else []):
        if COLLECTION.match(kind):
            raise reader.sheet.error(
                row, f"a stop of type {quoted(kind)} is not supported in tables"
            )
    heading, cells = roles["demand"]
    if cells[depot] in ("", "-"):
        cells = [*cells[:depot], "0", *cells[depot + 1 :]]
    return reader.numbers(Column(heading, cells))


def _fleet_value(reader: CellReader, column: Column) -> float:
    """Read a column that gives one figure for the whole fleet, once or in every row."""
    values = reader.numbers(column, empty=np.nan)
    rows = np.flatnonzero(~np.isnan(values))
    for row in rows[values[rows] != values[rows[0]]]:
        raise reader.sheet.error(
            row,
            f"the column {quoted(column.heading)} holds both {figure(values[rows[0]])} and "
            f"{figure(values[row])}, but a mixed fleet is not supported",
        )
    return float(values[rows[0]])


def _split_window(sheet: Sheet, roles: Roles) -> Roles:
    """Turn one column of `08:00-12:00` into two."""
    heading, cells = roles["window"]
    if "opens" in roles or "closes" in roles:
        raise InputError(f"time windows are given twice: in {quoted(heading)} and in other columns")
    ends = [WINDOW_DASH.split(cell or "-") for cell in cells]
    for row, parts in enumerate(ends):
        if len(parts) != 2:
            raise sheet.error(row, f"{quoted(cells[row])} is not one window such as 08:00-12:00")
    return {
        "opens": Column(heading, [opens.strip() for opens, _ in ends]),
        "closes": Column(heading, [closes.strip() for _, closes in ends]),
    }


def _times(reader: CellReader, roles: Roles) -> dict[str, Any]:
    columns = {role: roles[role] for role in TIME_ROLES if role in roles}
    on_clock = {role for role, column in columns.items() if any(map(is_clock_time, column.cells))}
    _check_comparable(list(columns.values()), bool(on_clock))
    times = {role: np.full(len(reader.sheet.lines), empty) for role, empty in TIME_ROLES.items()}
    for role, column in columns.items():
        if role == "service" and role in on_clock:
            cells = ["" if cell == "0" else cell for cell in column.cells]
            times[role] = reader.minutes(Column(column.heading, cells), 0)
        elif on_clock and role != "service":
            times[role] = reader.minutes(column, TIME_ROLES[role])
        else:
            minutes = (column.minutes_per_unit or 1) if on_clock else 1
            times[role] = reader.numbers(column, TIME_ROLES[role]) * minutes
    fields: dict[str, Any] = {"clock_times": bool(on_clock)}
    if columns.keys() - {"service"}:
        fields["time_windows"] = np.column_stack([times["opens"], times["closes"]])
    if "service" in columns:
        fields["service_times"] = times["service"]
    return fields


def _check_comparable(columns: list[Column], on_clock: bool) -> None:
    if on_clock:
        dates = {date for column in columns for date in map(date_of, set(column.cells)) if date}
        if len(dates) > 1:
            raise InputError(f"times on several days are not supported: {listed(sorted(dates))}")
    elif len({column.minutes_per_unit for column in columns} - {None}) > 1:
        headings = listed([quoted(column.heading) for column in columns])
        raise InputError(f"the columns {headings} differ in their units: use one, or clock times")
