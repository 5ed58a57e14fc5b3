"""What each row of a table of vehicles is called, and whether it is one vehicle or a type."""

import re
from collections import Counter
from itertools import filterfalse
from typing import NamedTuple

from ...common.errors import quoted
from ...common.ids import loose_id
from ..columns.contents import holds_figures, holds_flags, is_distinct
from ..columns.questions import Answer
from ..columns.roles import without
from ..headings.vehicles import DRIVER_WORDS, TYPE_WORDS, identity_rank
from ..headings.words import VEHICLE_WORDS, has_word
from ..sheets.sheet import Column
from .columns import VehicleColumns

FLEET_ROWS = ("vehicles", "types")
SIZE = re.compile(r"\d[.,]\d|\d\s*+(t|to?n\w*+|kg|lbs?|ft|m3|m³|cbm|pal\w*+|seat\w*+)\b", re.I)


class Identities(NamedTuple):
    names: list[str]  # distinct
    column: Column | None  # from which they come
    are_vehicles: bool  # whether a row without a count is one vehicle
    reason: str
    by_any_name: dict[str, list[str]]  # the names that an id, a type or a driver stands for


def identify(columns: VehicleColumns, fleet_rows: str | None) -> Identities:
    """`fleet_rows` is the user's choice. Otherwise an id, a plate or a driver means vehicles."""
    sheet, roles = columns.sheet, columns.roles
    drivers = [roles["driver"]] if "driver" in roles else []
    names = [column for column in columns.names if not has_word(column.heading, DRIVER_WORDS)]
    ids = sorted(filter(_identifies, names), key=lambda column: identity_rank(column.heading) or 0)
    ids += [column for column in without(names, ids) if _lists_vehicles(column, names)]
    has_counts = "count" in roles and not _says_yes_or_no(roles["count"])
    identifying = [] if has_counts else [*ids, *drivers]
    are_vehicles = fleet_rows == "vehicles" if fleet_rows else bool(identifying)
    reason = f"as {quoted(identifying[0].heading)} identifies it" if identifying else ""

    stated = [column for column in names if column.stated_as]
    candidates = [*stated, *(ids if are_vehicles else ()), *names, *drivers[:are_vehicles]]
    column = next(filter(is_distinct, candidates), candidates[0] if candidates else None)
    word = "vehicle" if are_vehicles else "type"
    own = [
        cell or (f"{word} {row}" if len(sheet.lines) > 1 else "")
        for row, cell in enumerate(column.cells if column else [""] * len(sheet.lines), 1)
    ]
    is_settled = are_vehicles and not (ids and column is ids[0] and not fleet_rows)
    own = _distinct(own, columns, is_numbered=is_settled or (fleet_rows == "types"))
    by_any_name: dict[str, list[str]] = {}
    for cells in (own, *(each.cells for each in (*columns.names, *drivers))):
        found: dict[str, list[str]] = {}
        for cell, name in zip(cells, own, strict=True):
            found.setdefault(loose_id(cell), []).append(name or "vehicle")
        by_any_name = found | by_any_name
    by_any_name.pop("", None)
    return Identities(own, column, are_vehicles, "" if fleet_rows else reason, by_any_name)


def ask_about_ids(columns: VehicleColumns) -> list[Column]:
    """In a table with no names or counts, ask if an unknown column of codes names the vehicles."""
    if columns.names or columns.roles.keys() & {"count", "driver"}:
        return []
    others = (c for c in columns.others if c.heading and not has_word(c.heading, TYPE_WORDS))
    found = [*filter(_holds_codes, others)][:1]
    for column in found:
        answers = columns.choices.stating("name", column), Answer("--fleet-rows", "vehicles")
        columns.choices.ask(
            f"the column {quoted(column.heading)} may identify each vehicle. If a row is one "
            f"vehicle, add {answers[0]} {answers[1]}. If it stands for any number of them, add "
            "--fleet-rows types",
            *answers,
        )
    return found


def _lists_vehicles(column: Column, names: list[Column]) -> bool:
    """Under `Truck` stand single vehicles if the cells are codes, or if several share a type."""
    if has_word(column.heading, TYPE_WORDS) or not has_word(column.heading, VEHICLE_WORDS):
        return False
    types = (other for other in names if has_word(other.heading, TYPE_WORDS) and all(other.cells))
    are_names = is_distinct(column) and not any(has_word(c, VEHICLE_WORDS) for c in column.cells)
    return _holds_codes(column) or (are_names and not all(map(is_distinct, types)))


def _holds_codes(column: Column) -> bool:
    """`K-11`, `Van 2` and plates are codes. Sizes such as `7.5t` and models are not."""
    cells = column.cells
    stems = {re.sub(r"\d+", "0", cell) for cell in cells}
    are_numbered = len(stems) < len(cells) or all(cell.isupper() for cell in cells)
    return (
        len(cells) > 1
        and is_distinct(column)
        and are_numbered
        and all("0" in stem for stem in stems)
        and not any(map(SIZE.search, cells))
    )


def _says_yes_or_no(column: Column) -> bool:
    return holds_flags(column) and any(cell.isalpha() for cell in column.cells)


def _identifies(column: Column) -> bool:
    """A code without digits, such as VAN, is that of a type."""
    if has_word(column.heading, {"code"}):
        return all(any(map(str.isdigit, cell)) for cell in column.cells)
    return identity_rank(column.heading) is not None or column.heading.strip() == "#"


def _distinct(names: list[str], columns: VehicleColumns, *, is_numbered: bool) -> list[str]:
    """One type may have a row for each depot, and vehicles of one type get numbers."""
    uses = Counter(names)
    if len(uses) == len(names):
        return names
    places = [
        *filter(None, [columns.roles.get("start")]),
        *filterfalse(holds_figures, columns.others),
    ]
    for place in places if "count" in columns.roles or "start" in columns.roles else ():
        placed = [
            f"{n} at {at}" if uses[n] > 1 else n for n, at in zip(names, place.cells, strict=True)
        ]
        if len(set(placed)) == len(names) and all(place.cells) and not is_numbered:
            return placed
    seen: Counter[str] = Counter()
    numbered = []
    for row, name in enumerate(names):
        seen[name] += 1
        numbered.append(f"{name} {seen[name]}" if uses[name] > 1 else name)
        if seen[name] == 2 and not is_numbered:
            answer = Answer("--fleet-rows", "vehicles")
            columns.choices.ask(
                f"{columns.sheet.row_word} {columns.sheet.lines[row]}: a second row is called "
                f"{quoted(name)}. Rename one or, if each row stands for vehicles of its own, add "
                f"{answer}",
                answer,
            )
            is_numbered = True
    return numbered
