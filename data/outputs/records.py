"""A solution for other programs: JSON, CSV and GeoJSON."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from ..formats.solution_files import JSON_FORMAT_VERSION
from ..geometry import SPHERICAL_METRICS, radians
from ..instance import Instance
from .view import SolutionView
from .wording import moment

_FORMULA = re.compile(r"\s*[=+@-]|[\t\r\n]")
_NEGATIVE_NUMBER = re.compile(r"-\d+(\.\d+)?")


def solution_record(view: SolutionView) -> dict[str, Any]:
    """The object that `--json` prints and a `.json` output holds."""
    instance, evaluation = view.instance, view.evaluation
    record = {
        "format_version": JSON_FORMAT_VERSION,
        "instance": instance.name,
        "objective": instance.objective,
        "rounding": instance.rounding,
        "convention": instance.convention,
        "cost": evaluation.cost,
        "distance": evaluation.distance,
        "vehicles": len(view.solution.routes),
        "feasible": evaluation.feasible,
        "violations": evaluation.violations,
        "unserved": evaluation.unserved,
        **_search_fields(view),
        "routes": view.solution.routes,
    }
    if instance.ids:
        record["route_ids"] = [[view.ids[stop] for stop in trip.stops] for trip in view.trips]
        record["unserved_ids"] = [view.ids[customer] for customer in evaluation.unserved]
    if view.is_timed:
        record["arrivals"] = [trip.arrival[:-1] for trip in view.trips]
        record["starts"] = [trip.start[:-1] for trip in view.trips]
        record["returns"] = [trip.arrival[-1] for trip in view.trips]
    return record


def _search_fields(view: SolutionView) -> dict[str, Any]:
    if (search := view.search) is None:
        return {}
    return {
        "method": search.method,
        "seed": search.seed,
        "workers": search.workers,
        "time_limit": search.time_limit,
        "seconds": round(search.seconds, 3),
        "iterations": search.iterations,
        "restarts": search.restarts,
        "interrupted": view.interrupted,
        "lower_bounds": dict(search.lower_bounds),
        "operators": [asdict(operator) for operator in search.operators],
    }


def stop_table(view: SolutionView) -> bytes:
    """CSV with a row per stop. The unserved come last, without a route."""
    instance = view.instance
    places: dict[str, list[float]] = {}
    if instance.coordinates is not None:
        axes = ("latitude", "longitude") if is_geographic(instance) else ("x", "y")
        points = _degrees(instance) if is_geographic(instance) else instance.coordinates
        places = dict(zip(axes, points.T.tolist(), strict=True))
    timed = ["arrival", "start"] if view.is_timed else []
    totals = ["route_distance", "route_return"] if view.is_timed else ["route_distance"]
    columns = ["route", "position", "id", *places, "demand", "load", "distance", *timed, *totals]

    text = io.StringIO()
    writer = csv.DictWriter(text, columns)
    writer.writeheader()
    for stop, row in _stops(view):
        row |= {axis: values[stop] for axis, values in places.items()}
        writer.writerow({column: _cell(value) for column, value in row.items()})
    # Without a byte-order mark, Excel garbles accents.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return f"{value:.12g}"
    if _FORMULA.match(value) and not _NEGATIVE_NUMBER.fullmatch(value):
        return f"'{value}"  # or a spreadsheet would run it
    return value


def feature_collection(view: SolutionView) -> dict[str, Any]:
    """GeoJSON with a line per route and a point per place."""
    positions = _degrees(view.instance)[:, ::-1].tolist()  # GeoJSON puts longitude first

    def feature(kind: str, coordinates: list, properties: dict[str, Any]) -> dict[str, Any]:
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    lines = [
        feature(
            "LineString",
            [positions[node] for node in (0, *trip.stops, 0)],
            {"route": trip.number, "load": trip.peak_load, "distance": trip.distance[-1]},
        )
        for trip in view.trips
    ]
    depot = feature("Point", positions[0], {"id": view.ids[0], "depot": True})
    points = [feature("Point", positions[stop], row) for stop, row in _stops(view)]
    return {"type": "FeatureCollection", "features": [*lines, depot, *points]}


def is_geographic(instance: Instance) -> bool:
    return instance.metric in SPHERICAL_METRICS


def _degrees(instance: Instance) -> np.ndarray:
    """Latitude and longitude in decimal degrees. TSPLIB's GEO writes degrees.minutes."""
    assert instance.coordinates is not None
    points = instance.coordinates
    return np.degrees(radians("geo", points)) if instance.metric == "geo" else points


def _stops(view: SolutionView) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each customer with the facts of its visit, in visiting order."""
    instance, timed = view.instance, view.is_timed
    demands = instance.demands.tolist()

    def time(value: float) -> str | float:
        return moment(instance, value) if instance.clock_times else value

    for trip in view.trips:
        for index, stop in enumerate(trip.stops):
            row = {
                "route": trip.number,
                "position": index + 1,
                "id": view.ids[stop],
                "demand": demands[stop],
                "load": trip.load[index],
                "distance": trip.distance[index],
                "route_distance": trip.distance[-1],
            }
            if timed:
                row["arrival"] = time(trip.arrival[index])
                row["start"] = time(trip.start[index])
                row["route_return"] = time(trip.arrival[-1])
            yield stop, row
    for stop in view.evaluation.unserved:
        yield stop, {"id": view.ids[stop], "demand": demands[stop]}
