"""A table of vehicles, `--open` and `--max-shift` for a file that is no table, such as VRPLIB."""

from typing import Any

import numpy as np

from ..common.errors import InputError, quoted
from ..common.notes import Notes
from ..draft import Draft
from .columns.questions import Question
from .depots.depots import Depots
from .loads.amounts import Load
from .loads.matching import LoadColumns
from .loads.names import is_plain_capacity, looks_like_load
from .mapping import with_mapping
from .opening import choices_for, open_fleet
from .options import TableOptions
from .settling import settled
from .sources import source_of
from .times.durations import TimeScale
from .times.windows import read_windows
from .vehicles.fleets import Fleet, FleetOptions
from .vehicles.table import StopTerms


def with_fleet(draft: Draft, options: TableOptions, notes: Notes) -> Draft:
    if options.fleet is not None and draft.fields.get("fleet") is not None:
        raise InputError("this file has a fleet of its own: leave out --fleet")
    source = source_of("fleet", options.fleet, notes)

    def read(table: TableOptions, _: dict[str, Any], questions: list[Question]) -> Draft:
        choices = choices_for("fleet", source, table, questions)
        given = open_fleet(source, choices) if source else draft.fields.get("fleet")
        fleet_options = FleetOptions(table.open, table.max_shift, table.fleet_rows)
        return _with_types(draft, Fleet(given, choices, fleet_options, notes), notes, bool(source))

    return settled(read, with_mapping(options), {})


def _with_types(draft: Draft, fleet: Fleet, notes: Notes, is_new: bool) -> Draft:
    fields = dict(draft.fields)
    limits = [*filter(looks_like_load, fleet.capacities(is_given=False).columns)] * bool(
        fleet.columns
    )
    limits.sort(key=lambda column: (not column.stated_as, not is_plain_capacity(column)))
    for other in limits[1:]:
        notes.warnings.append(
            f"this file has one load, so the vehicles' column {quoted(other.heading)} limits "
            "nothing"
        )
    load = Load(LoadColumns("", capacity=next(iter(limits), None)), np.zeros(0), np.zeros(0))
    fleet.settle_loads([load.columns], limits)
    depots = Depots(None)
    for row in np.ravel(draft.depot).tolist() if fields.get("ids") else ():
        depots.add_row(row, fields["ids"][row], ())
    fleet.place_vehicles(depots)
    parts = {name: part for name, part in fleet.times.windows.items() if part}
    windows = {name: read_windows([part], [[]], notes) for name, part in parts.items()}
    if any(w.unit for w in windows.values()) or any(stay.unit for stay in fleet.times.stays):
        raise InputError(
            "this file's times have no unit, so the vehicles' must be bare numbers too"
        )
    speed, factors = fleet.speeds(None, has_travel_times=fields.get("durations") is not None)
    times = {name: each.times for name, each in windows.items()}
    types = fleet.finish(StopTerms([load], TimeScale(), times, None, factors), notes)
    if is_new and types:
        fields["vehicles"] = None
        if all(vehicle.capacity is not None for vehicle in types):
            fields["capacity"] = None
    return draft._replace(fields=fields | {"fleet": types} | ({"speed": speed} if speed else {}))
