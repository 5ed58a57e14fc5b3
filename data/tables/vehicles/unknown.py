"""Columns of the vehicles that have no role. Nearly every number there is a limit or a cost."""

import re
from collections.abc import Iterable

from ...common.errors import listed, quoted
from ...common.units import LENGTH_UNITS
from ..columns.choices import Choices
from ..columns.contents import NO, YES, holds_amounts, holds_figures, holds_flags, values_of
from ..columns.roles import Roles
from ..headings.places import asks_for_a_depot
from ..headings.vehicles import COST_WORDS, DRIVER_WORDS, OTHER_COST_WORDS, may_be_count
from ..headings.words import (
    CONSTRAINT_WORDS,
    CONTACT_WORDS,
    REMARK_WORDS,
    VEHICLE_WORDS,
    has_word,
    word_set,
    words_of,
)
from ..sheets.sheet import Column
from .costs import PER

UNSUPPORTED_WORDS = word_set("overtime balance balanced profile matrix trip")
BREAK_WORDS = word_set("break lunch rest pause")
STATUS_WORDS = word_set("status state availability available active condition")
AREA_WORDS = word_set("zone area region territory")
HARMLESS_WORDS = VEHICLE_WORDS | DRIVER_WORDS | word_set("model make year color colour plate name")
OUT_OF_SERVICE_WORDS = word_set(
    "no not false inactive unavailable maintenance repair workshop broken retired sold out off down"
)
TICKS = {"\N{CHECK MARK}", "\N{HEAVY CHECK MARK}"}


def check_unknown_vehicle_columns(
    columns: Iterable[Column], roles: Roles, choices: Choices
) -> None:
    taken = set(roles)
    for column in columns:
        words = [word for word in words_of(column.heading) if word not in HARMLESS_WORDS]
        role, meaning = _likely_role(column)
        if absent := _out_of_service(column):
            skipping = f"skip ({', '.join(absent)})"
            meaning = f"mark vehicles that are out of service with {listed([*map(quoted, absent)])}"
            choices.ask_to_confirm(column, skipping, meaning)
        elif role and role not in taken:
            choices.ask_to_confirm(column, role, meaning)
            taken.add(role)
        elif not BREAK_WORDS.isdisjoint(words):
            choices.ask_to_ignore(
                column,
                "is not read: a break needs its length in a column 'break', and the times between "
                "which it starts in a column 'break window'",
            )
        elif not UNSUPPORTED_WORDS.isdisjoint(words):
            choices.ask_to_ignore(column, "is not supported")
        elif asks_for_a_depot(column.heading) and len(values_of(column)) > 1:
            choices.ask_to_ignore(
                column, "names depots that no table gives: add them with --depots"
            )
        elif words and _may_matter(column, words):
            choices.ask_to_ignore(
                column,
                "may be a limit or a cost, but is not recognised. If it is one that is supported, "
                f"say which with {choices.stating('ROLE', column)}",
            )


def _out_of_service(column: Column) -> list[str]:
    """Return the cells of a status that may mean so. Of unknown words, that is the rarest."""
    values, is_negated = values_of(column), has_word(column.heading, OUT_OF_SERVICE_WORDS - {"no"})
    if holds_flags(column) and (is_negated or has_word(column.heading, STATUS_WORDS, {"service"})):
        absent = [cell for cell in values if (cell.casefold() in YES) == is_negated]
    elif has_word(column.heading, STATUS_WORDS):
        absent = [cell for cell in values if has_word(cell, OUT_OF_SERVICE_WORDS) or cell == "0"]
        if not absent and len(values) == 2 and not holds_figures(column):
            absent = [min(reversed(values), key=column.cells.count)]
    else:
        return []
    return absent if set(column.cells) - set(absent) else []


def _likely_role(column: Column) -> tuple[str | None, str]:
    if not holds_amounts(column):
        return None, ""
    if may_be_count(column.heading):
        return "count", "count the vehicles"
    per = [word.casefold() for word in PER.findall(column.heading.replace("_", " "))]
    if per[:1] and per[0] in LENGTH_UNITS and not has_word(column.heading, OTHER_COST_WORDS):
        return "distance cost", "give the cost per unit of distance"
    if has_word(column.heading, COST_WORDS) and not has_word(
        column.heading, OTHER_COST_WORDS, {"per"}
    ):
        if has_word(column.heading, word_set("variable fuel running operating")):
            return "distance cost", "give the cost per unit of distance"
        return "fixed cost", "give the cost of using a vehicle"
    return None, ""


def _may_matter(column: Column, words: list[str]) -> bool:
    if has_word(column.heading, REMARK_WORDS, CONTACT_WORDS, word_set("id code index")):
        return False
    if STATUS_WORDS.issuperset(words) and all(cell.casefold() in YES for cell in column.cells):
        return False
    has_figures = any(re.match(r"\W?\d", cell) for cell in column.cells)
    cells = {cell.casefold() for cell in column.cells} - {"", "-"}
    is_ticked = bool(cells) and cells <= YES | NO | TICKS
    is_flag = is_ticked or not cells.isdisjoint(("yes", "no", "true", "false"))
    tells_apart = len(set(column.cells)) > 1 and not (STATUS_WORDS | AREA_WORDS).isdisjoint(words)
    return has_figures or is_flag or tells_apart or not CONSTRAINT_WORDS.isdisjoint(words)
