"""Numbers and angles as people and spreadsheets write them."""

import math
import re
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property

import numpy as np

from ...common.errors import quoted
from ...common.text import half_width
from ...model.geometry import Floats
from .sheet import Column, Sheet

EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a fraction, or over a thousand?
GROUPED = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<gap>[.,\s'\N{RIGHT SINGLE QUOTATION MARK}])\d{3}((?P=gap)\d{3})*+"
    r"((?!(?P=gap))[.,]\d*+)?"
)
FRACTION = re.compile(r"([.,])\d++([eE][-+]?\d++)?$")
ANGLE = re.compile(
    r"(?P<before>[NSEW-]?)\s*+(?P<degrees>[\d.,]++)\s*+[°º]?\s*+"
    r"((?P<minutes>[\d.,]++)\s*+['\N{PRIME}]\s*+((?P<seconds>[\d.,]++)\s*+(\"|''|″)\s*+)?)?"
    r"(?P<after>[NSEW]?)"
)


class CellReader:
    """Reads a sheet's columns. The other numbers in it tell whether 1,234 is a fraction."""

    def __init__(self, sheet: Sheet, numeric: list[Column], angular: list[Column]) -> None:
        self.sheet = sheet
        self.numeric = [*map(_in_half_width, numeric)]
        self.angular = [*map(_in_half_width, angular)]

    def numbers(self, column: Column, empty: float | None = None) -> Floats:
        """Read numbers. Empty cells take the value `empty`; without one they are refused."""
        column = _in_half_width(column)
        used = {cell[-4] for cell in column.cells if EITHER_WAY.fullmatch(cell)}
        mark = self._decimal_mark(column, used) if used else None
        if used <= {mark} and (values := _all_plain(column.cells)) is not None:
            return values
        return self._read(column, lambda cell: _number(cell, mark), empty)

    def degrees(self, column: Column, hemispheres: str) -> Floats:
        """`hemispheres` are the two letters that fit the column: NS or EW."""
        values = _all_plain(column.cells)
        if values is not None:
            return values
        return self._read(column, lambda cell: _angle(cell, hemispheres), None)

    def parsed[Value](self, column: Column, parse: Callable[[str], Value]) -> list[Value | None]:
        """Apply `parse`, whose `ValueError` completes a sentence. Empty cells give None."""
        values: dict[str, Value | None] = {"": None}
        for row, cell in enumerate(column.cells):
            if cell not in values:
                try:
                    values[cell] = parse(unwrapped(cell))
                except ValueError as error:
                    fault = f"{quoted(cell)} in the column {quoted(column.heading)} {error}"
                    raise self.sheet.error(row, fault) from None
        return [values[cell] for cell in column.cells]

    def _read(self, column: Column, parse: Callable[[str], float], empty: float | None) -> Floats:
        if empty is None and "" in column.cells:
            row = column.cells.index("")
            raise self.sheet.error(row, f"the column {quoted(column.heading)} is empty")
        values = self.parsed(column, parse)
        return np.array([empty if value is None else value for value in values], dtype=np.float64)

    def _decimal_mark(self, column: Column, used: set[str]) -> str | None:
        """Return the decimal mark for cells such as 1,234 and 1.234, if that is clear."""
        if self.sheet.in_workbook:  # a stored number has a point and no final zero, unlike text
            is_text = (EITHER_WAY.fullmatch(c) and c.endswith("0") for c in column.cells)
            if used == {"."} and not any(is_text):
                return "."
            return "," if used == {","} and "," in self._marks_in_sheet else None
        if not self.sheet.separator:
            return "."
        shown = _marks_shown(column.cells) or self._marks_in_sheet
        usual = "," if self.sheet.separator == ";" else "."  # semicolons go with decimal commas
        if not shown:
            return usual if used == {usual} else None
        if len(shown) > 1 or (usual in used and usual not in shown):
            return None
        return next(iter(shown))

    @cached_property
    def _marks_in_sheet(self) -> set[str]:
        angles = "".join(cell for column in self.angular for cell in column.cells)
        marks = {mark for mark in ".," if mark in angles}
        return marks.union(*(_marks_shown(column.cells) for column in self.numeric))


def unwrapped(cell: str) -> str:
    """Remove what spreadsheets add to keep a number as text, and make its signs plain."""
    if cell.startswith('="'):
        cell = cell[2:].removesuffix('"')
    return half_width(cell).removeprefix("'").replace("\N{MINUS SIGN}", "-")


def _in_half_width(column: Column) -> Column:
    if all(map(str.isascii, column.cells)):
        return column
    return column._replace(cells=[*map(half_width, column.cells)])


def _all_plain(cells: list[str]) -> Floats | None:
    """Convert a whole column at once if it has nothing but decimal marks to interpret."""
    try:
        values = np.array([cell.replace(",", ".") for cell in cells], dtype=np.float64)
    except ValueError:
        return None
    return values if np.isfinite(values).all() else None


def _marks_shown(cells: list[str]) -> set[str]:
    marks = set()
    for cell in set(cells):
        if not EITHER_WAY.fullmatch(cell) and (fraction := FRACTION.search(cell)):
            is_grouping = cell.count(fraction[1]) > 1
            marks.add({".": ",", ",": "."}[fraction[1]] if is_grouping else fraction[1])
    return marks


def _number(cell: str, decimal_mark: str | None = None) -> float:
    if EITHER_WAY.fullmatch(cell):
        if decimal_mark is None:
            whole, fraction = cell[:-4] + cell[-3:], cell + "0"
            raise ValueError(f"is ambiguous: write {whole} or {fraction}, whichever is meant")
        return float(cell.replace(",", ".") if cell[-4] == decimal_mark else cell[:-4] + cell[-3:])
    if grouped := GROUPED.fullmatch(cell):
        cell = cell.replace(grouped["gap"], "")
    return _plain_number(cell)


def _plain_number(cell: str) -> float:
    with suppress(ValueError):
        if math.isfinite(number := float(cell.replace(",", "."))):
            return number
    raise ValueError("is not a number")


def _angle(cell: str, hemispheres: str) -> float:
    """Read decimal degrees, or 48°05'06"N."""
    if not (match := ANGLE.fullmatch(cell)):
        return _plain_number(cell)
    if match["before"] and match["after"]:
        raise ValueError("gives its sign twice")
    degrees, minutes, seconds = (
        _plain_number(match[part] or "0") for part in ("degrees", "minutes", "seconds")
    )
    if max(minutes, seconds) > 60:
        raise ValueError("has over 60 minutes or seconds")
    mark = match["before"] or match["after"]
    if mark.isalpha() and mark not in hemispheres:
        raise ValueError(f"is not {' or '.join(hemispheres)}: are latitude and longitude swapped?")
    sign = -1 if mark in ("-", "S", "W") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)
