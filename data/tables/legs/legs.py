"""Distances and travel times from a table: a square one, or one with a row for each leg."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError, listed, quoted
from ...common.ids import places_of
from ...common.limits import check_size
from ...common.notes import Notes
from ...common.units import LENGTH_UNITS, TIME_UNITS
from ...model.geometry import Floats
from ...model.matrix_labels import positions_in
from ..columns.roles import Roles
from ..sheets.amounts import read_amounts, stated_unit
from ..sheets.cells import CellReader
from ..sheets.sheet import Column, Sheet
from ..times.durations import in_words, read_durations

BANS = frozenset({"", "-", "x", "inf", "+inf", "infinity", "nan", "∞"})


class LegMatrix(NamedTuple):
    """Distances or times between the stops, in their order. A banned leg is infinite."""

    values: Any  # an array, or a DataFrame whose labels `Instance` must judge
    unit: str | None
    how_read: str


def read_leg_rows(
    sheet: Sheet, roles: Roles, names: Sequence[Sequence[str]], notes: Notes
) -> dict[str, LegMatrix]:
    """Return the `distance`, the `time` or both. `names` are the stops' ids, and other labels."""
    ends = [roles[end].cells for end in ("from", "to")]
    labels = {*chain(*ends)}
    stop_of = stops_by_label(labels, names, "leg")
    origins, targets = (np.array([stop_of.get(cell, -1) for cell in cells]) for cells in ends)
    rows = np.flatnonzero((origins >= 0) & (targets >= 0) & (origins != targets))
    legs = origins[rows], targets[rows]
    found: dict[str, LegMatrix] = {}
    for role in [role for role in ("distance", "time") if role in roles]:
        values, unit = read_measures(CellReader(sheet, [roles[role]], []), roles[role], role)
        matrix = np.full((len(names[0]),) * 2, np.nan)
        matrix[legs] = values[rows]
        for row in rows[matrix[legs] != values[rows]].tolist():
            raise sheet.error(
                row,
                f"the leg from {quoted(ends[0][row])} to {quoted(ends[1][row])} comes again with "
                f"another {role}; a matrix for each vehicle type is not supported",
            )
        np.fill_diagonal(matrix, 0)
        is_mirrored = mirror_triangle(matrix, np.isnan(matrix), notes)
        if not (is_mirrored or found) and (absent := np.argwhere(np.isnan(matrix))).size:
            origin, target = (quoted(names[0][stop]) for stop in absent[0])
            notes.warnings.append(
                f"legs without a row are banned: {len(absent):,}, such as from {origin} to {target}"
                + _strays(labels, stop_of)
            )
        matrix[np.isnan(matrix)] = np.inf
        found[role] = LegMatrix(matrix, unit, f"the column {quoted(roles[role].heading)}")
    return found


def stops_by_label(labels: set[str], names: Sequence[Sequence[str]], what: str) -> dict[str, int]:
    """Match labels to the stops by id, or else by another of their `names`. Others are skipped."""
    check_size(len(names[0]) - 1, has_matrix=True)
    labels = labels - {""}  # or a stop without a name would match it
    stop_of = max((places_of(labels, of) for of in names), key=lambda found: len({*found.values()}))
    if missing := sorted(set(range(len(names[0]))) - set(stop_of.values())):
        stops = listed([quoted(names[0][stop]) for stop in missing])
        raise InputError(f"there is no {what} for {stops}{_strays(labels, stop_of)}")
    exact = {stop for label, stop in stop_of.items() if label == names[0][stop]}
    return {  # beside 007, a 7 is another place
        label: stop
        for label, stop in stop_of.items()
        if label == names[0][stop] or not (stop in exact and label.isdecimal())
    }


def places_in(labels: list[str], names: Sequence[Sequence[str]], axis: str) -> list[int]:
    """Return where each stop stands among the labels of a square table's rows or columns."""
    stop_of = stops_by_label(set(labels), names, axis)
    ids = [names[0][stop_of[label]] if label in stop_of else None for label in labels]
    return positions_in(names[0], ids, axis)


def _strays(labels: set[str], stop_of: dict[str, int]) -> str:
    """Name the labels that match no stop, since a typo is the likely cause of a gap."""
    stray = [*map(quoted, sorted(labels - stop_of.keys() - {""}))]
    return f"; the table has {listed(stray, 3)}, which no stop has as its id" if stray else ""


def read_measures(reader: CellReader, column: Column, role: str) -> tuple[Floats, str | None]:
    """Return distances or times, in which a ban is infinite, and their unit."""
    column = column._replace(cells=["" if c.casefold() in BANS else c for c in column.cells])
    if role == "time":
        values, unit, _ = read_durations(reader, column, np.nan)
    else:
        values, unit, _ = read_amounts(reader, column, LENGTH_UNITS)
    for row in np.flatnonzero(values < 0).tolist():
        fault = f"{quoted(column.cells[row])} is negative: to ban a leg, leave its cell empty"
        raise reader.sheet.error(row, fault)
    return np.where(np.isnan(values), np.inf, values), unit or unit_in(column, role)


def unit_in(column: Column, role: str) -> str | None:
    return stated_unit(column, TIME_UNITS if role == "time" else LENGTH_UNITS)


def unit_of_square(title: Column, role: str, notes: Notes) -> str | None:
    """Return the unit in a square table's title or corner, and notice one of the other kind."""
    unit = unit_in(title, role)
    other = unit_in(title, "distance" if role == "time" else "time")
    if other and not unit and role == "time":
        raise InputError(
            f"the table is in {other}, so it holds no travel times: give distances as --matrix, "
            "or in the sheet Distances"
        )
    if other in ("s", "min", "h") and not unit:  # the user may want to plan for the least time
        notes.warnings.append(
            f"the table of distances is in {in_words(other)}, which are counted as distances: "
            "give travel times as --durations, or in the sheet Durations"
        )
    return unit


def mirror_triangle(matrix: Floats, is_absent: np.ndarray, notes: Notes) -> bool:
    """Mirror a table that gives each pair in one direction only. Return whether it was one."""
    given = (~is_absent).sum(axis=1) - ~is_absent.diagonal()
    is_triangle = np.array_equal(np.sort(given), np.arange(len(matrix)))
    if not is_triangle or np.triu(is_absent == is_absent.T, 1).any():
        return False
    matrix[is_absent] = matrix.T[is_absent]
    warning = "each leg is given in one direction only, and is taken to be the same in the other"
    if warning not in notes.warnings:
        notes.warnings.append(warning)
    return True
