"""What a table's stops receive, send back, and send to each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...common.errors import InputError, figure, quoted
from ...common.ids import places_of
from ...common.notes import Notes
from ...common.units import LOAD_UNITS
from ...model.geometry import Bools, Floats, Ints
from ..loads.amounts import Load, read_loads
from ..sheets.sheet import Sheet
from .columns import StopColumns
from .directions import paired_rows, pickup_rows

NO_PICKUP = -1


def read_stop_loads(stops: StopColumns, notes: Notes) -> list[Load]:
    """In a row that is marked as a pickup, the demand is what the vehicle takes on."""
    loads = read_loads(stops.reader, stops.loads, stops.choices, notes)
    is_pickup = np.zeros(len(stops.sheet.lines), bool)
    is_pickup[list(stops.one_ended)] = True
    if "is pickup" in stops.roles:
        is_pickup |= pickup_rows(stops.roles["is pickup"])
    is_pickup[[row for pair in stops.pairs for row in pair]] = False
    for load in loads:
        moved = is_pickup & (np.abs(load.demands) > 0) & ~(load.pickups > 0)
        load.pickups[moved], load.demands[moved] = np.abs(load.demands[moved]), 0
        load.pickups[[delivery for _, delivery in stops.pairs]] = 0
    return loads


def read_partners(stops: StopColumns) -> Ints:
    """Return the row of each delivery's pickup."""
    sheet, roles, pairs = stops.sheet, stops.roles, stops.pairs
    if "shipment" in roles:
        pairs = _pairs_by_shipment(stops)
    pickup_of = np.full(len(sheet.lines), NO_PICKUP)
    for pickup, delivery in pairs:
        pickup_of[delivery] = pickup
    if (column := roles.get("deliver to")) is None:
        return pickup_of
    row_of = max((places_of(column.cells, ids.cells) for ids in stops.labels), key=len, default={})
    for row, name in enumerate(column.cells):
        if name in ("", "-"):
            continue
        if row_of.get(name, row) == row:
            raise stops.choices.ask(
                f"{sheet.row_word} {sheet.lines[row]}: {quoted(name)} in the column "
                f"{quoted(column.heading)} is not the id of another stop; "
                f"{stops.choices.how_to_ignore(column)}",
                *([] if row_of or column.stated_as else [stops.choices.ignoring(column)]),
            )
        if pickup_of[row_of[name]] != NO_PICKUP:
            raise sheet.error(
                row, f"a second pickup goes to {quoted(name)}: give each a delivery row of its own"
            )
        pickup_of[row_of[name]] = row
    return pickup_of


def has_load(loads: list[Load], pickup_of: Ints) -> Bools | None:
    """Whether each row has something to load or unload; None if the table does not tell."""
    amounts = [np.abs(column) > 0 for load in loads for column in (load.demands, load.pickups)]
    return (
        np.any([*amounts, is_paired(pickup_of)], axis=0) if loads or pickup_of.max() >= 0 else None
    )


def load_fields(
    sheet: Sheet, loads: list[Load], pickup_of: Ints, depots: Sequence[int]
) -> dict[str, Any]:
    fields: dict[str, Any] = {"pickup_of": pickup_of} if pickup_of.max() >= 0 else {}
    _check_requests(sheet, pickup_of, depots)
    if not loads:
        return fields | {"demands": np.zeros(len(sheet.lines))}
    first, *further = loads
    is_missing = np.isnan(first.demands) & ~(first.pickups > 0) & (pickup_of == NO_PICKUP)
    is_missing[list(depots)] = False
    if first.columns.demand and is_missing.any():
        heading = quoted(first.columns.demand.heading)
        fault = f"the column {heading} is empty: write 0 for no demand"
        raise sheet.error(int(is_missing.argmax()), fault)
    fields["demands"], fields["returns"] = _demands_and_returns(sheet, first, pickup_of)
    unit = first.unit if first.unit in LOAD_UNITS.values() else None
    fields |= {"load_unit": unit, "extra_demands": {}, "extra_returns": {}}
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


def _check_requests(sheet: Sheet, pickup_of: Ints, depots: Sequence[int]) -> None:
    """A request must join two customers, and a customer may belong to only one."""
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


def _pairs_by_shipment(stops: StopColumns) -> list[tuple[int, int]]:
    column = stops.roles["shipment"]
    if "is pickup" not in stops.roles:
        raise InputError(
            f"to pair rows by {quoted(column.heading)}, a column must say which are the pickups: "
            "add --column 'is pickup=HEADING'"
        )
    are_pickups = pickup_rows(stops.roles["is pickup"])
    pairs = paired_rows(column, are_pickups)
    paired = {row for pair in pairs for row in pair}
    delivered = {cell for cell, picks in zip(column.cells, are_pickups, strict=True) if not picks}
    for row, cell in enumerate(column.cells):
        if cell and are_pickups[row] and cell in delivered and row not in paired:
            raise stops.sheet.error(
                row, f"the shipment {quoted(cell)} must have one pickup and one delivery, not more"
            )
    return pairs
