"""All the times of a problem's tables, brought into one unit."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError, figure, quoted
from ...common.notes import Notes
from ...common.speed import FASTEST, STATE_THE_UNIT, Speed
from ...common.units import SECONDS, TIME_UNITS
from ...model.geometry import Floats
from ..columns.roles import Roles
from ..sheets.cells import CellReader
from ..sheets.sheet import Column
from .durations import Durations, TimeScale, in_words, read_durations
from .time_columns import TimeColumns, time_columns, window_columns
from .windows import Windows, as_spreadsheet_dates, read_windows

SHORTEST_STATED, SHORTEST_ASSUMED, LONGEST = 5, 60, 4 * 3600  # a typical service, in seconds


class OtherTimes(NamedTuple):
    """What the tables of vehicles, depots and legs say about time."""

    windows: Mapping[str, TimeColumns | None] = {}  # `depots`, the vehicles' `hours`, and `breaks`
    stays: Sequence[Durations] = ()  # loading times and breaks
    fleet_unit: str | None = None  # of the longest shifts, or else of the time costs
    travel_unit: str | None = None


class TableTimes(NamedTuple):
    fields: dict[str, Any]  # of the instance
    units: dict[str, str]  # of each role, in words
    clock: TimeScale
    windows: dict[str, Floats]  # as named in `OtherTimes`; NaN where an end is not given


def read_times(
    reader: CellReader,
    roles: Roles,
    depots: list[int],
    speed: Speed,
    others: OtherTimes,
    notes: Notes,
) -> TableTimes:
    """Read the times of all tables. `speed` helps to tell their unit where none is stated."""
    fields: dict[str, Any] = {}
    units: dict[str, str] = {}
    service = read_durations(reader, roles["service"], 0) if "service" in roles else None
    stays = [stay for stay in (service, *others.stays) if stay and stay.unit]
    shared_unit = (
        (service and service.unit) or others.travel_unit or (stays[0].unit if stays else None)
    )
    clock = TimeScale(
        shared_unit, shared_unit == "min" and any(s.is_written_out for s in stays[:1])
    )

    of_stops, owners = window_columns(reader, roles)
    releases = time_columns(reader, {"earliest": roles["release"]} if "release" in roles else {})
    is_reported = "done at" in roles and any(roles["done at"].cells)
    reports = time_columns(reader, {"earliest": roles["done at"]} if is_reported else {})
    parts = {"windows": of_stops, "releases": releases, **others.windows, "reports": reports}
    blocks: dict[str, Floats] = {}
    if given := {name: part for name, part in parts.items() if part}:
        windows, blocks = _read_together(given, depots, speed, notes)
        clock = TimeScale(
            windows.unit or _unstated_unit(windows, shared_unit, speed, notes), windows.on_clock
        )
        _check_windows(windows._replace(unit=clock.unit), given, blocks, depots, notes)
        fields["start_date"] = windows.start_date
        for role in sorted(roles.keys() & {"earliest", "latest", "window", "release", "done at"}):
            own = roles[role].unit(TIME_UNITS) if windows.unit else None
            units[role] = _describe(windows, own or clock.unit)
    if clock.unit is None and others.fleet_unit:
        clock = _clock_of_fleet(others.fleet_unit, has_windows=bool(given))
    if "windows" in blocks:
        fields |= _window_fields(blocks["windows"], owners)
    if "releases" in blocks:
        fields["release_times"] = np.nan_to_num(blocks["releases"][:, 0])
    if "reports" in blocks:
        fields["done_at"] = blocks["reports"][:, 0]

    if service:
        fields["service_times"] = clock.converted(service)
        units["service"] = in_words(service.unit or clock.unit)
        if clock.unit:
            seconds = fields["service_times"] * SECONDS[clock.unit]
            _check_service(seconds, roles["service"], service.unit, clock.unit, notes)
    for role in units:
        if not (service.is_written_out if service and role == "service" else clock.on_clock):
            _check_stated_unit(roles[role], units[role], notes)
    fields |= {"clock_times": clock.on_clock, "time_unit": clock.unit}
    return TableTimes(fields, units, clock, blocks)


def _read_together(
    parts: dict[str, TimeColumns], depots: list[int], speed: Speed, notes: Notes
) -> tuple[Windows, dict[str, Floats]]:
    """Return all the times of day, and the rows of each part."""
    bounds = np.cumsum([part.size for part in parts.values()])
    rows = {
        name: range(end - parts[name].size, end) for name, end in zip(parts, bounds, strict=True)
    }
    own_depots = depots if "windows" in parts else []
    hours = [[*own_depots, *rows.get("depots", ())], [*rows.get("hours", ())]]
    windows = read_windows(list(parts.values()), hours, notes)
    if speed.length_unit and (speed.time_unit or speed.value <= FASTEST):  # a larger one is per day
        windows = as_spreadsheet_dates(windows) or windows
    if speed.length_unit and not windows.unit and 0 < windows.given.max(initial=0) <= 1:
        notes.warnings.append(
            "the windows all end by 1, as a spreadsheet's fractions of a day do, but are read "
            "as plain numbers; if they are clock times, write them as 08:30"
        )
    return windows, dict(zip(parts, np.split(windows.times, bounds[:-1]), strict=True))


def _window_fields(times: Floats, owners: list[int]) -> dict[str, Any]:
    """The last rows of `times` are the further windows of `owners`."""
    windows = np.where(np.isnan(times), [0, np.inf], times)
    stops = len(windows) - len(owners)
    further: list[list[list[float]]] = [[] for _ in range(stops if owners else 0)]
    for row, window in zip(owners, windows[stops:].tolist(), strict=True):
        further[row].append(window)
    return {"time_windows": windows[:stops]} | ({"extra_windows": further} if owners else {})


def _clock_of_fleet(unit: str, *, has_windows: bool) -> TimeScale:
    """Take the unit from the vehicles. A shift in hours does not put other times in hours."""
    if unit not in ("h", "d"):
        return TimeScale(unit)
    if has_windows:
        raise InputError(
            f"the vehicles' times have a unit, but the windows have none: {STATE_THE_UNIT}"
        )
    return TimeScale("min", on_clock=True)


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
        f"the windows have no unit and end by 24; they are read as {in_words(unit)}. "
        "State it in their headings, as in 'latest (h)'"
    )
    return unit


def _check_windows(
    windows: Windows,
    parts: dict[str, TimeColumns],
    blocks: dict[str, Floats],
    depots: list[int],
    notes: Notes,
) -> None:
    openings = [blocks["windows"][depots, 0]] if "windows" in blocks and depots else []
    openings += [blocks[name][:, 0] for name in ("depots", "hours") if name in blocks]
    has_start = any(not np.isnan(times).any() for times in openings)
    if not has_start and (windows.on_clock or windows.are_unix_times):
        when = "midnight" if windows.on_clock else "time 0, which is midnight in 1970"
        notes.warnings.append(
            f"the depot has no opening time, so vehicles leave at {when}: "
            "give the depot or the vehicles an earliest time"
        )
    if windows.on_clock or not (times := windows.given).size:
        return
    columns = [column for part in parts.values() for column in part.ends.values()]
    cells = {cell for column in columns for cell in column.cells} - {""}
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
    short = "1 second" if math.isclose(typical, 1) else f"{typical:.3g} seconds"
    took = f"{typical / 3600:.3g} hours" if typical > LONGEST else short
    notes.warnings.append(
        f"a service time of {took} is unlikely. The column {quoted(column.heading)} is read "
        f"as {in_words(stated or unit)}; its heading can state another unit: (s), (min) or (h)"
    )


def _describe(windows: Windows, unit: str | None) -> str:
    if windows.on_clock:
        return f"clock times from {windows.start_date}" if windows.start_date else "clock times"
    return f"Unix time in {in_words(unit)}" if windows.are_unix_times else in_words(unit)
