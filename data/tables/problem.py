"""An instance from its tables: the stops, and perhaps depots, vehicles and legs.

`_draft` is the way through this package. It settles the columns of all tables, then the depots,
and only then reads the times, since those of all tables must count on one clock.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ..common.errors import InputError, in_file
from ..common.notes import Notes
from ..common.speed import Speed, parse_speed, speed_fields
from ..draft import Draft, build
from ..instance import Instance
from ..model.geometry import Floats
from ..roads.instances import road_fields
from .columns.questions import Answer, Question
from .depots.adding import with_added_depots
from .depots.table import DepotTable
from .legs.travel import Travel
from .mapping import with_mapping
from .nodes import StopsAndDepots, settle_stops
from .opening import open_tables
from .options import TableOptions
from .settling import settled
from .sheets.sheet import Sheet, Source
from .sheets.workbook import Workbook
from .sources import sources_of
from .stops.columns import OtherTables, stop_columns
from .stops.loads import load_fields
from .stops.own_columns import own_columns
from .stops.places import check_degrees, check_places
from .stops.stop_rules import check_prizes, rule_fields
from .stops.summary import describe_stops
from .stops.vehicle_choice import allowed_vehicles
from .times.times import TableTimes, read_times
from .vehicles.fleets import Fleet, FleetOptions, whole_fleet_fields
from .vehicles.table import StopTerms

if TYPE_CHECKING:
    from pandas import DataFrame


def instance_from_dataframe(stops: DataFrame, options: dict[str, Any]) -> Instance:
    table = TableOptions(*(options.pop(name, None) for name in TableOptions._fields))
    if isinstance(stops, str):
        raise InputError("expected a pandas DataFrame, not str: read_instance takes a file")
    notes = Notes()
    instance = instance_from_tables(Source(stops), "stops", table, options, notes)
    notes.raise_warnings(stacklevel=3)
    return instance


def instance_from_tables(
    stops: Source | Workbook, name: str, table: TableOptions, options: dict[str, Any], notes: Notes
) -> Instance:
    """`options` are fields of `Instance`, which override the tables."""
    roads = None if table.osrm is None else partial(road_fields, table.osrm, table.on_progress)
    table = with_mapping(table._replace(ignore=table.ignored))
    draft, title, found = settled(partial(_draft, stops), table, options)
    notes.how_read += found.how_read
    notes.warnings += found.warnings
    with in_file(title):
        return build(draft._replace(fields={"name": name} | draft.fields), options, notes, roads)


def _draft(
    given: Source | Workbook, table: TableOptions, options: dict[str, Any], asked: list[Question]
) -> tuple[Draft, str, Notes]:
    """Return the draft, the title of the stops' table, and the notes on the reading."""
    notes = Notes()
    sources = sources_of(given, table, asked, notes)
    with in_file(sources.stops.title):
        tables = open_tables(sources, table, asked)
        choices, summary_starts = tables.choices, len(notes.how_read)
        is_one_row = isinstance(tables.fleet, Sheet) and len(tables.fleet.lines) == 1
        rows = table.fleet_rows or ("types" if is_one_row and options.get("vehicles") else None)
        fleet_options = FleetOptions(table.open, table.max_shift, rows)
        fleet = Fleet(tables.fleet, choices["fleet"], fleet_options, notes)
        travel = Travel(tables.legs)
        depots = tables.depots and DepotTable(
            tables.depots, choices["depots"], notes, needs_places=not tables.legs
        )
        capacities = fleet.capacities(is_given=options.get("capacity") is not None)
        others = OtherTables(capacities, fleet.names, travel.labels)
        columns = stop_columns(tables.stops, choices["stops"], others, notes)

        stops = settle_stops(columns, depots, fleet, travel, table.depot, notes)
        draft, units = _with_fields(stops, depots, fleet, travel, table, options, notes)
        notes.how_read[summary_starts:summary_starts] = [
            *describe_stops(stops.columns, stops.loads, units, options),
            stops.describe_depots(),
        ]
    return draft, sources.stops.title, notes


def _with_fields(
    stops: StopsAndDepots,
    depot_table: DepotTable | None,
    fleet: Fleet,
    travel: Travel,
    table: TableOptions,
    options: dict[str, Any],
    notes: Notes,
) -> tuple[Draft, dict[str, str]]:
    """Return the draft, and the units of the stops' times in words."""
    columns, depots, points = stops.columns, stops.depots, stops.depots.points
    fields = _stop_fields(stops, fleet, notes)
    travel.read(*stops.names_in_matrix(), notes)
    length_unit = travel.unit("distance") if "distance" in travel.legs else points and points.unit

    has_travel_times = table.osrm is not None or "time" in travel.legs
    fields["speed"], factors = fleet.speeds(options.get("speed"), has_travel_times=has_travel_times)
    speed = Speed(1) if fields["speed"] is None else parse_speed(fields["speed"])
    if table.osrm is not None:
        speed = Speed(30, "km", "h")  # only a hint at the unit of the times
    elif not has_travel_times:
        speed = speed._replace(length_unit=speed.length_unit or length_unit)
    times = _read_times(stops, depot_table, fleet, travel, speed, notes)

    unit = length_unit or speed.length_unit
    types = fleet.finish(StopTerms(stops.loads, times.clock, times.windows, unit, factors), notes)
    if points is None and "distance" not in travel.legs:
        fleet.refuse_lengths(types or ())
    fields |= times.fields | {"fleet": types}
    fields |= rule_fields(columns, types or (), allow_unserved=bool(options.get("allow_unserved")))
    check_prizes(columns.reader, fields, depots.rows, notes)
    if not stops.loads and not types:
        fields["capacity"] = 1

    fields = {name: value for name, value in fields.items() if value is not None}
    if depots.added:
        headings = {role: column.heading for role, column in columns.roles.items()}
        fields = with_added_depots(fields, depots.added, _depot_times(depot_table, times), headings)
    rows = [len(depots.added) + row for row in depots.rows] + list(range(len(depots.added)))
    coordinates, metric = fields.get("coordinates"), fields["metric"]
    if coordinates is not None:
        if metric == "euclidean":
            check_degrees(columns, coordinates, rows, notes)
        check_places(coordinates, metric, fields["ids"], rows, notes)
    fields |= travel.fields(times.clock, unit, coordinates, metric, notes)
    if table.osrm is None and options.get("speed") is None and "speed" not in fields:
        _ask_for_speed(stops, fields, length_unit)
    lines: list[int | str] = [*(depot.where for depot in depots.added), *columns.sheet.lines]
    return Draft(fields, lines, rows, columns.sheet.row_word, length_unit), times.units


def _stop_fields(stops: StopsAndDepots, fleet: Fleet, notes: Notes) -> dict[str, Any]:
    """Return the fields that do not depend on the unit of time."""
    columns, points = stops.columns, stops.depots.points
    fields = {
        "ids": stops.ids,
        "metric": points.metric if points else "explicit",
        "coordinates": points.values if points else None,
        "loading_depots": stops.loading_depots if len(stops.depots.ids) > 1 else None,
        "own_columns": own_columns(columns.sheet, [*columns.labels[1:], *columns.unused], notes),
        **load_fields(columns.sheet, stops.loads, stops.pickup_of, stops.depots.rows),
        **whole_fleet_fields(columns, stops.loads, notes),
    }
    if columns.roles.keys() & {"allowed vehicles", "excluded vehicles"}:
        fields["allowed_vehicles"] = allowed_vehicles(
            columns.sheet, columns.roles, fleet.names, stops.depots.rows
        )
    return fields


def _read_times(
    stops: StopsAndDepots,
    depots: DepotTable | None,
    fleet: Fleet,
    travel: Travel,
    speed: Speed,
    notes: Notes,
) -> TableTimes:
    others = fleet.times._replace(travel_unit=travel.unit("time"))
    if depots:
        stays = [*filter(None, [depots.loading_times]), *others.stays]
        others = others._replace(windows={"depots": depots.hours, **others.windows}, stays=stays)
    columns = stops.columns
    return read_times(columns.reader, columns.roles, stops.depots.rows, speed, others, notes)


def _depot_times(depots: DepotTable | None, times: TableTimes) -> dict[str, Floats]:
    fields = {}
    if (hours := times.windows.get("depots")) is not None:
        fields["time_windows"] = np.where(np.isnan(hours), [0, np.inf], hours)
    if depots and depots.loading_times:
        fields["service_times"] = times.clock.converted(depots.loading_times)
    return fields


def _ask_for_speed(stops: StopsAndDepots, fields: dict[str, Any], length_unit: str | None) -> None:
    try:
        speed_fields(fields, length_unit, Notes())
    except InputError as error:
        raise stops.columns.choices.ask(str(error), Answer("--speed", "SPEED", True)) from None
