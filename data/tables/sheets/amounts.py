"""Numbers whose unit stands in the heading or in the cells: `5 kg`, `120 km`, `€45`."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, quoted
from ...common.units import AMBIGUOUS_UNITS, conversion, split_amounts
from ...model.geometry import Floats
from ..headings.words import words_of
from .cells import CellReader
from .sheet import Column

CURRENCY = re.compile(r"[$£¥€₹]|\b(?:EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN)\b")
NO_LIMIT = re.compile(r"inf(inity)?|unlimited|no limit|none|any|∞", re.IGNORECASE)


class Amounts(NamedTuple):
    values: Floats
    unit: str | None
    heading: str

    def in_unit(self, unit: str | None, of: str) -> Floats:
        """Convert if both units are known. For a refusal, `of` says what is in `unit`."""
        if not (self.unit and unit) or self.unit == unit:
            return self.values
        if (factor := conversion(self.unit, unit)) is None:
            raise InputError(
                f"the column {quoted(self.heading)} is in {self.unit}, but {of} in {unit}: "
                "use one unit"
            )
        return self.values * factor


def stated_unit(column: Column, spellings: Mapping[str, str]) -> str | None:
    """Return the unit in a heading, which may be all of it: `Weight (kg)`, `m3`."""
    return column.unit(spellings) or spellings.get("".join(words_of(column.heading)))


def read_amounts(reader: CellReader, column: Column, spellings: Mapping[str, str]) -> Amounts:
    """Empty cells are NaN. Cells in several units are converted to the heading's, or the first."""
    return amounts_in(stated_unit(column, spellings), reader, column, spellings)


def amounts_in(
    unit: str | None, reader: CellReader, column: Column, spellings: Mapping[str, str]
) -> Amounts:
    """Like `read_amounts`, where the caller knows the unit of the heading."""
    split = {cell: _number_and_unit(cell, spellings) for cell in set(column.cells)}
    for row, cell in enumerate(column.cells):
        if spellings and split[cell][0] == cell and _has_strange_unit(cell):
            fault = f"{quoted(cell)} in the column {quoted(column.heading)} is not a number"
            raise reader.sheet.error(row, f"{fault} with a unit that is known")
    values = reader.numbers(column._replace(cells=[split[c][0] for c in column.cells]), np.nan)
    units = [split[cell][1] for cell in column.cells]
    if not any(units):
        return Amounts(values, unit, column.heading)
    common = unit or next(filter(None, units))
    for row, (cell, own) in enumerate(zip(column.cells, units, strict=True)):
        if not (own or unit) and abs(values[row]) > 0:
            fault = "needs a unit, as others in it have one"
        elif common in AMBIGUOUS_UNITS.get(own or "", ()):
            continue
        elif (factor := conversion(own or common, common)) is None:
            fault = f"cannot be converted to {common}"
        else:
            values[row] *= factor
            continue
        raise reader.sheet.error(
            row, f"{quoted(cell)} in the column {quoted(column.heading)} {fault}"
        )
    return Amounts(values, common, column.heading)


def read_money(reader: CellReader, column: Column) -> Floats:
    """Read amounts with or without a currency. Empty cells are NaN."""
    if len(signs := sorted(set(CURRENCY.findall(" ".join(column.cells))))) > 1:
        raise InputError(
            f"the column {quoted(column.heading)} holds both {signs[0]} and {signs[1]}: "
            "use one currency"
        )
    cells = ["" if cell == "-" else CURRENCY.sub("", cell).strip() for cell in column.cells]
    return reader.numbers(column._replace(cells=cells), np.nan)


def read_limits(reader: CellReader, column: Column, spellings: Mapping[str, str]) -> Amounts:
    """Like `read_amounts`, where a word such as `unlimited` is infinity."""
    amounts = read_amounts(reader, without_no_limit(column), spellings)
    amounts.values[[bool(NO_LIMIT.fullmatch(cell)) for cell in column.cells]] = np.inf
    return amounts


def without_no_limit(column: Column) -> Column:
    return column._replace(cells=["" if NO_LIMIT.fullmatch(c) else c for c in column.cells])


def _has_strange_unit(cell: str) -> bool:
    return cell[-1:].isalpha() and len(split_amounts(cell)) == 1


def _number_and_unit(cell: str, spellings: Mapping[str, str]) -> tuple[str, str | None]:
    if len(parts := split_amounts(cell)) == 1 and (unit := spellings.get(parts[0][1])):
        return parts[0][0], unit
    return "" if cell == "-" else cell, None
