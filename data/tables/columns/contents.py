"""What the cells of a column hold, which often says more than its heading."""

import re
from collections.abc import Iterable
from unicodedata import normalize

from ..sheets.sheet import Column, is_number

YES = {"1", "1.0", "true", "t", "yes", "y", "x", "depot", "ja", "oui", "si", "wahr", "vrai"}
NO = {"", "0", "0.0", "false", "f", "no", "n", "-", "nein", "non", "falsch", "faux"}
CLOCK_CELL = re.compile(r"\d\d?:\d\d\b")
MEASURE_CELL = re.compile(r"[\d.,]++\s*+(-\s*+[\d.,]++|[a-z]{1,7}3?)|.*\d:\d\d.*", re.IGNORECASE)
DATE_CELL = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{1,4}")
WINDOW_CELL = re.compile(
    r"\d\s*+([ap]m|h)?\s*+([-~\N{EN DASH}]|to\b)\s*+\d\d?([:.h]\d\d|\d*+\s*+([ap]m|h|$))", re.I
)
SAMPLED_CELLS = 200


def values_of(column: Column) -> list[str]:
    """Return the different cells in their order, without the empty one."""
    return [cell for cell in dict.fromkeys(column.cells) if cell]


def holds_flags(column: Column) -> bool:
    return {cell.casefold() for cell in set(column.cells)} <= YES | NO


def holds_figures(column: Column) -> bool:
    """Whether most of the cells are numbers or times, with or without a unit."""
    return _mostly(is_number(cell) or MEASURE_CELL.fullmatch(cell) for cell in _sample(column))


def holds_amounts(column: Column) -> bool:
    """Whether most of the cells are numbers, with or without a unit, and not times or dates."""
    cells = _sample(column)
    return holds_figures(column) and not any(":" in c or DATE_CELL.match(c) for c in cells)


def holds_clock_times(column: Column) -> bool:
    return all(map(CLOCK_CELL.match, _sample(column)))


def holds_dates(column: Column) -> bool:
    """Whether the cells are dates without a time of day."""
    return _mostly(map(DATE_CELL.fullmatch, _sample(column)))


def holds_windows(column: Column) -> bool:
    return _mostly(WINDOW_CELL.search(DATE_CELL.sub("", cell)) for cell in _sample(column))


def is_distinct(column: Column, most_empty: int = 0) -> bool:
    """Whether the cells tell the rows apart."""
    empty = column.cells.count("")
    return empty <= most_empty and len(values_of(column)) == len(column.cells) - empty


def words_in(cell: str) -> list[str]:
    """Split a list such as `cold, tail lift`."""
    words = (" ".join(word.split()) for word in re.split(r"[,;|\n]", normalize("NFKC", cell)))
    return [word for word in words if word.casefold() not in ("", "-", "none")]


def _sample(column: Column) -> list[str]:
    return values_of(column)[:SAMPLED_CELLS]


def _mostly(findings: Iterable[object]) -> bool:
    found = [*map(bool, findings)]
    return 2 * sum(found) > len(found)
