"""Distances between points, under each metric and rounding convention."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

EARTH_RADIUS_KM = 6371.0088
TSPLIB_EARTH_RADIUS_KM = 6378.388
TSPLIB_PI = 3.141592
SPHERICAL_METRICS = ("geo", "great-circle")
SELF_ROUNDING_METRICS = ("att", "geo")

MOST_DECIMALS = 9
RULES: dict[str, Callable[[Floats], Floats]] = {
    "nearest": lambda distances: np.floor(distances + 0.5),  # np.round would round half to even
    "truncate": np.floor,
    "ceil": np.ceil,
}


def rounding_name(rule: str, decimals: int) -> str:
    return rule if decimals == 0 and rule != "truncate" else f"{rule}{decimals}"


def _rounded(rule: str, scale: int, distances: Floats) -> Floats:
    return RULES[rule](distances) if scale == 1 else RULES[rule](scale * distances) / scale


RULE_AND_DECIMALS = {
    rounding_name(rule, decimals): (rule, decimals)
    for rule in RULES
    for decimals in range(MOST_DECIMALS + 1)
}
ANY_ROUND: dict[str, Callable[[Floats], Floats]] = {
    "exact": lambda distances: distances,
    **{name: partial(_rounded, rule, 10**kept) for name, (rule, kept) in RULE_AND_DECIMALS.items()},
}
#: The conventions of the benchmark sets. The others come from LKH-3's files.
ROUND = {name: ANY_ROUND[name] for name in ("nearest", "exact", "truncate1", "ceil")}
MOST_LOST_TO_ROUNDING = {"exact": 0.0} | {
    name: {"nearest": 0.5, "truncate": 1.0, "ceil": 0.0}[rule] / 10**decimals
    for name, (rule, decimals) in RULE_AND_DECIMALS.items()
}


def measure(metric: str, origins: Floats, targets: Floats) -> Floats:
    """Return the unrounded distances between two arrays of points, which broadcast."""
    if metric == "great-circle":
        return _great_circle(np.radians(origins), np.radians(targets))
    if metric == "geo":
        return _tsplib_geo(radians(metric, origins), radians(metric, targets))
    across = origins[..., 0] - targets[..., 0]
    up = origins[..., 1] - targets[..., 1]
    if metric == "manhattan":
        return np.abs(across) + np.abs(up)
    if metric == "maximum":
        return np.maximum(np.abs(across), np.abs(up))
    squares = across * across + up * up
    return np.sqrt(squares / 10 if metric == "att" else squares)


def radians(metric: str, points: Floats) -> Floats:
    """Convert latitudes and longitudes. TSPLIB's GEO writes them as degrees.minutes."""
    if metric != "geo":
        return np.radians(points)
    degrees = np.trunc(points)
    return TSPLIB_PI * (degrees + 5 * (points - degrees) / 3) / 180


def on_unit_sphere(angles: Floats) -> Floats:
    """Return points in space whose straight distances rank as the great-circle ones do."""
    latitude, longitude = angles.T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def project(angles: Floats) -> Floats:
    """Map to kilometres east and north of the first point, keeping range and bearing from it."""
    latitude, turn = angles[:, 0], angles[:, 1] - angles[0, 1]
    east = np.cos(latitude) * np.sin(turn)
    north = np.cos(latitude[0]) * np.sin(latitude)
    north -= np.sin(latitude[0]) * np.cos(latitude) * np.cos(turn)
    bearing = np.arctan2(east, north)
    distance = _great_circle(angles[0], angles)
    return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)])


def describe(metric: str, rounding: str) -> str:
    """Put a distance convention into words."""
    if metric in SELF_ROUNDING_METRICS:
        return f"{metric.upper()}, rounded as TSPLIB defines it"
    if (metric, rounding) == ("explicit", "exact"):
        return "matrix, as given"
    measured = {
        "euclidean": "Euclidean",
        "manhattan": "Manhattan",
        "maximum": "maximum norm",
        "great-circle": "great-circle kilometres",
        "explicit": "matrix",
        "roads": "kilometres by road",
    }
    if rounding == "exact":
        return f"{measured[metric]}, exact"
    rule, decimals = RULE_AND_DECIMALS[rounding]
    kept = {0: "a whole number", 1: "one decimal"}.get(decimals, f"{decimals} decimals")
    verb = {"nearest": "rounded", "truncate": "truncated", "ceil": "rounded up"}[rule]
    usual = {"nearest": "rounded to the nearest whole number", "ceil": verb}
    return f"{measured[metric]}, {usual.get(rounding, f'{verb} to {kept}')}"


def _great_circle(origins: Floats, targets: Floats) -> Floats:
    north = np.sin((targets[..., 0] - origins[..., 0]) / 2)
    east = np.sin((targets[..., 1] - origins[..., 1]) / 2)
    haversine = north * north + np.cos(origins[..., 0]) * np.cos(targets[..., 0]) * east * east
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def _tsplib_geo(origins: Floats, targets: Floats) -> Floats:
    turn = np.cos(origins[..., 1] - targets[..., 1])
    apart = np.cos(origins[..., 0] - targets[..., 0])
    together = np.cos(origins[..., 0] + targets[..., 0])
    cosine = 0.5 * ((1 + turn) * apart - (1 - turn) * together)
    return np.floor(TSPLIB_EARTH_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1)) + 1)
