"""A solution laid out flat, so that a figure per route is one array operation."""

from dataclasses import dataclass
from itertools import chain
from typing import Self

import numpy as np

from ..data import InputError, Instance, Solution
from ..data.model.geometry import Floats, Ints


@dataclass(frozen=True)
class Visits:
    """The visits of all routes, one route after the other."""

    # One entry per visit
    customers: Ints
    successors: Ints  # the depot after a route's last customer
    route_of: Ints
    from_depot: Floats  # NaN where that leg is banned
    # One entry per route
    sizes: Ints
    first: Ints  # position of the route's first visit
    last: Ints

    @classmethod
    def of(cls, instance: Instance, solution: Solution) -> Self:
        stops = list(chain.from_iterable(solution.routes))
        if not 1 <= min(stops) <= max(stops) <= instance.num_customers:
            unknown = min(stops) if min(stops) < 1 else max(stops)
            raise InputError(
                f"the solution visits customer {unknown}, but the instance has customers "
                f"1 to {instance.num_customers}"
            )
        customers = np.array(stops, dtype=np.int64)
        sizes = np.array([len(route) for route in solution.routes])
        last = sizes.cumsum() - 1
        successors = np.append(customers[1:], 0)
        successors[last] = 0
        route_of = np.arange(len(sizes)).repeat(sizes)
        from_depot = instance.network.distances(0, customers, if_banned=np.nan)
        return cls(customers, successors, route_of, from_depot, sizes, last - sizes + 1, last)

    def total(self, values: Floats) -> Floats:
        """Each route's sum of a value per visit."""
        return np.add.reduceat(values, self.first)

    def largest(self, values: Floats) -> Floats:
        """Each route's maximum of a value per visit."""
        return np.maximum.reduceat(values, self.first)

    def farthest(self) -> Ints:
        """Each route's customer farthest from the depot; of equals, the one visited first."""
        return self.customers[np.lexsort((-self.from_depot, self.route_of))[self.first]]
