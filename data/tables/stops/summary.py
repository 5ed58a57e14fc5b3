"""Telling the user how the table of stops was read."""

from collections.abc import Mapping
from typing import Any

from ...common.errors import counted, listed, quoted
from ...common.units import LENGTH_UNITS
from ..columns.coordinates import ANGLE_ROLES
from ..columns.roles import describe_roles
from ..headings.words import in_brackets
from ..loads.amounts import Load
from ..sheets.sheet import Column
from .columns import StopColumns
from .directions import pickup_rows
from .stop_rules import counts_down, has_unranked_words


def describe_stops(
    stops: StopColumns, loads: list[Load], time_units: Mapping[str, str], options: Mapping[str, Any]
) -> list[str]:
    roles = stops.all_roles
    units = {
        **time_units,
        **_units(stops, loads, allow_unserved=bool(options.get("allow_unserved"))),
    }
    lines = [f"Columns: {describe_roles(roles, units)}." + ("" if loads else " No demands.")]
    headings = {column.heading for column in (*roles.values(), *stops.origin_roles.values())}
    others = [column for column in stops.unused if column.heading not in headings]
    if names := [quoted(column.heading) if column.heading else "one unnamed" for column in others]:
        lines.append(
            f"Carried along to the outputs, with no effect on the plan: {listed(names, 50)}."
        )
    if stops.origin_roles:
        lines.append(
            f"Shipments: {counted(len(stops.pairs), 'row')} with a pickup and a delivery; "
            f"{describe_roles(stops.origin_roles, {})}."
        )
    return lines


def _units(stops: StopColumns, loads: list[Load], *, allow_unserved: bool) -> dict[str, str]:
    """Say what each role counts in, where its heading does not."""
    roles = stops.roles
    units = dict.fromkeys(ANGLE_ROLES, "degrees")
    units |= {axis: roles[axis].unit(LENGTH_UNITS) or "" for axis in "xy" if axis in roles}
    for place, load in enumerate(loads):
        column = load.columns.demand
        if column and load.unit and load.unit not in column.heading.casefold():
            units[load.columns.name if place else "demand"] = load.unit
    if direction := roles.get("is pickup"):
        words = in_brackets(direction.stated_as)
        rows = counted(sum(pickup_rows(direction)), "row")
        units["is pickup"] = f"{words}: {rows}" if words else rows
    if priority := roles.get("priority"):
        units["priority"] = _effect_of_priorities(priority, allow_unserved=allow_unserved)
    return units


def _effect_of_priorities(column: Column, *, allow_unserved: bool) -> str:
    if has_unranked_words(column):
        return "not used, as the order of its words is not known"
    if not allow_unserved:
        return "only with --allow-unserved or --now"
    return f"{'smaller' if counts_down(column) else 'larger'} matters more"
