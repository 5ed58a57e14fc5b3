"""Routes and stops for a map, as RFC 7946 wants them."""

import math
from typing import Any

from .stop_table import visits
from .view import SolutionView

Position = list[float]  # longitude first


def feature_collection(view: SolutionView) -> dict[str, Any]:
    """A line per route and a point per place."""
    assert view.coordinates is not None
    positions = [[math.remainder(east, 360), north] for north, east in view.coordinates.tolist()]
    lines = [
        _line(
            [positions[node] for node in (0, *route.stops, 0)],
            {"route": route.number, "load": route.peak_load, "distance": route.distance[-1]},
        )
        for route in view.routes
    ]
    depot = _feature("Point", positions[0], {"id": view.ids[0], "depot": True})
    points = [_feature("Point", positions[stop], row) for stop, row in visits(view)]
    return {"type": "FeatureCollection", "features": [*lines, depot, *points]}


def cut_at_antimeridian(path: list[Position]) -> list[list[Position]]:
    """Split a path where it crosses 180°, or a map would draw that leg around the world."""
    parts = [path[:1]]
    for east, north in path[1:]:
        last_east, last_north = parts[-1][-1]
        if abs(east - last_east) <= 180:
            parts[-1].append([east, north])
            continue
        edge = math.copysign(180, last_east)
        if east == -edge:  # on the antimeridian, which has two longitudes
            parts[-1].append([edge, north])
            continue
        share = (edge - last_east) / (east + 2 * edge - last_east)
        crossing = last_north + share * (north - last_north)
        if share:
            parts[-1].append([edge, crossing])
        parts.append([[-edge, crossing], [east, north]])
    return [part for part in parts if len(part) > 1]


def _line(path: list[Position], properties: dict[str, Any]) -> dict[str, Any]:
    parts = cut_at_antimeridian(path)
    if len(parts) == 1:
        return _feature("LineString", parts[0], properties)
    return _feature("MultiLineString", parts, properties)


def _feature(kind: str, coordinates: list, properties: dict[str, Any]) -> dict[str, Any]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
