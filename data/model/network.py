"""The legs between an instance's nodes: their distances, their times, and which are banned."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import geometry
from .geometry import Bools, Floats

LEAST_BAN_FACTOR = 1_000


@dataclass(frozen=True, eq=False)
class Profile:
    """The legs as some vehicle types drive them. A part that is None is the instance's own.

    Attributes
    ----------
    matrix, durations, leg_costs : array_like or None
        Read like the fields of `Instance` with the same names.
    """

    matrix: Floats | None = None
    durations: Floats | None = None
    leg_costs: Floats | None = None

    @property
    def tables(self) -> dict[str, Any]:
        """The parts that are given, by name."""
        return {name: table for name, table in vars(self).items() if table is not None}


@dataclass(frozen=True, eq=False)
class Network:
    """The fields of `Instance` with the same names. In a matrix, infinity bans the leg."""

    coordinates: Floats | None
    matrix: Floats | None
    durations: Floats | None
    leg_costs: Floats | None
    metric: str
    rounding: str
    speed: float

    def with_profile(self, profile: Profile) -> Network:
        metric = self.metric if profile.matrix is None else "explicit"
        return replace(self, metric=metric, **profile.tables)

    @cached_property
    def banned(self) -> Bools | None:
        """Whether each leg is banned, or None if none is."""
        tables = (self.matrix, self.durations, self.leg_costs)
        bans = [np.isinf(table) for table in tables if table is not None and table.max() == np.inf]
        return reduce(np.logical_or, bans) if bans else None

    @cached_property
    def is_symmetric(self) -> bool:
        tables = (self.matrix, self.banned)
        return all(table is None or np.array_equal(table, table.T) for table in tables)

    @cached_property
    def banned_distance(self) -> float:
        """The distance that a banned leg counts as. Any whole plan that avoids it is shorter."""
        if self.matrix is not None:
            return _beyond_any_plan(self.matrix, len(self.matrix))
        assert self.coordinates is not None
        reach = geometry.measure(self.metric, self.coordinates[0], self.coordinates)
        return _beyond_any_plan(2 * reach, len(reach))

    @cached_property
    def banned_time(self) -> float:
        if self.durations is None:
            return self.banned_distance / self.speed
        return _beyond_any_plan(self.durations, len(self.durations))

    def is_banned(self, origins: ArrayLike, targets: ArrayLike) -> Bools:
        if self.banned is None:
            return np.zeros(np.broadcast(origins, targets).shape, dtype=bool)
        return self.banned[np.asarray(origins, np.int64), np.asarray(targets, np.int64)]

    def distances(
        self, origins: ArrayLike, targets: ArrayLike, *, if_banned: float | None = None
    ) -> Floats:
        origins, targets = np.asarray(origins, dtype=np.int64), np.asarray(targets, dtype=np.int64)
        if self.matrix is not None:
            exact = self.matrix[origins, targets]
        else:
            assert self.coordinates is not None
            # `take` copies rows ten times as fast as indexing does.
            ends = (self.coordinates.take(nodes, axis=0) for nodes in (origins, targets))
            exact = geometry.measure(self.metric, *ends)
            if self.metric == "geo":  # its formula puts a node 1 km from itself
                exact = exact * (origins != targets)
        rounded = geometry.ANY_ROUND[self.rounding](exact)
        if self.banned is None:
            return rounded
        stand_in = self.banned_distance if if_banned is None else if_banned
        return np.where(self.banned[origins, targets], stand_in, rounded)

    def travel_times(
        self, origins: ArrayLike, targets: ArrayLike, *, if_banned: float | None = None
    ) -> Floats:
        if self.durations is None:
            times = self.distances(origins, targets) / self.speed
        else:
            times = self.durations[np.asarray(origins, np.int64), np.asarray(targets, np.int64)]
        if self.banned is None:
            return times
        stand_in = self.banned_time if if_banned is None else if_banned
        return np.where(self.is_banned(origins, targets), stand_in, times)

    def costs(self, origins: ArrayLike, targets: ArrayLike) -> Floats:
        """Return the `leg_costs` of legs. They are 0 if there are none, and for a banned leg."""
        if self.leg_costs is None:
            return np.zeros(np.broadcast(origins, targets).shape)
        costs = self.leg_costs[np.asarray(origins, np.int64), np.asarray(targets, np.int64)]
        return np.where(self.is_banned(origins, targets), 0.0, costs)


def _beyond_any_plan(legs: Floats, nodes: int) -> float:
    """A plan has fewer than twice as many legs as there are nodes."""
    longest = legs.max(where=np.isfinite(legs), initial=0.0)
    return float(np.ceil(longest) or 1.0) * max(2 * nodes, LEAST_BAN_FACTOR)
