"""The columns that hold coordinates, of which a row may have several pairs."""

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, quoted
from ...common.text import half_width
from ...common.units import LENGTH_UNITS
from ...model.geometry import Floats
from ..headings.places import axis_of
from ..headings.stops import COORDINATE_PAIRS, PAIR_ROLES
from ..sheets.cells import CellReader
from ..sheets.sheet import Column, Sheet
from .roles import Roles

ANGLE_ROLES = ("latitude", "longitude")
BETWEEN_COORDINATES = [re.compile(between) for between in ("[;/]", r",\s", r"\s+", ",")]


class Points(NamedTuple):
    values: Floats
    metric: str
    unit: str | None  # of the distances between them, if it is known


def coordinate_pairs(columns: Iterable[Column]) -> dict[tuple[str, ...], Roles]:
    """Return the two columns of each place in a row, by the words that say whose place it is."""
    found: dict[tuple[str, ...], Roles] = {}
    for column in columns:
        if (axis := axis_of(column.heading)) and any(map(str.isdigit, "".join(column.cells[:99]))):
            found.setdefault(axis[1], {}).setdefault(axis[0], column)
    return {
        owner: {axis: roles[axis] for axis in pair}
        for owner, roles in found.items()
        for pair in COORDINATE_PAIRS
        if roles.keys() == set(pair)
    }


def has_places(roles: Collection[str | None], prefix: str = "") -> bool:
    pairs = [*COORDINATE_PAIRS, *((role,) for role in PAIR_ROLES)]
    return any(all(prefix + role in roles for role in pair) for pair in pairs)


def split_pairs(sheet: Sheet, roles: Roles, prefix: str = "") -> Roles:
    """Return the roles with two columns in place of one that holds both coordinates."""
    role = next((role for role in PAIR_ROLES if prefix + role in roles), None)
    if role is None:
        return roles
    column, pairs = roles[prefix + role], []
    for row, cell in enumerate(column.cells):
        if (pair := two_coordinates(cell) if cell else ["", ""]) is None:
            raise sheet.error(
                row, f"{quoted(cell)} in the column {quoted(column.heading)} is not a pair {role}"
            )
        pairs.append(pair)
    others = {name: roles[name] for name in roles if name not in [prefix + r for r in PAIR_ROLES]}
    return others | {
        prefix + axis: column._replace(cells=[pair[place].strip() for pair in pairs])
        for place, axis in enumerate(PAIR_ROLES[role])
    }


def two_coordinates(cell: str) -> list[str] | None:
    splits = (between.split(half_width(cell).strip("()[] ")) for between in BETWEEN_COORDINATES)
    return next((parts for parts in splits if len(parts) == 2), None)


def typed_point(text: str) -> tuple[float, ...] | None:
    """Read a place as people type it, such as `48.1,-3.6` or `48,1; -3,6`."""
    text = half_width(text).strip("()[] ").replace("\N{MINUS SIGN}", "-")
    try:
        first, second = map(
            float, text.replace(",", ".").split(";") if ";" in text else text.split(",")
        )
    except ValueError:
        return None
    return first, second


def read_points(reader: CellReader, roles: Roles, prefix: str = "") -> Points:
    """Read a place that every row has. `prefix` says whose: `start ` for `start x`."""
    x, y, north, east = (roles.get(prefix + axis) for pair in COORDINATE_PAIRS for axis in pair)
    if north and east:
        angles = [reader.degrees(north, "NS"), reader.degrees(east, "EW")]
        return Points(np.column_stack(angles), "great-circle", "km")
    assert x and y
    units = {x.unit(LENGTH_UNITS), y.unit(LENGTH_UNITS)} - {None}
    if len(units) > 1:
        raise InputError(
            f"the columns {quoted(x.heading)} and {quoted(y.heading)} differ in their units: "
            "use one"
        )
    values = np.column_stack([reader.numbers(x), reader.numbers(y)])
    return Points(values, "euclidean", next(iter(units), None))


def read_some_points(reader: CellReader, roles: Roles, prefix: str) -> Points:
    """Like `read_points`, for a place that a row may leave empty. It is then NaN."""
    names = [prefix + axis for pair in COORDINATE_PAIRS for axis in pair if prefix + axis in roles]
    pairs = zip(*(roles[name].cells for name in names), strict=True)
    rows = [row for row, cells in enumerate(pairs) if any(cells)]
    filled = {n: roles[n]._replace(cells=[roles[n].cells[row] for row in rows]) for n in names}
    sheet = reader.sheet._replace(lines=[reader.sheet.lines[row] for row in rows])
    points = read_points(CellReader(sheet, reader.numeric, reader.angular), filled, prefix)
    values = np.full((len(reader.sheet.lines), 2), np.nan)
    values[rows] = points.values
    return points._replace(values=values)
