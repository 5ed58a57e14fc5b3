"""Who may serve a stop, and how much serving it matters."""

import re
from collections.abc import Sequence
from typing import Any
from unicodedata import normalize

from ..fleet import VehicleType
from ..geometry import Floats
from .amounts import read_money
from .cells import CellReader
from .columns import Roles
from .sheet import Column

PRIORITIES = {"low": "-1", "normal": "0", "medium": "0", "high": "1", "urgent": "2", "-": "0"}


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
    cells = [PRIORITIES.get(cell.casefold(), cell) for cell in column.cells]
    return reader.numbers(column._replace(cells=cells), 0)
