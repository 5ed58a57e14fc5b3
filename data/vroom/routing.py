"""The OSRM servers of the profiles: their addresses, their tables and the shapes of routes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

import numpy as np
import polyline

from ..common.errors import InputError, quoted
from ..common.notes import Notes
from ..model.geometry import Ints
from ..roads.checks import WARNED_METRES
from ..roads.connection import Connection
from ..roads.legs import LegFetcher
from ..roads.osrm import Osrm, Places, as_places
from .day import Location
from .request import DEFAULT_PROFILE

Servers = Mapping[str, str]  # an address for each profile

#: Clients of openrouteservice call the default profile by this name.
CAR_PROFILES = (DEFAULT_PROFILE, "driving-car")
DEFAULT_HOST, DEFAULT_PORT, SECURE_PORT = "127.0.0.1", "5000", "443"
OTHER_ROUTERS = ("libosrm", "ors", "valhalla")
FURTHEST_ROAD = 35_000  # metres


class RoutingError(InputError):
    """A routing server is needed, but there is none, or it fails or knows no road."""


def routing_servers(router: str, hosts: Iterable[str], ports: Iterable[str]) -> dict[str, str]:
    """Return the address of each profile's server, from the values of `-r`, `-a` and `-p`."""
    if router != "osrm":
        fault = "is not supported" if router in OTHER_ROUTERS else "is unknown"
        raise InputError(f"the router {quoted(router)} {fault}: use osrm, or give matrices")
    host_of, port_of = (
        dict(_with_profile(part) for value in values for part in value.split(","))
        for values in (hosts, ports)
    )
    return {
        profile: _address(host_of.get(profile, DEFAULT_HOST), port_of.get(profile))
        for profile in host_of | port_of
    }


def _with_profile(text: str) -> tuple[str, str]:
    profile, colon, value = text.partition(":")
    return (profile, value) if colon and not value.startswith("//") else (DEFAULT_PROFILE, text)


def _address(host: str, port: str | None) -> str:
    if port is not None and not (port.isascii() and port.isdecimal() and len(port) < 6):
        raise InputError(f"a port must be a number, as in car:5000, not {quoted(port)}")
    if "://" in host and port is not None:
        raise InputError("a routing server that is given as a URL must have its port in that URL")
    name, slash, path = host.partition("/")
    scheme = "https" if port == SECURE_PORT else "http"
    address = host if "://" in host else f"{scheme}://{name}:{port or DEFAULT_PORT}{slash}{path}"
    try:
        Connection(address)
    except InputError:
        raise InputError(
            "the address of a routing server is not valid. Give its host and its port apart, as "
            "in -a car:localhost -p car:5000, or give a URL, as in -a car:http://localhost:5000"
        ) from None
    return address


def server_of(servers: Servers, profile: str) -> str | None:
    names = (profile, *CAR_PROFILES) if profile in CAR_PROFILES else (profile,)
    return next((servers[name] for name in names if name in servers), None)


def check_routable(servers: Servers, profile: str, places: Sequence[Location], wanted: str) -> None:
    """Refuse, before any request, what a server cannot give. `wanted` names it in the plural."""
    need = f"the {wanted} of the profile {quoted(profile)}"
    for place in places:
        if place.position is None:
            raise InputError(
                f"{need} must come from a routing server, because the request does not hold them, "
                f"but {place.owner} has no coordinates"
            )
        if abs(place.position[0]) > 180 or abs(place.position[1]) > 90:
            raise InputError(f"the coordinates of {place.owner} are not a longitude and a latitude")
    if server_of(servers, profile) is None:
        raise RoutingError(
            f"{need} must come from a routing server, but none is set for it. Start routelens "
            "with -a PROFILE:HOST and -p PROFILE:PORT"
        )


def road_tables(address: str, places: Sequence[Location], notes: Notes) -> tuple[Ints, Ints]:
    """Return the whole seconds and metres between the places. Nothing is cached.

    As in VROOM, a place on an island counts from the road to which OSRM moves it.
    """
    points, point_of = np.unique(_points(places), return_inverse=True)
    with _asking(address) as server:
        fetcher = LegFetcher(points, server, None, notes)
        fetcher.fetch_missing()
    legs = fetcher.legs
    _check_snaps(places, legs.snaps[point_of], notes)
    seconds, metres = (table[np.ix_(point_of, point_of)] for table in (legs.seconds, legs.metres))
    if (has_no_road := np.isinf(seconds)).any():
        leaving, arriving = has_no_road.sum(axis=1), has_no_road.sum(axis=0)
        way, counts = ("from", leaving) if leaving.max() > arriving.max() else ("to", arriving)
        raise RoutingError(
            f"the routing server finds no road {way} {_named(places[int(counts.argmax())])}"
        )
    return (seconds + 0.5).astype(np.int64), (metres + 0.5).astype(np.int64)


def road_geometry(address: str, places: Sequence[Location]) -> str:
    """Return the road through these places as an encoded polyline."""
    with _asking(address) as server:
        points = np.concatenate(server.shapes(_points(places)))
    line = points[np.diff(points, axis=0, prepend=np.nan).any(axis=1)].tolist()
    return polyline.encode(line if len(line) > 1 else 2 * line)  # a line needs two points


@contextmanager
def _asking(address: str) -> Iterator[Osrm]:
    try:
        with Connection(address) as connection:
            yield Osrm(connection)
    except InputError as error:
        raise RoutingError(str(error)) from None


def _points(places: Sequence[Location]) -> Places:
    return as_places(np.array([place.position for place in places])[:, ::-1])


def _check_snaps(places: Sequence[Location], snaps: np.ndarray, notes: Notes) -> None:
    """OSRM moves any place to its nearest road without complaint, even from outside its map."""
    furthest = places[int(snaps.argmax())]
    complaint = (
        f"the nearest connected road is {snaps.max() / 1000:,.1f} km from {_named(furthest)}. "
        "Check that the longitude comes first, and that the server's map covers the place"
    )
    if snaps.max() > FURTHEST_ROAD:
        raise RoutingError(complaint)
    if snaps.max() > WARNED_METRES:
        notes.warnings.append(complaint)


def _named(place: Location) -> str:
    return f"{place.owner} at {place.position}"
