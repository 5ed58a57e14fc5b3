"""Columns that hold the unit of another, such as `UoM` or `weight_unit`."""

from ...common.units import LOAD_UNITS, conversion
from ..columns.choices import Choices
from ..columns.contents import holds_amounts, values_of
from ..columns.roles import called, without
from ..headings.words import is_switched_off, main_words, word_set, words_of
from ..sheets.sheet import Column, Sheet
from .names import known_unit, looks_like_load

UNIT_HEADING_WORDS = word_set("unit uom of measure measurement einheit")


def with_units_beside_amounts(sheet: Sheet, choices: Choices) -> tuple[Sheet, list[Column]]:
    """Give each load the units in such a column. Return the table, and the columns so used."""
    columns, used = list(sheet.columns), []
    stated = called(columns, *choices.stated.values())
    for place, units in enumerate(sheet.columns):
        words = main_words(units.heading)
        if UNIT_HEADING_WORDS.isdisjoint(words[-1:]) or is_switched_off(units.heading):
            continue
        if not without([units], [*choices.ignored(columns), *stated]):
            continue
        loads = [
            at
            for at, column in enumerate(columns)
            if (looks_like_load(column) or not without([column], stated))
            and holds_amounts(column)
            and set(words) - UNIT_HEADING_WORDS <= set(main_words(column.heading))
        ]
        loads = [place - 1] if place - 1 in loads else loads
        if len(loads) != 1 or known_unit(column := columns[loads[0]]):
            continue
        if joined := _with_units(column, units, is_sure=words != ("unit",)):
            columns[loads[0]] = joined
            used.append(units)
    return sheet._replace(columns=columns), used


def units_in(column: Column) -> list[str | None]:
    """Return the unit that each different cell names, or None for one that names none."""
    return [LOAD_UNITS.get("".join(words_of(cell))) for cell in values_of(column)]


def _with_units(column: Column, units: Column, *, is_sure: bool) -> Column | None:
    """Without `is_sure`, the heading could mean a business unit, so a strange word is no unit."""
    known = units_in(units)
    if len(known) == 1 and (known[0] or (is_sure and values_of(units)[0].isalpha())):
        return column._replace(unit_below=values_of(units)[0])
    if not known or not all(unit and known[0] and conversion(unit, known[0]) for unit in known):
        return None
    pairs = zip(column.cells, units.cells, strict=True)
    return column._replace(cells=[f"{cell} {unit}".strip() if cell else "" for cell, unit in pairs])
