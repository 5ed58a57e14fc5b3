"""Who may serve a stop, and how much serving it matters."""

import re
from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

import numpy as np

from ...common.errors import InputError, quoted
from ...common.notes import Notes
from ...model.fleet import VehicleType
from ...model.geometry import Floats
from ..columns.columns import YES, Roles, how_to_ignore
from ..headings.words import is_switched_off, words_of
from ..sheets.amounts import read_money
from ..sheets.cells import CellReader
from ..sheets.sheet import Column
from .loads import is_paired

PRIORITIES = {"low": "-1", "normal": "0", "medium": "0", "high": "1", "urgent": "2", "-": "0"}
ONE_IS_FIRST = re.compile(
    r"\b1\W*+(is\W++)?(the )?(high|top|most|urgent|first)|(low|small)e(r|st)\W++(is\W++)?first",
    re.IGNORECASE,
)


def rule_fields(
    reader: CellReader, roles: Roles, fleet: Sequence[VehicleType] | None
) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    if "prize" in roles:
        fields["prizes"] = read_money(reader, roles["prize"])
    if "priority" in roles:
        fields["priorities"] = _priorities(reader, roles["priority"])
    if "skills" in roles:
        fields["skills"] = _skills(roles["skills"], fleet or ())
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


def refuse_skill_columns(unused: list[Column], fleet: Sequence[VehicleType]) -> None:
    """A column of ticks under the name of a vehicle's skill says which stops need it."""
    skills = {words_of(skill) for skill in one_spelling(fleet)}
    for column in unused:
        is_ticked = any(cell.casefold() in YES for cell in column.cells)
        if is_ticked and words_of(column.heading) in skills and not is_switched_off(column.heading):
            raise InputError(
                f"the column {quoted(column.heading)} is named after a skill of the vehicles: "
                f"write that word in a column 'skills' where it is needed; {how_to_ignore(column)}"
            )


def words_in(cell: str) -> list[str]:
    """Split a list such as `cold, tail lift`."""
    words = (" ".join(word.split()) for word in re.split(r"[,;|\n]", normalize("NFKC", cell)))
    return [word for word in words if word.casefold() not in ("", "-", "none")]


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


def _priorities(reader: CellReader, column: Column) -> Floats:
    if counts_down(column):
        ranks = reader.numbers(column, np.nan)
        last = np.nanmax(ranks, initial=0) + 1
        return np.where(ranks >= 1, last - ranks, 0)  # an empty cell or a 0 has no rank
    cells = [PRIORITIES.get(cell.casefold(), cell) for cell in column.cells]
    return reader.numbers(column._replace(cells=cells), 0)
