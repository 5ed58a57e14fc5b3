"""Vehicle types from a table."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError, blaming, in_file, listed, quoted
from ...common.notes import Notes
from ...common.units import KILOMETRES, LENGTH_UNITS, LOAD_UNITS, SECONDS, TIME_NAMES, TIME_UNITS
from ...model.fleet import VehicleType
from ...model.geometry import Floats
from ..columns.columns import NO, YES, without
from ..sheets.amounts import read_limits, read_money, without_no_limit
from ..sheets.cells import CellReader
from ..sheets.sheet import Column
from ..stops.loads import Load
from ..stops.stop_rules import words_in
from ..summary import describe_ignored, describe_roles
from ..times.durations import Durations, TimeScale, in_words, read_durations, shifts_in
from ..times.time_columns import window_columns
from .costs import check_costs, rate_unit
from .vehicle_columns import HEADINGS, VehicleColumns

OPEN_ENDS = ("none", "open", "anywhere")


class StopTerms(NamedTuple):
    """What is settled with the stops, and the vehicles are read in."""

    loads: list[Load]
    clock: TimeScale
    hours: Floats | None  # of each vehicle type, on that clock
    length_unit: str | None
    depots: dict[str, str]  # each depot's id, by any name that means it

    def depot_id(self, role: str, name: str) -> str:
        if name not in self.depots:
            known = listed([*map(quoted, dict.fromkeys(self.depots.values()))])
            raise InputError(f"its {role} {quoted(name)} is not a depot; these are: {known}")
        return self.depots[name]


class VehicleTable:
    """A table of vehicles. Its times and depots are read with the stops', and the rest after."""

    def __init__(self, columns: VehicleColumns, capacities: Sequence[Column]) -> None:
        columns.refuse_unknown(capacities)
        self.sheet, self.title, self.roles, _ = columns
        self.reader = CellReader(self.sheet, [*self.roles.values(), *capacities], [])
        self.units: dict[str, str] = {}
        self.shifts: Durations | None = None
        with in_file(self.title):
            self.sheet.refuse_unread(capacities)
            check_costs(self.roles)
            self.hours, repeated = window_columns(self.reader, self.roles, self.title)
            for row in repeated:
                raise self.sheet.error(
                    row, "a vehicle has one span of hours; breaks are not supported"
                )
            if "max shift" in self.roles:
                column = without_no_limit(self.roles["max shift"])
                self.shifts = read_durations(self.reader, column, np.nan)

    @property
    def bases(self) -> set[str]:
        """What the table calls the depots."""
        names = {*self._cells("start"), *self._cells("end")}
        names.update(*(words_in(cell) for cell in self._cells("reload") if not _is_flag(cell)))
        return {name for name in names if name and name.casefold() not in OPEN_ENDS}

    @property
    def paid_per(self) -> str | None:
        """The unit of time that the time cost states."""
        column = self.roles.get("time cost")
        return rate_unit(column, "time cost") if column else None

    @property
    def paid_per_length(self) -> str | None:
        """The unit of length that the distance cost states."""
        column = self.roles.get("distance cost")
        return rate_unit(column, "distance cost") if column else None

    def vehicle_types(self, terms: StopTerms, notes: Notes) -> list[VehicleType]:
        loads, clock, hours, length_unit, _ = terms
        with in_file(self.title):
            length_unit = length_unit or self._assumed_length_unit(notes)
            numbers = self._limits(length_unit) | self._costs(clock, length_unit)
            numbers |= self._times(clock, hours, notes)
            capacities = {
                load.columns.name: self._capacities(load) for load in loads if load.columns.capacity
            }
            if loads and loads[0].columns.capacity:
                numbers["capacity"] = capacities.pop(loads[0].columns.name)
                for row in np.flatnonzero(np.isnan(numbers["capacity"])).tolist():
                    raise self.sheet.error(row, "the capacity is empty: write a number")
            types: dict[str, VehicleType] = {}
            for row, line in enumerate(self.sheet.lines):
                with blaming(f"{self.sheet.row_word} {line}"):
                    given = {key: v[row] for key, v in numbers.items() if not math.isnan(v[row])}
                    vehicle = self._vehicle(row, given, capacities, terms.depot_id)
                    if types.setdefault(vehicle.name or str(row), vehicle) is not vehicle:
                        raise InputError(
                            f"a second row is called {quoted(vehicle.name)}: rename one"
                        )
        self._describe(loads, notes)
        return list(types.values())

    def _vehicle(
        self,
        row: int,
        numbers: dict[str, Any],
        capacities: dict[str, Floats],
        depot_id: Callable[[str, str], str],
    ) -> VehicleType:
        name, start, end, skills, reload = (
            self._cells(role)[row] for role in ("name", "start", "end", "skills", "reload")
        )
        if "count" in self.roles and "count" not in numbers and len(self.sheet.lines) > 1:
            raise InputError("the count is empty: write a number, 0 for none, or 'unlimited'")
        for load, column in capacities.items():
            if math.isnan(column[row]):
                raise InputError(f"the {load} is empty: write a number, 0 for none, or 'unlimited'")
        is_open = end.casefold() in OPEN_ENDS
        reloads: bool | list[str] = reload.casefold() in YES
        if not _is_flag(reload):
            reloads = [depot_id("reload depot", depot) for depot in words_in(reload)]
        return VehicleType(
            name,
            extra_capacities={load: column[row] for load, column in capacities.items()},
            start=depot_id("start", start) if start else None,
            end=depot_id("end", end) if end and not is_open else None,
            open=is_open,
            skills=words_in(skills),
            reload=reloads,
            **numbers,
        )

    def _cells(self, role: str) -> list[str]:
        return self.roles[role].cells if role in self.roles else [""] * len(self.sheet.lines)

    def _capacities(self, load: Load) -> Floats:
        assert load.columns.capacity
        amounts = read_limits(self.reader, load.columns.capacity, LOAD_UNITS)
        self.units[load.columns.name] = amounts.unit or ""
        return amounts.in_unit(load.unit, "the stops' load is")

    def _assumed_length_unit(self, notes: Notes) -> str | None:
        """Distances without a unit take one for all columns, so that the others convert to it."""
        most = self.roles.get("max distance")
        units = {
            "max distance": read_limits(self.reader, most, LENGTH_UNITS).unit if most else None,
            "distance cost": self.paid_per_length,
        }
        for role, unit in units.items():
            if unit:
                notes.warnings.append(
                    f"the distances have no unit, so they are taken to be in {unit}, like the "
                    f"column {quoted(self.roles[role].heading)}"
                )
                return unit
        return None

    def _limits(self, length_unit: str | None) -> dict[str, Floats]:
        limits = {}
        for role in self.roles.keys() & {"count", "max stops", "max distance"}:
            spellings = LENGTH_UNITS if role == "max distance" else {}
            amounts = read_limits(self.reader, self.roles[role], spellings)
            limits[role.replace(" ", "_")] = amounts.in_unit(length_unit, "the distances are")
            if spellings:
                self.units[role] = amounts.unit or length_unit or ""
        return limits

    def _costs(self, clock: TimeScale, length_unit: str | None) -> dict[str, Floats]:
        roles = self.roles.keys() & {"fixed cost", "distance cost", "time cost"}
        costs = {role: read_money(self.reader, self.roles[role]) for role in roles}
        if "distance cost" in costs:
            per = self.paid_per_length or length_unit
            if per and length_unit:
                costs["distance cost"] *= KILOMETRES[length_unit] / KILOMETRES[per]
            self.units["distance cost"] = f"per {per}" if per else ""
        if "time cost" in costs:
            column, counted = self.roles["time cost"], "h" if clock.on_clock else clock.unit
            per = self.paid_per or counted
            if per and not counted:
                raise InputError(
                    f"the column {quoted(column.heading)} is per {TIME_NAMES[per]}, but the times "
                    "have no unit: state it, as in 'service (min)', or write clock times"
                )
            if per and counted:
                costs["time cost"] *= SECONDS[counted] / SECONDS[per]
            self.units["time cost"] = f"per {TIME_NAMES[per]}" if per else ""
        return {role.replace(" ", "_"): values for role, values in costs.items()}

    def _times(self, clock: TimeScale, hours: Floats | None, notes: Notes) -> dict[str, Floats]:
        times = {}
        if hours is not None:
            times["earliest"], times["latest"] = hours.T
            for role in self.roles.keys() & {"earliest", "latest", "window"}:
                own = self.roles[role].unit(TIME_UNITS) or clock.unit
                self.units[role] = "clock times" if clock.on_clock else in_words(own)
        if self.shifts:
            times["max_shift"] = shifts_in(clock, self.shifts, notes)
            self.units["max shift"] = in_words(self.shifts.unit or clock.unit)
        return times

    def _describe(self, loads: list[Load], notes: Notes) -> None:
        roles = {role: self.roles[role] for role in HEADINGS if role in self.roles}
        for place, load in enumerate(loads):
            if load.columns.capacity:
                role = load.columns.name if place else "capacity"
                roles[role], self.units[role] = load.columns.capacity, self.units[load.columns.name]
        notes.how_read.append(f"Vehicle columns: {describe_roles(roles, self.units)}.")
        unused = without(self.sheet.columns, roles.values())
        notes.how_read += describe_ignored("vehicle columns", unused)
        if "count" not in roles and len(self.sheet.lines) > 1:
            notes.warnings.append(
                "the vehicles have no column 'count', so each row stands for any number of them; "
                "for one vehicle a row, add a count of 1"
            )
        if "distance cost" in roles and not all(cells := roles["distance cost"].cells):
            line = f"{self.sheet.row_word} {self.sheet.lines[cells.index('')]}"
            notes.warnings.append(
                f"the vehicle in {line} has no distance cost, so it is 1; write 0 for none"
            )


def _is_flag(cell: str) -> bool:
    return cell.casefold() in (YES | NO | {"none"}) - {"depot"}
