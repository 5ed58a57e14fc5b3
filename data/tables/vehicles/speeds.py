"""Vehicles that are faster or slower than others, by a speed factor or a speed of their own."""

import numpy as np

from ...common.errors import InputError, figure
from ...common.speed import Speed, parse_speed
from ...common.units import SPEED_UNITS
from ...model.geometry import Floats
from ..sheets.amounts import read_amounts
from ..sheets.cells import CellReader
from .columns import VehicleColumns


def read_speeds(
    columns: VehicleColumns,
    reader: CellReader,
    given: float | str | None,
    *,
    has_travel_times: bool,
) -> tuple[float | str | None, Floats]:
    """Return the problem's speed, as `--speed` would give it, and each vehicle's factor on it."""
    roles = columns.roles
    factors = np.full(len(columns.sheet.lines), np.nan)
    if column := roles.get("speed factor"):
        cells = [cell.removesuffix("%").strip() for cell in column.cells]
        in_percent = np.array(["%" in cell + column.label for cell in column.cells])
        factors = reader.numbers(column._replace(cells=cells), np.nan) / np.where(
            in_percent, 100, 1
        )
    if (column := roles.get("speed")) is None:
        return given, factors
    if has_travel_times:
        raise columns.choices.ask_to_ignore(
            column,
            "has no effect, as the travel times are given. A column 'speed factor' scales them",
        )
    speeds, unit, _ = read_amounts(reader, column, SPEED_UNITS)
    if given is None:
        if np.isnan(speeds).any():
            row = int(np.isnan(speeds).argmax())
            raise columns.sheet.error(row, "the speed is empty: write one, or add --speed")
        given = f"{figure(speeds.max())} {unit or ''}".strip()
    usual = parse_speed(given)
    if unit and not usual.time_unit:
        raise InputError("the vehicles' speeds have a unit, so --speed needs one too: 30km/h")
    in_usual_unit = (
        Speed(usual.value, *unit.split("/")).km_per_hour / usual.km_per_hour if unit else 1
    )
    return given, np.nan_to_num(factors, nan=1) * np.nan_to_num(
        speeds * in_usual_unit / usual.value, nan=1
    )
