"""The fleet of a problem, however it is given: as a table, as `VehicleType`s, or by options."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ...common.errors import InputError, figure, quoted
from ...common.notes import Notes
from ...common.units import LOAD_UNITS
from ...draft import Draft
from ...model.fleet import VehicleType
from ...model.fleet_fields import vehicle_types
from ..columns.columns import Roles
from ..columns.load_columns import LoadColumns, is_plain_capacity, load_name
from ..sheets.amounts import Amounts, read_amounts
from ..sheets.cells import CellReader
from ..sheets.sheet import Column, Source, is_dataframe
from ..sources import TableOptions, source_of
from ..stops.loads import Load
from ..stops.stop_rules import one_spelling
from ..summary import describe_fleet
from ..times.durations import TimeScale, parse_shift, shifts_in
from ..times.times import OtherTimes
from ..times.windows import read_windows
from .vehicle_columns import PREFIX, vehicle_columns
from .vehicles import StopTerms, VehicleTable


class Fleet:
    """Read in three steps, since the loads, depots and clock are settled with the stops."""

    def __init__(self, source: Source | None, options: TableOptions) -> None:
        self.is_open = bool(options.open)
        self.max_shift = None if options.max_shift is None else parse_shift(options.max_shift)
        self.types: list[VehicleType] | None = None
        self.table: VehicleTable | None = None
        self.columns = None
        stated = {
            role.removeprefix(PREFIX): heading
            for role, heading in (options.columns or {}).items()
            if role.startswith(PREFIX)
        }
        if source and (source.is_file or is_dataframe(source.content)):
            self.columns = vehicle_columns(source, stated, options.ignored)
        elif stated:
            raise InputError(f"--column {PREFIX}ROLE=HEADING needs a table of vehicles")
        elif source:
            self.types = vehicle_types(source.content)

    @property
    def capacities(self) -> list[Column]:
        """The columns that may limit a load."""
        if self.columns:
            return self.columns.others
        loads = dict.fromkeys(load for kind in self.types or () for load in kind.extra_capacities)
        return [Column(load, ["0"]) for load in loads]

    def settle_loads(
        self, loads: list[LoadColumns], idle: Collection[str] = ()
    ) -> list[LoadColumns]:
        """Take the capacities of these loads, and return the loads under their final names.

        Any other capacity is refused, unless its load is `idle`: the stops' column is empty.
        """
        if self.columns:
            limits = [load.capacity for load in loads if load.capacity]
            others = [column for column in self.columns.others if load_name(column) not in idle]
            self.table = VehicleTable(self.columns._replace(others=others), limits)
            return loads
        if loads and loads[0].capacity:  # an extra capacity is never the first
            loads = [LoadColumns(""), *loads]
        return [x._replace(name=x.capacity.heading) if x.capacity else x for x in loads]

    @property
    def bases(self) -> set[str]:
        """What the fleet calls its depots."""
        if self.table:
            return self.table.bases
        places = (at for v in self.types or () for at in (v.start, v.end, *v.reload_depots))
        return {place for place in places if isinstance(place, str)}

    @property
    def times(self) -> OtherTimes:
        table = self.table
        shifts = self.max_shift or (table.shifts if table else None)
        unit = shifts and ("h" if shifts.is_written_out else shifts.unit)
        return OtherTimes(table.hours, unit or table.paid_per) if table else OtherTimes(None, unit)

    def refuse_lengths(self, types: Sequence[VehicleType]) -> None:
        """Where travel times stand in for distances, a limit or a price in km would count them."""
        per = self.table.paid_per_length if self.table else None
        for vehicle in types:
            if vehicle.max_distance or (per and vehicle.distance_cost):
                what = "a most distance" if vehicle.max_distance else f"a cost per {per}"
                raise InputError(
                    f"{vehicle.label} has {what}, but only travel times are given: add distances "
                    "with --matrix or coordinates, or solve without it"
                )

    def finish(self, terms: StopTerms, notes: Notes) -> Sequence[VehicleType] | None:
        types, clock = self.types, terms.clock
        if self.table:
            types = self.table.vehicle_types(terms, notes)
        if types:
            spelling = one_spelling(types)
            types = [replace(v, skills={spelling[s.casefold()] for s in v.skills}) for v in types]
        longest = shifts_in(clock, self.max_shift, notes).item() if self.max_shift else None
        fleet = _with_options(types, is_open=self.is_open, max_shift=longest)
        if types and fleet:
            notes.how_read.append(describe_fleet(fleet))
        if self.is_open:
            notes.how_read.append("Routes are open: each ends at its last stop.")
        if longest:
            notes.how_read.append(f"Longest shift: {figure(longest)} {clock.unit or '(no unit)'}.")
        return fleet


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


def with_fleet(draft: Draft, options: TableOptions, notes: Notes) -> Draft:
    """Apply `--fleet`, `--open` and `--max-shift` to a file that is not a table."""
    fleet = Fleet(source_of("fleet", options.fleet, notes), options)
    fields = dict(draft.fields)
    if options.fleet is None:
        fleet.types = fields.get("fleet")
    elif fields.get("fleet") is not None:
        raise InputError("this file has a fleet of its own: leave out --fleet")
    capacity = next(filter(is_plain_capacity, fleet.capacities if fleet.columns else ()), None)
    load = Load(LoadColumns("", capacity=capacity), np.zeros(0), np.zeros(0), None)
    fleet.settle_loads([load.columns])
    hours = read_windows([fleet.times.hours], [[]], notes) if fleet.times.hours else None
    if hours and hours.unit:
        raise InputError(
            "this file's times have no unit, so the vehicles' must be bare numbers too"
        )
    depots = np.ravel(draft.depot).tolist()
    ids = fields.get("ids")
    names = {ids[row]: ids[row] for row in depots} if ids else {}
    types = fleet.finish(StopTerms([load], TimeScale(), hours and hours.times, None, names), notes)
    if options.fleet is not None and types:
        fields["vehicles"] = None
        if all(vehicle.capacity for vehicle in types):
            fields["capacity"] = None
    return draft._replace(fields=fields | {"fleet": types})


def whole_fleet_fields(reader: CellReader, roles: Roles, load_unit: str | None) -> dict[str, Any]:
    """Read the stops' columns `capacity` and `vehicles`, which give one figure each."""
    fields = {}
    for role in roles.keys() & {"capacity", "vehicles"}:
        amounts = read_amounts(reader, roles[role], LOAD_UNITS if role == "capacity" else {})
        _check_one_figure(reader, amounts)
        fields[role] = float(np.nanmax(amounts.in_unit(load_unit, "the demands are")))
    return fields


def _check_one_figure(reader: CellReader, amounts: Amounts) -> None:
    values = amounts.values
    rows = np.flatnonzero(~np.isnan(values))
    if not rows.size:
        raise InputError(f"the column {quoted(amounts.heading)} has no number")
    for row in rows[values[rows] != values[rows[0]]]:
        raise reader.sheet.error(
            row,
            f"the column {quoted(amounts.heading)} holds both {figure(values[rows[0]])} and "
            f"{figure(values[row])}: a mixed fleet needs a table of its own, with --fleet",
        )
