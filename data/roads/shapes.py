"""The roads that a plan's routes take, for drawing them."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from ..instance import Instance
from ..model.geometry import Floats
from .checks import naming_stops
from .connection import Connection
from .osrm import Osrm, as_places


def road_shapes(
    instance: Instance, routes: Iterable[Sequence[int]]
) -> dict[tuple[int, int], Floats]:
    """Return the latitudes and longitudes along each leg of these sequences of nodes.

    A banned leg has none, and neither has any leg of an instance without a server.
    """
    if instance.osrm is None or instance.coordinates is None:
        return {}
    places = as_places(instance.coordinates)
    shapes: dict[tuple[int, int], Floats] = {}
    with Connection(instance.osrm) as connection, naming_stops(instance):
        server = Osrm(connection)
        for route in routes:
            bans = np.flatnonzero(instance.is_banned(route[:-1], route[1:]))
            for nodes in np.split(np.array(route, dtype=np.int64), bans + 1):
                legs = pairwise(nodes.tolist())
                shapes.update(zip(legs, server.shapes(places[nodes]), strict=True))
    return shapes
