"""Slips that the coordinates of a table's stops show."""

import numpy as np

from ...common.errors import listed, quoted
from ...common.notes import Notes
from ...model.geometry import Floats, measure
from .columns import StopColumns

FAR_FACTOR = 10  # times as far from the middle as all the nearer stops
FAR_STOP_KM, FAR_DEPOT_KM = 50, 300  # a depot well outside the town is common


def check_degrees(stops: StopColumns, points: Floats, depots: list[int], notes: Notes) -> None:
    """Notice degrees under the headings x and y. Ask if a depot has them the other way round."""
    customers = np.delete(points, depots, axis=0)
    if not (_look_like_degrees(points) or (len(customers) > 1 and _look_like_degrees(customers))):
        return
    answers = [stops.choices.stating(a, stops.roles[b]) for a, b in (("lon", "x"), ("lat", "y"))]
    text = (
        "x and y look like degrees, but are read as points on a plane. If they are longitude and "
        f"latitude, add {answers[0]} {answers[1]}"
    )
    swapped = np.vstack([customers, points[depots, ::-1]])
    if not _look_like_degrees(points) and _look_like_degrees(swapped):
        raise stops.choices.ask(f"{text}. If not, give the depot as X,Y", *answers)
    notes.warnings.append(text)


def check_places(
    points: Floats, metric: str, ids: list[str], depots: list[int], notes: Notes
) -> None:
    """Warn of stops that lie far from all others."""
    if not np.abs(points).max() < (361 if metric == "great-circle" else 1e15):
        return  # Instance refuses these
    middle = np.median(points, axis=0)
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


def _look_like_degrees(points: Floats) -> bool:
    middle = np.median(points, axis=0)
    is_in_range = np.abs(middle).max() <= 180 and np.abs(middle).min() <= 90
    is_one_region = np.abs(middle).max() > 10 and np.ptp(points, axis=0).max() < 3
    return bool(is_in_range and is_one_region and (points.round(2) != points).any())
