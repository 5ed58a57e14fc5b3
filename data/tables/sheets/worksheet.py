"""One sheet of a workbook as text, as a CSV file would hold it, so both pass the same checks."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from itertools import pairwise, product
from typing import Any, NamedTuple

from ...common.clock import clock_text
from ...common.errors import InputError, listed
from ...common.limits import MAX_SHEET_CELLS
from .markup import CellRange, Markup, Place, cell_name, column_name
from .number_formats import FormattedNumber, NumberFormat
from .sheet import TITLE_ROWS, Grid, Unread

DAY_ZERO = datetime(1899, 12, 30)  # from which most workbooks count dates
DAYS_OF_TIMES = 3  # 24:00 and beyond are stored as the calendar's first days
LAST_DAY = 2_950_000  # in the year 9976
WIDEST_GAP = 26  # empty columns that are kept between two filled ones
RECALCULATE = "open the workbook in a spreadsheet, recalculate and save it"


class BookSettings(NamedTuple):
    formats: Mapping[int, NumberFormat]  # by style, unless it is General
    day_zero: datetime
    awaits_calculation: bool


class Worksheet:
    """Holds only the rows and columns that are filled, however far apart they are."""

    def __init__(self, markup: Markup, values: Iterable[Any], settings: BookSettings) -> None:
        """`values` are those of the markup's filled cells."""
        self._markup, self._settings = markup, settings
        self._rows, self._columns, self._strays = _extent(markup)
        if len(self._rows) * len(self._columns) > MAX_SHEET_CELLS:
            raise InputError(
                f"its {len(self._rows):,} rows and {len(self._columns):,} columns exceed the limit "
                f"of {MAX_SHEET_CELLS:,} cells: save it as CSV"
            )
        self._cells = {row: [""] * len(self._columns) for row in self._rows}
        self._index_of = {column: index for index, column in enumerate(self._columns)}
        self._write(values)
        self._mark_formulas()
        for place in markup.errors:
            self._mark(place, "#ERROR", "shows an error, such as #N/A: correct it")
        for merged in markup.merged:
            self._mark_merged(merged)

    @property
    def grid(self) -> Grid:
        return Grid(list(self._cells.values()), [row + 1 for row in self._rows])

    def oddities(self) -> list[str]:
        """Say what is read although it does not show, and what shows but is not read."""
        rows = [str(row + 1) for row in self._markup.hidden_rows if any(self._cells.get(row, ()))]
        columns = [
            column_name(column)
            for hidden in self._markup.hidden_columns
            for column in _within(self._columns, hidden)
            if any(cells[self._index_of[column]] for cells in self._cells.values())
        ]
        found = {
            "hidden rows, which count too": rows,
            "hidden columns, which count too": columns,
            "cells far from its table, which are not read": [*map(cell_name, self._strays)],
        }
        return [f"has {what}: {listed(names)}" for what, names in found.items() if names]

    def _write(self, values: Iterable[Any]) -> None:
        markup, formats = self._markup, self._settings.formats
        moments: dict[Place, datetime] = {}
        for row, column, style, value in zip(
            markup.rows, markup.columns, markup.styles, values, strict=False
        ):
            if row not in self._cells:
                continue
            if isinstance(cell := self._read(value, formats.get(style)), str):
                self._cells[row][self._index_of[column]] = cell
            elif cell:
                moments[row, column] = cell
            else:
                self._mark((row, column), "#ERROR", "has a date or a time that is out of range")
        # Midnight is a time only in a column that has other times.
        timed = {column for (_, column), moment in moments.items() if moment.time() != time()}
        for (row, column), moment in moments.items():
            text = moment.isoformat(" ", "seconds").removesuffix(":00")
            self._cells[row][self._index_of[column]] = text if column in timed else text[:10]

    def _read(self, value: Any, form: NumberFormat | None) -> str | datetime | None:
        if isinstance(value, str):
            return value.strip()
        if isinstance(value, bool):
            return str(value).upper()
        if not isinstance(value, int | float):
            return _written_time(value)
        return read_number(value, form, self._settings.day_zero)

    def _mark_formulas(self) -> None:
        """Some libraries store 0 for a formula, and ask the spreadsheet to calculate it."""
        formulas, awaits = self._markup.formulas, self._settings.awaits_calculation
        spilled = [place for cells in self._markup.array_formulas for place in self._places(cells)]
        for place in [*formulas, *(spilled if awaits else ())]:
            text = self._at(place)
            is_zero = bool(text) and not text.strip("0:")
            if (awaits and is_zero) or not (text or formulas.get(place, True)):
                self._mark(
                    place, "#FORMULA", f"has a formula without a stored value: {RECALCULATE}"
                )

    def _mark_merged(self, merged: CellRange) -> None:
        """Which of the cells the value is meant for is unknown, so none of the others is empty."""
        if not (value := self._at(merged.corner)):
            return
        fault = f"is merged with {cell_name(merged.corner)}: give each cell its own value"
        for place in self._places(merged):
            if place != merged.corner and (cell := self._mark(place, "", fault)) is not None:
                cell.above = value if place[1] == merged.corner[1] else ""
                cell.beside = value if place[0] == merged.corner[0] else ""

    def _places(self, cells: CellRange) -> Iterator[Place]:
        return product(_within(self._rows, cells.rows), _within(self._columns, cells.columns))

    def _at(self, place: Place) -> str:
        row, column = place
        is_kept = row in self._cells and column in self._index_of
        return self._cells[row][self._index_of[column]] if is_kept else ""

    def _mark(self, place: Place, text: str, fault: str) -> Unread | None:
        if place[0] not in self._cells:
            return None
        self._cells[place[0]][self._index_of[place[1]]] = cell = Unread(text)
        cell.fault = f"cell {cell_name(place)} {fault}"
        return cell


def read_number(
    value: float, form: NumberFormat | None, day_zero: datetime
) -> str | datetime | None:
    """Return the text or the date that a number stands for, or None if no calendar has it."""
    if form is None or not math.isfinite(value):
        return f"{value:.15g}"  # as many digits as a spreadsheet shows
    if not form.is_time:
        return FormattedNumber.of(value, form)
    if not 0 <= value < LAST_DAY:
        return None
    elapsed = timedelta(seconds=round(value * 24 * 3600))
    return day_zero + elapsed if value >= DAYS_OF_TIMES and not form.is_elapsed else _clock(elapsed)


def _extent(markup: Markup) -> tuple[list[int], list[int], list[Place]]:
    """Return the rows and the columns to keep, and the stray cells.

    A cell is stray if it lies below the table, and no cell of its row is under a heading.
    """
    filled = sorted(set(markup.rows))
    gaps = (row for row, below in pairwise(filled) if below - row > TITLE_ROWS)
    last = next(gaps, None)
    columns, strays = set(markup.columns), []
    if last is not None:
        places = list(zip(markup.rows, markup.columns, strict=True))
        headed = {column for row, column in places if row <= last}
        rows = {row for row, column in places if column in headed}
        filled, strays = sorted(rows), [place for place in places if place[0] not in rows]
        columns = {column for row, column in places if row in rows}
    kept_rows = {*filled, *range(min(max(filled, default=0), TITLE_ROWS))}
    for left, right in pairwise([-1, *sorted(columns)]):
        columns.update(range(left + 1, right) if right - left <= WIDEST_GAP else ())
    return sorted(kept_rows), sorted(columns), strays


def _within(numbers: list[int], wanted: range) -> list[int]:
    return numbers[bisect_left(numbers, wanted.start) : bisect_left(numbers, wanted.stop)]


def _written_time(value: date | time | timedelta) -> str | datetime:
    """Strict workbooks store dates and times as text, which comes parsed."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    if isinstance(value, timedelta):
        return _clock(value)
    return value if isinstance(value, datetime) else datetime.combine(value, time())


def _clock(elapsed: timedelta) -> str:
    minutes = round(elapsed.total_seconds()) / 60
    return clock_text(minutes, with_seconds=0 < minutes < 60)  # 00:05 could be read as mm:ss
