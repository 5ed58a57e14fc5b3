"""Numbers whose unit stands in the heading or in the cells: `5 kg`, `120 km`, `€45`."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ...common.errors import InputError, quoted
from ...common.units import KILOGRAMS, KILOMETRES, LITRES
from ...model.geometry import Floats
from .cells import CellReader
from .sheet import Column

WITH_UNIT = re.compile(r"([-+]?[\d.,'\s]*\d)\s*+([^\W\d_]++3?)\.?")
CURRENCY = re.compile(r"[$£¥€₹]|\b(?:EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN)\b")
NO_LIMIT = re.compile(r"inf(inity)?|unlimited|no limit|none|any|∞", re.IGNORECASE)


class Amounts(NamedTuple):
    values: Floats
    unit: str | None
    heading: str

    def in_unit(self, unit: str | None, of: str) -> Floats:
        """Convert, where both units are known. `of` says what has the other."""
        if not (self.unit and unit) or self.unit == unit:
            return self.values
        if (factor := conversion(self.unit, unit)) is None:
            raise InputError(
                f"the column {quoted(self.heading)} is in {self.unit}, but {of} in {unit}: "
                "use one unit"
            )
        return self.values * factor


def conversion(unit: str, other: str) -> float | None:
    for sizes in (KILOGRAMS, LITRES, KILOMETRES):
        if unit in sizes and other in sizes:
            return sizes[unit] / sizes[other]
    return 1.0 if unit == other else None


def stated_unit(column: Column, spellings: Mapping[str, str]) -> str | None:
    """Return the unit in a heading, which may be all of it: `Weight (kg)`, `m3`."""
    label = unicodedata.normalize("NFKC", column.label).strip().casefold()
    cubic = re.search(r"(?<![a-z])(m|ft)\^?3\b", label)
    return spellings.get(f"{cubic[1]}3" if cubic else label) or column.unit(spellings)


def read_amounts(reader: CellReader, column: Column, spellings: Mapping[str, str]) -> Amounts:
    """Empty cells are NaN. Cells in several units are converted to the heading's, or the first."""
    unit = stated_unit(column, spellings)
    split = {cell: _number_and_unit(cell, spellings) for cell in set(column.cells)}
    values = reader.numbers(column._replace(cells=[split[c][0] for c in column.cells]), np.nan)
    units = [split[cell][1] for cell in column.cells]
    if not any(units):
        return Amounts(values, unit, column.heading)
    common = unit or next(filter(None, units))
    for row, (cell, own) in enumerate(zip(column.cells, units, strict=True)):
        if not (own or unit) and abs(values[row]) > 0:
            fault = "needs a unit, as others in it have one"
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
    """Empty cells are NaN."""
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


def _number_and_unit(cell: str, spellings: Mapping[str, str]) -> tuple[str, str | None]:
    match = WITH_UNIT.fullmatch(unicodedata.normalize("NFKC", cell)) if len(cell) < 50 else None
    if match and (unit := spellings.get(match[2].casefold())):
        return match[1], unit
    return "" if cell == "-" else cell, None
