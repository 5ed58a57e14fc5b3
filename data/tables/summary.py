"""Telling the user how the tables were read."""

from collections.abc import Iterable, Mapping, Sequence

from ..common.errors import figure, listed, quoted
from ..model.fleet import VehicleType
from .columns.columns import Roles
from .sheets.sheet import Column, Sheet
from .stops.depot import Depots


def describe_roles(roles: Roles, units: Mapping[str, str]) -> str:
    parts = []
    for role, column in roles.items():
        heading = "" if column.heading.casefold() == role else f" = {quoted(column.heading)}"
        unit = units.get(role) or column.unit_below
        parts.append(role + heading + (f" ({unit})" if unit else ""))
    return ", ".join(parts)


def describe_ignored(what: str, columns: Iterable[Column]) -> list[str]:
    names = [quoted(c.heading) if c.heading else "one unnamed" for c in columns if any(c.cells)]
    return [f"Ignored {what}: {listed(names, 50)}."] if names else []


def describe_depots(sheet: Sheet, ids: list[str], depots: Depots) -> str:
    if depots.point:
        return f"Depot: added at {', '.join(map(figure, depots.point))}."
    places = [f"{quoted(ids[row])} in {sheet.row_word} {sheet.lines[row]}" for row in depots.rows]
    if len(places) == 1:
        return f"Depot: {places[0]}, {depots.reason}."
    return f"Depots: {listed(places)}."


def describe_fleet(fleet: Sequence[VehicleType]) -> str:
    def describe(vehicle: VehicleType) -> str:
        count = "any number" if vehicle.count is None else vehicle.count
        remarks = {" with no way back": vehicle.open, " that may reload": vehicle.reload}
        name = quoted(vehicle.name) if vehicle.name else "one kind"
        return f"{count} of {name}" + "".join(text for text, holds in remarks.items() if holds)

    return f"Vehicles: {listed([*map(describe, fleet)])}."
