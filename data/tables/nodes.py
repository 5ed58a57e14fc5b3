"""Settling the nodes of a problem: which rows are stops and depots, and which depots are added."""

from dataclasses import replace
from typing import NamedTuple

from ..common.errors import InputError
from ..common.notes import Notes
from ..model.geometry import Ints
from .columns.coordinates import has_places, read_points, read_some_points, typed_point
from .columns.roles import without
from .depots import loading
from .depots.depots import Depots, Point
from .depots.rows import DepotChoice, DepotClues, find_depot_rows, plain_depot_rows
from .depots.table import DepotTable
from .headings.stops import AXES
from .legs.travel import Travel
from .loads.amounts import Load
from .loads.names import load_name
from .stops.columns import StopColumns
from .stops.ids import read_ids
from .stops.kinds import check_kinds
from .stops.loads import NO_PICKUP, has_load, read_partners, read_stop_loads
from .stops.shipments import ORIGIN, has_origins
from .stops.stop_rules import ask_about_skill_columns
from .stops.unknown import check_unknown
from .vehicles.fleets import Fleet


class StopsAndDepots(NamedTuple):
    """Each list has an entry for each row of `columns`."""

    columns: StopColumns
    ids: list[str]
    loads: list[Load]
    pickup_of: Ints
    depots: Depots
    reason: str  # why the depot's row was taken for it
    loading_depots: list[frozenset[str]] | None

    def names_in_matrix(self) -> tuple[list[list[str]], list[str] | None]:
        """Return the nodes' ids and other labels, and their places if the tables give any."""
        added, roles = self.depots.added, self.columns.roles
        names = [[*(depot.id for depot in added), *self.ids]]
        for role in [role for role in ("name", "address") if role in roles]:
            names.append(
                [*(depot.labels.get(role, depot.id) for depot in added), *roles[role].cells]
            )
        if "place" not in roles and not any(depot.place for depot in added):
            return names, None
        cells = roles["place"].cells if "place" in roles else self.ids
        places = [*(depot.place for depot in added), *cells]
        return names, [place or name for place, name in zip(places, names[0], strict=True)]

    def describe_depots(self) -> str:
        sheet = self.columns.sheet
        lines = [f"{sheet.row_word} {sheet.lines[row]}" for row in self.depots.rows]
        return self.depots.describe(lines, self.reason)


def settle_stops(
    stops: StopColumns,
    table: DepotTable | None,
    fleet: Fleet,
    travel: Travel,
    choice: DepotChoice | None,
    notes: Notes,
) -> StopsAndDepots:
    """Find the depots, and with them the columns that name depots. Ask about those that remain."""
    if table and choice is not None:
        raise InputError("the depots have a table of their own: leave out --depot, or that table")
    idle = {load_name(column) for column in stops.sheet.columns if not any(column.cells)} - {""}
    limits = [c for c in fleet.capacities(is_given=False).columns if load_name(c) in idle]
    stops = replace(stops, loads=fleet.settle_loads(stops.loads, [*stops.settled, *limits]))
    stops.choices.stop_if_asked()
    if has_origins(stops.roles):
        if has_places(stops.roles, ORIGIN):  # a faulty cell is still under its own heading
            read_some_points(stops.reader, stops.roles, ORIGIN)
        stops = loading.with_origins_at_depots(stops, _known_depots(stops, table, fleet, choice))
    if has_origins(stops.roles):
        stops = stops.with_shipments_split()

    points = read_points(stops.reader, stops.roles) if has_places(stops.roles) else None
    loads, pickup_of = read_stop_loads(stops, notes), read_partners(stops)
    loaded = has_load(loads, pickup_of)
    free = [row for row in range(len(pickup_of)) if loaded is None or not loaded[row]]
    fleet.find_bases([column.cells[row] for column in stops.labels for row in free], are_sure=False)
    has_points = fleet.has_homes or has_places(stops.roles, "depot ")
    named = set() if loaded is None else loading.depots_named_by_orders(stops, (~loaded).tolist())
    clues = DepotClues(
        choice, fleet.base_names | named, travel.labels or (), bool(table), has_points
    )
    found = find_depot_rows(stops, loaded, clues, notes)
    pairs = [(pickup, row) for row, pickup in enumerate(pickup_of.tolist()) if pickup != NO_PICKUP]
    ids = read_ids(stops.sheet, stops.labels, found.rows, pairs, stops.choices, notes)

    depots = Depots(points)
    names = [*stops.labels, *filter(None, [stops.roles.get("place")])]
    for row in found.rows:
        depots.add_row(row, ids[row], [column.cells[row] for column in names])
    if found.added:
        depots.add(found.added)
    if table:
        table.add_to(depots, notes)
        table.check_capacities(loads, notes)
    by_point = loading.add_depots_of_orders(stops, depots)
    fleet.place_vehicles(depots)
    stops = loading.find_loading_column(stops, depots, notes)
    needed = loading.loading_depots(stops, depots) or by_point
    fleet.settle_loading(depots, frozenset().union(*needed or ()), notes)

    check_kinds(stops, loaded, found.rows, notes)
    unknown = without(stops.undecided, ask_about_skill_columns(stops, fleet.skills))
    check_unknown(unknown, stops.roles, stops.choices, notes)
    return StopsAndDepots(stops, ids, loads, pickup_of, depots, found.reason, needed)


def _known_depots(
    stops: StopColumns, table: DepotTable | None, fleet: Fleet, choice: DepotChoice | None
) -> set[Point | str]:
    """Return the names and points of the depots that are plain before any load is read."""
    known: set[Point | str | None] = {"a home"} if fleet.has_homes else set()
    if choice is not None:
        text = str(choice) if isinstance(choice, str | int) else ",".join(map(str, choice))
        known |= {text, typed_point(text)}
    sheets = [(stops.roles, plain_depot_rows(stops.roles, len(stops.sheet.lines)))]
    sheets += [(table.roles, list(range(len(table.sheet.lines))))] if table else []
    for roles, rows in sheets:
        for row in rows:
            known |= {roles[role].cells[row] for role in ("id", "name", "place") if role in roles}
            known.add(
                typed_point(";".join(roles[axis].cells[row] for axis in AXES if axis in roles))
            )
    return {each for each in known if each}
