"""Reading the user's speed, and converting it to the units of the instance."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .errors import InputError, figure, quoted
from .notes import Notes, TravelNote
from .text import half_width
from .units import KILOMETRES, SECONDS, SPEED_UNITS, TIME_NAMES, split_amounts
from .values import positive_number

SLOWEST, FASTEST = 3, 150  # the plausible average speeds, in km/h
STATE_THE_UNIT = "put it in a heading, as in 'service (min)', or write clock times"


class Speed(NamedTuple):
    value: float
    length_unit: str | None = None
    time_unit: str | None = None

    @property
    def km_per_hour(self) -> float:
        assert self.length_unit and self.time_unit
        return self.value * KILOMETRES[self.length_unit] * 3600 / SECONDS[self.time_unit]

    @property
    def is_plausible(self) -> bool:
        return SLOWEST <= round(self.km_per_hour, 6) <= FASTEST

    def __str__(self) -> str:
        if not (self.length_unit and self.time_unit):
            per = TIME_NAMES.get(self.time_unit or "", "unit of time")
            length = self.length_unit or "distance unit" + "s" * (self.value != 1)
            return f"{figure(self.value)} {length} per {per}"
        text = f"{figure(self.value)} {self.length_unit}/{self.time_unit}".replace("mi/h", "mph")
        return text if text.endswith("km/h") else f"{text} ({self.km_per_hour:.4g} km/h)"


def parse_speed(speed: float | str) -> Speed:
    """Read `30`, `30km/h`, `20 mph` or `8 m/s`."""
    if not isinstance(speed, str):
        return Speed(positive_number("the speed", speed))
    text = half_width(speed).strip().lower()
    if len(amounts := split_amounts(text)) != 1 or not amounts[0][1]:
        return Speed(positive_number("the speed", text))
    [(number, unit)] = amounts
    if unit not in SPEED_UNITS:
        raise InputError(
            f"the speed {quoted(speed)} has an unknown unit: write 30km/h, 20mph or 8m/s"
        )
    return Speed(positive_number("the speed", number), *SPEED_UNITS[unit].split("/"))


def speed_fields(fields: dict[str, Any], length_unit: str | None, notes: Notes) -> dict[str, Any]:
    """Return the instance's `speed` and `time_unit`. `length_unit` is that of its distances."""
    time_unit = "min" if fields.get("clock_times") else fields.get("time_unit")
    if fields.get("durations") is not None:
        if "speed" in fields:
            notes.warnings.append("the travel times are given, so the speed has no effect")
        return {"speed": 1.0, "time_unit": time_unit}
    if "speed" not in fields:
        _check_default(fields, Speed(1, length_unit, time_unit), notes)
        return {"time_unit": time_unit}

    speed = parse_speed(fields["speed"])
    if speed.time_unit is None:
        speed = _with_units(speed.value, fields, length_unit, time_unit, notes)
    elif time_unit is None and has_times(fields):
        raise InputError(
            f"the speed is {speed}, but the times have no unit. In a table, {STATE_THE_UNIT}; "
            "or give --speed as a bare number, in distance per unit of these times"
        )
    elif length_unit is None:
        notes.warnings.append(
            f"the distances have no unit, so they are taken to be in {speed.length_unit}, like the "
            "speed. A table can state it, as in 'x (m)'"
        )
    notes.how_read.append(TravelNote(f"Speed: {speed}."))

    value, time_unit = speed.value, time_unit or speed.time_unit
    if speed.time_unit and time_unit:
        value /= SECONDS[speed.time_unit] / SECONDS[time_unit]
    if speed.length_unit and length_unit:
        value *= KILOMETRES[speed.length_unit] / KILOMETRES[length_unit]
    if speed.length_unit and speed.time_unit and not speed.is_plausible:
        notes.warnings.append(
            f"a speed of {speed} is unlikely: give it with its unit, as in --speed 30km/h"
        )
    return {
        "speed": value,
        "time_unit": time_unit,
        "distance_unit": length_unit or speed.length_unit,
    }


def _with_units(
    value: float,
    fields: dict[str, Any],
    length_unit: str | None,
    time_unit: str | None,
    notes: Notes,
) -> Speed:
    """Decide what a bare number means."""
    literal = Speed(value, length_unit, "h" if fields.get("clock_times") else time_unit)
    if length_unit is None:
        return literal
    usual = Speed(value, "mi" if length_unit in ("mi", "ft") else "km", "h")
    if time_unit is None:
        if not has_times(fields):
            return usual if usual.is_plausible and usual.length_unit == length_unit else literal
        _check_unknown_time_unit(fields, literal, notes)
        return literal
    if not literal.is_plausible:
        return usual if usual.is_plausible or fields["metric"] == "great-circle" else literal
    if usual.is_plausible and usual != literal:
        notes.warnings.append(f"the speed is read as {literal}; if {usual} is meant, write that")
    return literal


def _check_default(fields: dict[str, Any], default: Speed, notes: Notes) -> None:
    """Check that the default speed, one unit of distance per unit of time, can be meant."""
    if fields.get("clock_times"):
        unit = "km/h" if default.length_unit else "distance units per hour"
        raise InputError(
            f"the times count in hours and minutes, so travel needs a --speed, in {unit}, "
            "or times of its own from --durations"
        )
    if not has_times(fields) or not (default.length_unit or notes.how_read):
        return
    if default.length_unit:
        if default.time_unit and "time_windows" in fields and not default.is_plausible:
            raise InputError("the table has time windows, so travel needs a --speed, in km/h")
        notes.warnings.append(f"no --speed is given, so travel is at {default}")
    notes.how_read.append(TravelNote(f"Speed: {default}, the default."))


def _check_unknown_time_unit(fields: dict[str, Any], speed: Speed, notes: Notes) -> None:
    """Warn unless there is a unit of time in which both the speed and the times make sense."""
    service = np.asarray(fields.get("service_times", [0.0]), dtype=float).max()
    windows = np.asarray(fields.get("time_windows", [0.0]), dtype=float)
    latest = windows[np.isfinite(windows)].max(initial=0)
    for unit in ("h", "min", "s"):
        hours = SECONDS[unit] / 3600
        fits = service * hours <= 2 and latest * hours <= 72
        if fits and speed._replace(time_unit=unit).is_plausible:
            return
    notes.warnings.append(
        f"the times have no unit, so the speed is {speed}: if they are minutes, that is "
        f"{speed._replace(time_unit='min').km_per_hour:.6g} km/h. To state their unit, "
        f"{STATE_THE_UNIT}"
    )


def has_times(fields: Mapping[str, Any]) -> bool:
    names = ("time_windows", "service_times", "setup_times", "max_duration", "release_times")
    return any(fields.get(name) is not None for name in names) or any(
        vehicle.has_times for vehicle in fields.get("fleet") or ()
    )
