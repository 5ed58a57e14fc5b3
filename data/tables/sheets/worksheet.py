"""One sheet of a workbook as text, with what its values alone do not tell."""

import re
from collections.abc import Mapping
from datetime import date, datetime, time, timedelta
from typing import Any
from xml.parsers import expat

from ...common.errors import InputError
from ...common.limits import MAX_SHEET_CELLS
from .sheet import Grid, Unread

REFERENCE = re.compile(r"([A-Z]{1,3})(\d{1,9})")
LAST_DAY_OF_TIMES = date(1900, 1, 2)  # 24:00 and beyond are stored as the first days
RECALCULATE = "open the workbook in a spreadsheet, recalculate and save it"

Place = tuple[int, int]  # row and column, from 0


class Markup:
    """What a sheet's XML says of its cells. An error or a formula would otherwise read as empty."""

    def __init__(self, xml: bytes, padded_styles: Mapping[str, int]) -> None:
        self.formulas: dict[Place, str] = {}  # and the type of each one's value
        self.errors: list[Place] = []
        self.digits: dict[Place, int] = {}  # of numbers shown with leading zeros
        self.merged: list[str] = []
        self.hidden_rows: list[int] = []
        self._padded_styles = padded_styles
        self._row = self._column = self._last_row = self._last_column = -1
        self._cell: dict[str, str] = {}
        parser = expat.ParserCreate()
        parser.StartElementHandler = self._start
        parser.Parse(xml, True)
        if (self._last_row + 1) * (self._last_column + 1) > MAX_SHEET_CELLS:
            raise InputError(
                f"its values reach to {cell_name((self._last_row, self._last_column))}, beyond the "
                f"limit of {MAX_SHEET_CELLS:,} cells: delete stray cells, or save it as CSV"
            )

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cell = attributes
            if reference := attributes.get("r"):
                self._row, self._column = _place(reference)
            else:
                self._column += 1
        elif tag in ("v", "is", "f"):
            place = self._row, self._column
            self._last_row = max(self._last_row, self._row)
            self._last_column = max(self._last_column, self._column)
            if tag == "f":
                self.formulas[place] = self._cell.get("t", "n")
            elif self._cell.get("t") == "e":
                self.errors.append(place)
            elif digits := self._padded_styles.get(self._cell.get("s", "")):
                self.digits[place] = digits
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            if attributes.get("hidden") in ("1", "true"):
                self.hidden_rows.append(self._row)
        elif tag == "mergeCell":
            self.merged.append(attributes.get("ref", ""))


def grid_of(values: list[list[Any]], markup: Markup, *, awaits_calculation: bool) -> Grid:
    """Write the cells as a CSV file would hold them, so that both pass the same checks."""
    timed = {at for row in values for at, value in enumerate(row) if type(value) is datetime}
    rows = [[_text(value, at in timed) for at, value in enumerate(row)] for row in values]
    height = max([len(rows), *(row + 1 for row, _ in [*markup.formulas, *markup.errors])])
    width = max([*map(len, rows[:1]), *(at + 1 for _, at in [*markup.formulas, *markup.errors]), 0])
    rows = [row + [""] * (width - len(row)) for row in rows + [[]] * (height - len(rows))]

    def mark(place: Place, shown: str, fault: str) -> None:
        rows[place[0]][place[1]] = cell = Unread(shown)
        cell.fault = f"cell {cell_name(place)} {fault}"

    for (row, at), digits in markup.digits.items():
        if row < height and at < width and rows[row][at].isdecimal():
            rows[row][at] = rows[row][at].zfill(digits)
    # Some libraries store 0 for every formula, and leave the rest to the spreadsheet.
    are_zeros = awaits_calculation and all(rows[r][at] == "0" for r, at in markup.formulas)
    for (row, at), kind in markup.formulas.items():
        if are_zeros or (not rows[row][at] and kind != "str"):
            mark((row, at), "#FORMULA", f"has a formula without a stored value: {RECALCULATE}")
    for place in markup.errors:
        mark(place, "#ERROR", "shows an error, such as #N/A: correct it")
    for first, _, last in (span.partition(":") for span in markup.merged):
        (top, left), (bottom, _) = _place(first), _place(last or first)
        if top < height and left < width and rows[top][left]:
            for row in range(top + 1, min(bottom + 1, height)):
                mark((row, left), "", f"is merged with {first}: give each row its own value")
    return Grid(rows)


def cell_name(place: Place) -> str:
    letters, number = "", place[1] + 1
    while number:
        number, letter = divmod(number - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{place[0] + 1}"


def _place(reference: str) -> Place:
    if not (match := REFERENCE.fullmatch(reference.upper())):
        raise ValueError(f"{reference[:20]!r} is not a cell")
    column = 0
    for letter in match[1]:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


def _text(value: Any, among_times: bool) -> str:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return f"{value:.15g}"  # as many digits as a spreadsheet shows
    if isinstance(value, time):
        value = datetime.combine(date.min, value) - datetime.min
    elif isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment.date() <= LAST_DAY_OF_TIMES:
            value = moment - datetime(1899, 12, 31)
        elif among_times:
            rounded = (moment + timedelta(seconds=0.5)).isoformat(" ", "seconds")
            return rounded.removesuffix(":00")
        else:
            return moment.date().isoformat()
    minutes, seconds = divmod(round(value.total_seconds()), 60)
    clock = f"{minutes // 60:02}:{minutes % 60:02}"
    return f"{clock}:{seconds:02}" if seconds or 0 < minutes < 60 else clock  # 00:05 may be mm:ss
