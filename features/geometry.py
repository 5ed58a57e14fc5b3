"""Features that need coordinates. `points` has a row per node, with the depot at the origin."""

import numpy as np

from ..data.model.geometry import Floats
from .arithmetic import mean, over_pairs, ratio, spread
from .visits import Visits


def angle_features(points: Floats) -> dict[str, float]:
    """I08 and I09."""
    angles = _angles(points[1:])
    return {"I08": mean(angles), "I09": spread(angles)}


def shape_features(points: Floats, visits: Visits) -> dict[str, float]:
    """S01 to S04."""
    widths = _widths(points, visits, _centroids(points, visits))
    spans = _spans(points[visits.customers], visits)
    return {"S01": mean(widths), "S02": spread(widths), "S03": mean(spans), "S04": spread(spans)}


def mean_centroid_distance(points: Floats, visits: Visits) -> float:
    """S16."""
    x, y = _centroids(points, visits).T
    apart = over_pairs(len(x), lambda one, other: np.hypot(x[one] - x[other], y[one] - y[other]))
    return mean(apart)


def _centroids(points: Floats, visits: Visits) -> Floats:
    stops = points[visits.customers]
    return visits.total(stops) / (visits.sizes[:, None] + 1)  # the depot counts too


def _angles(points: Floats) -> Floats:
    """Angles in (-pi, pi], and 0 on the depot."""
    x, y = (points + 0.0).T  # adding zero clears the sign of -0.0, which arctan2 heeds
    return np.arctan2(y, x)


def _widths(points: Floats, visits: Visits, centroids: Floats) -> Floats:
    """The range of each route's signed distances from the line through depot and centroid."""
    x, y = points[visits.customers].T
    # Relative to the route's extent, since fractional coordinates seldom cancel exactly.
    on_depot = np.hypot(*centroids.T) <= 1e-12 * visits.largest(np.hypot(x, y))
    axes = centroids
    if on_depot.any():
        axes = np.where(on_depot[:, None], points[visits.farthest()], centroids)
    axis_x, axis_y = axes[visits.route_of].T
    offsets = axis_x * y - axis_y * x
    return ratio(visits.largest(offsets) + visits.largest(-offsets), np.hypot(*axes.T))


def _spans(stops: Floats, visits: Visits) -> Floats:
    """The largest angle at the depot between two customers of each route.

    A customer's widest partner lies next to the opposite direction, so one sort and one binary
    search stand in for trying all pairs.
    """
    has_angle = stops.any(axis=1)
    angles, routes = _angles(stops[has_angle]), visits.route_of[has_angle]
    keys = angles + 4 * np.pi * routes  # far enough apart that no search enters the next route
    order = keys.argsort()
    angles, keys = angles[order], keys[order]

    before_opposite = keys.searchsorted(keys + np.pi, side="right") - 1
    end_of_route = routes.searchsorted(routes, side="right") - 1
    spans = np.zeros(len(visits.sizes))
    for partners in (before_opposite, np.minimum(before_opposite + 1, end_of_route)):
        turn = angles[partners] - angles
        np.maximum.at(spans, routes, np.minimum(turn, 2 * np.pi - turn))
    return spans
