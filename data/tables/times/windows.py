"""Time windows, from clock times, dates or plain numbers."""

import re
from datetime import date, timedelta
from itertools import product
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, in_file, quoted
from ...common.notes import Notes
from ...common.units import SECONDS, TIME_UNITS
from ...model.geometry import Floats
from ..columns.roles import Roles
from ..headings.words import words_of
from .clock import CLOCK, DATE_ALONE, DAY, ClockTime, day_numbers, parse_clock_time
from .nights import place_in_days
from .time_columns import ENDS, StackedRows, TimeColumns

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


def read_windows(parts: list[TimeColumns], hours: list[list[int]], notes: Notes) -> Windows:
    """Read all the times of day of a problem on one clock, with their rows one after another.

    The first of `hours` whose rows have a start sets the working day.
    """
    parts = [part._replace(ends=_with_colons(part.ends)) for part in parts]
    cells = {cell for part in parts for column in part.ends.values() for cell in column.cells}
    if any(CLOCK.fullmatch(cell) or DATE_ALONE.fullmatch(cell) for cell in cells):
        return _clock_windows(parts, hours, notes)

    units = [_stated_units(part.ends) for part in parts]
    stated = [unit for of_part in units for unit in of_part.values() if unit]
    unit = min(stated, key=SECONDS.__getitem__, default=None)
    if unit and not any(units[0].values()):
        heading = next(iter(parts[0].ends.values())).heading
        raise InputError(
            f"other times have a unit, but the column {quoted(heading)} has none: state it in "
            "the heading, as in 'latest (min)'"
        )
    blocks = [np.full((part.size, 2), np.nan) for part in parts]
    for part, of_part, block in zip(parts, units, blocks, strict=True):
        for end, column in part.ends.items():
            own = of_part[end] or next(filter(None, of_part.values()), unit)
            with in_file(part.title):
                numbers = part.reader.numbers(column, np.nan)
            block[:, ENDS.index(end)] = numbers * (
                SECONDS[own] / SECONDS[unit] if own and unit else 1
            )
    times = np.vstack(blocks)
    return Windows(times, unit or _unix_unit(times[~np.isnan(times)]))


def _stated_units(ends: Roles) -> dict[str, str | None]:
    if "latest" in ends and "max" in words_of(ends["latest"].heading):  # tw_min, tw_max
        return dict.fromkeys(ends, ends["latest"].unit(TIME_UNITS))
    return {end: column.unit(TIME_UNITS) for end, column in ends.items()}


def as_spreadsheet_dates(windows: Windows) -> Windows | None:
    """Read numbers such as 46090.375 as dates, which is how a spreadsheet stores them."""
    days, (lowest, highest) = windows.given, SPREADSHEET_DAYS
    if windows.unit or not (days % 1).any() or np.ptp(days) > 31:
        return None
    if not lowest <= (first := int(days.min())) <= highest:
        return None
    minutes = np.round((windows.times - first) * DAY)
    return Windows(minutes, "min", True, SPREADSHEET_DAY_ZERO + timedelta(first))


def _clock_windows(parts: list[TimeColumns], hours: list[list[int]], notes: Notes) -> Windows:
    rows = StackedRows(parts)
    parsed: dict[str, list[ClockTime | None]] = {end: [] for end in ENDS}
    for part, end in product(parts, ENDS):
        with in_file(part.title):
            given = part.ends.get(end)
            parsed[end] += (
                part.reader.parsed(given, parse_clock_time) if given else [None] * part.size
            )
    distinct = {time for column in parsed.values() for time in column if time}
    dates = {time.date for time in distinct if time.date}
    days, start_date = day_numbers(dates) if dates else ({}, None)
    if start_date and start_date.year <= 1900:  # a spreadsheet's date for a time that has none
        start_date = None
    is_one_day = not any(days.values())
    zoned = [time for time in distinct if time.zone is not None]
    first = min(zoned, key=lambda time: (days[time.date or ""], time), default=ClockTime(0))
    has_one_zone = all(time.zone == first.zone for time in zoned)

    times = np.full((len(parsed["latest"]), 2), np.nan)
    for end, column in parsed.items():
        for row, time in enumerate(column):
            if time is None:
                continue
            if not (time.date or is_one_day) or (time.zone is None and not has_one_zone):
                lacking = "time zone" if time.date else "date"
                cell = quoted(rows.cell(row, end))
                rows.refuse(row, f"{cell} needs a {lacking}, as the others differ")
            ahead = 0 if time.zone is None else time.zone - (first.zone or 0)
            times[row, ENDS.index(end)] = DAY * days.get(time.date or "", 0) + time.minutes - ahead
    if is_one_day and not all(time.date for time in distinct):
        starting = (group for group in hours if not np.isnan(times[group, 0]).all())
        times = place_in_days(times, next(starting, hours[0]), rows, notes)
    windows = Windows(times, "min", True, start_date)
    if not is_one_day and np.ptp(windows.given) > DAY:
        notes.warnings.append(
            "the windows span more than 24 hours, and each vehicle works one shift in all that "
            "time, with no night's rest; for daily rounds, solve each day on its own"
        )
    return windows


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


def _with_colons(ends: Roles) -> Roles:
    def with_colon(cell: str) -> str:
        return f"{cell[:-2] or 0}:{cell[-2:]:0>2}" if cell.isdecimal() else cell

    if not _are_hhmm(ends):
        return ends
    return {end: c._replace(cells=[*map(with_colon, c.cells)]) for end, c in ends.items()}


def _unix_unit(times: Floats) -> str | None:
    """Tell Unix times by their size. Up to half of them may be far ends that mean no limit."""
    times = times[times != 0]
    if not times.size or (times < 1.01 * times.min()).mean() < 0.5:
        return None
    return next(
        (unit for unit, (low, high) in UNIX_TIMES.items() if low < times.min() < high), None
    )
