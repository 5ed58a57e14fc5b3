"""The depot at which each order is loaded: by its name, or by its coordinates."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np

from ...common.errors import quoted
from ...common.ids import loose_id
from ...common.notes import Notes
from ..columns.contents import holds_flags, values_of
from ..columns.coordinates import has_places, read_some_points, typed_point
from ..columns.references import may_be_chance, names_in, read_references, share_known
from ..columns.roles import without, without_cells
from ..headings.places import PLACE_WORDS, SOURCE_WORDS, asks_for_a_depot
from ..headings.stops import AXES
from ..headings.words import DEPOT_WORDS, RECORD_WORDS, REMARK_WORDS, has_word, word_set
from ..sheets.sheet import Column
from ..stops.columns import StopColumns
from ..stops.shipments import ORIGIN
from .depots import AddedDepot, Depots, Point
from .rows import plain_depot_rows

UNSURE_WORDS = (
    RECORD_WORDS
    | REMARK_WORDS
    | word_set("nearest closest preferred return end to destination not region zone area territory")
)
VAGUE_DEPOT_WORDS = word_set("branch plant terminal facility base yard garage")
ADDRESS_WORDS = word_set("city town county state province country address")


def with_origins_at_depots(stops: StopColumns, known: Collection[Point | str]) -> StopColumns:
    """An order whose origin is a depot is no shipment, but is loaded there.

    `known` are the points and names of the depots. If there is none, one origin for all is it.
    """
    roles = dict(stops.roles)
    axes = [axis for axis in AXES if ORIGIN + axis in roles] or ["place"]
    if any(axis not in roles for axis in axes):
        return stops
    rows = zip(*(roles[ORIGIN + axis].cells for axis in axes), strict=True)
    origins = [cells[0] if len(cells) == 1 else typed_point(";".join(cells)) for cells in rows]
    has_times = sum(role.startswith(ORIGIN) for role in roles) > len(axes)
    if not known and len(set(origins)) == 1 and not has_times:
        known = {*filter(None, origins)}
    at_depot = [
        bool(to) and at in known for at, to in zip(origins, roles[axes[0]].cells, strict=True)
    ]
    for axis in axes if any(at_depot) else ():
        column = roles.pop(ORIGIN + axis)
        for role, wanted in (
            ("from depot" if axis == "place" else f"depot {axis}", True),
            (ORIGIN + axis, False),
        ):
            cells = [
                cell if at == wanted else ""
                for cell, at in zip(column.cells, at_depot, strict=True)
            ]
            if any(cells):
                roles.setdefault(role, column._replace(cells=cells))
    return replace(stops, roles=roles)


def add_depots_of_orders(stops: StopColumns, depots: Depots) -> list[frozenset[str]] | None:
    """Add the depots whose coordinates stand beside the orders, and return each order's."""
    if not has_places(stops.roles, "depot "):
        return None
    points = depots.fitting(read_some_points(stops.reader, stops.roles, "depot ")).tolist()
    keys = [None if np.isnan(point[0]) else tuple(point) for point in points]
    names = (c.cells for c in stops.undecided if has_word(c.heading, DEPOT_WORDS))
    one_each = (c for c in names if len({*zip(c, keys, strict=True)}) == len({*c}) == len({*keys}))
    cells = next(one_each, [""] * len(keys))
    id_of: dict[Point, str] = {}
    for row, point in enumerate(keys):
        if point and point not in id_of:
            name = cells[row] or (f"depot {len(depots.ids) + 1}" if depots.ids else "depot")
            where = f"{stops.choices.title}: {stops.sheet.row_word} {stops.sheet.lines[row]}"
            id_of[point] = depots.at(AddedDepot(name, point, where.removeprefix(": ")))
    return [frozenset([id_of[point]] if point else ()) for point in keys]


def depots_named_by_orders(stops: StopColumns, is_free: Sequence[bool]) -> set[str]:
    """Return the names of the rows without a load that a column of the orders refers to."""
    free = {
        loose_id(cell)
        for column in stops.labels
        for cell, has_no_load in zip(column.cells, is_free, strict=True)
        if has_no_load
    }
    stated = [stops.roles["from depot"]] if "from depot" in stops.roles else []
    worded = [column for column in stops.undecided if has_word(column.heading, SOURCE_WORDS)]
    sure = [column for column in worded if not has_word(column.heading, UNSURE_WORDS)]
    if not plain_depot_rows(stops.roles, len(is_free)):
        sure += [
            column
            for column in (*stops.undecided, *stops.spare_labels)
            if not (may_be_chance(column) or has_word(column.heading, UNSURE_WORDS, ADDRESS_WORDS))
            and [not cell for cell in column.cells] == list(is_free)
        ]
    fitting = [column for column in (*stated, *sure) if share_known(column, free) == 1]
    return {
        name for column in fitting for cell in values_of(column) for name in names_in(cell, free)
    }


def find_loading_column(stops: StopColumns, depots: Depots, notes: Notes) -> StopColumns:
    """Find the column that names each order's depot, by its cells."""
    choices, are_several = stops.choices, len(depots.ids) > 1
    for column in [*stops.undecided, *(stops.spare_labels if are_several else ())]:
        is_unsure = (
            are_several
            and not stops.roles.get("from depot")
            and _may_name_depots(column, stops, depots)
        )
        if not (_names_depots(column, depots) or is_unsure):
            if not asks_for_a_depot(column.heading) or holds_flags(column):
                continue
            _report_unknown_depots(stops, column, depots, notes)
        elif has_word(column.heading, ADDRESS_WORDS) and not has_word(column.heading, SOURCE_WORDS):
            if are_several:
                notes.warnings.append(
                    f"the column {quoted(column.heading)} holds names of depots, but any depot may "
                    f"serve any stop. To bind them, add {choices.stating('from depot', column)}"
                )
        elif (earlier := stops.roles.get("from depot")) is None:
            is_sure = _names_depots(column, depots) and not has_word(column.heading, UNSURE_WORDS)
            if are_several and not is_sure:
                choices.ask_to_confirm(column, "from depot", "name the depot of each order")
            stops = stops.with_role("from depot", column)
        elif _read(stops, earlier, depots) != _read(stops, column, depots):
            choices.ask_which("depot of an order", earlier, column)
        stops = replace(stops, undecided=without(stops.undecided, [column]))
    return stops


def loading_depots(stops: StopColumns, depots: Depots) -> list[frozenset[str]] | None:
    column = stops.roles.get("from depot")
    return None if column is None else _read(stops, column, depots)


def _report_unknown_depots(
    stops: StopColumns, column: Column, depots: Depots, notes: Notes
) -> None:
    """One name for the one depot is harmless, and a `branch` or a `plant` may be the customer's."""
    names, are_several = values_of(without_cells(column, depots.rows)), len(depots.ids) > 1
    if len(names) < (1 if are_several else 2):
        return
    fault = (
        f"names depots, such as {quoted(names[0])}, that no table gives: add them with --depots, "
        "or as rows of the type 'depot'"
    )
    if are_several or not has_word(column.heading, VAGUE_DEPOT_WORDS):
        stops.choices.ask_to_ignore(column, fault)
    else:
        notes.warnings.append(
            f"the column {quoted(column.heading)} has no effect. Perhaps it {fault}"
        )


def _names_depots(column: Column, depots: Depots) -> bool:
    """With a fitting heading, a few unknown names are taken for typos, and refused later."""
    orders = without_cells(column, depots.rows)
    share = share_known(orders, _names(column, depots))
    if has_word(column.heading, SOURCE_WORDS):
        return share >= 0.5
    return share == 1 and not may_be_chance(orders)


def _may_name_depots(column: Column, stops: StopColumns, depots: Depots) -> bool:
    """Most cells name depots, or all do, but by numbers or letters that could fit by chance."""
    if has_word(column.heading, ADDRESS_WORDS, REMARK_WORDS):
        return False
    orders, names = without_cells(column, depots.rows), _names(column, depots)
    share = share_known(orders, names)
    if may_be_chance(orders):
        is_worded = has_word(column.heading, PLACE_WORDS) or stops.choices.is_shared(column)
        return share == 1 and is_worded
    return share >= 0.5 and sum(loose_id(value) in names for value in values_of(orders)) > 1


def _read(stops: StopColumns, column: Column, depots: Depots) -> list[frozenset[str]]:
    orders = without_cells(column, depots.rows)
    if depots.is_unnamed and len(names := values_of(orders)) == 1:
        return read_references(stops.sheet, orders, {loose_id(names[0]): depots.ids}, "a depot")
    return read_references(stops.sheet, orders, _names(column, depots), "a depot")


def _names(column: Column, depots: Depots) -> dict[str, list[str]]:
    """Under a heading such as `warehouse`, a depot's own row may hold the code that orders use."""
    own: dict[str, list[str]] = {}
    if column.stated_as or has_word(column.heading, DEPOT_WORDS):
        for row, depot in zip(depots.rows, depots.ids, strict=False):
            own.setdefault(loose_id(column.cells[row]), []).append(depot)
    own.pop("", None)
    return own | depots.by_name
