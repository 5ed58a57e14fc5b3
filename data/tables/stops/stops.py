"""A table of stops: its header, the roles of its columns, and its ids."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...common.errors import InputError
from ...common.limits import check_size
from ...common.notes import Notes
from ...common.text import UNDECODED
from ..columns.columns import Roles, assign_roles, called, stated_roles, without
from ..columns.load_columns import LoadColumns, all_loads, columns_of, named_loads
from ..headings.stops import HEADINGS, LABEL_ROLES, NAME_ROLES, prefixed_role_of, role_of
from ..headings.words import words_of
from ..sheets.cells import CellReader
from ..sheets.sheet import (
    Column,
    Sheet,
    Source,
    best_header,
    is_dataframe,
    sheet_below,
    sheet_from_dataframe,
)
from .depot import Depots
from .places import ANGLE_ROLES, has_places, missing_coordinates, split_pairs

TEXT_ROLES = (*LABEL_ROLES, "depot", "skills", "deliver to")


class StopColumns(NamedTuple):
    reader: CellReader
    roles: Roles
    loads: list[LoadColumns]
    unused: list[Column]

    @property
    def labels(self) -> list[Column]:
        """The id, and then any other columns that name the stops."""
        return [self.roles[role] for role in NAME_ROLES if role in self.roles]

    @property
    def all_roles(self) -> Roles:
        """With each further load under its name."""
        roles = {role: self.roles[role] for role in HEADINGS if role in self.roles}
        for load in self.loads[1:]:
            named = {load.name: load.demand, f"pickup {load.name}": load.pickup}
            roles |= {role: column for role, column in named.items() if column}
        return roles


def sheet_of_stops(source: Source, columns: Mapping[str, str], *, needs_places: bool) -> Sheet:
    """Take as the header the row, and the separator, that give the most roles."""
    if not source.is_file:
        if is_dataframe(source.content):
            check_size(max(len(source.content) - 1, 1))
        return sheet_from_dataframe(source.content)
    stated = {words_of(str(text)): role_of(role) for role, text in columns.items()}

    def rank(headings: list[str], separator: str) -> tuple[bool, bool, int]:
        roles = {
            stated.get(words_of(heading)) or role_of(heading) or prefixed_role_of(heading)
            for heading in headings
        } - {None}
        is_table = has_places(roles)
        return is_table, separator != " " and len(roles) > 1, len(roles)

    header, (is_found, _, known) = best_header(source.content, rank)
    if is_found or (known and (stated or not needs_places)):
        return sheet_below(source.content, header)
    if known > 1:
        row_word = "line" if header.separator else "row"
        raise InputError(f"{row_word} {header.last_line}: {missing_coordinates(header.headings)}")
    formats = "VRPLIB (with DIMENSION), Solomon, Li & Lim, or " if header.separator else ""
    raise InputError(
        f"the format is not recognised: expected {formats}a table with a header row such as "
        "'id,x,y,demand' or 'id,lat,lon,demand'. For other headings, add --column lat=HEADING "
        "--column lon=HEADING"
    )


def stop_columns(
    sheet: Sheet,
    columns: Mapping[str, str],
    ignore: Sequence[str],
    capacities: list[Column],
    notes: Notes,
) -> StopColumns:
    """`capacities` are the columns of the vehicles that may name a load."""
    ignored = called(sheet.columns, *ignore)
    stated = stated_roles(sheet.columns, columns, ignored)
    free = without(sheet.columns, [*ignored, *stated.values()])
    named = named_loads(free, capacities)
    roles = assign_roles(without(free, columns_of(named)), stated, notes)
    loads = all_loads(roles, named, capacities)
    for load in loads[:1]:
        first = {"demand": load.demand, "pickup": load.pickup}
        roles |= {role: column for role, column in first.items() if column}
    used = [*roles.values(), *columns_of(loads)]
    sheet.refuse_unread(without(used, [roles[role] for role in NAME_ROLES if role in roles][1:]))
    unused = [column for column in without(sheet.columns, used) if any(column.cells)]
    roles = split_pairs(sheet, roles)
    numeric = [column for role, column in roles.items() if role not in (*TEXT_ROLES, *ANGLE_ROLES)]
    angular = [roles[role] for role in ANGLE_ROLES if role in roles]
    reader = CellReader(sheet, [*numeric, *columns_of(loads[1:])], angular)
    return StopColumns(reader, roles, loads, unused)


def read_ids(stops: StopColumns, depots: Depots) -> list[str]:
    sheet = stops.reader.sheet
    if not stops.labels:
        ids = [str(number) for number in range(1, len(sheet.lines) - len(depots.rows) + 1)]
        for number, row in enumerate(sorted(depots.rows), 1):
            ids.insert(row, "depot" if number == 1 else f"depot {number}")
        return ids
    for row, cell in enumerate(stops.labels[0].cells):
        if UNDECODED.search(cell):
            raise sheet.error(row, "the id is in an unknown encoding: save the file as UTF-8")
    cells = zip(stops.labels[0].cells, sheet.lines, strict=True)
    return [cell or f"{sheet.row_word} {line}" for cell, line in cells]
