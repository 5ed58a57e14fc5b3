"""The routes in the JSON that `solve` writes."""

import json
from decimal import Decimal
from typing import Any

from ..common.errors import InputError, check_format_version
from ..model.solution import Solution
from ..outputs.records import JSON_FORMAT_VERSION
from ..vroom.reading import is_answer, routes_of_answer
from .saved import SavedSolution


def parse_json(text: str) -> SavedSolution:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid JSON: {error}") from None
    check_format_version(document.get("format_version", JSON_FORMAT_VERSION), JSON_FORMAT_VERSION)
    if document.get("type") == "FeatureCollection":
        raise InputError("GeoJSON is for maps, and is not read: give the .xlsx, .csv or .json")
    if is_answer(document):
        return SavedSolution(None, *routes_of_answer(document))
    routes, ids, cost = (document.get(key) for key in ("routes", "route_ids", "cost"))
    if not isinstance(routes, list) and (routes is not None or ids is None):
        raise InputError("the JSON object has no list called 'routes'")
    if ids is not None and not (isinstance(ids, list) and all(map(_are_names, ids))):
        raise InputError("'route_ids' must hold a list of ids for each route")

    deciding: Any = routes if ids is None else ids
    vehicles = _per_route(document, "route_vehicles", len(deciding))
    reloads = _per_route(document, "reloads", len(deciding))
    names, drivers = (_labels(document, key, deciding) for key in ("route_names", "route_drivers"))
    places = None
    try:
        # Reloads count their positions among the ids, which may have been edited alone.
        if reloads and (ids is None or [*map(len, ids)] == [*map(len, routes or ())]):
            places = [[(at["position"], at["depot"]) for at in route] for route in reloads]
        if ids is not None:
            ids = [
                _with_reloads(route, reloads[at] if reloads else []) for at, route in enumerate(ids)
            ]
    except KeyError, TypeError:
        raise InputError(
            "each of the 'reloads' needs a 'position', a 'depot' and an 'id'"
        ) from None
    return SavedSolution(
        None if routes is None else Solution(routes, None, places),
        ids and [route for route in ids if route],
        vehicles and [str(name) for name, route in zip(vehicles, deciding, strict=True) if route],
        Decimal(str(cost)) if type(cost) in (int, float) and abs(cost) < 1e30 else None,
        names=names
        and [name if type(name) in (int, str) and name != "" else None for name in names],
        drivers=drivers and [str(name or "") for name in drivers],
        reloads_first=reloads
        and [
            any(at["position"] == 0 for at in each)
            for each, route in zip(reloads, deciding, strict=True)
            if route
        ],
        log=document.get("log"),
    )


def _labels(document: dict[str, Any], key: str, routes: list[Any]) -> list[Any] | None:
    """Return the entries of the routes that have stops, unless routes were added or deleted."""
    entries = document.get(key)
    if not isinstance(entries, list) or len(entries) != len(routes):
        return None
    return [entry for entry, route in zip(entries, routes, strict=True) if route]


def _are_names(route: Any) -> bool:
    return isinstance(route, list) and all(isinstance(name, str | int) for name in route)


def _per_route(document: dict[str, Any], key: str, routes: int) -> list[Any] | None:
    entries = document.get(key)
    if entries is not None and not (isinstance(entries, list) and len(entries) == routes):
        raise InputError(f"'{key}' must have an entry for each route, so {routes} in all")
    return entries


def _with_reloads(route: list[str | int], reloads: list[dict[str, Any]]) -> list[str]:
    names = [*map(str, route)]
    for reload in sorted(reloads, key=lambda reload: -reload["position"]):
        names.insert(reload["position"], str(reload["id"]))
    return names
