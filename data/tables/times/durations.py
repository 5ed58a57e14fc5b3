"""Lengths of time, such as a service or a shift, and the unit in which a problem counts them."""

import re
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, figure, quoted
from ...common.notes import Notes
from ...common.text import half_width
from ...common.units import SECONDS, TIME_NAMES, TIME_UNITS
from ...common.values import positive_number
from ...model.geometry import Floats
from ..sheets.cells import CellReader
from ..sheets.sheet import Column, is_number
from .clock import duration_in_minutes
from .time_columns import tidied

HOURS_IN_A_DAY = 24
PER_DAY = re.compile(r"(/|per|a\b)[\s_]*+day", re.IGNORECASE)  # `max hours per day` is in hours


class Durations(NamedTuple):
    values: Floats
    unit: str | None
    is_written_out: bool = False  # as `0:15` or `15 min`


class TimeScale(NamedTuple):
    """How a problem counts time."""

    unit: str | None = None
    on_clock: bool = False

    def converted(self, durations: Durations) -> Floats:
        """Convert to the problem's unit. Durations without a unit are taken to be in it."""
        if durations.unit and self.unit and durations.unit != self.unit:
            return durations.values * SECONDS[durations.unit] / SECONDS[self.unit]
        return durations.values


def read_durations(reader: CellReader, column: Column, empty: float) -> Durations:
    column = tidied(column)
    stated_unit = column._replace(heading=PER_DAY.sub(" ", column.heading)).unit(TIME_UNITS)
    minutes = {cell: duration_in_minutes(cell) for cell in set(column.cells)}
    if all(value is None for value in minutes.values()):
        return Durations(reader.numbers(column, empty), stated_unit)
    has_no_hours = re.search(r"(?<![h:m])m+:ss", column.label, re.IGNORECASE)

    def parse(cell: str) -> float:
        if (value := 0.0 if cell == "0" else minutes[cell]) is None:
            raise ValueError("is not a duration such as 0:15 or 15 min, as others in it are")
        return value / 60 if has_no_hours and cell.count(":") == 1 else value

    values = [empty if value is None else value for value in reader.parsed(column, parse)]
    return Durations(np.array(values), "min", is_written_out=True)


def parse_shift(shift: float | str) -> Durations:
    """Read `--max-shift`."""
    text = half_width(str(shift)).strip()
    minutes = duration_in_minutes(text)
    if minutes is None and not is_number(text):
        raise InputError(f"--max-shift takes a time such as 8h, 7:30 or 450, not {quoted(shift)}")
    value = np.array([positive_number("--max-shift", text if minutes is None else minutes)])
    return Durations(value, None) if minutes is None else Durations(value, "min", True)


def limits_in(clock: TimeScale, limits: Durations, title: str, notes: Notes) -> Floats:
    """Convert a limit such as the longest shift. A bare 8 among minutes is more likely hours."""
    longest = np.nanmax(limits.values, initial=0)
    if not limits.unit and clock.unit in ("s", "min") and 0 < longest <= HOURS_IN_A_DAY:
        doubt = (
            f"a {title} of {figure(longest)} has no unit, and other times are in "
            f"{in_words(clock.unit)}: write {figure(longest)}h if hours are meant"
        )
        if clock.on_clock:
            raise InputError(f"{doubt}, or else {figure(longest)}min")
        notes.warnings.append(doubt)
    if limits.unit and not clock.unit:
        raise InputError(f"the {title} has a unit, but other times have none: give a bare number")
    return clock.converted(limits)


def in_words(unit: str | None) -> str:
    return f"{TIME_NAMES[unit]}s" if unit else "no unit"
