"""The fleet of a problem, however it is given: as a table, as `VehicleType`s, or by options."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError, check_choice, figure, in_file, listed, quoted
from ...common.ids import loose_id
from ...common.notes import Notes
from ...model.declarations import Unit
from ...model.fleet import VehicleType
from ...model.fleet_fields import vehicle_types
from ...model.geometry import Floats
from ..columns.choices import Choices
from ..columns.contents import holds_figures, words_in
from ..columns.roles import without
from ..depots.depots import Depots
from ..headings.words import DEPOT_WORDS, has_word
from ..loads.amounts import Load, in_unit_of, read_load_amounts
from ..loads.matching import Capacities, LoadColumns
from ..sheets.amounts import read_amounts
from ..sheets.sheet import Column, Sheet
from ..stops.columns import StopColumns
from ..stops.stop_rules import one_spelling
from ..stops.vehicle_choice import VehicleNames
from ..times.durations import limits_in, parse_shift
from ..times.times import OtherTimes
from . import bases
from .columns import vehicle_columns
from .identities import FLEET_ROWS, ask_about_ids, identify
from .speeds import read_speeds
from .table import StopTerms, VehicleTable
from .unknown import check_unknown_vehicle_columns


class FleetOptions(NamedTuple):
    open: bool | None = None
    max_shift: float | str | None = None
    fleet_rows: str | None = None


class Fleet:
    """Read in steps, since its loads, depots and times are settled together with the stops'."""

    def __init__(
        self, given: Sheet | Any | None, choices: Choices, options: FleetOptions, notes: Notes
    ) -> None:
        self.choices, self.options = choices, options
        self.max_shift = None if options.max_shift is None else parse_shift(options.max_shift)
        self.types: list[VehicleType] | None = None
        self.table: VehicleTable | None = None
        self.columns = None
        self._limits: list[Column] = []
        if options.fleet_rows is not None:
            check_choice("--fleet-rows", options.fleet_rows, FLEET_ROWS)
        if isinstance(given, Sheet):
            with in_file(choices.title):
                self.columns = vehicle_columns(given, choices, notes)
                self.identities = identify(self.columns, options.fleet_rows)
        elif choices.stated.keys() - set(choices.kept):
            raise InputError("--column fleet.ROLE=HEADING needs a table of vehicles")
        elif options.fleet_rows:
            raise InputError("--fleet-rows needs a table of vehicles: add --fleet FILE")
        elif given is not None:
            self.types = vehicle_types(given)

    def capacities(self, *, is_given: bool) -> Capacities:
        """Return what may limit a load. `is_given` tells whether `--capacity` is."""
        if self.columns:
            return Capacities(self.columns.others, self.columns.choices, is_given)
        loads = dict.fromkeys(load for kind in self.types or () for load in kind.extra_capacities)
        columns = [Column(load, ["0"]) for load in loads]
        return Capacities(columns, self.choices, is_given, is_in_python=bool(self.types))

    @property
    def names(self) -> VehicleNames:
        if self.columns:
            return self.identities.by_any_name
        types = self.types or ()
        return {loose_id(n): [v.name] for v in types for n in (v.driver, v.name) if n and v.name}

    @property
    def skills(self) -> list[str]:
        column = self.columns and self.columns.roles.get("skills")
        cells = column.cells if column else [",".join(v.skills) for v in self.types or ()]
        return [skill for cell in cells for skill in words_in(cell)]

    @property
    def base_names(self) -> set[str]:
        """What the fleet calls its depots."""
        if self.columns:
            return bases.base_names(self.columns.roles)
        places = (at for v in self.types or () for at in (v.start, v.end, *v.reload_depots))
        return {place for place in places if isinstance(place, str)}

    @property
    def has_homes(self) -> bool:
        return bool(self.columns and bases.has_homes(self.columns.roles))

    def settle_loads(
        self, loads: list[LoadColumns], settled: Sequence[Column]
    ) -> list[LoadColumns]:
        """Take the capacities of these loads, and return the loads under their final names.

        Other numbers are asked about, unless they are among the `settled` columns.
        """
        if self.columns:
            self._limits = [load.capacity for load in loads if load.capacity]
            others = without(self.columns.others, [*self._limits, *settled])
            figures = [
                c for c in others if holds_figures(c) and not has_word(c.heading, DEPOT_WORDS)
            ]
            check_unknown_vehicle_columns(figures, self.columns.roles, self.columns.choices)
            self.columns = self.columns._replace(others=without(others, figures))
            return loads
        if loads and loads[0].capacity:  # an extra capacity is never the first
            loads = [LoadColumns(""), *loads]
        return [x._replace(name=x.capacity.heading) if x.capacity else x for x in loads]

    def find_bases(self, depots: Collection[str], *, are_sure: bool) -> None:
        """Give the columns that hold these names of depots their roles."""
        if columns := self.columns:
            found = bases.find_base_columns(columns, {*map(loose_id, depots)}, are_sure=are_sure)
            others = without(columns.others, found.values())
            self.columns = columns._replace(roles=columns.roles | found, others=others)

    def place_vehicles(self, depots: Depots) -> None:
        """Find each vehicle's start and end, and ask about the columns that are still left."""
        self.find_bases(depots.by_name, are_sure=True)
        if columns := self.columns:
            unknown = without(
                columns.others, [] if self.options.fleet_rows else ask_about_ids(columns)
            )
            check_unknown_vehicle_columns(unknown, columns.roles, columns.choices)
            self.table = VehicleTable(columns, self.identities, self._limits)
            self.table.place(depots)

    def settle_loading(self, depots: Depots, needed: Collection[str], notes: Notes) -> None:
        """`needed` are the depots at which orders must be loaded."""
        if self.table:
            bases.settle_loading(self.table.bases, self.table.roles, depots, needed, notes)

    def speeds(
        self, given: float | str | None, *, has_travel_times: bool
    ) -> tuple[float | str | None, Floats | None]:
        """Return the problem's speed, and each vehicle's factor on it."""
        if not (self.columns and self.table):
            return given, None
        with in_file(self.choices.title):
            return read_speeds(
                self.columns, self.table.reader, given, has_travel_times=has_travel_times
            )

    @property
    def times(self) -> OtherTimes:
        shift = self.max_shift
        unit = shift and ("h" if shift.is_written_out else shift.unit)
        if (table := self.table) is None:
            return OtherTimes(fleet_unit=unit)
        windows = {"hours": table.hours, "breaks": table.breaks.windows}
        stays = [table.breaks.lengths] if table.breaks.lengths else []
        return OtherTimes(windows, stays, unit or table.numbers.time_unit)

    def refuse_lengths(self, types: Sequence[VehicleType]) -> None:
        """Where travel times stand in for distances, a limit or a price in km would count them."""
        per = self.table.numbers.paid_per(Unit.MONEY_PER_DISTANCE) if self.table else None
        for vehicle in types:
            if vehicle.max_distance is not None or (per and vehicle.distance_cost):
                what = (
                    f"a cost per {per}" if vehicle.max_distance is None else "a limit on distance"
                )
                with in_file(self.choices.title):
                    raise InputError(
                        f"{vehicle.label} has {what}, but only travel times are given: add "
                        "distances with --matrix or coordinates, or solve without it"
                    )

    def finish(self, terms: StopTerms, notes: Notes) -> Sequence[VehicleType] | None:
        types, clock = self.types, terms.clock
        if self.table:
            types = self.table.vehicle_types(terms, notes)
            is_open = not (self.identities.are_vehicles or self.options.fleet_rows)
            if is_open and "count" not in self.table.roles and len(types) > 1:
                notes.warnings.append(
                    "the vehicles have no count and no id, so each row stands for any number of "
                    "them. Add --fleet-rows vehicles for one vehicle a row, or --fleet-rows types"
                )
        if types:
            spelling = one_spelling(types)
            types = [replace(v, skills={spelling[s.casefold()] for s in v.skills}) for v in types]
        longest = None
        if self.max_shift:
            longest = limits_in(clock, self.max_shift, "longest shift", notes).item()
        with in_file(self.choices.title):
            fleet = _with_options(types, is_open=bool(self.options.open), max_shift=longest)
        if types and fleet:
            notes.how_read.append(_describe(fleet))
        if self.options.open:
            notes.how_read.append("Routes are open: each ends at its last stop.")
        if longest:
            notes.how_read.append(f"Longest shift: {figure(longest)} {clock.unit or '(no unit)'}.")
        return fleet


def whole_fleet_fields(stops: StopColumns, loads: list[Load], notes: Notes) -> dict[str, Any]:
    """Read the stops' columns `capacity` and `vehicles`, which give one figure each."""
    fields = {}
    if column := stops.roles.get("capacity"):
        amounts = read_load_amounts(stops.reader, column, "capacity", stops.choices)
        values = in_unit_of(loads[0].measure if loads else None, amounts, notes)
        fields["capacity"] = _one_figure(stops.sheet, column, values)
    if column := stops.roles.get("vehicles"):
        values = read_amounts(stops.reader, column, {}).values
        fields["vehicles"] = _one_figure(stops.sheet, column, values)
    return fields


def _one_figure(sheet: Sheet, column: Column, values: Floats) -> float:
    rows = np.flatnonzero(~np.isnan(values))
    if not rows.size:
        raise InputError(f"the column {quoted(column.heading)} has no number")
    for row in rows[values[rows] != values[rows[0]]]:
        raise sheet.error(
            row,
            f"the column {quoted(column.heading)} holds both {figure(values[rows[0]])} and "
            f"{figure(values[row])}: a mixed fleet needs a table of its own, with --fleet",
        )
    return float(values[rows[0]])


def _with_options(
    fleet: Sequence[VehicleType] | None, *, is_open: bool, max_shift: float | None
) -> Sequence[VehicleType] | None:
    """Apply `--open` and `--max-shift` to every type, unless one says otherwise."""
    if not is_open and max_shift is None:
        return fleet
    types = []
    for vehicle in fleet or [VehicleType()]:
        if is_open and vehicle.end is not None:
            raise InputError(f"{vehicle.label} has an end of its own: leave out --open")
        if max_shift is not None and vehicle.max_shift not in (None, max_shift):
            raise InputError(f"{vehicle.label} has its own longest shift: leave out --max-shift")
        types.append(
            replace(vehicle, open=is_open or vehicle.open, max_shift=max_shift or vehicle.max_shift)
        )
    return types


def _describe(fleet: Sequence[VehicleType]) -> str:
    def describe(vehicle: VehicleType) -> str:
        count = "any number" if vehicle.count is None else vehicle.count
        remarks = {" with no way back": vehicle.open, " that may reload": vehicle.reload}
        name = quoted(vehicle.name) if vehicle.name else "one kind"
        return f"{count} of {name}" + "".join(text for text, holds in remarks.items() if holds)

    return f"Vehicles: {listed([*map(describe, fleet)])}."
