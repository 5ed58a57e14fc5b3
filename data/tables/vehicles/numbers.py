"""The limits and costs in a table of vehicles, each read by the unit that its field declares."""

import re

import numpy as np

from ...common.errors import InputError, quoted
from ...common.notes import Notes
from ...common.units import KILOMETRES, LENGTH_UNITS, SECONDS, TIME_NAMES
from ...model.declarations import Declaration, Unit
from ...model.geometry import Floats
from ..columns.contents import YES, holds_flags
from ..columns.roles import Roles
from ..headings.vehicles import COSTS, NUMBERS
from ..headings.words import in_brackets
from ..loads.names import NO_UNIT_WORDS
from ..sheets.amounts import read_limits, read_money, without_no_limit
from ..sheets.cells import CellReader
from ..sheets.sheet import Column
from ..times.durations import Durations, TimeScale, in_words, limits_in, read_durations
from .columns import VehicleColumns
from .costs import check_costs, rate_unit


class VehicleNumbers:
    def __init__(self, columns: VehicleColumns, reader: CellReader) -> None:
        self.reader, self.choices = reader, columns.choices
        self.columns: Roles = {r: c for r, c in columns.roles.items() if _declaration(r)}
        self.units: dict[str, str] = {}  # of each role, in words
        check_costs([(each, c) for _, each, c in self._of(*COSTS)], self.choices)
        self.durations: dict[str, Durations] = {
            role: read_durations(reader, without_no_limit(column), np.nan)
            for role, _, column in self._of(Unit.DURATION)
        }

    @property
    def time_unit(self) -> str | None:
        """The unit that a limit on time states, or else a cost of time."""
        limits = ("h" if each.is_written_out else each.unit for each in self.durations.values())
        return next(filter(None, limits), None) or self.paid_per(Unit.MONEY_PER_TIME)

    def paid_per(self, kind: Unit) -> str | None:
        """Return the unit of time or length that a cost of this kind states."""
        return next(
            filter(None, (rate_unit(column, kind) for _, _, column in self._of(kind))), None
        )

    def read(self, clock: TimeScale, length_unit: str | None, notes: Notes) -> dict[str, Floats]:
        """Return the values by the name of their field. An empty cell is NaN."""
        length_unit = length_unit or self._assumed_length_unit(notes)
        numbers: dict[str, Floats] = {}
        for role, each, column in self._of(Unit.COUNT, Unit.DISTANCE, Unit.DURATION, *COSTS):
            if each.unit is Unit.DURATION:
                values = limits_in(clock, self.durations[role], each.title, notes)
                self.units[role] = in_words(self.durations[role].unit or clock.unit)
            elif each.unit is Unit.DISTANCE:
                values = self._distances(role, column, length_unit)
            elif each.unit is Unit.COUNT:
                values = self._counts(column)
            else:
                values = read_money(self.reader, column) * self._rate(
                    role, each, clock, length_unit
                )
            if each.name in numbers:  # a further part of a cost
                values = np.nan_to_num(values) + np.nan_to_num(numbers[each.name])
            numbers[each.name] = values
        return numbers

    def _of(self, *units: Unit) -> list[tuple[str, Declaration, Column]]:
        found = ((role, _declaration(role), column) for role, column in self.columns.items())
        return [(role, each, column) for role, each, column in found if each and each.unit in units]

    def _counts(self, column: Column) -> Floats:
        if holds_flags(column) and any(cell.isalpha() for cell in column.cells):  # available: yes
            return np.array([float(cell.casefold() in YES) for cell in column.cells])
        return read_limits(self.reader, column, {}).values

    def _distances(self, role: str, column: Column, length_unit: str | None) -> Floats:
        amounts = read_limits(self.reader, column, LENGTH_UNITS)
        word = (column.unit_below or in_brackets(column.heading)).casefold()
        if length_unit and not amounts.unit and word.isalpha() and word not in NO_UNIT_WORDS:
            answer = self.choices.stating(f"{role} (UNIT)", column)
            raise self.choices.ask(
                f"the column {quoted(column.heading)} is in {quoted(word)}, which cannot be "
                f"converted to {length_unit}. Say what it is in, such as km or mi, with {answer}",
                answer,
                stand_ins=[self.choices.stating(f"{role} (km)", column)],
            )
        self.units[role] = amounts.unit or length_unit or ""
        return amounts.in_unit(length_unit, "the distances are")

    def _rate(self, role: str, each: Declaration, clock: TimeScale, length: str | None) -> float:
        """Return the factor that makes a cost one per unit of the problem's distances or times."""
        column = self.columns[role]
        if each.unit is Unit.MONEY_PER_DISTANCE:
            per = rate_unit(column, each.unit) or length
            self.units[role] = f"per {per}" if per else ""
            return KILOMETRES[length] / KILOMETRES[per] if per and length else 1
        if each.unit is not Unit.MONEY_PER_TIME:
            return 1
        counted = "h" if clock.on_clock else clock.unit
        per = rate_unit(column, each.unit) or counted
        if per and not counted:
            raise InputError(
                f"the column {quoted(column.heading)} is per {TIME_NAMES[per]}, but the times "
                "have no unit: state it, as in 'service (min)', or write clock times"
            )
        self.units[role] = f"per {TIME_NAMES[per]}" if per else ""
        return SECONDS[counted] / SECONDS[per] if per and counted else 1

    def _assumed_length_unit(self, notes: Notes) -> str | None:
        """Distances without a unit take one for all columns, so that the others convert to it."""
        limits = [
            (read_limits(self.reader, c, LENGTH_UNITS).unit, c) for *_, c in self._of(Unit.DISTANCE)
        ]
        kind = Unit.MONEY_PER_DISTANCE
        for unit, column in [*limits, *((rate_unit(c, kind), c) for *_, c in self._of(kind))]:
            if unit:
                notes.warnings.append(
                    f"the distances have no unit, so they are taken to be in {unit}, like the "
                    f"column {quoted(column.heading)}"
                )
                return unit
        return None


def _declaration(role: str) -> Declaration | None:
    return NUMBERS.get(re.sub(r" \d+$", "", role))
