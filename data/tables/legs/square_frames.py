"""A square DataFrame or array of distances or times, brought into the form of one from a file."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from ...common.errors import InputError
from ...common.notes import Notes
from ...common.values import as_floats
from ...model.matrix_labels import axis_labels
from ..sheets.sheet import Column, is_dataframe
from .legs import LegMatrix, mirror_triangle, places_in, unit_of_square

HOW_READ = "a square table"


def read_frame(table: Any, role: str, names: Sequence[Sequence[str]], notes: Notes) -> LegMatrix:
    """Labels that are not the stops', and a wrong shape, are left for `Instance` to judge."""
    unit, is_ordered = None, not is_dataframe(table)
    if is_dataframe(table):
        if hasattr(table.index, "step") and table.shape[1] == len(table) + 1:
            table = table.set_index(table.columns[0])
        corner = " ".join(str(axis.name) for axis in table.axes if axis.name is not None)
        unit = unit_of_square(Column(corner, []), role, notes)
        rows, columns = axis_labels(table, list(names[0]))
        is_ordered = rows is None or columns is None
        if rows is not None and columns is not None:
            with suppress(InputError):
                places = places_in(rows, names, "row"), places_in(columns, names, "column")
                table, is_ordered = table.iloc[places], True
    if role == "time" and _holds_durations(table):
        table, unit = table / np.timedelta64(1, "m"), "min"
    if not is_ordered:
        return LegMatrix(table, unit, HOW_READ)
    matrix = as_floats(f"the {role}s", table)
    if matrix.shape == (len(names[0]),) * 2:
        np.fill_diagonal(matrix, 0)
        mirror_triangle(matrix, np.isnan(matrix), notes)
    return LegMatrix(matrix, unit, HOW_READ)


def _holds_durations(table: Any) -> bool:
    if is_dataframe(table):
        return all(dtype.kind == "m" for dtype in table.dtypes)
    return isinstance(table, np.ndarray) and table.dtype.kind == "m"
