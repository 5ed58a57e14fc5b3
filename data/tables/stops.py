"""Tables of stops: an id, two coordinates, and perhaps a demand and times in each row."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..draft import Draft, build
from ..errors import InputError, figure, listed, quoted
from ..geometry import Floats
from ..instance import Instance
from ..limits import check_size
from ..notes import Notes
from ..speed import Speed, parse_speed
from ..text import UNDECODED
from ..units import KILOGRAMS, MASS_UNITS
from .cells import CellReader
from .columns import Roles, assign_roles
from .depot import Depot, DepotChoice, find_depot
from .headings import HEADINGS, LABEL_ROLES, prefixed_role_of, role_of, words_of
from .own_columns import own_columns
from .places import ANGLE_ROLES, check_places, missing_coordinates, read_places
from .sheet import Column, Sheet, best_header, sheet_from_dataframe, sheet_from_text
from .times import read_times

if TYPE_CHECKING:
    from pandas import DataFrame

COLLECTION = re.compile(r"pick|collect|backhaul|return", re.IGNORECASE)
ADDED_DEPOT: dict[str, Any] = {"demands": 0.0, "time_windows": (0.0, np.inf), "service_times": 0.0}


class TableOptions(NamedTuple):
    """What the user says about a table, as in `read_instance`."""

    columns: Mapping[str, str] | None = None
    ignore: Iterable[str] | None = None
    depot: DepotChoice | None = None


def instance_from_text(
    text: str, name: str, table: TableOptions, options: dict[str, Any], notes: Notes
) -> Instance:
    return _instance(_sheet_of_stops(text, table), name, table, options, notes)


def instance_from_dataframe(stops: DataFrame, options: dict[str, Any]) -> Instance:
    table = TableOptions(*(options.pop(name, None) for name in TableOptions._fields))
    notes = Notes()
    instance = _instance(sheet_from_dataframe(stops), "stops", table, options, notes)
    notes.raise_warnings(stacklevel=3)
    return instance


def _sheet_of_stops(text: str, table: TableOptions) -> Sheet:
    """Take as the header the row, and the separator, that give the most roles."""
    stated = {words_of(str(text)): role_of(role) for role, text in (table.columns or {}).items()}

    def rank(headings: list[str], separator: str) -> tuple[bool, bool, int]:
        roles = {
            stated.get(words_of(heading)) or role_of(heading) or prefixed_role_of(heading)
            for heading in headings
        } - {None}
        has_places = {"x", "y"} <= roles or set(ANGLE_ROLES) <= roles
        return has_places, separator != " " and len(roles) > 1, len(roles)

    header, (has_places, _, known) = best_header(text, rank)
    if has_places or (stated and known):
        return sheet_from_text(text, header)
    if known > 1:
        raise InputError(f"line {header.last_line}: {missing_coordinates(header.headings)}")
    raise InputError(
        "the format is not recognised: expected VRPLIB (with DIMENSION), Solomon, Li & Lim, or a "
        "table with a header row such as 'id,x,y,demand' or 'id,lat,lon,demand'. For other "
        "headings, add --column lat=HEADING --column lon=HEADING"
    )


def _instance(
    sheet: Sheet, name: str, table: TableOptions, options: dict[str, Any], notes: Notes
) -> Instance:
    check_size(len(sheet.lines) - (table.depot is None))
    ignore = [table.ignore] if isinstance(table.ignore, str) else table.ignore or ()
    roles, unused = assign_roles(sheet.columns, table.columns or {}, ignore, notes)
    not_numeric = (*LABEL_ROLES, *ANGLE_ROLES, "depot")
    reader = CellReader(
        sheet,
        numeric=[column for role, column in roles.items() if role not in not_numeric],
        angular=[roles[role] for role in ANGLE_ROLES if role in roles],
    )
    coordinates, metric, length_unit = read_places(reader, roles)
    _refuse_collections(sheet, roles)
    demands = _demands(reader, roles["demand"]) if "demand" in roles else None
    depot = find_depot(sheet, roles, demands, table.depot, notes)

    speed = Speed(1) if options.get("speed") is None else parse_speed(options["speed"])
    speed = speed._replace(length_unit=speed.length_unit or length_unit)
    fields, units = read_times(reader, roles, depot.row, speed, notes)
    fields |= {"name": name, "metric": metric, "coordinates": coordinates}
    fields |= _fleet(reader, roles) | _loads(sheet, roles, demands, depot, options)
    fields["ids"] = _ids(sheet, roles, depot)
    further_labels = [roles[role] for role in ("id", "name", "address") if role in roles][1:]
    fields["own_columns"] = own_columns(sheet, [*further_labels, *unused], notes)
    draft = Draft(fields, sheet.lines, depot.row or 0, sheet.row_word, length_unit)
    if depot.point:
        draft = _with_depot(draft, depot.point)
    check_places(draft.fields["coordinates"], metric, draft.fields["ids"], depot.row or 0, notes)

    units |= dict.fromkeys(ANGLE_ROLES, "degrees") | dict.fromkeys("xy", length_unit or "")
    notes.how_read[:0] = [*_describe_columns(roles, units, unused), _describe_depot(draft, depot)]
    return build(draft, options, notes)


def _refuse_collections(sheet: Sheet, roles: Roles) -> None:
    for row, kind in enumerate(roles["type"].cells if "type" in roles else []):
        if COLLECTION.match(kind):
            raise sheet.error(row, f"a stop of type {quoted(kind)} is not supported in tables")


def _demands(reader: CellReader, column: Column) -> Floats:
    cells = ["" if cell == "-" else cell for cell in column.cells]
    return reader.numbers(column._replace(cells=cells), empty=np.nan)


def _loads(
    sheet: Sheet, roles: Roles, demands: Floats | None, depot: Depot, options: dict[str, Any]
) -> dict[str, Any]:
    if demands is None:
        if options.get("capacity") is not None or "capacity" in roles:
            found = listed([quoted(c.heading) for c in sheet.columns if any(c.cells)])
            raise InputError(
                f"with a capacity the table needs a column demand, but its filled columns are "
                f"{found}: add --column demand=HEADING, or give no capacity"
            )
        return {"demands": np.zeros(len(sheet.lines)), "capacity": 1}
    for row in np.flatnonzero(np.isnan(demands)).tolist():
        if row != depot.row:
            heading = quoted(roles["demand"].heading)
            raise sheet.error(row, f"the column {heading} is empty: write 0 for no demand")
    return {"demands": np.nan_to_num(demands)}


def _fleet(reader: CellReader, roles: Roles) -> dict[str, Any]:
    fields: dict[str, Any] = {
        role: _fleet_value(reader, roles[role])
        for role in ("capacity", "vehicles")
        if role in roles
    }
    if {"capacity", "demand"} <= roles.keys():
        theirs, ours = (roles[role].unit(MASS_UNITS) for role in ("capacity", "demand"))
        if theirs and ours:
            fields["capacity"] *= KILOGRAMS[theirs] / KILOGRAMS[ours]
    return fields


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


def _ids(sheet: Sheet, roles: Roles, depot: Depot) -> list[str]:
    column = roles.get("id") or roles.get("name") or roles.get("address")
    if column is None:
        ids = [str(number) for number in range(1, len(sheet.lines) + (depot.row is None))]
        return ids if depot.row is None else [*ids[: depot.row], "depot", *ids[depot.row :]]
    for row, cell in enumerate(column.cells):
        if UNDECODED.search(cell):
            raise sheet.error(row, "the id is in an unknown encoding: save the file as UTF-8")
    cells = zip(column.cells, sheet.lines, strict=True)
    return [cell or f"{sheet.row_word} {line}" for cell, line in cells]


def _with_depot(draft: Draft, point: tuple[float, float]) -> Draft:
    """Put a depot that the table lacks before its rows."""
    fields: dict[str, Any] = draft.fields | {"ids": ["depot", *draft.fields["ids"]]}
    fields["own_columns"] = {key: ["", *cells] for key, cells in fields["own_columns"].items()}
    for name, value in (ADDED_DEPOT | {"coordinates": point}).items():
        if name in fields:
            fields[name] = np.insert(fields[name], 0, value, axis=0)
    return draft._replace(fields=fields, lines=[None, *draft.lines])


def _describe_columns(roles: Roles, units: dict[str, str], unused: list[Column]) -> list[str]:
    parts = []
    for role in filter(roles.__contains__, HEADINGS):
        column = roles[role]
        heading = "" if column.heading.casefold() == role else f" = {quoted(column.heading)}"
        unit = units.get(role) or column.unit_below
        parts.append(role + heading + (f" ({unit})" if unit else ""))
    lines = [f"Columns: {', '.join(parts)}." + ("" if "demand" in roles else " No demands.")]
    if unused:
        names = [quoted(column.heading) if column.heading else "one unnamed" for column in unused]
        lines.append(f"Ignored columns: {listed(names, 50)}.")
    return lines


def _describe_depot(draft: Draft, depot: Depot) -> str:
    if depot.row is None:
        return f"Depot: added at {', '.join(map(figure, depot.point or ()))}."
    name, line = draft.fields["ids"][depot.row], draft.lines[depot.row]
    return f"Depot: {quoted(name)} in {draft.row_word} {line}, {depot.reason}."
