"""Who may serve a stop, and how much serving it matters."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...common.errors import listed, quoted
from ...common.notes import Notes
from ...model.fleet import VehicleType
from ...model.geometry import Floats
from ..columns.contents import YES, values_of, words_in
from ..columns.roles import without
from ..headings.words import in_brackets, is_switched_off, words_of
from ..sheets.amounts import read_money
from ..sheets.cells import CellReader
from ..sheets.sheet import Column, is_number
from .columns import StopColumns
from .loads import is_paired

PRIORITIES = {"low": -1, "normal": 0, "standard": 0, "medium": 0, "high": 1, "urgent": 2, "-": 0}
# Only for the order that a question suggests
LIKELY_PRIORITIES = PRIORITIES | {"economy": -1, "regular": 0, "no": 0, "critical": 3, "vip": 3}
ONE_IS_FIRST = re.compile(
    r"\b1\W*+(is\W++)?(the )?(high|top|most|urgent|first)|(low|small)e(r|st)\W++(is\W++)?first",
    re.IGNORECASE,
)


def rule_fields(
    stops: StopColumns, fleet: Sequence[VehicleType], *, allow_unserved: bool
) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if "prize" in stops.roles:
        fields["prizes"] = read_money(stops.reader, stops.roles["prize"])
    if "priority" in stops.roles:
        fields["priorities"] = _priorities(stops, allow_unserved=allow_unserved)
    if "skills" in stops.roles:
        fields["skills"] = _skills(stops.roles["skills"], fleet)
    return fields


def counts_down(priority: Column) -> bool:
    """Whether the heading says that a smaller number matters more: `priority (1 = highest)`."""
    return ONE_IS_FIRST.search(priority.label) is not None


def check_prizes(
    reader: CellReader, fields: dict[str, Any], depots: list[int], notes: Notes
) -> None:
    """Other solvers take a prize of 0 to mean that a stop must be served."""
    if "prizes" not in fields:
        return
    is_worthless = fields["prizes"] == 0
    is_worthless[depots] = False
    if "pickup_of" in fields:  # the other end may hold the request's prize
        is_worthless &= ~is_paired(fields["pickup_of"])
    if is_worthless.any():
        sheet = reader.sheet
        notes.warnings.append(
            f"a prize of 0, as in {sheet.row_word} {sheet.lines[is_worthless.argmax()]}, makes a "
            "stop free to leave out; for one that must be served, leave the cell empty"
        )


def ask_about_skill_columns(stops: StopColumns, skills: Sequence[str]) -> list[Column]:
    """Ask about the columns of ticks under the name of a vehicle's skill, and return them."""
    names = {*map(words_of, skills)}
    ticked = [
        column
        for column in stops.sheet.columns
        if words_of(column.heading) in names
        and any(cell.casefold() in YES for cell in column.cells)
        and without([column], [*stops.choices.ignored(stops.sheet.columns), *stops.roles.values()])
        and not is_switched_off(column.heading)
    ]
    for column in ticked:
        stops.choices.ask_to_ignore(
            column,
            "is named after a skill of the vehicles: write that word in a column 'skills' where "
            "it is needed",
        )
    return ticked


def one_spelling(fleet: Sequence[VehicleType]) -> dict[str, str]:
    """Return the fleet's first spelling of each skill, by its lower case."""
    return {skill.casefold(): skill for kind in fleet[::-1] for skill in sorted(kind.skills)}


def _skills(column: Column, fleet: Sequence[VehicleType]) -> list[frozenset[str]]:
    spelling = one_spelling(fleet)
    needs = {
        cell: frozenset(spelling.get(skill.casefold(), skill) for skill in words_in(cell))
        for cell in set(column.cells)
    }
    return [needs[cell] for cell in column.cells]


def _priorities(stops: StopColumns, *, allow_unserved: bool) -> Floats | None:
    column = stops.roles["priority"]
    ranks = _ranks(column)
    if has_unranked_words(column):
        if allow_unserved:
            raise _ask_for_order(stops, column)
        return None  # `describe_stops` says so
    if counts_down(column) and all(map(is_number, values_of(column))):
        places = stops.reader.numbers(column, np.nan)
        last = np.nanmax(places, initial=0) + 1
        return np.where(places >= 1, last - places, 0)  # an empty cell or a 0 has no rank
    cells = [str(ranks.get(cell.casefold(), cell)) for cell in column.cells]
    return stops.reader.numbers(column._replace(cells=cells), 0)


def _ranks(column: Column) -> Mapping[str, float]:
    """Words are ranked as the stated role lists them: `priority (standard < express < vip)`."""
    if "<" in (order := in_brackets(column.stated_as)):
        return {word.strip().casefold(): rank for rank, word in enumerate(order.split("<"))}
    return PRIORITIES


def has_unranked_words(column: Column) -> bool:
    ranks = _ranks(column)
    return any(not is_number(cell) and cell.casefold() not in ranks for cell in values_of(column))


def _ask_for_order(stops: StopColumns, column: Column) -> Exception:
    words = sorted(values_of(column), reverse=True)  # P3 before P1, and C before A
    words.sort(key=lambda word: LIKELY_PRIORITIES.get(word.casefold(), 1))
    order = " < ".join(words if len(words) > 1 else ["-", *words])
    answer = stops.choices.stating(f"priority ({order})", column)
    return stops.choices.ask(
        f"the column {quoted(column.heading)} holds {listed([*map(quoted, words)])}. Say which "
        f"matter more, from the least to the most, as with {answer}",
        answer,
    )
