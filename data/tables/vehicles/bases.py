"""Where each vehicle starts, ends and reloads: at a depot by its name, or at coordinates."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ...common.errors import InputError, blaming, listed, quoted
from ...common.notes import Notes
from ..columns.contents import NO, YES, words_in
from ..columns.coordinates import has_places, read_some_points, typed_point
from ..columns.references import may_be_chance, share_known
from ..columns.roles import Roles
from ..depots.depots import AddedDepot, Depots, Point
from ..headings.places import end_named_by
from ..headings.words import DEPOT_WORDS, REMARK_WORDS, has_word, main_words
from ..sheets.cells import CellReader
from ..sheets.sheet import Column
from .columns import VehicleColumns

OPEN_ENDS = ("none", "open", "anywhere")


def find_base_columns(columns: VehicleColumns, depots: Collection[str], *, are_sure: bool) -> Roles:
    """Find a start or an end by its cells. Unless `depots` are sure, the heading must fit too."""
    roles: Roles = {}
    for column in columns.others:
        end = end_named_by(main_words(column.heading))
        is_worded = end or has_word(column.heading, DEPOT_WORDS, {"home"})
        is_likely = are_sure and not (
            may_be_chance(column) or has_word(column.heading, REMARK_WORDS)
        )
        role = "end" if end == "destination" else "start"
        if (
            (is_worded or is_likely)
            and role not in columns.roles
            and share_known(column, depots) == 1
        ):
            roles.setdefault(role, column)
    return roles


def base_names(roles: Roles) -> set[str]:
    """Return what the table calls the depots."""
    names = {cell for role in ("start", "end") if role in roles for cell in roles[role].cells}
    for cell in roles["reload"].cells if "reload" in roles else ():
        names.update(() if _is_flag(cell) else words_in(cell))
    return {name for name in names if name and name.casefold() not in OPEN_ENDS}


def has_homes(roles: Roles) -> bool:
    """Whether starts are given as coordinates."""
    starts = roles["start"].cells if "start" in roles else ()
    return has_places(roles, "start ") or any(map(typed_point, starts))


def read_bases(
    columns: VehicleColumns, reader: CellReader, names: list[str], depots: Depots
) -> list[dict[str, Any]]:
    """Return each vehicle's `start`, `end`, `open` and `reload`. New places join the `depots`."""
    sheet, roles = columns.sheet, columns.roles
    bases: list[dict[str, Any]] = [{} for _ in sheet.lines]
    for role in ("start", "end"):
        points = np.full((len(bases), 2), np.nan)
        if has_places(roles, f"{role} "):
            points = depots.fitting(read_some_points(reader, roles, f"{role} "))
        for row, cell in enumerate(_cells(roles.get(role), len(bases))):
            where = f"{sheet.row_word} {sheet.lines[row]}"
            point: Point | None = None if np.isnan(points[row, 0]) else tuple(points[row].tolist())
            if role == "end" and cell.casefold() in OPEN_ENDS:
                bases[row]["open"] = True
            elif known := cell and depots.called(cell):
                bases[row][role] = known
            elif point := point or typed_point(cell):
                is_named = bool(cell) and not typed_point(cell)
                name = cell if is_named else f"{names[row] or 'vehicle'} {role}"
                place = AddedDepot(name, point, f"{columns.choices.title}: {where}", is_home=True)
                bases[row][role] = depots.at(place)
            elif cell:
                with blaming(where):
                    bases[row][role] = _depot(role, cell, roles[role], depots)
    for row, cell in enumerate(_cells(roles.get("reload"), len(bases))):
        if cell.casefold() in YES and _is_flag(cell):
            is_home = bases[row].get("start") in depots.homes
            bases[row]["reload"] = (is_home and depots.with_goods) or True
        elif not _is_flag(cell):
            with blaming(f"{sheet.row_word} {sheet.lines[row]}"):
                reloads = [
                    _depot("reload depot", n, roles["reload"], depots) for n in words_in(cell)
                ]
            bases[row]["reload"] = reloads
    return bases


def settle_loading(
    bases: list[dict[str, Any]], roles: Roles, depots: Depots, needed: Collection[str], notes: Notes
) -> None:
    """Say how vehicles that start at home get their goods. `needed` are the orders' depots."""
    at_home = [base for base in bases if base.get("start") in depots.homes]
    fetched = sorted(set(needed) - depots.homes)
    if at_home and fetched and "reload" not in roles:
        for base in at_home:
            base["reload"] = fetched
        notes.warnings.append(
            f"vehicles that start at home load at {listed([*map(quoted, fetched)])}, and may come "
            "back for a further trip. A column 'reload' says where each may load"
        )
    elif at_home and depots.with_goods and not fetched:
        notes.warnings.append(
            "vehicles that start at home leave with their goods on board. If they must load at "
            f"{quoted(depots.with_goods[0])} first, name it in a column 'from depot' of the stops"
        )


def _depot(role: str, name: str, column: Column, depots: Depots) -> str:
    """A table may have its own name for the one depot that `--depot` adds."""
    if known := depots.called(name):
        return known
    if depots.is_unnamed and len(set(column.cells) - {""}) == 1:
        return depots.ids[0]
    known_ids = listed([*map(quoted, depots.ids)])
    raise InputError(f"its {role} {quoted(name)} is not a depot; these are: {known_ids}")


def _cells(column: Column | None, size: int) -> list[str]:
    return column.cells if column else [""] * size


def _is_flag(cell: str) -> bool:
    return cell.casefold() in (YES | NO | {"none"}) - {"depot"}
