"""Reading loads and capacities, and bringing the columns of one load into one unit."""

from typing import NamedTuple

import numpy as np

from ...common.errors import quoted
from ...common.notes import Notes
from ...common.units import AMBIGUOUS_UNITS, LOAD_UNITS, conversion, split_amounts
from ...model.geometry import Floats
from ..columns.choices import Choices
from ..headings.words import in_brackets, words_of
from ..sheets.amounts import NO_LIMIT, amounts_in, without_no_limit
from ..sheets.cells import CellReader
from ..sheets.sheet import Column
from .matching import LoadColumns
from .names import load_kind, load_unit

METRIC_MASSES = ("g", "kg", "t")


class LoadAmounts(NamedTuple):
    """A column of demands, pickups or capacities. An empty cell is NaN."""

    values: Floats
    unit: str | None
    column: Column
    role: str  # as `--column` calls it
    choices: Choices

    def ask_for_unit(self, fault: str, unit: str, stand_in: str) -> Exception:
        answer = self.choices.stating(f"{self.role} ({unit})", self.column)
        return self.choices.ask(
            f"the column {quoted(self.column.heading)} {fault} {answer}",
            answer,
            stand_ins=[self.choices.stating(f"{self.role} ({stand_in})", self.column)],
        )


class Load(NamedTuple):
    """One load dimension. An empty cell is NaN."""

    columns: LoadColumns
    demands: Floats
    pickups: Floats
    measure: LoadAmounts | None = None  # the column whose unit the load is counted in

    @property
    def unit(self) -> str | None:
        return self.measure.unit if self.measure else None


def read_loads(
    reader: CellReader, loads: list[LoadColumns], choices: Choices, notes: Notes
) -> list[Load]:
    found = []
    for place, columns in enumerate(loads):
        suffix = f".{columns.name}" if place else ""
        demands, pickups = np.zeros((2, len(reader.sheet.lines)))
        measure = None
        if columns.demand:
            measure = read_load_amounts(reader, columns.demand, f"demand{suffix}", choices)
            demands = measure.values
        if columns.pickup:
            amounts = read_load_amounts(reader, columns.pickup, f"pickup{suffix}", choices)
            pickups = in_unit_of(measure, amounts, notes)
            measure = measure if measure and measure.unit else amounts
            is_yes_or_no = set(columns.pickup.cells) <= {"", "0", "1"} and (pickups > 0).any()
            if is_yes_or_no and (demands > 1).any():
                notes.warnings.append(
                    f"the column {quoted(columns.pickup.heading)} holds only 0 and 1, and is read "
                    "as the amount to take back to the depot. If 1 marks a pickup, add "
                    f"{choices.stating('is pickup', columns.pickup)}"
                )
        found.append(Load(columns, demands, pickups, measure))
    return found


def read_load_amounts(
    reader: CellReader, column: Column, role: str, choices: Choices
) -> LoadAmounts:
    """A heading may count in multiples of a unit: `(100 kg)`. A capacity may be `unlimited`."""
    is_limit = role.startswith("capacity")
    numbers = without_no_limit(column) if is_limit else column
    values, unit, _ = amounts_in(load_unit(column), reader, numbers, LOAD_UNITS)
    if is_limit:
        values[[bool(NO_LIMIT.fullmatch(cell)) for cell in column.cells]] = np.inf
    bracket = in_brackets(column.stated_as) or column.unit_below or in_brackets(column.heading)
    for number, word in split_amounts(bracket.lstrip("x\N{MULTIPLICATION SIGN} "))[:1]:
        if word in LOAD_UNITS:
            values *= reader.numbers(column._replace(cells=[number]))[0]
    return LoadAmounts(values, unit, column, role, choices)


def in_unit_of(load: LoadAmounts | None, amounts: LoadAmounts, notes: Notes) -> Floats:
    """Convert to the unit of `load`. A column that states no unit is taken to share the other's."""
    if load is None or load.unit == amounts.unit:
        return amounts.values
    sides = ((amounts, load), (load, amounts))
    units = [_settled_unit(one, other, notes) for one, other in sides]
    if units[0] and units[1] and (factor := conversion(units[0], units[1])):
        return amounts.values * factor
    kinds = [unit or load_kind(side.column) for unit, (side, _) in zip(units, sides, strict=True)]
    differ = {load_kind(load.column), load_kind(amounts.column)} == {"weight", "volume"}
    if all(units) or (differ and not (load.column.stated_as or amounts.column.stated_as)):
        raise amounts.choices.ask(
            f"the column {quoted(amounts.column.heading)} is in {kinds[0]}, but the stops' load is "
            f"in {kinds[1]}: use one unit"
        )
    return amounts.values


def _settled_unit(side: LoadAmounts, other: LoadAmounts, notes: Notes) -> str | None:
    """Return the unit of `side`, or ask for it where it is too vague to be converted."""
    unit = side.unit
    if not (unit and other.unit) or unit in LOAD_UNITS.values() - AMBIGUOUS_UNITS.keys():
        return unit
    if unit == "tons" and other.unit in METRIC_MASSES:
        notes.warnings.append(
            f"the tons in the column {quoted(side.column.heading)} are read as metric tonnes of "
            "1,000 kg. For others, state the unit as (US tons) or (long tons)"
        )
        return "t"
    if unit in AMBIGUOUS_UNITS:
        likeliest, *others = AMBIGUOUS_UNITS[unit]
        if conversion(likeliest, other.unit) is None:
            return unit
        fault = (
            f"is in {unit} and {quoted(other.column.heading)} is in {other.unit}, but {unit} can "
            f"mean {likeliest} or {' or '.join(others)}. Say which, as with"
        )
        raise side.ask_for_unit(fault, likeliest, likeliest)
    if unit in words_of(other.column.heading):
        return None  # the word names the load, as in `weight chilled`
    if unit.removesuffix("s") == other.unit.removesuffix("s"):
        return None
    fault = (
        f"is in {quoted(unit)}, which cannot be converted to the {other.unit} of "
        f"{quoted(other.column.heading)}. Say what it is in, such as '{other.unit}' or '25 "
        f"{other.unit}', with"
    )
    raise side.ask_for_unit(fault, "UNIT", other.unit)
