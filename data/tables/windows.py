"""Time windows, from clock times, dates or plain numbers."""

import re
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from ..errors import InputError, quoted
from ..geometry import Floats
from ..notes import Notes
from ..text import half_width
from ..units import SECONDS, TIME_UNITS
from .cells import CellReader, unwrapped
from .clock import CLOCK, DATE_ALONE, DAY, ClockTime, day_numbers, parse_clock_time
from .columns import Roles
from .headings import words_of
from .nights import place_in_days
from .sheet import Column, Sheet

ENDS = ("earliest", "latest")
DASHES = r"[-~\N{EN DASH}\N{EM DASH}\N{WAVE DASH}]"
BETWEEN_ENDS = [  # the dashes inside dates must not split a window
    re.compile(rf"\s{DASHES}\s|\b(?:to|bis)\b"),
    re.compile(DASHES),
    re.compile("/"),
]
BRACKETED_PAIR = re.compile(r"[(\[]([^,]*+),([^,]*)[)\]]")
NO_TIME = re.compile(rf"{DASHES}|n/?a|nan|nat|null|none|any ?(time)?|all day", re.IGNORECASE)
SPREADSHEET_DAY_ZERO = date(1899, 12, 30)
SPREADSHEET_DAYS = (36526, 73050)  # the years 2000 to 2099
UNIX_TIMES = {"s": (1e9, 4e9), "ms": (1e12, 4e12)}  # the years 2001 to 2096


class Windows(NamedTuple):
    times: Floats  # earliest and latest of each row; NaN where none is given
    unit: str | None
    on_clock: bool = False
    start_date: date | None = None

    @property
    def given(self) -> Floats:
        return self.times[~np.isnan(self.times)]

    @property
    def are_unix_times(self) -> bool:
        return not self.on_clock and self.unit is not None and _unix_unit(self.given) == self.unit


def window_columns(sheet: Sheet, roles: Roles) -> Roles:
    """Return a column for each end that is given, splitting one of `08:00-12:00` in two."""
    if "window" not in roles:
        return {end: _tidied(roles[end]) for end in ENDS if end in roles}
    column = _tidied(roles["window"])
    if roles.keys() & ENDS:
        raise InputError(
            f"time windows are given twice: in {quoted(column.heading)} and in other columns; "
            "leave one out with --ignore"
        )
    pairs = []
    for row, cell in enumerate(column.cells):
        if (pair := _split(cell)) is None:
            raise sheet.error(row, f"{quoted(cell)} is not one window such as 08:00-12:00")
        pairs.append(pair)
    return {
        end: column._replace(cells=[pair[place].strip() for pair in pairs])
        for place, end in enumerate(ENDS)
    }


def read_windows(reader: CellReader, columns: Roles, depot: int | None, notes: Notes) -> Windows:
    if _are_hhmm(columns):
        columns = {end: _with_colons(column) for end, column in columns.items()}
    cells = {cell for column in columns.values() for cell in column.cells}
    if any(CLOCK.fullmatch(cell) or DATE_ALONE.fullmatch(cell) for cell in cells):
        return _clock_windows(reader, columns, depot, notes)

    times = np.full((len(reader.sheet.lines), 2), np.nan)
    units = {end: column.unit(TIME_UNITS) for end, column in columns.items()}
    if "latest" in columns and "max" in words_of(columns["latest"].heading):
        units = {end: columns["latest"].unit(TIME_UNITS) for end in columns}  # tw_min, tw_max
    unit = min(filter(None, units.values()), key=SECONDS.__getitem__, default=None)
    for end, column in columns.items():
        scale = SECONDS[units[end] or unit] / SECONDS[unit] if unit else 1
        times[:, ENDS.index(end)] = reader.numbers(column, np.nan) * scale
    return Windows(times, unit or _unix_unit(times[~np.isnan(times)]))


def as_spreadsheet_dates(windows: Windows) -> Windows | None:
    """Read numbers such as 46090.375, which a spreadsheet leaves of a date that lost its format."""
    days, (lowest, highest) = windows.given, SPREADSHEET_DAYS
    if windows.unit or not (days % 1).any() or np.ptp(days) > 31:
        return None
    if not lowest <= (first := int(days.min())) <= highest:
        return None
    minutes = np.round((windows.times - first) * DAY)
    return Windows(minutes, "min", True, SPREADSHEET_DAY_ZERO + timedelta(first))


def _clock_windows(reader: CellReader, columns: Roles, depot: int | None, notes: Notes) -> Windows:
    parsed = {end: reader.parsed(column, parse_clock_time) for end, column in columns.items()}
    distinct = {time for column in parsed.values() for time in column if time}
    dates = {time.date for time in distinct if time.date}
    days, start_date = day_numbers(dates) if dates else ({}, None)
    if start_date and start_date.year <= 1900:  # a spreadsheet's date for a time that has none
        start_date = None
    is_one_day = not any(days.values())
    zoned = [time for time in distinct if time.zone is not None]
    first = min(zoned, key=lambda time: (days[time.date or ""], time), default=ClockTime(0))
    has_one_zone = all(time.zone == first.zone for time in zoned)

    times = np.full((len(reader.sheet.lines), 2), np.nan)
    for end, column in parsed.items():
        for row, time in enumerate(column):
            if time is None:
                continue
            if not (time.date or is_one_day) or (time.zone is None and not has_one_zone):
                lacking = "time zone" if time.date else "date"
                cell = quoted(columns[end].cells[row])
                raise reader.sheet.error(row, f"{cell} needs a {lacking}, as the others differ")
            ahead = 0 if time.zone is None else time.zone - (first.zone or 0)
            times[row, ENDS.index(end)] = DAY * days.get(time.date or "", 0) + time.minutes - ahead
    if is_one_day and not all(time.date for time in distinct):
        times = place_in_days(times, depot, reader.sheet, notes)
    windows = Windows(times, "min", True, start_date)
    if not is_one_day and np.ptp(windows.given) > DAY:
        notes.warnings.append(
            "the windows span more than 24 hours, and each vehicle makes one trip in all that "
            "time, with no night's rest; for daily rounds, solve each day on its own"
        )
    return windows


def _tidied(column: Column) -> Column:
    tidy = {cell: "" if NO_TIME.fullmatch(cell) else unwrapped(cell) for cell in set(column.cells)}
    return column._replace(cells=[tidy[cell] for cell in column.cells])


def _split(cell: str) -> list[str] | None:
    if pair := BRACKETED_PAIR.fullmatch(cell):
        return [part.strip(" '\"") for part in pair.groups()]
    splits = (between.split(half_width(cell) or "-") for between in BETWEEN_ENDS)
    return next((parts for parts in splits if len(parts) == 2), None)


def _are_hhmm(columns: Roles) -> bool:
    """Whether 0830 is half past eight: the heading says so, or the leading zero does."""
    if any(re.search("hhmm", column.label, re.IGNORECASE) for column in columns.values()):
        return True
    cells = {cell for column in columns.values() for cell in column.cells} - {""}
    return (
        not any(column.unit(TIME_UNITS) for column in columns.values())
        and all(re.fullmatch(r"([01]\d|2[0-4])[0-5]\d", cell) for cell in cells)
        and any(cell.startswith("0") for cell in cells)
    )


def _with_colons(column: Column) -> Column:
    cells = [f"{c[:-2] or 0}:{c[-2:]:0>2}" if c.isdecimal() else c for c in column.cells]
    return column._replace(cells=cells)


def _unix_unit(times: Floats) -> str | None:
    times = times[times != 0]
    fitting = (u for u, (low, high) in UNIX_TIMES.items() if ((low < times) & (times < high)).all())
    return next(fitting, None) if times.size and np.ptp(times) < times.min() / 100 else None
