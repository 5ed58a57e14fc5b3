"""Depots in a table of their own, with their hours and loading times."""

import numpy as np

from ...common.errors import InputError, in_file, quoted
from ...common.limits import MAX_DEPOTS, check_count
from ...common.notes import Notes
from ..columns.choices import Choices
from ..columns.contents import holds_amounts, holds_figures, is_distinct
from ..columns.coordinates import ANGLE_ROLES, has_places, read_points, split_pairs
from ..columns.roles import Roles, describe_ignored, describe_roles, without
from ..columns.skipping import without_skipped_rows
from ..headings.places import axis_of
from ..headings.stops import END_ROLES, NAME_ROLES, STATED_ROLE_OF, any_role_of
from ..headings.words import DEPOT_WORDS, in_brackets, is_switched_off, main_words, word_set
from ..loads.amounts import Load, in_unit_of, read_load_amounts
from ..loads.names import CAPACITY_WORDS, load_kind
from ..sheets.cells import CellReader
from ..sheets.sheet import Column, Sheet
from ..stops.assigning import fits_contents
from ..stops.header import ask_for_coordinates
from ..stops.unknown import check_unknown
from ..times.durations import read_durations
from ..times.time_columns import window_columns
from .depots import AddedDepot, Depots

ROLES = (*NAME_ROLES, *END_ROLES)
ROLE_OF = {heading: role for heading, role in STATED_ROLE_OF.items() if role in ROLES} | {
    "loading": "service",
    "loadingtime": "service",
}
OWN_WORDS = DEPOT_WORDS | word_set("center centre")


class DepotTable:
    def __init__(self, sheet: Sheet, choices: Choices, notes: Notes, *, needs_places: bool) -> None:
        with in_file(choices.title):
            sheet, choices, settled = without_skipped_rows(sheet, choices, notes)
            if not sheet.lines:
                raise InputError("there are no depots below the headings")
            check_count("depots", len(sheet.lines), MAX_DEPOTS)
            roles = choices.roles(sheet.columns, ROLE_OF)
            left_out = [*choices.ignored(sheet.columns), *roles.values(), *settled]
            free = [c for c in without(sheet.columns, left_out) if any(c.cells)]
            unknown = _add_roles(
                roles, [c for c in free if not is_switched_off(c.heading)], choices
            )
            if needs_places and not has_places(roles):
                unknown = without(unknown, ask_for_coordinates(sheet, unknown, choices))
            self._limits = [c for c in unknown if _is_capacity(c)]
            self.unknown = without(unknown, self._limits)
            check_unknown([c for c in self.unknown if _own_words(c.heading)], roles, choices, notes)
            sheet.refuse_unread(roles.values())
            self.unused = [c for c in without(sheet.columns, roles.values()) if any(c.cells)]
            self.sheet, self.choices, self.roles = sheet, choices, split_pairs(sheet, roles)
            angular = [self.roles[role] for role in ANGLE_ROLES if role in self.roles]
            numeric = [column for role, column in self.roles.items() if role not in NAME_ROLES]
            self.reader = CellReader(sheet, without(numeric, angular), angular)
            service = self.roles.get("service")
            self.loading_times = service and read_durations(self.reader, service, 0)
            self.hours, repeated = window_columns(self.reader, self.roles, choices.title)
            for row in repeated:
                raise sheet.error(row, "a depot has one span of opening hours")

    @property
    def names(self) -> set[str]:
        """All by which another table may call these depots."""
        roles = (*NAME_ROLES, "place")
        return {cell for role in roles if role in self.roles for cell in self.roles[role].cells}

    def add_to(self, depots: Depots, notes: Notes) -> None:
        sheet, roles = self.sheet, self.roles
        with in_file(self.choices.title):
            has_points = depots.points is not None and has_places(roles)
            points = depots.fitting(read_points(self.reader, roles)) if has_points else None
            for row, line in enumerate(sheet.lines):
                labels = {role: roles[role].cells[row] for role in NAME_ROLES if role in roles}
                name = next(filter(None, labels.values()), f"depot {row + 1}")
                if name in depots.ids:
                    raise sheet.error(
                        row, f"the depot {quoted(name)} is given twice, here or among the stops"
                    )
                point = None if points is None else tuple(points[row].tolist())
                where = f"{self.choices.title}: {sheet.row_word} {line}"
                place = roles["place"].cells[row] if "place" in roles else ""
                depots.add(AddedDepot(name, point, where, place, labels))
        notes.how_read.append(f"Depot columns: {describe_roles(roles, {})}.")
        notes.how_read += describe_ignored("depot columns", self.unused)

    def check_capacities(self, loads: list[Load], notes: Notes) -> None:
        """A plan does not limit what leaves a depot, so only a limit that cannot bind passes."""
        for column in self._limits:
            fitting = [x for x in loads if load_kind(column) in (None, x.columns.name)] or loads
            with in_file(self.choices.title):
                amounts = read_load_amounts(self.reader, column, "capacity", self.choices)
                for load in fitting[:1]:
                    total = np.nansum(np.abs(load.demands))
                    if (in_unit_of(load.measure, amounts, notes) < total).any():
                        self.choices.ask(
                            f"the column {quoted(column.heading)} limits what leaves a depot, "
                            "which is not supported. Remove it, and limit each depot by its "
                            "vehicles or by a column 'from depot' of the stops",
                            stand_ins=[self.choices.ignoring(column)],
                        )


def _add_roles(roles: Roles, columns: list[Column], choices: Choices) -> list[Column]:
    """Return the columns that get no role."""
    stated, unknown = set(roles), []
    for column in columns:
        role = _role(column)
        if role in NAME_ROLES and (role in roles or not (role == "id" or is_distinct(column))):
            continue
        if role is None:
            unknown.append(column)
        elif role not in roles:
            roles[role] = column
        elif role not in stated:
            choices.ask_which(role, roles[role], column)
    if roles.keys().isdisjoint(NAME_ROLES):
        labels = [
            column
            for column in sorted(filter(is_distinct, unknown), key=holds_figures)
            if not holds_figures(column) or (choices.is_shared(column) and not _is_capacity(column))
        ]
        roles.update({"name": labels[0]} if labels else {})
    return without(unknown, roles.values())


def _role(column: Column) -> str | None:
    """Here `depot_id` is an id and `warehouse` a name."""
    if axis := axis_of(column.heading):
        return axis[0]
    if not (words := _own_words(column.heading)):
        return "name" if column.heading else None
    if words in (["location", "code"], ["location", "id"], ["place"], ["matrix", "index"]):
        return "place"
    if usual := ROLE_OF.get("".join(words)):
        return usual
    role = any_role_of(f"{' '.join(words)} ({in_brackets(column.heading)})")
    if words[-1] == "hours" and role is None:
        role = "window"
    return role if role in ROLES and (role in NAME_ROLES or fits_contents(column, role)) else None


def _own_words(heading: str) -> list[str]:
    return [word for word in main_words(heading) if word not in OWN_WORDS]


def _is_capacity(column: Column) -> bool:
    return not CAPACITY_WORDS.isdisjoint(main_words(column.heading)) and holds_amounts(column)
