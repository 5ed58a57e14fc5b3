"""The distances and the travel times that come with a table of stops."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...common.errors import InputError, counted, in_file
from ...common.ids import loose_id
from ...common.limits import check_size
from ...common.notes import Notes
from ...common.speed import Speed
from ...common.units import KILOMETRES
from ...model.geometry import Floats, measure
from ..times.durations import Durations, TimeScale, in_words
from .columns import LegTable, leg_roles
from .legs import LegMatrix, read_leg_rows
from .square import labels_of_square, read_square

SAMPLED_STOPS = 100
LEAST_DETOUR, MOST_DETOUR = 0.9, 10  # of a typical leg, over the straight line


class Travel:
    """`--matrix` and `--durations`. One table of legs may give both."""

    def __init__(self, tables: Mapping[str, LegTable]) -> None:
        """`tables` are those for the `distance` and for the `time`."""
        self.tables = tables
        self.roles = {
            role: leg_roles(sheet, role, choices)
            for role, (_, sheet, choices) in tables.items()
            if sheet
        }
        self.legs: dict[str, LegMatrix] = {}

    @cached_property
    def labels(self) -> set[str] | None:
        """The labels of the first table, which may be empty. None if no table is given."""
        for role, table in self.tables.items():
            if role not in self.roles:
                return labels_of_square(table.source)[0]
            ends = [self.roles[role][end] for end in ("from", "to") if end in self.roles[role]]
            return {cell for column in ends for cell in column.cells} - {""}
        return None

    def unit(self, role: str) -> str | None:
        return self.legs[role].unit if role in self.legs else None

    def read(
        self, names: Sequence[Sequence[str]], places: Sequence[str] | None, notes: Notes
    ) -> None:
        """Match the tables to the stops' `places` if there are any, or else to their `names`."""
        if places and self.tables:
            order = self._order_of(places)
            position = {loose_id(place): at for at, place in enumerate(order)}
            names, at = [order], [position[loose_id(place)] for place in places]
            check_size(len(places) - 1, has_matrix=True)
        for role, (source, sheet, _) in self.tables.items():
            with in_file(source.title):
                if sheet:
                    found = read_leg_rows(sheet, self.roles[role], names, notes)
                else:
                    found = {role: read_square(source, role, names, notes)}
                if role not in found:
                    other = "--durations" if role == "distance" else "--matrix"
                    raise InputError(f"there is no column {role}: give this table as {other}")
                for name, legs in found.items():
                    if name != role and name in self.tables:
                        continue
                    banned = np.isinf(legs.values).sum() if source.is_file else 0
                    bans = f", with {counted(banned, 'banned leg')}" if banned else ""
                    values = _for_each_stop(legs.values, len(order), at) if places else legs.values
                    self.legs[name] = LegMatrix(
                        values, legs.unit, f"{source.title}, {legs.how_read}{bans}"
                    )

    def _order_of(self, places: Sequence[str]) -> list[str]:
        """Beside a matrix without labels, places are the numbers of its rows, from 0 or from 1."""
        distinct = list({loose_id(place): place for place in places}.values())
        if self.labels or not all(place.isdecimal() for place in distinct):
            return distinct
        size = labels_of_square(next(iter(self.tables.values())).source)[1]
        numbers = {*map(int, distinct)}
        first = int(0 not in numbers)
        if max(numbers) >= first + size or (first and size not in numbers):
            raise InputError(
                f"the places run from {min(numbers)} to {max(numbers)}, but the matrix has "
                f"{size} rows without labels: write the places above and beside it"
            )
        return [str(first + row) for row in range(size)]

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


def _for_each_stop(values: Any, size: int, places: list[int]) -> Floats:
    if not isinstance(values, np.ndarray) or values.shape != (size, size):
        raise InputError(f"expected a row and a column for each of the stops' {size} places")
    return values[np.ix_(places, places)]


def _sample(matrix: Floats) -> Floats:
    return matrix[:SAMPLED_STOPS, :SAMPLED_STOPS]


def _straight_lines(points: Floats) -> Floats:
    return measure("great-circle", points[:SAMPLED_STOPS, None], points[:SAMPLED_STOPS])


def _typical_ratio(values: Any, over: Any) -> float | None:
    """Return the median ratio of two matrices, or None if they cannot be compared."""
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
