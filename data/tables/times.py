"""A table's windows and service times, brought into one unit."""

import re
from typing import Any

import numpy as np

from ..errors import figure, quoted
from ..geometry import Floats
from ..notes import Notes
from ..speed import FASTEST, Speed
from ..units import SECONDS, TIME_NAMES, TIME_UNITS
from .cells import CellReader, unwrapped
from .clock import duration_in_minutes
from .columns import Roles
from .sheet import Column
from .windows import NO_TIME, Windows, as_spreadsheet_dates, read_windows, window_columns

SHORTEST_STATED, SHORTEST_ASSUMED, LONGEST = 5, 60, 4 * 3600  # a typical service, in seconds


def read_times(
    reader: CellReader, roles: Roles, depot: int | None, speed: Speed, notes: Notes
) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the instance's fields for times, and in words the unit of each role.

    `speed` is as the user gave it. If that was a bare number, it is in the table's unit of length.
    """
    fields: dict[str, Any] = {}
    units: dict[str, str] = {}
    service, service_unit, is_written_out = None, None, False
    if "service" in roles:
        service, service_unit, is_written_out = _read_service(reader, roles["service"])
    unit, on_clock = service_unit, is_written_out

    if columns := window_columns(reader.sheet, roles):
        windows = read_windows(reader, columns, depot, notes)
        if speed.length_unit and (speed.time_unit or speed.value <= FASTEST):  # not per day
            windows = as_spreadsheet_dates(windows) or windows
        if speed.length_unit and not windows.unit and 0 < windows.given.max(initial=0) <= 1:
            notes.warnings.append(
                "the windows all end by 1, as a spreadsheet's fractions of a day do, but are read "
                "as plain numbers; if they are clock times, write them as 08:30"
            )
        unit = windows.unit or _unstated_unit(windows, service_unit, speed, notes)
        on_clock = windows.on_clock
        _check_windows(windows._replace(unit=unit), columns, depot, notes)
        fields["time_windows"] = np.where(np.isnan(windows.times), [0, np.inf], windows.times)
        fields["start_date"] = windows.start_date
        for role in sorted(roles.keys() & {"earliest", "latest", "window"}):
            own = roles[role].unit(TIME_UNITS) if windows.unit else None
            units[role] = _describe(windows, own or unit)

    if service is not None:
        if service_unit and unit and service_unit != unit:
            service = service * SECONDS[service_unit] / SECONDS[unit]
        fields["service_times"] = service
        units["service"] = _in_words(service_unit or unit)
        if unit:
            _check_service(service * SECONDS[unit], roles["service"], service_unit, unit, notes)
    for role in units:
        if not (is_written_out if role == "service" else on_clock):
            _check_stated_unit(roles[role], units[role], notes)
    return fields | {"clock_times": on_clock, "time_unit": unit}, units


def _read_service(reader: CellReader, column: Column) -> tuple[Floats, str | None, bool]:
    """Return the times, their unit, and whether they are written as `0:15` or `15 min`."""
    cells = ["" if NO_TIME.fullmatch(cell) else unwrapped(cell) for cell in column.cells]
    column = column._replace(cells=cells)
    minutes = {cell: duration_in_minutes(cell) for cell in set(cells)}
    if all(value is None for value in minutes.values()):
        return reader.numbers(column, 0), column.unit(TIME_UNITS), False
    has_no_hours = re.search(r"(?<![h:m])m+:ss", column.label, re.IGNORECASE)

    def parse(cell: str) -> float:
        if (value := 0.0 if cell == "0" else minutes[cell]) is None:
            raise ValueError("is not a duration such as 0:15 or 15 min, as others in it are")
        return value / 60 if has_no_hours and cell.count(":") == 1 else value

    return np.array([value or 0.0 for value in reader.parsed(column, parse)]), "min", True


def _unstated_unit(
    windows: Windows, service_unit: str | None, speed: Speed, notes: Notes
) -> str | None:
    """Windows without a unit share that of the service times, unless they are hours of a day."""
    if service_unit not in ("s", "min") or not 1 < windows.given.max(initial=0) <= 24:
        return service_unit
    per_unit = speed._replace(time_unit=service_unit)
    is_shared = speed.time_unit is None and (not speed.length_unit or per_unit.is_plausible)
    unit = service_unit if is_shared else "h"
    notes.warnings.append(
        f"the windows have no unit and end by 24; they are read as {_in_words(unit)}. "
        "State it in their headings, as in 'latest (h)'"
    )
    return unit


def _check_windows(windows: Windows, columns: Roles, depot: int | None, notes: Notes) -> None:
    has_start = depot is not None and not np.isnan(windows.times[depot, 0])
    if not has_start and (windows.on_clock or windows.are_unix_times):
        when = "midnight" if windows.on_clock else "time 0, which is midnight in 1970"
        notes.warnings.append(
            f"the depot has no opening time, so vehicles leave at {when}: "
            "give it an earliest time in a row of its own"
        )
    if windows.on_clock or not (times := windows.given).size:
        return
    cells = {cell for column in columns.values() for cell in column.cells} - {""}
    fractions = {cell[-2:] if re.fullmatch(r"\d\d?[.,]\d\d", cell) else "" for cell in cells}
    is_dotted = fractions <= {"00", "15", "30", "45"} and fractions - {"00"} and times.max() <= 24
    is_undotted = 1440 < times.max() <= 2400 and np.isin(times % 100, (0, 15, 30, 45, 59)).all()
    if is_dotted or (is_undotted and windows.unit != "s"):
        notes.warnings.append(
            f"times such as {figure(times.max())} are read as plain numbers; "
            "if they are clock times, write them with a colon, as in 08:30"
        )


def _check_stated_unit(column: Column, read_as: str, notes: Notes) -> None:
    bracket = re.search(r"\s[(\[]([^()\[\]]++)[)\]]", column.heading)
    stated = column.unit_below or (bracket[1] if bracket else "")
    if stated and not column.unit(TIME_UNITS) and not read_as.startswith("Unix"):
        notes.warnings.append(
            f"{quoted(stated)} in the heading {quoted(column.heading)} is not a known unit of "
            f"time, so the column is read with {read_as}; write (s), (min) or (h)"
        )


def _check_service(
    seconds: Floats, column: Column, stated: str | None, unit: str, notes: Notes
) -> None:
    if not (seconds > 0).any():
        return
    typical = np.median(seconds[seconds > 0])
    if (SHORTEST_STATED if stated else SHORTEST_ASSUMED) <= typical <= LONGEST:
        if seconds.max() <= 3 * LONGEST:
            return
        typical = seconds.max()
    took = f"{typical / 3600:.3g} hours" if typical > LONGEST else f"{typical:.3g} seconds"
    notes.warnings.append(
        f"a service time of {took} is hardly meant. The column {quoted(column.heading)} is read "
        f"as {_in_words(stated or unit)}; its heading can state another unit: (s), (min) or (h)"
    )


def _describe(windows: Windows, unit: str | None) -> str:
    if windows.on_clock:
        return f"clock times from {windows.start_date}" if windows.start_date else "clock times"
    return f"Unix time in {_in_words(unit)}" if windows.are_unix_times else _in_words(unit)


def _in_words(unit: str | None) -> str:
    return f"{TIME_NAMES[unit]}s" if unit else "no unit"
