"""An instance from its tables: the stops, and perhaps vehicles, distances and travel times."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..common.errors import InputError, in_file, listed, quoted
from ..common.limits import check_size
from ..common.notes import Notes
from ..common.speed import Speed, parse_speed
from ..common.units import LENGTH_UNITS
from ..draft import Draft, build
from ..instance import Instance
from ..roads.instances import road_fields
from .columns.columns import called, named, without
from .columns.load_columns import load_name
from .legs.travel import Travel
from .sheets.sheet import Column, Source
from .sources import Sources, TableOptions, sources_of
from .stops.depot import Depots, find_depots, rows_named
from .stops.loads import NO_PICKUP, Load, has_load, load_fields, read_load, read_partners
from .stops.own_columns import own_columns
from .stops.places import ANGLE_ROLES, check_places, has_places, read_places
from .stops.stop_rules import check_prizes, counts_down, refuse_skill_columns, rule_fields
from .stops.stops import StopColumns, read_ids, sheet_of_stops, stop_columns
from .summary import describe_depots, describe_ignored, describe_roles
from .times.times import read_times
from .vehicles.fleets import Fleet, whole_fleet_fields
from .vehicles.vehicle_columns import PREFIX
from .vehicles.vehicles import StopTerms

if TYPE_CHECKING:
    from pandas import DataFrame

ADDED_DEPOT: dict[str, Any] = {
    **dict.fromkeys(("demands", "returns", "service_times", "release_times"), 0),
    **{"prizes": 0, "priorities": 0, "pickup_of": NO_PICKUP, "time_windows": (0, np.inf)},
}


def instance_from_dataframe(stops: DataFrame, options: dict[str, Any]) -> Instance:
    table = TableOptions(*(options.pop(name, None) for name in TableOptions._fields))
    if isinstance(stops, str):
        raise InputError("expected a pandas DataFrame, not str: read_instance takes a file")
    notes = Notes()
    sources = sources_of(Source(stops), table, notes)
    instance = instance_from_tables(sources, "stops", table, options, notes)
    notes.raise_warnings(stacklevel=3)
    return instance


def instance_from_tables(
    sources: Sources, name: str, table: TableOptions, options: dict[str, Any], notes: Notes
) -> Instance:
    """`options` are fields of `Instance`, which override the tables."""
    roads = None if table.osrm is None else partial(road_fields, table.osrm, table.on_progress)
    with in_file(sources.stops.title):
        draft = _draft(sources, table, options, notes)
        return build(draft._replace(fields={"name": name} | draft.fields), options, notes, roads)


def _draft(sources: Sources, table: TableOptions, options: dict[str, Any], notes: Notes) -> Draft:
    summary_starts = len(notes.how_read)
    fleet, travel = Fleet(sources.fleet, table), Travel(sources.matrix, sources.durations)
    stops = _stop_columns(sources, table, fleet, travel, notes)
    reader, roles, sheet = stops.reader, stops.roles, stops.reader.sheet
    points, metric, length_unit = None, "explicit", None
    if has_places(roles) or not travel.sources:
        points, metric, length_unit = read_places(reader, roles)

    loads = [read_load(reader, columns, notes) for columns in stops.loads]
    pickup_of = read_partners(sheet, roles)
    depots = find_depots(sheet, roles, has_load(loads, pickup_of), table.depot, fleet.bases, notes)
    ids = read_ids(stops, depots)
    fields: dict[str, Any] = {"metric": metric, "coordinates": points, "ids": ids}
    fields |= load_fields(sheet, roles, loads, pickup_of, depots.rows)
    fields |= _capacity_fields(stops, loads, options)
    fields["own_columns"] = own_columns(sheet, [*stops.labels[1:], *stops.unused], notes)

    added = ["depot"] if depots.point else []
    names = [[*added, *cells] for cells in (ids, *(column.cells for column in stops.labels[1:]))]
    travel.read(names, table.ignored, notes)
    if "distance" in travel.legs:
        length_unit = travel.unit("distance")
    speed = Speed(1) if options.get("speed") is None else parse_speed(options["speed"])
    if table.osrm is not None:
        speed = Speed(30, "km", "h")  # only a hint at the unit of the times
    elif "time" not in travel.legs:
        speed = speed._replace(length_unit=speed.length_unit or length_unit)
    others = fleet.times._replace(travel_unit=travel.unit("time"))
    times = read_times(reader, roles, depots.rows, speed, others, notes)

    depot_ids = _depots_by_name(stops, ids, depots, fleet.bases)
    unit = length_unit or speed.length_unit
    fields["fleet"] = fleet.finish(
        StopTerms(loads, times.clock, times.hours, unit, depot_ids), notes
    )
    if points is None and "distance" not in travel.legs:
        fleet.refuse_lengths(fields["fleet"] or ())
    fields |= times.fields | rule_fields(reader, roles, fields["fleet"])
    check_prizes(reader, fields, depots.rows, notes)
    unsettled = without(stops.unused, called(sheet.columns, *table.ignored))
    refuse_skill_columns(unsettled, fields["fleet"] or ())
    if not loads and not fields["fleet"]:
        fields["capacity"] = 1
    draft = Draft(fields, sheet.lines, depots.rows or [0], sheet.row_word, length_unit)
    if depots.point:
        draft = _with_depot(draft, depots.point)
    if points is not None:
        points = draft.fields["coordinates"]
        check_places(points, metric, draft.fields["ids"], depots.rows or [0], notes)
    legs = travel.fields(times.clock, unit, points, metric, notes)

    units = times.units | _units(stops, loads, options)
    notes.how_read[summary_starts:summary_starts] = [
        f"Columns: {describe_roles(stops.all_roles, units)}." + ("" if loads else " No demands."),
        *describe_ignored("columns", stops.unused),
        describe_depots(sheet, ids, depots),
    ]
    return draft._replace(fields=draft.fields | legs)


def _stop_columns(
    sources: Sources, table: TableOptions, fleet: Fleet, travel: Travel, notes: Notes
) -> StopColumns:
    stated = {k: v for k, v in (table.columns or {}).items() if not k.startswith(PREFIX)}
    sheet = sheet_of_stops(sources.stops, stated, needs_places=not travel.sources)
    check_size(len(sheet.lines) - (table.depot is None))
    elsewhere = [*travel.columns, *(Column(name, []) for name in sources.ignored_sheets)]
    elsewhere += fleet.columns.sheet.columns if fleet.columns else []
    for heading in table.ignored:
        if not called(elsewhere, heading):
            named(sheet.columns, heading, "--ignore")
    stops = stop_columns(sheet, stated, table.ignored, fleet.capacities, notes)
    idle = {load_name(column) for column in sheet.columns if not any(column.cells)} - {""}
    return stops._replace(loads=fleet.settle_loads(stops.loads, idle))


def _capacity_fields(
    stops: StopColumns, loads: list[Load], options: dict[str, Any]
) -> dict[str, Any]:
    if loads:
        return whole_fleet_fields(stops.reader, stops.roles, loads[0].unit)
    if options.get("capacity") is not None or "capacity" in stops.roles:
        found = listed([quoted(c.heading) for c in stops.reader.sheet.columns if any(c.cells)])
        raise InputError(
            f"with a capacity the table needs a column demand, but its filled columns are "
            f"{found}: add --column demand=HEADING, or give no capacity"
        )
    return whole_fleet_fields(stops.reader, stops.roles, None)


def _depots_by_name(
    stops: StopColumns, ids: list[str], depots: Depots, names: set[str]
) -> dict[str, str]:
    """Return the id of each depot by that id, and by any of `names` that means it."""
    found = {ids[row]: ids[row] for row in depots.rows} or {"depot": "depot"}
    for name in names - found.keys():
        rows = [row for row in rows_named(stops.roles, name) if row in depots.rows]
        if len(rows) == 1:
            found[name] = ids[rows[0]]
        elif name.casefold() == "depot" and len(depots.rows) < 2:
            found[name] = next(iter(found.values()))
    return found


def _with_depot(draft: Draft, point: tuple[float, float]) -> Draft:
    """Put a depot that the table lacks before its rows."""
    fields = dict(draft.fields)
    if fields["coordinates"] is None:
        raise InputError("--depot LAT,LON needs stops with coordinates: give the depot a row")
    if "pickup_of" in fields:
        fields["pickup_of"] = fields["pickup_of"] + (fields["pickup_of"] != NO_PICKUP)
    for name, value in (ADDED_DEPOT | {"coordinates": point}).items():
        if name in fields:
            fields[name] = np.insert(fields[name], 0, value, axis=0)
    for name, first in (("ids", "depot"), ("skills", ()), ("extra_windows", ())):
        if name in fields:
            fields[name] = [first, *fields[name]]
    for name, empty in (("extra_demands", 0), ("extra_returns", 0), ("own_columns", "")):
        fields[name] = {key: [empty, *cells] for key, cells in fields.get(name, {}).items()}
    return draft._replace(fields=fields, lines=[None, *draft.lines])


def _units(stops: StopColumns, loads: list[Load], options: dict[str, Any]) -> dict[str, str]:
    """Say what each role counts in, where its heading does not."""
    units = dict.fromkeys(ANGLE_ROLES, "degrees")
    units |= {
        axis: stops.roles[axis].unit(LENGTH_UNITS) or "" for axis in "xy" if axis in stops.roles
    }
    for place, load in enumerate(loads):
        column = load.columns.demand
        if column and load.unit and load.unit not in column.heading.casefold():
            units[load.columns.name if place else "demand"] = load.unit
    is_reversed = "priority" in stops.roles and counts_down(stops.roles["priority"])
    effect = f"{'smaller' if is_reversed else 'larger'} matters more"
    if not options.get("allow_unserved"):
        effect = "only with --allow-unserved"
    return units | {"priority": effect}
