"""Telling a table with a row for each leg from a square one, and the roles of its columns."""

import math
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from ...common.errors import InputError, in_file
from ..columns.choices import Choices
from ..columns.contents import holds_figures, values_of
from ..columns.roles import Roles, called, headings_of, without
from ..headings.legs import ROLE_OF, leg_role_of
from ..headings.words import (
    CONSTRAINT_WORDS,
    ID_WORDS,
    REMARK_WORDS,
    has_word,
    is_switched_off,
    usual_role,
    words_of,
)
from ..sheets.sheet import (
    Column,
    Sheet,
    Source,
    best_header,
    is_dataframe,
    is_number,
    sheet_below,
    sheet_from_dataframe,
)

MOST_COLUMNS, MOST_UNKNOWN_COLUMNS = 50, 12


class LegTable(NamedTuple):
    source: Source
    sheet: Sheet | None  # None for a square table
    choices: Choices


def open_legs(source: Source, choices: Choices) -> LegTable:
    """Open a table, and keep those of the choices that name one of its columns."""
    with in_file(source.title):
        sheet = _sheet_of_legs(source, choices)
    columns = sheet.columns if sheet else []
    stated = {role: name for role, name in choices.stated.items() if called(columns, name)}
    return LegTable(source, sheet, replace(choices, title=source.title, stated=stated))


def leg_roles(sheet: Sheet, wanted: str, choices: Choices) -> Roles:
    """`wanted` is `distance` or `time`, whichever this table is given for."""
    roles = choices.roles(sheet.columns, ROLE_OF)
    stated, unknown = set(roles), []
    for column in without(sheet.columns, [*choices.ignored(sheet.columns), *roles.values()]):
        role = leg_role_of(column.heading)
        if not (column.heading and any(column.cells)) or is_switched_off(column.heading):
            continue
        if role is None:
            unknown.append(column)
        elif role not in roles:
            roles[role] = column
        elif role not in stated and role not in ("from", "to"):  # an end may have a name too
            choices.ask_which(role, roles[role], column)
    if not {"from", "to"} <= roles.keys():
        ends = _columns_of_ends(
            [*unknown, *(roles[end] for end in ("from", "to") if end in roles)], sheet
        )
        answers = [
            choices.stating(end, ends[at] if ends else None)
            for at, end in enumerate(("from", "to"))
        ]
        choices.ask(
            f"it is unclear where each leg starts and ends, among {headings_of(sheet.columns)}: "
            f"say so with {answers[0]} {answers[1]}",
            *answers,
        )
        unknown = without(unknown, ends)
    measures = [*filter(holds_figures, unknown)]
    if measures and roles.keys().isdisjoint(("distance", "time")):
        choices.ask_to_confirm(measures[0], wanted, f"give the {wanted} of each leg")
        unknown = without(unknown, measures[:1])
    for column in unknown:
        if has_word(column.heading, ID_WORDS, REMARK_WORDS) and not has_word(
            column.heading, CONSTRAINT_WORDS
        ):
            continue
        if has_word(column.heading, CONSTRAINT_WORDS) or any(map(is_number, column.cells)):
            choices.ask_to_ignore(column, "is none of from, to, distance and time")
    with in_file(choices.title):
        if not (measures or roles.keys() & {"distance", "time"}):
            raise InputError("a table of legs needs from, to, and a distance or a time in its rows")
        sheet.refuse_unread(roles.values())
    return roles


def _sheet_of_legs(source: Source, choices: Choices) -> Sheet | None:
    stated = {words_of(name): usual_role(role, ROLE_OF) for role, name in choices.stated.items()}

    def rank(headings: list[str], separator: str = "") -> tuple[bool, bool, int]:
        roles = {stated.get(words_of(name)) or leg_role_of(name) for name in headings} - {None}
        is_found = {"from", "to"} < roles and len(headings) < MOST_COLUMNS
        may_be_header = separator != " " and 3 <= sum(map(bool, headings)) <= MOST_UNKNOWN_COLUMNS
        return is_found, may_be_header, len(roles)

    try:
        if source.is_file:
            header, (is_found, is_possible, _) = best_header(source.content, rank)
            if not (is_found or (is_possible and len(header.headings) <= MOST_UNKNOWN_COLUMNS)):
                return None
            sheet = sheet_below(source.content, header, most=math.inf)
        elif hasattr(frame := source.content, "iloc"):
            frame = frame.reset_index(drop=frame.index.nlevels == 1)  # two levels are from and to
            is_found, is_possible, _ = rank([*map(str, frame.columns)])
            if not (is_dataframe(frame) and (is_found or is_possible)):
                return None
            sheet = sheet_from_dataframe(frame)
        else:
            return None
    except InputError:
        if is_found:
            raise
        return None  # the reader of square tables names the fault
    is_long = len(sheet.lines) > len(sheet.columns) and _columns_of_ends(sheet.columns, sheet)
    return sheet if is_found or is_long else None


def _columns_of_ends(columns: list[Column], sheet: Sheet) -> list[Column]:
    """Find two columns that hold the same few labels, and each pair of them in one row only."""
    columns = [column for column in sheet.columns if not without([column], columns)]
    for one, other in combinations(columns, 2):
        places = {*values_of(one), *values_of(other)}
        shared = len(values_of(one)) + len(values_of(other)) - len(places)
        is_once = len({*zip(one.cells, other.cells, strict=True)}) == len(one.cells)
        if (
            is_once
            and shared >= len(places) - 2
            and 2 * len(one.cells) >= len(places) * (len(places) - 1)
        ):
            return [one, other]
    return []
