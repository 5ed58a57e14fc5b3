"""Vehicle types from a table."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError, blaming, in_file, quoted
from ...common.limits import MAX_VEHICLE_TYPES, check_count
from ...common.notes import Notes
from ...common.units import TIME_UNITS
from ...model.fleet import VehicleType
from ...model.geometry import Floats
from ..columns.contents import words_in
from ..columns.coordinates import ANGLE_ROLES
from ..columns.roles import describe_ignored, describe_roles, without
from ..depots.depots import Depots
from ..headings.vehicles import HEADINGS
from ..loads.amounts import Load, in_unit_of, read_load_amounts
from ..sheets.cells import CellReader
from ..sheets.sheet import Column
from ..times.durations import TimeScale, in_words
from ..times.time_columns import window_columns
from .bases import read_bases
from .breaks import BreakColumns
from .columns import VehicleColumns
from .identities import Identities
from .numbers import VehicleNumbers

MANY_TIMES_THE_LOAD = 50


class StopTerms(NamedTuple):
    """What is settled with the stops, and the vehicles are read in."""

    loads: list[Load]
    clock: TimeScale
    windows: Mapping[str, Floats]  # the vehicles' `hours` and `breaks`, on that clock
    length_unit: str | None
    speed_factors: Floats | None = None


class VehicleTable:
    """A table of vehicles. Its times and depots are read with the stops', and the rest after."""

    def __init__(
        self, columns: VehicleColumns, identities: Identities, capacities: Sequence[Column]
    ) -> None:
        self.columns, self.identities = columns, identities
        self.sheet, self.roles, self.title = columns.sheet, columns.roles, columns.choices.title
        angular = [column for role, column in self.roles.items() if role.endswith(ANGLE_ROLES)]
        numeric = without([*self.roles.values(), *capacities], angular)
        self.reader = CellReader(self.sheet, numeric, angular)
        self.units: dict[str, str] = {}
        self.bases: list[dict[str, Any]] = []
        with in_file(self.title):
            self.sheet.refuse_unread([*capacities, *filter(None, [identities.column])])
            self.numbers = VehicleNumbers(columns, self.reader)
            self.breaks = BreakColumns(self.reader, self.roles, self.title)
            self.hours, repeated = window_columns(self.reader, self.roles, self.title)
            for row in repeated:
                raise self.sheet.error(
                    row, "a vehicle has one span of hours; a pause goes in the column 'break'"
                )

    def place(self, depots: Depots) -> None:
        """Find each vehicle's depots. One that names none starts at the only depot with goods."""
        with in_file(self.title):
            self.bases = read_bases(self.columns, self.reader, self.identities.names, depots)
            unplaced = [row for row, base in enumerate(self.bases) if "start" not in base]
            if unplaced and len(depots.with_goods) == 1 < len(depots.ids):
                for row in unplaced:
                    self.bases[row]["start"] = depots.with_goods[0]
            elif unplaced and len(depots.ids) > 1:
                self._check_unplaced(unplaced, len(depots.ids))

    def vehicle_types(self, terms: StopTerms, notes: Notes) -> list[VehicleType]:
        with in_file(self.title):
            numbers = self.numbers.read(terms.clock, terms.length_unit, notes)
            numbers |= self._hours(terms)
            if terms.speed_factors is not None:
                numbers["speed_factor"] = terms.speed_factors
            capacities = self._capacities(terms.loads, notes)
            if terms.loads and terms.loads[0].columns.capacity:
                numbers["capacity"] = capacities.pop(terms.loads[0].columns.name)
            breaks = self.breaks.read(terms.clock, terms.windows.get("breaks"), notes)
            types = []
            for row, line in enumerate(self.sheet.lines):
                given = {key: v[row] for key, v in numbers.items() if not math.isnan(v[row])}
                further = {load: column[row] for load, column in capacities.items()}
                with blaming(f"{self.sheet.row_word} {line}"):
                    types.append(
                        self._vehicle(row, given, extra_capacities=further, breaks=breaks[row])
                    )
            if all(vehicle.count == 0 for vehicle in types):
                raise InputError("the fleet has no vehicles: every count is 0")
        self._describe(terms.loads, notes)
        return types

    def _vehicle(self, row: int, numbers: dict[str, Any], **others: Any) -> VehicleType:
        if self.identities.are_vehicles:
            numbers.setdefault("count", 1)
        elif "count" in self.roles and "count" not in numbers and len(self.sheet.lines) > 1:
            raise InputError("the count is empty: write a number, 0 for none, or 'unlimited'")
        skills, driver = (self._cell(role, row) for role in ("skills", "driver"))
        others |= {"skills": words_in(skills), "driver": driver or None}
        return VehicleType(self.identities.names[row], **self.bases[row], **numbers, **others)

    def _cell(self, role: str, row: int) -> str:
        return self.roles[role].cells[row] if role in self.roles else ""

    def _check_unplaced(self, rows: list[int], depots: int) -> None:
        """A type with neither a start nor a count stands at every depot."""
        for row in rows:
            if self.identities.are_vehicles or self._cell("count", row)[:1].isdigit():
                raise self.sheet.error(
                    row,
                    "there are several depots, so say in a column 'start' where this one starts",
                )
        types = len(self.sheet.lines) + len(rows) * (depots - 1)
        check_count("vehicle types, with each at every depot,", types, MAX_VEHICLE_TYPES)

    def _capacities(self, loads: list[Load], notes: Notes) -> dict[str, Floats]:
        capacities = {}
        for place, load in enumerate(loads):
            if (column := load.columns.capacity) is None:
                continue
            name = load.columns.name
            role = f"capacity.{name}" if place else "capacity"
            amounts = read_load_amounts(self.reader, column, role, self.columns.choices)
            for row in np.flatnonzero(np.isnan(amounts.values)).tolist():
                fault = f"the {name if place else 'capacity'} is empty"
                raise self.sheet.error(row, f"{fault}: write a number, 0 for none, or 'unlimited'")
            capacities[name] = in_unit_of(load.measure, amounts, notes)
            self.units[name if place else "capacity"] = amounts.unit or ""
            total = np.nansum(np.abs([load.demands, load.pickups]))
            is_ample = 0 < MANY_TIMES_THE_LOAD * total < capacities[name].min() < np.inf
            if is_ample and bool(load.unit) != bool(amounts.unit):
                notes.warnings.append(
                    f"the capacity {quoted(column.heading)} is far above all loads together, and "
                    "only one of the two states its unit: both are taken to be in "
                    f"{load.unit or amounts.unit}"
                )
        return capacities

    def _hours(self, terms: StopTerms) -> dict[str, Floats]:
        clock = terms.clock
        if self.breaks.lengths:
            self.units["break"] = in_words(self.breaks.lengths.unit or clock.unit)
        if self.breaks.is_over_by_then:
            self.units |= dict.fromkeys(("break latest", "break window"), "it is over by then")
        if (hours := terms.windows.get("hours")) is None:
            return {}
        for role in self.roles.keys() & {"earliest", "latest", "window"}:
            own = self.roles[role].unit(TIME_UNITS) or clock.unit
            self.units[role] = "clock times" if clock.on_clock else in_words(own)
        return {"earliest": hours[:, 0], "latest": hours[:, 1]}

    def _describe(self, loads: list[Load], notes: Notes) -> None:
        identities = self.identities
        roles = {"name": identities.column} if identities.column else {}
        roles |= {role: self.roles[role] for role in HEADINGS if role in self.roles} | self.roles
        for place, load in enumerate(loads):
            if load.columns.capacity:
                roles[load.columns.name if place else "capacity"] = load.columns.capacity
        units = self.units | self.numbers.units
        notes.how_read.append(f"Vehicle columns: {describe_roles(roles, units)}.")
        headings = {column.heading for column in roles.values()}
        unused = [column for column in self.sheet.columns if column.heading not in headings]
        notes.how_read += describe_ignored("vehicle columns", unused)
        if identities.reason:
            notes.how_read.append(
                f"Each row is one vehicle, {identities.reason}. To change that: --fleet-rows types."
            )
        if "distance cost" in roles and not all(cells := roles["distance cost"].cells):
            line = f"{self.sheet.row_word} {self.sheet.lines[cells.index('')]}"
            notes.warnings.append(
                f"the vehicle in {line} has no distance cost, so it is 1; write 0 for none"
            )
