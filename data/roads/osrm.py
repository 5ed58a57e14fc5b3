"""OSRM's table and route services: what to ask, within its limits, and how to check answers."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import product
from math import ceil
from typing import Any, NamedTuple

import numpy as np

from ..common.addresses import public_address
from ..common.errors import InputError
from ..model.geometry import Floats
from .connection import Connection

#: Latitudes and longitudes, each pair as one complex number so that numpy can sort and match them.
Places = np.ndarray

TABLE_SIDE = 100  # osrm-routed's default limit
ROUTE_PLACES = 100  # its limit is 500, but a proxy's for the URL's length is often lower
LONGEST_URL_STATUSES = (413, 414, 431)
LOGIN_STATUSES = (401, 403)
LEAST_LEG = -10  # between places on one spot, OSRM's rounding gives distances such as -0.6 m
LONGEST_LEG = 1e9
FAULTY_PLACE = re.compile(r"coordinate (\d{1,9})")

#: For some places, the point of a road to ask for instead, and the metres to it.
StandIns = Mapping[complex, tuple[complex, float]]


def as_places(coordinates: Floats) -> Places:
    """Round to OSRM's own six decimals, with longitudes from -180 to 180."""
    north, east = coordinates.T
    return north.round(6) + 1j * np.where(east > 180, east - 360, east).round(6)


class Block(NamedTuple):
    """One answer of the table service. A leg without a road is infinite."""

    sources: Places
    destinations: Places
    metres: Floats
    seconds: Floats
    source_snaps: Floats  # the metres from each place to the road that stands for it
    destination_snaps: Floats
    source_roads: Places  # the point of that road
    destination_roads: Places
    is_of_one_place: bool = False  # then no other place had a say in its road


class NoRoadNear(InputError):
    """The server limits how far it looks for a road, and found none for this place."""

    def __init__(self, server: object, place: complex) -> None:
        super().__init__(
            f"{server} finds no road near latitude {place.real}, longitude {place.imag}"
        )
        self.place = place


class _TooBig(InputError):
    pass


class Osrm:
    """A refusal does not state the server's limit, so requests are halved until they pass."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._table_side, self._route_places = TABLE_SIDE, ROUTE_PLACES

    def __str__(self) -> str:
        return str(self._connection)

    def table(
        self,
        sources: Places,
        destinations: Places,
        *,
        stand_ins: StandIns | None = None,
        radiuses: Mapping[complex, float] | None = None,
    ) -> Iterator[Block]:
        """Yield the legs from all sources to all destinations, a request at a time.

        `radiuses` has, for every place, the most metres that its road may be away.
        """
        for rows, columns in product(self._parts(sources), self._parts(destinations)):
            if (side := max(len(rows), len(columns))) <= self._table_side:
                try:
                    yield self._block(rows, columns, stand_ins or {}, radiuses)
                    continue
                except _TooBig:
                    if side == 1:
                        raise
                    self._table_side = ceil(side / 2)
            yield from self.table(rows, columns, stand_ins=stand_ins, radiuses=radiuses)

    def alone(self, place: complex) -> Block:
        """Ask for one place by itself, which the server then puts on its very nearest road."""
        return self._block(np.array([place]), np.array([place]), {}, None)

    def shapes(self, places: Places) -> list[Floats]:
        """Return the latitudes and longitudes of the road from each place to the next."""
        shapes: list[Floats] = []
        while len(part := places[len(shapes) :][: self._route_places]) > 1:
            try:
                shapes += self._route(part)
            except _TooBig:
                if len(part) == 2:
                    raise
                self._route_places = ceil(len(part) / 2)
        return shapes

    def _parts(self, places: Places) -> list[Places]:
        return np.array_split(places, ceil(len(places) / self._table_side)) if len(places) else []

    def _block(
        self,
        sources: Places,
        destinations: Places,
        stand_ins: StandIns,
        radiuses: Mapping[complex, float] | None,
    ) -> Block:
        distinct, indices = np.unique(np.concatenate([sources, destinations]), return_inverse=True)
        places = distinct.tolist() * (2 if len(distinct) == 1 else 1)  # OSRM wants at least two
        rows, columns = (";".join(map(str, part)) for part in np.split(indices, [len(sources)]))
        query = f"sources={rows}&destinations={columns}&annotations=distance,duration"
        if radiuses:
            query += "&radiuses=" + ";".join(f"{radiuses[place]:.1f}" for place in places)
        asked = [stand_ins[place][0] if place in stand_ins else place for place in places]
        content = self._ask("table", np.array(asked), query)
        shape = (len(sources), len(destinations))
        with self._reading("a table of distances and durations"):
            metres, seconds = (_legs(content[key], shape) for key in ("distances", "durations"))
            snaps, roads = zip(
                _located(content["sources"], sources, stand_ins),
                _located(content["destinations"], destinations, stand_ins),
                strict=True,
            )
        has_no_road = np.isnan(metres + seconds)
        metres[has_no_road] = seconds[has_no_road] = np.inf
        is_alone = len(distinct) == 1 and asked == places
        return Block(
            sources, destinations, metres, seconds, snaps[0], snaps[1], roads[0], roads[1], is_alone
        )

    def _route(self, places: Places) -> list[Floats]:
        # A table's legs may turn round at a stop, so the drawn ones must too.
        query = "steps=true&geometries=geojson&overview=false&continue_straight=false"
        content = self._ask("route", places, query)
        with self._reading("a route"):
            legs = content["routes"][0]["legs"]
            _require(len(legs) == len(places) - 1, "it has the wrong number of legs")
            return [_shape(leg["steps"]) for leg in legs]

    def _ask(self, service: str, places: Places, query: str) -> dict[str, Any]:
        points = ";".join(f"{place.imag:.6f},{place.real:.6f}" for place in places.tolist())
        path = f"/{service}/v1/driving/{points}?{query}&generate_hints=false"
        answer = self._connection.get(path)
        content, server = answer.json(), self._connection
        code = content.get("code")
        if code == "Ok" and answer.status == 200:
            return content
        if code == "TooBig" or answer.status in LONGEST_URL_STATUSES:
            raise _TooBig(f"{server} refuses even the smallest {service} as too big")
        message = str(content.get("message", "no reason given"))
        if code == "NoSegment":
            raise NoRoadNear(server, self._without_road(places, message))
        if isinstance(code, str) and code != "Ok":
            raise InputError(
                f"{server} refuses a {service} with {server.quote(f'{code}: {message}', 200)}"
            )
        if target := answer.headers.get("Location"):
            moved = server.quote(public_address(target).partition(f"/{service}/v1/")[0], 80)
            raise InputError(f"{server} redirects to {moved}: if you trust that, give it to --osrm")
        start = server.quote(answer.body[:10_000].decode(errors="replace"), 60)
        if answer.status in LOGIN_STATUSES:
            raise InputError(
                f"{server} refuses access, with HTTP status {answer.status} and {start}: check the "
                "key or the password in its address"
            )
        raise InputError(
            f"{server} does not answer as OSRM does, but with HTTP status {answer.status} and "
            f"{start}: check the address"
        )

    def _without_road(self, places: Places, message: str) -> complex:
        """Return the place that a `NoSegment` is about. Some versions do not give its index."""
        if (named := FAULTY_PLACE.search(message)) and int(named[1]) < len(places):
            return complex(places[int(named[1])])
        *others, last = dict.fromkeys(places.tolist())
        for place in others:
            self.alone(place)  # this raises the error, if it is the one
        return last

    @contextmanager
    def _reading(self, what: str) -> Iterator[None]:
        """Blame the server for an answer of the wrong form."""
        try:
            yield
        except (LookupError, TypeError, ValueError, OverflowError) as error:
            fault = str(error) if isinstance(error, InputError) else "it is malformed"
            fault = f"it lacks {error}" if isinstance(error, KeyError) else fault
            raise InputError(
                f"{self._connection} was asked for {what}, and its answer cannot be used: {fault}. "
                "Check that it runs OSRM 5.20 or later"
            ) from None


def _legs(rows: Any, shape: tuple[int, int]) -> Floats:
    kinds = {type(value) for row in rows for value in row}
    _require(kinds <= {int, float, type(None)}, "a leg is not a number")
    legs = np.array(rows, dtype=np.float64)
    _require(legs.shape == shape, f"it does not have {shape[0]} by {shape[1]} legs")
    _require(not ((legs < LEAST_LEG) | (legs > LONGEST_LEG)).any(), "a leg is negative or endless")
    return np.maximum(legs, 0)


def _located(waypoints: Any, places: Places, stand_ins: StandIns) -> tuple[Floats, Places]:
    """Return the metres from each place to its road, and the point of that road."""
    snaps = np.array([waypoint["distance"] for waypoint in waypoints], dtype=np.float64)
    _require(snaps.shape == places.shape and (snaps >= 0).all(), "it does not locate every place")
    roads = places.copy()
    for index, (place, waypoint) in enumerate(zip(places.tolist(), waypoints, strict=True)):
        if place in stand_ins:
            roads[index], snaps[index] = stand_ins[place]
        elif "location" in waypoint:
            roads[index] = complex(*waypoint["location"][::-1])
    return snaps, roads


def _shape(steps: Any) -> Floats:
    points = np.array([p for step in steps for p in step["geometry"]["coordinates"]], np.float64)
    _require(points.shape[1:] == (2,) and (abs(points) <= (180, 90)).all(), "a road is off the map")
    is_new = np.diff(points, axis=0, prepend=np.nan).any(axis=1)  # a step starts where one ends
    return points[is_new, ::-1]


def _require(holds: Any, fault: str) -> None:
    if not holds:
        raise InputError(fault)
