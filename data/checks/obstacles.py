"""Proofs that no vehicle can serve a stop, whatever else its route holds."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..common.errors import figure, listed, quoted
from ..model.arrays import Arrays
from ..model.fleet import VehicleType
from ..model.geometry import Bools
from ..model.labels import Labels
from ..model.network import Network
from ..model.timing import TIME_TOLERANCE
from .reach import Reach

DISTANCE_TOLERANCE = 1e-6


class Obstacle(NamedTuple):
    reason: str  # in a few words
    nodes: Bools
    complaint: Callable[[int], str]  # the rest of a sentence about one of the nodes


class Obstacles:
    """Puts the same tests, in the same order, to every vehicle type.

    A stop that all types fail is explained by the type that passed the most tests.
    """

    def __init__(
        self,
        arrays: Arrays,
        network: Network,
        labels: Labels,
        types: Sequence[VehicleType],
        skills: Sequence[frozenset[str]] | None,
        loads: Sequence[str],
    ) -> None:
        self._arrays, self._network, self._labels = arrays, network, labels
        self._types, self._skills, self._loads = types, skills or (), loads
        self._needs = np.maximum.reduce([arrays.deliveries, arrays.returns, arrays.transfers])

    def among(self, stops: Bools) -> Iterator[Obstacle]:
        """Yield what keeps any of these stops from being served."""
        # The largest come first, so that a stop too heavy for all is told the largest capacity.
        largest_first = np.argsort(-self._arrays.capacities[:, 0], kind="stable").tolist()
        available = [index for index in largest_first if self._arrays.counts[index]]
        passed, best_type = np.full(len(stops), -1), np.zeros(len(stops), dtype=np.int64)
        for direct in (True, False):  # only a stop that direct legs fail needs shortest paths
            reach = Reach(self._arrays, self._network, direct=direct)
            for index in available:
                failed = np.array([test.nodes for test in self._tests(index, reach)])
                stops = stops & failed.any(axis=0)
                if not stops.any():
                    return
                if not direct:
                    best_type[failed.argmax(axis=0) > passed] = index
                    passed = np.maximum(passed, failed.argmax(axis=0))
        for index in np.unique(best_type[stops]).tolist():
            for number, test in enumerate(self._tests(index, reach)):
                if (nodes := stops & (best_type == index) & (passed == number)).any():
                    yield test._replace(nodes=nodes)

    def _tests(self, index: int, reach: Reach) -> Iterator[Obstacle]:
        arrays = self._arrays
        yield Obstacle("no vehicle with the skill", ~arrays.may_visit[index], self._lacks_skills)
        too_heavy = self._needs > arrays.load_limits[index]
        yield Obstacle("too heavy", too_heavy.any(axis=1), lambda n: self._is_heavy(index, n))
        limits = (arrays.closes, arrays.latest_ends, arrays.max_shifts, arrays.max_distances)
        if self._network.banned is not None or any(limit.min() < np.inf for limit in limits):
            yield from self._distance_tests(index, reach)
            yield from self._time_tests(index, reach)

    def _lacks_skills(self, node: int) -> str:
        offered = {skill for kind in self._types if kind.count != 0 for skill in kind.skills}
        if missing := sorted(self._skills[node] - offered):
            return f"needs the skill {quoted(missing[0])}, which no vehicle has"
        needed = listed([quoted(skill) for skill in sorted(self._skills[node])])
        return f"needs the skills {needed}, and no vehicle has them all"

    def _is_heavy(self, index: int, node: int) -> str:
        arrays = self._arrays
        load = int((self._needs[node] > arrays.load_limits[index]).argmax())
        amount = self._needs[node, load]
        what = "return" if amount == arrays.returns[node, load] else "demand"
        name = f"{quoted(self._loads[load - 1])} " if load else ""
        return (
            f"has a {name}{what} of {figure(amount)}, above the vehicle capacity of "
            f"{figure(arrays.capacities[index, load])}{self._whose(index)}"
        )

    def _distance_tests(self, index: int, reach: Reach) -> Iterator[Obstacle]:
        arrays, most = self._arrays, self._arrays.max_distances[index]
        there = back = np.zeros(len(arrays.service))
        if self._network.banned is not None or most < np.inf:
            there = reach.distances(arrays.starts[index], outbound=True)
            back = reach.distances(arrays.ends[index], outbound=False)
        yield Obstacle(
            "no way there and back",
            np.isinf(there + back),
            lambda node: (
                "cannot be served: banned legs block the way "
                f"{'from' if np.isinf(there[node]) else 'back to'} the depot{self._whose(index)}"
            ),
        )
        yield Obstacle(
            "too far",
            there + back > most + DISTANCE_TOLERANCE,
            lambda node: (
                f"is too far: a route that serves it drives at least "
                f"{figure(there[node] + back[node])}, and the most is {figure(most)}"
                f"{self._whose(index)}"
            ),
        )

    def _time_tests(self, index: int, reach: Reach) -> Iterator[Obstacle]:
        arrays, show, whose = self._arrays, self._labels.time, self._whose(index)
        start, end = arrays.starts[index], arrays.ends[index]
        arrival = reach.arrivals(start, arrays.earliest_departures[index])
        if arrays.release_times.any():
            depots = {start, *np.flatnonzero(arrays.may_visit[index] & ~arrays.is_customer)}
            way = np.minimum.reduce([reach.times(depot, outbound=True) for depot in depots])
            arrival = np.maximum(arrival, arrays.release_times + way)
        yield Obstacle(
            "window out of reach",
            arrival > arrays.closes + TIME_TOLERANCE,
            lambda node: (
                f"cannot be reached in time: the earliest arrival is {show(arrival[node])}, "
                f"and its time window ends at {show(arrays.closes[node])}{whose}"
            ),
        )
        rest = arrays.service + reach.times(end, outbound=False)
        done, latest = np.maximum(arrival, arrays.opens) + rest, arrays.latest_ends[index]
        state = "done" if self._types[index].open else "back at the depot"
        yield Obstacle(
            "window out of reach",
            done > latest + TIME_TOLERANCE,
            lambda node: (
                f"cannot be served in time: a vehicle is {state} at {show(done[node])} at the "
                f"earliest, and routes must end by {show(latest)}{whose}"
            ),
        )
        most, span = arrays.max_shifts[index], self._labels.duration
        shift = rest + reach.times(start, outbound=True) if most < np.inf else rest
        yield Obstacle(
            "too far",
            shift > most + TIME_TOLERANCE,
            lambda node: (
                f"is too far: a shift that serves it takes at least {span(shift[node])}, "
                f"and the longest is {span(most)}{whose}"
            ),
        )

    def _whose(self, index: int) -> str:
        if len(self._types) == 1:
            return ""
        return f" ({self._types[index].label}; no other can serve it either)"
