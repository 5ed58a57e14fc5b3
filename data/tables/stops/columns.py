"""The role of each column of a table of stops, from the user's choices, headings and cells."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from ...common.errors import InputError, quoted
from ...common.notes import Notes
from ..columns.choices import Choices, rows_with, stated_words
from ..columns.contents import holds_figures, holds_flags, values_of
from ..columns.coordinates import ANGLE_ROLES, has_places, split_pairs
from ..columns.roles import Roles, without
from ..columns.skipping import without_skipped_rows
from ..headings.places import PLACE_WORDS, SOURCE_WORDS
from ..headings.stops import HEADINGS, LABEL_ROLES, NAME_ROLES, STATED_ROLE_OF, role_of
from ..headings.words import DEPOT_WORDS, has_word, is_switched_off, word_set
from ..loads.matching import Capacities, LoadColumns, all_loads, columns_of, named_loads
from ..loads.unit_columns import with_units_beside_amounts
from ..loads.unmatched import ask_about_loads
from ..sheets.cells import CellReader
from ..sheets.sheet import Column, Sheet
from . import shipments
from .assigning import assign_roles
from .directions import find_direction, find_pairing
from .header import ask_for_coordinates
from .ids import with_best_id, with_repeated_names
from .matrix_places import find_matrix_places
from .unknown import check_unknown
from .vehicle_choice import VehicleNames, check_types, find_vehicle_choice

# A column that is an id or a type may have one of these roles too.
SECOND_ROLES = ("is pickup", "shipment", "place", "allowed vehicles")
TEXT_ROLES = (
    *(*LABEL_ROLES, *SECOND_ROLES, "origin place", "depot", "from depot", "deliver to"),
    *("skills", "excluded vehicles"),
)


class OtherTables(NamedTuple):
    """What the other tables tell about the columns of the stops."""

    capacities: Capacities
    vehicles: VehicleNames
    matrix_labels: Collection[str] | None  # None without a matrix, and empty if it has no labels


@dataclass(frozen=True)
class StopColumns:
    sheet: Sheet
    choices: Choices
    roles: Roles
    loads: list[LoadColumns]
    unused: list[Column]  # these come along to the outputs
    undecided: list[Column]  # those of them that may yet turn out to name depots
    settled: list[Column]  # the columns that gave units or skipped rows, and those dealt with
    pairs: Sequence[tuple[int, int]] = ()  # the two rows of each shipment that came in one
    one_ended: Sequence[int] = ()  # the rows that have an origin and no destination
    origin_roles: Roles = field(default_factory=dict)  # as they were before the rows were split

    @cached_property
    def reader(self) -> CellReader:
        angular = [c for role, c in self.roles.items() if role.endswith(ANGLE_ROLES)]
        numeric = [c for role, c in self.roles.items() if role not in TEXT_ROLES]
        return CellReader(
            self.sheet, [*without(numeric, angular), *columns_of(self.loads[1:])], angular
        )

    @property
    def labels(self) -> list[Column]:
        """The id, and then any other columns that name the stops."""
        return [self.roles[role] for role in NAME_ROLES if role in self.roles]

    @property
    def sorting_columns(self) -> list[Column]:
        """The columns whose words may say what kind of row each is."""
        kinds = [self.roles[role] for role in ("type", "is pickup") if role in self.roles]
        return without([*kinds[:1], *without(kinds[1:], kinds[:1]), *self.undecided], self.settled)

    @property
    def spare_labels(self) -> list[Column]:
        """The columns beside the id whose heading is that of a name, as `site` is."""
        names = [*without(self.labels[1:], filter(None, [self.roles.get("address")])), *self.unused]
        ignored = self.choices.ignored(self.sheet.columns)
        return [c for c in without(names, ignored) if role_of(c.heading) in ("id", "name")]

    @property
    def all_roles(self) -> Roles:
        """The roles in their usual order, with each further load under its name."""
        roles = {role: self.roles[role] for role in HEADINGS if role in self.roles} | self.roles
        for load in self.loads[1:]:
            named = {load.name: load.demand, f"pickup {load.name}": load.pickup}
            roles |= {role: column for role, column in named.items() if column}
        return roles

    def with_role(self, role: str, column: Column) -> StopColumns:
        """The column stays among those that come along to the outputs."""
        undecided = without(self.undecided, [column])
        return replace(self, roles=self.roles | {role: column}, undecided=undecided)

    def with_shipments_split(self) -> StopColumns:
        """Give each end of a shipment a row of its own."""
        ends = shipments.ends_in_rows(self.roles, len(self.sheet.lines))
        rows = [row for row, _ in ends]
        cells_of: dict[int, list[str]] = {}

        def spread(column: Column) -> Column:
            cells = cells_of.setdefault(id(column.cells), [column.cells[row] for row in rows])
            return column._replace(cells=cells)

        roles = {role: spread(column) for role, column in self.roles.items()}
        loads = [
            x._replace(demand=x.demand and spread(x.demand), pickup=x.pickup and spread(x.pickup))
            for x in self.loads
        ]
        sheet = self.sheet._replace(
            columns=[*map(spread, self.sheet.columns)], lines=[self.sheet.lines[r] for r in rows]
        )
        pairs = [(at, at + 1) for at in range(len(rows) - 1) if rows[at] == rows[at + 1]]
        firsts = {pickup for pickup, _ in pairs}
        return StopColumns(
            sheet,
            self.choices,
            shipments.merge_ends(roles, [is_origin for _, is_origin in ends]),
            loads,
            unused=[*map(spread, self.unused)],
            undecided=[*map(spread, self.undecided)],
            settled=[*map(spread, self.settled)],
            pairs=pairs,
            origin_roles={r: c for r, c in roles.items() if r.startswith(shipments.ORIGIN)},
            one_ended=[
                at for at, (_, is_origin) in enumerate(ends) if is_origin and at not in firsts
            ],
        )


def stop_columns(sheet: Sheet, choices: Choices, others: OtherTables, notes: Notes) -> StopColumns:
    """Give each column its role, and note in `choices` what is unsure."""
    sheet, choices, settled = without_skipped_rows(sheet, choices, notes)
    sheet, unit_columns = with_units_beside_amounts(sheet, choices)
    stated = choices.roles(sheet.columns, STATED_ROLE_OF)
    further_loads = [stated.pop(role) for role in list(stated) if "." in role]
    second = {role: stated.pop(role) for role in SECOND_ROLES if role in stated}
    left_out = [*choices.ignored(sheet.columns), *stated.values(), *further_loads, *unit_columns]
    free = [
        column
        for column in without(sheet.columns, left_out)
        if any(column.cells)
        and (column.heading.strip() == "#" or not is_switched_off(column.heading))
    ]
    stated |= _depot_flags(stated)
    stated |= shipments.find_places(free, stated, choices)
    if shipments.has_origins(stated):
        stated |= shipments.find_times_of_ends(without(free, stated.values()), stated)
    free = without(free, stated.values())

    named = named_loads(
        [*further_loads, *without(free, second.values())], others.capacities, choices
    )
    free = without(free, columns_of(named))
    expects_loads = others.capacities.expect_loads and not named
    roles, unknown = assign_roles(free, stated, choices, expects_loads=expects_loads)
    roles = {r: c for r, c in roles.items() if r in LABEL_ROLES or without([c], second.values())}
    roles |= second
    loads = all_loads(roles, named, others.capacities)
    for load in loads[:1]:
        first = {"demand": load.demand, "pickup": load.pickup}
        roles |= {role: column for role, column in first.items() if column}
    spare = without(free, roles.values())
    roles = _with_roles_by_contents(roles, spare, unknown, loads, others, choices, notes)

    settled += unit_columns
    unknown = without(unknown, [*roles.values(), *settled])
    if shipments.has_origins(roles):
        unknown = [column for column in unknown if not shipments.describes_an_end(column)]
    if others.matrix_labels is None and not has_places(roles):
        settled += ask_for_coordinates(sheet, unknown, choices)
    if "capacity" not in roles:
        settled += ask_about_loads(
            loads, without(unknown, settled), others.capacities, choices, notes
        )
    unknown = without(unknown, settled)
    figures = [c for c in unknown if holds_figures(c) and not _may_number_depots(c, choices)]
    check_unknown(figures, roles, choices, notes)

    used = [column for role, column in roles.items() if role not in SECOND_ROLES]
    used += columns_of(loads)
    sheet.refuse_unread(
        [*without(used, [roles[r] for r in NAME_ROLES if r in roles][1:]), *second.values()]
    )
    unused = [column for column in without(sheet.columns, used) if any(column.cells)]
    for prefix in shipments.PREFIXES.values():
        roles = split_pairs(sheet, roles, prefix)
    return StopColumns(sheet, choices, roles, loads, unused, without(unknown, figures), settled)


def _may_number_depots(column: Column, choices: Choices) -> bool:
    if not all(map(str.isdecimal, values_of(column))):
        return has_word(column.heading, DEPOT_WORDS)
    return has_word(column.heading, SOURCE_WORDS, PLACE_WORDS) or choices.is_shared(column)


def _depot_flags(stated: Roles) -> Roles:
    """Turn a stated role such as `is depot (DC)` into yes and no."""
    if (column := stated.get("depot")) is None:
        return {}
    if words := stated_words(column):
        return {"depot": column._replace(cells=["yes" * mark for mark in rows_with(column, words)])}
    if holds_flags(column):
        return {}
    raise InputError(
        f"--column: {quoted(column.heading)} must hold yes or no to mark the depot. For a word "
        "that marks it, write 'depot (WORD)'; for each order's depot, write 'from depot'"
    )


def _with_roles_by_contents(
    roles: Roles,
    spare: list[Column],
    unknown: list[Column],
    loads: list[LoadColumns],
    others: OtherTables,
    choices: Choices,
    notes: Notes,
) -> Roles:
    """Add the roles that show in the cells. `spare` are the `unknown` columns and other labels."""

    def left(columns: list[Column]) -> list[Column]:
        return without(columns, roles.values())

    def labels() -> list[Column]:
        return [roles[role] for role in NAME_ROLES if role in roles]

    for column in [] if "type" in roles else left(unknown):
        is_kind = has_word(column.heading, word_set("type kind category class role"))
        if is_kind and "depot" in map(str.casefold, values_of(column)):
            roles = roles | {"type": column}
    if "is pickup" not in roles:
        kinds = [*filter(None, [roles.get("type")]), *left(spare)]
        if direction := find_direction(kinds, roles, loads, choices, notes):
            roles = roles | {"is pickup": direction}
    if others.matrix_labels is not None and "place" not in roles:
        roles = roles | find_matrix_places(left(spare), labels(), others.matrix_labels, choices)
        if "origin place" in roles and not has_places(roles, shipments.ORIGIN):
            roles = roles | shipments.find_times_of_ends(left(unknown), roles)
    may_pair = "is pickup" in roles and roles.keys().isdisjoint(("shipment", "deliver to"))
    if may_pair and (pairing := find_pairing([*labels()[:1], *left(spare)], roles, choices)):
        roles = roles | {"shipment": pairing}
    if (sizes := roles.get("vehicles")) and not sizes.stated_as and len(values_of(sizes)) > 1:
        roles = {role: roles[role] for role in roles if role != "vehicles" or not others.vehicles}
        unknown.append(sizes)  # no size of a fleet, but perhaps the numbers of vehicles
    roles = roles | find_vehicle_choice(left(unknown), roles, others.vehicles, choices)
    if "type" in roles and "allowed vehicles" not in roles:
        check_types(roles["type"], others.vehicles, choices, notes)
    roles = with_best_id(roles, left(spare))
    return with_repeated_names(roles, left(spare))
