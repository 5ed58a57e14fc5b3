"""Routes and stops for a map, as RFC 7946 wants them."""

import math
from typing import Any

from ..model.geometry import Floats
from .stop_table import load_columns, own_cells, route_cells, visits
from .view import RouteView, SolutionView, path_through
from .wording import road_credit

Position = list[float]  # longitude first


def feature_collection(view: SolutionView) -> dict[str, Any]:
    """A line per route and a point per place."""
    assert view.coordinates is not None
    positions = _positions(view.coordinates)
    lines = [
        _line(
            _positions(
                path_through(
                    route.path * (2 if len(route.path) == 1 else 1), view.coordinates, view.roads
                )
            ),
            _route_properties(view, route),
        )
        for route in view.routes
    ]
    depots, own = view.instance.depots, own_cells(view)
    places = [(depot, {"id": view.ids[depot], "depot": True, **own(depot)}) for depot in depots]
    places += [
        (node, row | {"reload": True} if node in depots else row) for node, row in visits(view)
    ]
    points = [_feature("Point", positions[node], properties) for node, properties in places]
    credit = {"attribution": words} if (words := road_credit(view)) else {}
    return {"type": "FeatureCollection", **credit, "features": [*lines, *points]}


def _positions(points: Floats) -> list[Position]:
    return [[math.remainder(east, 360), north] for north, east in points.tolist()]


def _route_properties(view: SolutionView, route: RouteView) -> dict[str, Any]:
    loads = dict(zip(load_columns(view, "load"), route.peak_loads, strict=True))
    return {
        "route": route.name,
        **loads,
        "distance": route.distance[-1],
        **route_cells(view, route),
    }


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
