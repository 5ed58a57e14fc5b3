"""The route exchange, by which `guided` and `alns` make a child of two members of the pool."""

from typing import NamedTuple

import numpy as np

from ..data import Instance
from .compilation.arrays import Floats, Indices, Integers
from .kernels.tours import route_numbers
from .pool import Member, differing

#: At most this share of the guide's routes is taken.
_TRUNCATION = 0.5


class Child(NamedTuple):
    """Some routes of the guide, and then what those leave of the start's routes."""

    customers: Indices
    routes: Integers  #: of each customer: the start's count up from 0, the guide's down from -1
    lost: Floats  #: for each route of the start, the share of its customers that left
    broken: Indices  #: the customers of the start's routes that lost some but not all


def exchange_routes(
    instance: Instance,
    rng: np.random.Generator,
    start: Member,
    guide: Member,
    most_customers: float = np.inf,
) -> Child:
    """Give `start` the routes of `guide` that are nearest to one of their differences."""
    customers, routes = route_numbers(start.tour)
    guide_customers, guide_routes = route_numbers(guide.tour)
    different = differing(start, guide)
    centre = rng.choice(different if len(different) else customers)
    nearness = np.full(guide_routes[-1] + 1, np.inf)
    np.minimum.at(nearness, guide_routes, instance.distances(centre, guide_customers))
    share = min(_TRUNCATION, most_customers / len(customers))
    count = rng.integers(1, max(2, int(share * len(nearness))), endpoint=True)
    taken = np.isin(guide_routes, np.argsort(nearness, kind="stable")[:count])
    moved = np.isin(customers, guide_customers[taken])
    lost = np.bincount(routes, moved) / np.bincount(routes)
    return Child(
        customers=np.concatenate([guide_customers[taken], customers[~moved]]),
        routes=np.concatenate([-1 - guide_routes[taken], routes[~moved]]),
        lost=lost,
        broken=customers[(lost[routes] > 0) & (lost[routes] < 1)],
    )


def within_fleet(child: Child) -> list[list[int]]:
    """Return the child's routes, without as many of the start's most broken as the guide gave."""
    given = np.unique(child.routes[child.routes < 0])
    kept = np.argsort(-child.lost, kind="stable")[len(given) :]
    routes = (child.customers[child.routes == route].tolist() for route in (*given, *kept))
    return [route for route in routes if route][: len(child.lost)]
