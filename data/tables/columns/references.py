"""Columns whose cells name things in another table: depots, vehicles or places of a matrix."""

import re
from collections.abc import Collection, Mapping

from ...common.errors import listed, quoted
from ...common.ids import loose_id
from ..sheets.sheet import Column, Sheet
from .contents import values_of, words_in

ANY = {"any", "all", "n/a", "na", "*", "either", "both"}


def names_in(cell: str, known: Collection[str]) -> list[str]:
    """Split a list of names, and write each as `loose_id` does. `known` are in that form too."""
    if (whole := loose_id(cell)) in known:
        return [whole]
    names = [loose_id(word.strip("[]() '\"")) for word in words_in(cell)]
    for between in (r"\s*(?:[/&+]|\b(?:or|and)\b)\s*", r"\s+"):
        parts = [loose_id(part) for name in names for part in re.split(between, name)]
        if not all(name in known for name in names) and all(part in known for part in parts):
            names = parts
    return [name for name in names if name and (name in known or name not in ANY)]


def share_known(column: Column, known: Collection[str]) -> float:
    """Return the share of the different names in a column that are `known`."""
    values = values_of(column)[:1000] if known else []
    names = {name for cell in values for name in names_in(cell, known)}
    return sum(name in known for name in names) / len(names) if names else 0.0


def may_be_chance(column: Column) -> bool:
    """Numbers and single letters name many things, so that a match says little."""
    names = (name for cell in values_of(column) for name in words_in(cell))
    return all(len(name) == 1 or name.isdecimal() for name in names)


def read_references[Thing](
    sheet: Sheet, column: Column, known: Mapping[str, Collection[Thing]], what: str
) -> list[frozenset[Thing]]:
    """Return for each row all the things that its cell names. `what` is such a thing, in words."""
    found: dict[str, frozenset[Thing]] = {}
    for row, cell in enumerate(column.cells):
        if cell in found:
            continue
        names = names_in(cell, known)
        if strange := [name for name in names if name not in known]:
            things = dict.fromkeys(thing for some in known.values() for thing in some)
            others = f"; these are: {listed([*map(quoted, things)])}" if known else ""
            name = cell if len(names) == 1 else strange[0]
            raise sheet.error(
                row, f"{quoted(name)} in the column {quoted(column.heading)} is not {what}{others}"
            )
        found[cell] = frozenset(thing for name in names for thing in known[name])
    return [found[cell] for cell in column.cells]
