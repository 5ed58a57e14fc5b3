"""The columns that hold times of day: stops' windows, release times and vehicles' hours."""

import re
from typing import NamedTuple, NoReturn

from ...common.errors import InputError, in_file, quoted
from ...common.text import half_width
from ..columns.roles import Roles
from ..sheets.cells import CellReader, unwrapped
from ..sheets.sheet import Column

ENDS = ("earliest", "latest")
DASHES = r"[-~\N{EN DASH}\N{EM DASH}\N{WAVE DASH}]"
BETWEEN_ENDS = [  # the dashes inside dates must not split a window
    re.compile(rf"\s{DASHES}\s|\b(?:to|bis)\b"),
    re.compile(DASHES),
    re.compile("/"),
]
BRACKETED_PAIR = re.compile(r"[(\[]([^,]*+),([^,]*)[)\]]")
NO_TIME = re.compile(rf"{DASHES}|n/?a|nan|nat|null|none|any ?(time)?|all day", re.IGNORECASE)
BETWEEN_WINDOWS = re.compile(r"[;|&\n]|\s\+\s|\b(?:and|or|und)\b|(?<=[)\]])\s*+,?\s*+(?=[(\[])")
PERHAPS_BETWEEN_WINDOWS = (",", "/", None)  # these also stand inside numbers and dates


class TimeColumns(NamedTuple):
    """A column for the earliest time, the latest, or both."""

    reader: CellReader
    ends: Roles
    title: str = ""  # of their table, unless it is that of the stops

    @property
    def size(self) -> int:
        return len(self.reader.sheet.lines)


class StackedRows(NamedTuple):
    """The rows of several `TimeColumns`, numbered as if they were one table."""

    parts: list[TimeColumns]

    def place(self, row: int) -> str:
        part, row = self._find(row)
        sheet = part.reader.sheet
        return f"{sheet.row_word} {sheet.lines[row]}" + (part.title and f" of {part.title}")

    def cell(self, row: int, end: str) -> str:
        part, row = self._find(row)
        return part.ends[end].cells[row]

    def refuse(self, row: int, message: str) -> NoReturn:
        part, row = self._find(row)
        with in_file(part.title):
            raise part.reader.sheet.error(row, message)

    def _find(self, row: int) -> tuple[TimeColumns, int]:
        for part in self.parts:
            if row < part.size:
                break
            row -= part.size
        return part, row


def time_columns(reader: CellReader, roles: Roles, title: str = "") -> TimeColumns | None:
    """Return the columns `earliest` and `latest`, if there is either."""
    ends = {end: tidied(roles[end]) for end in ENDS if end in roles}
    return TimeColumns(reader, ends, title) if ends else None


def window_columns(
    reader: CellReader, roles: Roles, title: str = ""
) -> tuple[TimeColumns | None, list[int]]:
    """Return the windows, each row's first before any further ones, and the rows of those."""
    if "window" not in roles:
        return time_columns(reader, roles, title), []
    column, sheet = tidied(roles["window"]), reader.sheet
    if roles.keys() & ENDS:
        raise InputError(
            f"time windows are given twice: in {quoted(column.heading)} and in other columns; "
            "leave one out with --ignore"
        )
    windows = {cell: _windows_in(cell) for cell in set(column.cells)}
    firsts, further, owners = [], [], []
    for row, cell in enumerate(column.cells):
        if not windows[cell]:
            raise sheet.error(
                row,
                f"{quoted(cell)} is not a window such as 08:00-12:00, or several such as "
                "08:00-12:00; 14:00-17:00",
            )
        first, *others = windows[cell]
        firsts.append(first)
        further += others
        owners += [row] * len(others)
    ends = {
        end: column._replace(cells=[pair[place].strip() for pair in firsts + further])
        for place, end in enumerate(ENDS)
    }
    longer = sheet._replace(lines=sheet.lines + [sheet.lines[row] for row in owners])
    return TimeColumns(CellReader(longer, reader.numeric, reader.angular), ends, title), owners


def tidied(column: Column) -> Column:
    tidy = {cell: "" if NO_TIME.fullmatch(cell) else unwrapped(cell) for cell in set(column.cells)}
    return column._replace(cells=[tidy[cell] for cell in column.cells])


def _windows_in(cell: str) -> list[list[str]]:
    """Return the two ends of each window, or nothing if the cell has something else."""
    cell = re.sub(r"^[(\[]\s*+([(\[].*[)\]])\s*+[)\]]$", r"\1", half_width(cell))
    windows: list[list[str]] = []
    for piece in [piece.strip() for piece in BETWEEN_WINDOWS.split(cell) if piece.strip()] or ["-"]:
        lists = (piece.split(between) for between in PERHAPS_BETWEEN_WINDOWS)
        several = (parts for parts in lists if all(map(_is_whole_window, parts)))
        windows += map(_ends, next(several, [piece]))
    return windows if all(windows) else []


def _is_whole_window(text: str) -> bool:
    ends = _ends(text.strip())
    return len(ends) == 2 and all(end.strip() for end in ends) and "/" not in text


def _ends(window: str) -> list[str]:
    if pair := BRACKETED_PAIR.fullmatch(window):
        return [part.strip(" '\"") for part in pair.groups()]
    splits = (between.split(window) for between in BETWEEN_ENDS)
    return next((parts for parts in splits if len(parts) == 2), [])
