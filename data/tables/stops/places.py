"""The coordinates of a table's stops, and the slips that they show."""

import re
from collections.abc import Collection

import numpy as np

from ...common.errors import InputError, listed, quoted
from ...common.notes import Notes
from ...common.text import half_width
from ...common.units import LENGTH_UNITS
from ...model.geometry import Floats, measure
from ..columns.columns import COORDINATE_PAIRS, Roles
from ..headings.stops import PAIR_ROLES
from ..sheets.cells import CellReader
from ..sheets.sheet import Sheet

ANGLE_ROLES = ("latitude", "longitude")
BETWEEN_COORDINATES = [re.compile(between) for between in ("[;/]", r",\s", r"\s+", ",")]
FAR_FACTOR = 10  # times as far from the middle as all the nearer stops
FAR_STOP_KM, FAR_DEPOT_KM = 50, 300  # a depot well outside the town is common


def split_pairs(sheet: Sheet, roles: Roles) -> Roles:
    """Return the roles with two columns in place of one that holds both coordinates."""
    role = next(filter(roles.__contains__, PAIR_ROLES), None)
    if role is None:
        return roles
    column, pairs = roles[role], []
    for row, cell in enumerate(column.cells):
        splits = (between.split(half_width(cell).strip("()[] ")) for between in BETWEEN_COORDINATES)
        if (pair := next((parts for parts in splits if len(parts) == 2), None)) is None:
            raise sheet.error(
                row, f"{quoted(cell)} in the column {quoted(column.heading)} is not a pair {role}"
            )
        pairs.append(pair)
    return {name: column for name, column in roles.items() if name not in PAIR_ROLES} | {
        axis: column._replace(cells=[pair[place].strip() for pair in pairs])
        for place, axis in enumerate(PAIR_ROLES[role])
    }


def has_places(roles: Collection[str | None]) -> bool:
    pairs = [*COORDINATE_PAIRS, *((role,) for role in PAIR_ROLES)]
    return any(all(role in roles for role in pair) for pair in pairs)


def read_places(reader: CellReader, roles: Roles) -> tuple[Floats, str, str | None]:
    """Return the coordinates, their metric, and the unit of distances if it is known."""
    is_planar, is_spherical = {"x", "y"} <= roles.keys(), set(ANGLE_ROLES) <= roles.keys()
    if is_planar and is_spherical:
        raise InputError(
            "the table has both x and y, and latitude and longitude: keep one pair, and leave the "
            "other out with --ignore"
        )
    if is_spherical:
        angles = [reader.degrees(roles["latitude"], "NS"), reader.degrees(roles["longitude"], "EW")]
        return np.column_stack(angles), "great-circle", "km"
    if not is_planar:
        filled = [column.heading for column in reader.sheet.columns if any(column.cells)]
        raise InputError(missing_coordinates(filled))
    units = {roles[axis].unit(LENGTH_UNITS) for axis in "xy"} - {None}
    if len(units) > 1:
        headings = " and ".join(quoted(roles[axis].heading) for axis in "xy")
        raise InputError(f"the columns {headings} differ in their units: use one")
    points = np.column_stack([reader.numbers(roles[axis]) for axis in "xy"])
    return points, "euclidean", next(iter(units), None)


def missing_coordinates(headings: list[str]) -> str:
    return (
        f"the table needs the columns x and y, or lat and lon, but has "
        f"{listed([quoted(heading) for heading in headings])}: "
        "name them, as in --column lat=HEADING --column lon=HEADING, or --column latlon=HEADING "
        "for both in one; or give distances with --matrix"
    )


def check_places(
    points: Floats, metric: str, ids: list[str], depots: list[int], notes: Notes
) -> None:
    """Warn of stops far from all others, and of degrees under the headings x and y."""
    if not np.abs(points).max() < (361 if metric == "great-circle" else 1e15):
        return  # Instance refuses these
    middle = np.median(points, axis=0)
    if metric == "euclidean" and _look_like_degrees(points, middle):
        notes.warnings.append(
            "x and y look like degrees, but are read as points on a plane; if they are longitude "
            "and latitude, add --column lon=x --column lat=y"
        )
    distances = measure(metric, points, middle)
    far, radius = _far_rows(distances, fewest_others=2 if metric == "great-circle" else 4)
    if metric == "great-circle":
        far = [
            row for row in far if distances[row] > (FAR_DEPOT_KM if row in depots else FAR_STOP_KM)
        ]
    if not far:
        return
    names = listed([quoted(ids[row]) for row in far], 5)
    length = f"{distances[far].min():,.0f} km" if metric == "great-circle" else "far"
    is_swapped = (measure(metric, points[far, ::-1], middle) <= FAR_FACTOR * radius).any()
    axes = "latitude and longitude" if metric == "great-circle" else "x and y"
    notes.warnings.append(
        f"{names} {'lies' if len(far) == 1 else 'lie'} {length} from all other stops: "
        + (f"are {axes} swapped?" if is_swapped else f"check the {axes}")
    )


def _far_rows(distances: Floats, fewest_others: int) -> tuple[list[int], float]:
    """Return the few rows beyond a wide gap, and how far the others reach."""
    most = min(max(2, len(distances) // 10), (len(distances) - 1) // 2)
    most = min(most, len(distances) - fewest_others)
    order = np.argsort(-distances, kind="stable")
    for count in range(most, 0, -1):
        radius = distances[order[count]]
        if 0 < FAR_FACTOR * radius < distances[order[count - 1]]:
            return sorted(order[:count].tolist()), radius
    return [], 0.0


def _look_like_degrees(points: Floats, middle: Floats) -> bool:
    is_in_range = np.abs(middle).max() <= 180 and np.abs(middle).min() <= 90
    is_one_region = np.abs(middle).max() > 10 and np.ptp(points, axis=0).max() < 3
    return bool(is_in_range and is_one_region and (points.round(2) != points).any())
