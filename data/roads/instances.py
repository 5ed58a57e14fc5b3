"""An instance whose distances and travel times are those of the roads."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..common.errors import InputError
from ..common.limits import check_size
from ..common.notes import Notes, TravelNote
from ..common.speed import STATE_THE_UNIT, has_times
from ..common.units import SECONDS
from ..instance import Instance
from ..model.geometry import Floats
from .cache import BlockCache
from .checks import check_reach, naming_stops, refuse_off_the_map, warn_of_far_roads
from .connection import Connection
from .legs import LegFetcher, OnProgress
from .osrm import Osrm, as_places


def with_roads(instance: Instance, osrm: str, *, on_progress: OnProgress | None = None) -> Instance:
    """Return the instance with the kilometres and travel times of an OSRM server.

    For a table of stops, give `osrm` to `read_instance` or `Instance.from_dataframe` instead: then
    no straight line can refuse a stop before its roads are known.

    Parameters
    ----------
    instance : Instance
        With latitude and longitude. Its times are minutes unless it has another `time_unit`.
    osrm : str
        The server's address, such as "http://127.0.0.1:5000". A password, or a query such as
        "?api_key=...", is sent with each request, and is never shown or pickled.
    on_progress : callable, optional
        Called with `(completed, total)`, counted in the legs that are not cached.

    Warns
    -----
    InputWarning
        If a stop is over 500 m from a road, or an optional one is unreachable.

    Raises
    ------
    InputError
        If the server fails, a stop is over 5 km from a road, or a required one is unreachable.
    """
    given, notes = instance.__getstate__(), Notes()
    if instance.speed == 1:
        del given["speed"]
    if instance.osrm is not None:
        given.update(matrix=None, durations=None, osrm=None, metric="great-circle")
    fields = road_fields(osrm, on_progress, given, notes)
    kept = [line for line in instance.how_read if not isinstance(line, TravelNote)]
    on_roads = replace(instance, **fields, how_read=(*kept, *notes.how_read))
    notes.raise_warnings(stacklevel=2)
    return on_roads


def road_fields(
    url: str, on_progress: OnProgress | None, fields: Mapping[str, Any], notes: Notes
) -> dict[str, Any]:
    """Return what the roads change in the fields of an instance, which are in node order."""
    connection = Connection(url)
    stops = _checked_stops(fields, notes)
    time_unit = _time_unit(stops, notes)
    assert stops.coordinates is not None
    places, place_of = np.unique(as_places(stops.coordinates), return_inverse=True)

    with connection, naming_stops(stops):
        cache = BlockCache(connection.url, notes)
        fetcher = LegFetcher(places, Osrm(connection), cache, notes, on_progress)
        fetcher.locate(origin=place_of[0])
        refuse_off_the_map(stops, fetcher.snaps[place_of])
        fetcher.complete()
    warn_of_far_roads(stops, fetcher.snaps[place_of], notes)

    def by_node(table: Floats, unit: float) -> Floats:
        np.fill_diagonal(table, 0)
        table /= unit
        return table[np.ix_(place_of, place_of)]

    kilometres = by_node(fetcher.legs.metres, 1000)
    is_required = np.isinf(stops.arrays.prizes) & (not fields.get("allow_unserved"))
    check_reach(stops, np.isfinite(kilometres), is_required, notes)
    cached = f"; {fetcher.cached:,} of {len(places) ** 2:,} legs were cached" * bool(fetcher.cached)
    notes.how_read.append(TravelNote(f"Roads: distances (km) and times from {connection}{cached}."))
    return {
        "matrix": kilometres,
        "durations": by_node(fetcher.legs.seconds, SECONDS[time_unit]),
        "time_unit": time_unit,
        "distance_unit": "km",
        "speed": 1,
        "osrm": connection.url,
    }


def _checked_stops(fields: Mapping[str, Any], notes: Notes) -> Instance:
    """Refuse bad input before any request. Whether stops can be reached is judged later."""
    if fields.get("matrix") is not None or fields.get("durations") is not None:
        raise InputError(
            "--osrm gives both distances and times, and the input has a matrix of its own: leave "
            "out --matrix and --durations, or --ignore the sheets that hold them"
        )
    if fields.get("metric") != "great-circle":
        raise InputError(
            "--osrm needs latitude and longitude. If the columns x and y hold them, add "
            "--column lon=x --column lat=y; for arrays, set metric='great-circle'"
        )
    if "speed" in fields:
        notes.warnings.append("--speed is not used: the travel times come from the OSRM server")
    stops = Instance(**{**fields, "speed": 1, "allow_unserved": True})
    check_size(stops.num_customers, has_matrix=True)
    return stops


def _time_unit(stops: Instance, notes: Notes) -> str:
    if stops.clock_times or stops.time_unit:
        return "min" if stops.clock_times else str(stops.time_unit)
    if has_times(vars(stops)):
        notes.warnings.append(
            "the times have no unit, so they are read as minutes, like the travel times. "
            f"To state their unit, {STATE_THE_UNIT}"
        )
    return "min"
