"""Putting a DataFrame of distances or times into the order of the stops, by its labels."""

import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..common.errors import InputError, InputWarning, blaming, listed, quoted


def matched_by_label(
    fields: Mapping[str, Any],
    matrices: Sequence[str],
    per_node: Sequence[str],
    order: Sequence[str] = (),
) -> tuple[dict[str, Any], list[str]]:
    """Return the fields with each labelled matrix and column in one order, and that order.

    Unless it is given, it is the order of `ids`, or else of the labels of `demands`, or else of
    the first matrix.
    """
    matched, order = dict(fields), list(order)
    tables = {name: fields[name] for name in matrices if hasattr(fields.get(name), "columns")}
    if not tables:
        return matched, order
    if not order and fields.get("ids") is not None:
        order = [_text(name) for name in fields["ids"]]
    for name, table in tables.items():
        rows, columns = axis_labels(table, order)
        if rows is None or columns is None:
            continue
        with blaming(name):
            if name == "matrix" and _are_other_names(order, rows, columns):
                order = []
            order = order or _own_order(rows, columns, fields, per_node)
            if not rows == columns == order:
                places = positions_in(order, rows, "row"), positions_in(order, columns, "column")
                matched[name] = table.iloc[places]
    for name in per_node:
        labels = _labels(fields[name].index) if hasattr(fields.get(name), "iloc") else None
        if labels and labels != order and sorted(labels) == sorted(order):
            matched[name] = fields[name].iloc[positions_in(order, labels, "row")]
    return matched, order


def axis_labels(table: Any, order: list[str]) -> tuple[list[str] | None, list[str] | None]:
    """Return the labels of the rows and the columns, or None if they name no stops."""
    rows, columns = [*map(_text, table.index)], [*map(_text, table.columns)]
    # pandas numbers the axes that nobody labelled, with a RangeIndex.
    is_labelled = not (hasattr(table.index, "step") and hasattr(table.columns, "step"))
    if is_labelled and order and {*order} <= {*rows} & {*columns}:
        return rows, columns
    return _beyond_counting(table)


def _beyond_counting(table: Any) -> tuple[list[str] | None, list[str] | None]:
    """An axis that only counts from 0 takes the labels of the other axis."""
    rows, columns = _labels(table.index), _labels(table.columns)
    if len(table.index) != len(table.columns):
        return rows, columns
    numbers = [str(number) for number in range(len(table))]
    if sorted(rows or columns or ()) == sorted(numbers):
        return rows or numbers, columns or numbers
    if rows and columns and set(rows).isdisjoint(columns):  # such as "from A" and "to A"
        return None, None
    return rows or columns, columns or rows


def _labels(axis: Any) -> list[str] | None:
    """Return an axis's labels, unless they only count from 0."""
    labels = [_text(label) for label in axis]
    return None if labels == [str(number) for number in range(len(labels))] else labels


def _text(label: Any) -> str:
    is_whole = isinstance(label, float) and label.is_integer()
    return str(int(label) if is_whole else label).strip()


def _are_other_names(ids: list[str], rows: list[str], columns: list[str]) -> bool:
    """Whether none of the ids is a label, so that they can only be new names for the rows."""
    if len(ids) != len(rows) or {*ids} & {*rows}:
        return False
    if sorted(rows) == sorted(map(str, range(len(rows)))):
        return True
    if rows == columns:
        warnings.warn(
            f"the matrix's labels, such as {quoted(rows[0])}, are none of the stops' ids, "
            "so its rows are taken in the order of the stops",
            InputWarning,
            stacklevel=2,
        )
    return rows == columns


def _own_order(
    rows: list[str], columns: list[str], fields: Mapping[str, Any], per_node: Sequence[str]
) -> list[str]:
    """Find the stops' order without ids, and refuse to guess between two that differ."""
    demands = fields["demands"]
    if hasattr(demands, "iloc") and (labels := _labels(demands.index)) and set(labels) <= set(rows):
        return labels
    if rows == columns:
        return rows
    numbers = [str(number) for number in range(len(rows))]
    if sorted(rows) == sorted(numbers):
        return numbers
    places = positions_in(rows, columns, "column")
    given = [np.array(fields[name], object) for name in per_node if fields.get(name) is not None]
    if places[0] or any(len(v) != len(rows) or (v[places] != v).any() for v in given):
        raise InputError(
            "its rows and its columns are in different orders, so it is unclear which one the "
            "demands follow: give ids, or the demands as a Series with the same labels"
        )
    return rows


def positions_in(order: Sequence[str], labels: Sequence[str | None], axis: str) -> list[int]:
    """Return where each name of `order` stands among the labels of the rows or the columns."""
    uses = Counter(labels)
    if missing := [quoted(name) for name in order if name not in uses]:
        raise InputError(f"it has no {axis} for {listed(missing)}")
    if repeated := [quoted(name) for name in order if uses[name] > 1]:
        raise InputError(f"there is more than one {axis} for {listed(repeated)}")
    place = {name: index for index, name in enumerate(labels)}
    return [place[name] for name in order]
