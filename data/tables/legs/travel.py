"""The distances and the travel times that come with a table of stops."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...common.errors import InputError, counted, in_file
from ...common.notes import Notes
from ...common.speed import Speed
from ...common.units import KILOMETRES
from ...model.geometry import Floats, measure
from ..sheets.sheet import Column, Source
from ..times.durations import Durations, TimeScale, in_words
from .legs import LegMatrix, read_leg_rows, sheet_of_legs
from .square import read_square

SAMPLED_STOPS = 100
LEAST_DETOUR, MOST_DETOUR = 0.9, 10  # of a typical leg, over the straight line


class Travel:
    """`--matrix` and `--durations`. One table of legs may give both."""

    def __init__(self, matrix: Source | None, durations: Source | None) -> None:
        given = {"distance": matrix, "time": durations}
        self.sources = {role: source for role, source in given.items() if source}
        self.sheets = {role: sheet_of_legs(source) for role, source in self.sources.items()}
        self.legs: dict[str, LegMatrix] = {}

    @property
    def columns(self) -> list[Column]:
        return [column for sheet in self.sheets.values() if sheet for column in sheet.columns]

    def unit(self, role: str) -> str | None:
        return self.legs[role].unit if role in self.legs else None

    def read(self, names: Sequence[Sequence[str]], ignore: Sequence[str], notes: Notes) -> None:
        for role, source in self.sources.items():
            with in_file(source.title):
                if sheet := self.sheets[role]:
                    found = read_leg_rows(sheet, names, ignore, notes)
                else:
                    found = {role: read_square(source, role, names, notes)}
                if role not in found:
                    other = "--durations" if role == "distance" else "--matrix"
                    raise InputError(f"there is no column {role}: give this table as {other}")
            for name, legs in found.items():
                if name == role or name not in self.sources:
                    banned = np.isinf(legs.values).sum() if source.is_file else 0
                    bans = f", with {counted(banned, 'banned leg')}" if banned else ""
                    self.legs[name] = legs._replace(
                        how_read=f"{source.title}, {legs.how_read}{bans}"
                    )

    def fields(
        self,
        clock: TimeScale,
        length_unit: str | None,
        points: Floats | None,
        metric: str,
        notes: Notes,
    ) -> dict[str, Any]:
        """Return `matrix` and `durations`, where there are any."""
        fields = {}
        if distances := self.legs.get("distance"):
            fields["matrix"] = distances.values
            notes.how_read.append(
                f"Distances: {distances.how_read} ({distances.unit or 'no unit'})."
            )
            if points is not None and metric == "great-circle":
                _check_detours(distances, length_unit or "km", points, notes)
        if times := self.legs.get("time"):
            fields["durations"] = clock.converted(Durations(times.values, times.unit))
            unit = in_words(times.unit or clock.unit)
            notes.how_read.append(f"Travel times: {times.how_read} ({unit}).")
            if not distances and points is None:
                fields["matrix"] = fields["durations"]
                notes.how_read.append("Distances: none are given, so the travel times stand in.")
            elif distances and distances.unit:
                lengths = _sample(distances.values) * KILOMETRES[distances.unit]
                _check_speed(lengths, times, clock, notes)
            elif points is not None and metric == "great-circle":
                _check_speed(_straight_lines(points), times, clock, notes)
        return fields


def _sample(matrix: Floats) -> Floats:
    return matrix[:SAMPLED_STOPS, :SAMPLED_STOPS]


def _straight_lines(points: Floats) -> Floats:
    return measure("great-circle", points[:SAMPLED_STOPS, None], points[:SAMPLED_STOPS])


def _typical_ratio(values: Any, over: Any) -> float | None:
    """None for a DataFrame whose labels are not the stops'."""
    if not (isinstance(values, np.ndarray) and isinstance(over, np.ndarray)):
        return None
    values, over = _sample(np.atleast_2d(values)), _sample(np.atleast_2d(over))
    if values.shape != over.shape:
        return None
    is_known = np.isfinite(values) & np.isfinite(over) & (over > 0) & (values > 0)
    return (
        float(np.median(np.asarray(values[is_known] / over[is_known]))) if is_known.any() else None
    )


def _check_detours(distances: LegMatrix, unit: str, points: Floats, notes: Notes) -> None:
    detour = _typical_ratio(distances.values, _straight_lines(points) / KILOMETRES[unit])
    if detour and not LEAST_DETOUR <= detour <= MOST_DETOUR:
        notes.warnings.append(
            f"read in {unit}, the distances are {detour:.3g} times the straight lines: state their "
            "unit in the table's corner or heading, as in 'distance (m)'"
        )


def _check_speed(kilometres: Floats, times: LegMatrix, clock: TimeScale, notes: Notes) -> None:
    unit, ratio = times.unit or clock.unit, _typical_ratio(kilometres, times.values)
    if unit and ratio and not (speed := Speed(ratio, "km", unit)).is_plausible:
        notes.warnings.append(
            f"read in {in_words(unit)}, the travel times come to {speed.km_per_hour:.3g} km/h: "
            "state their unit in the table's corner or heading, as in 'time (s)'"
        )
