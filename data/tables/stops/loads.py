"""What a table's stops receive, send back, and send to each other."""

from typing import Any, NamedTuple

import numpy as np

from ...common.errors import figure, quoted
from ...common.ids import places_of
from ...common.notes import Notes
from ...common.units import LOAD_UNITS
from ...model.geometry import Bools, Floats, Ints
from ..columns.columns import Roles, how_to_ignore
from ..columns.load_columns import LoadColumns
from ..sheets.amounts import read_amounts
from ..sheets.cells import CellReader
from ..sheets.sheet import Sheet

COLLECTIONS = ("pick", "collect", "backhaul", "return")
NO_PICKUP = -1


class Load(NamedTuple):
    """One load dimension. An empty cell is NaN."""

    columns: LoadColumns
    demands: Floats
    pickups: Floats
    unit: str | None


def read_load(reader: CellReader, columns: LoadColumns, notes: Notes) -> Load:
    demands, pickups = np.zeros((2, len(reader.sheet.lines)))
    unit = None
    if columns.demand:
        demands, unit, _ = read_amounts(reader, columns.demand, LOAD_UNITS)
    if columns.pickup:
        amounts = read_amounts(reader, columns.pickup, LOAD_UNITS)
        pickups, unit = amounts.in_unit(unit, "the demands are"), unit or amounts.unit
        if (
            set(columns.pickup.cells) <= {"", "0", "1"}
            and (pickups > 0).any()
            and (demands > 1).any()
        ):
            notes.warnings.append(
                f"the column {quoted(amounts.heading)} holds only 0 and 1, and is read as the "
                "amount to take back to the depot, not as yes or no"
            )
    return Load(columns, demands, pickups, unit)


def read_partners(sheet: Sheet, roles: Roles) -> Ints:
    """Return the row of each delivery's pickup."""
    pickup_of = np.full(len(sheet.lines), NO_PICKUP)
    if (column := roles.get("deliver to")) is None:
        return pickup_of
    ids = roles.get("id") or roles.get("name") or roles.get("address")
    row_of = places_of(column.cells, ids.cells if ids else [])
    for row, name in enumerate(column.cells):
        if name in ("", "-"):
            continue
        if row_of.get(name, row) == row:
            raise sheet.error(
                row,
                f"{quoted(name)} in the column {quoted(column.heading)} is not the id of another "
                f"stop; {how_to_ignore(column)}",
            )
        if pickup_of[row_of[name]] != NO_PICKUP:
            raise sheet.error(
                row, f"a second pickup goes to {quoted(name)}: give each a delivery row of its own"
            )
        pickup_of[row_of[name]] = row
    return pickup_of


def has_load(loads: list[Load], pickup_of: Ints) -> Bools | None:
    """Whether each row has something to load or unload; None for a table without loads."""
    amounts = [np.abs(column) > 0 for load in loads for column in (load.demands, load.pickups)]
    return np.any([*amounts, is_paired(pickup_of)], axis=0) if loads else None


def load_fields(
    sheet: Sheet, roles: Roles, loads: list[Load], pickup_of: Ints, depots: list[int]
) -> dict[str, Any]:
    fields: dict[str, Any] = {"pickup_of": pickup_of} if "deliver to" in roles else {}
    _check_requests(sheet, pickup_of, depots)
    _check_collections(sheet, roles, loads, pickup_of)
    if not loads:
        return fields | {"demands": np.zeros(len(sheet.lines))}
    first, *further = loads
    is_missing = np.isnan(first.demands) & ~(first.pickups > 0) & (pickup_of == NO_PICKUP)
    is_missing[depots] = False
    if first.columns.demand and is_missing.any():
        heading = quoted(first.columns.demand.heading)
        fault = f"the column {heading} is empty: write 0 for no demand"
        raise sheet.error(int(is_missing.argmax()), fault)
    fields["demands"], fields["returns"] = _demands_and_returns(sheet, first, pickup_of)
    fields |= {"load_unit": first.unit, "extra_demands": {}, "extra_returns": {}}
    for load in further:
        demands, returns = _demands_and_returns(sheet, load, pickup_of)
        fields["extra_demands"][load.columns.name] = demands
        if returns.any():
            fields["extra_returns"][load.columns.name] = returns
    return fields


def is_paired(pickup_of: Ints) -> Bools:
    return (pickup_of != NO_PICKUP) | np.isin(np.arange(len(pickup_of)), pickup_of)


def _demands_and_returns(sheet: Sheet, load: Load, pickup_of: Ints) -> tuple[Floats, Floats]:
    """A request's amount stands in the row of its pickup, of its delivery, or in both."""
    demands, returns = np.nan_to_num(load.demands), np.nan_to_num(load.pickups)
    for delivery in np.flatnonzero(pickup_of != NO_PICKUP).tolist():
        pickup = pickup_of[delivery]
        stated = {demands[pickup], returns[pickup], abs(demands[delivery])} - {0}
        if len(stated) > 1:
            amounts = " and ".join(map(figure, sorted(stated)))
            raise sheet.error(
                delivery,
                f"this delivery and its pickup in {sheet.row_word} {sheet.lines[pickup]} have the "
                f"amounts {amounts}: give one, and a row of its own to any other load",
            )
        amount = max(stated, default=0.0)
        demands[pickup], demands[delivery], returns[pickup] = amount, -amount, 0
    return demands, returns


def _check_requests(sheet: Sheet, pickup_of: Ints, depots: list[int]) -> None:
    """A request is between two customers, each of which has no other."""
    for delivery in np.flatnonzero(pickup_of != NO_PICKUP).tolist():
        pickup = pickup_of.item(delivery)
        if delivery in depots:
            fault = "what goes to a depot needs only its amount in a column 'pickup'"
        elif pickup in depots:
            fault = "what comes from a depot needs only its amount as the stop's demand"
        elif pickup_of[pickup] != NO_PICKUP:
            raise sheet.error(
                pickup, "this stop is a delivery and also a pickup: give each a row of its own"
            )
        else:
            continue
        raise sheet.error(pickup, f"{fault}: leave 'deliver to' empty")


def _check_collections(sheet: Sheet, roles: Roles, loads: list[Load], pickup_of: Ints) -> None:
    """A stop of the type `pickup` must not have its demand delivered."""
    if "type" not in roles:
        return
    paired = is_paired(pickup_of)
    for row, kind in enumerate(roles["type"].cells):
        collects = paired[row] or any(load.pickups[row] > 0 for load in loads)
        if kind.casefold().startswith(COLLECTIONS) and not collects:
            raise sheet.error(
                row,
                f"a stop of type {quoted(kind)} needs its amount in a column 'pickup', to go to "
                "the depot, or the id of its delivery in a column 'deliver to'",
            )
