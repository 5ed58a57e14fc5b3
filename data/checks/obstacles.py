"""Proofs that no vehicle can serve a stop, whatever else its route holds."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..common.errors import figure, listed, quoted
from ..model.arrays import NO_END, is_allowed
from ..model.breaks import Break
from ..model.geometry import Bools, Ints
from ..model.problem import RoutingProblem
from ..model.timing import TIME_TOLERANCE, start_in
from .reach import KnownPaths, Reach

DISTANCE_TOLERANCE = 1e-6


class Obstacle(NamedTuple):
    rule: str  # the name of the field that stands in the way
    reason: str  # in a few words
    nodes: Bools
    #: The figures for one of the nodes. Without a verdict, the node is the subject of this clause.
    detail: Callable[[int], str]
    verdict: str = ""  # such as "is too far"

    def complaint(self, node: int) -> str:
        """Return the rest of a sentence that begins with the node's name."""
        return f"{self.verdict}: {self.detail(node)}" if self.verdict else self.detail(node)


class Obstacles:
    """Puts the same tests, in the same order, to every vehicle type.

    A stop that all types fail is explained by the type that passed the most tests.
    """

    def __init__(self, problem: RoutingProblem) -> None:
        self._problem, self._arrays, self._types = problem, problem.arrays, problem.vehicle_types
        arrays = problem.arrays
        self._needs = np.maximum.reduce([arrays.deliveries, arrays.returns, arrays.transfers])
        self._depots = np.array(problem.depots)
        limits = (arrays.closes, arrays.latest_ends, arrays.max_shifts)
        self._is_timed = any(limit.min() < np.inf for limit in limits)

    def among(self, stops: Bools) -> Iterator[Obstacle]:
        """Yield what keeps any of these stops from being served."""
        # The largest come first, so that a stop too heavy for all is told the largest capacity.
        largest_first = np.argsort(-self._arrays.capacities[:, 0], kind="stable").tolist()
        available = [index for index in largest_first if self._arrays.counts[index]]
        paths: KnownPaths = {}
        for known in (None, paths):  # only a stop that direct legs fail needs shortest paths
            passed, best_type = np.full(len(stops), -1), np.zeros(len(stops), dtype=np.int64)
            for index in available:
                stops, count = self._failing(stops, index, known)
                if not stops.any():
                    return
                best_type[count > passed] = index
                passed = np.maximum(passed, count)
        for index in np.unique(best_type[stops]).tolist():
            unexplained = stops & (best_type == index)
            for test in self._tests(index, paths):
                if (nodes := unexplained & test.nodes).any():
                    yield test._replace(nodes=nodes)
                    if not (unexplained := unexplained & ~nodes).any():
                        break

    def _failing(self, stops: Bools, index: int, known: KnownPaths | None) -> tuple[Bools, Ints]:
        """Return which of the stops fail a test, and how many tests each passes before that."""
        passing, count = stops, np.zeros(len(stops), dtype=np.int64)
        for test in self._tests(index, known):
            passing = passing & ~test.nodes
            count += passing
            if not passing.any():
                break
        return stops & ~passing, count

    def _tests(self, index: int, known: KnownPaths | None) -> Iterator[Obstacle]:
        yield from self._permission_tests(index)
        too_heavy = (self._needs > self._arrays.load_limits[index]).any(axis=1)
        yield Obstacle("capacity", "too heavy", too_heavy, lambda n: self._is_heavy(index, n))
        if unfitting := self._unfitting_break(index):
            detail = f"{unfitting.label} does not fit into the vehicle's hours{self._whose(index)}"
            stops = self._arrays.is_customer
            yield Obstacle("breaks", "no room", stops, lambda _: detail, "cannot be served")
        reach = Reach(self._problem, index, known)
        yield from self._distance_tests(index, reach)
        if self._types[index].max_driving is not None:
            yield self._driving_test(index, reach)
        if self._is_timed:
            yield from self._time_tests(index, reach)

    @cached_property
    def _allowed(self) -> Bools:
        return is_allowed(self._problem.allowed_vehicles, self._types, self._problem.num_nodes)

    def _permission_tests(self, index: int) -> Iterator[Obstacle]:
        problem, arrays = self._problem, self._arrays
        if (names := problem.allowed_vehicles) is not None:
            yield Obstacle(
                "allowed_vehicles",
                "no vehicle that may serve it",
                ~self._allowed[index],
                lambda node: (
                    f"may be served only by {listed([*map(quoted, sorted(names[node]))])}, "
                    "and the fleet has no such vehicle"
                ),
            )
        yield Obstacle(
            "skills", "no vehicle with the skill", ~arrays.may_visit[index], self._lacks_skills
        )
        if (depots := problem.loading_depots) is not None:
            loads_at = arrays.may_visit[index, self._depots] | (self._depots == self._start(index))
            yield Obstacle(
                "loading_depots",
                "no vehicle from its depot",
                ~(arrays.may_load[loads_at].any(axis=0) | arrays.may_load.all(axis=0)),
                lambda node: (
                    f"must be loaded at {' or '.join(problem.label(int(d)) for d in depots[node])}"
                    ", where no vehicle that may serve it starts or reloads"
                ),
            )

    def _lacks_skills(self, node: int) -> str:
        assert self._problem.skills is not None
        needed, is_usable = self._problem.skills[node], self._arrays.counts > 0
        usable = np.flatnonzero(is_usable & self._allowed[:, node]).tolist()
        offered = {skill for index in usable for skill in self._types[index].skills}
        vehicle = "vehicle" if len(usable) == is_usable.sum() else "vehicle that may serve it"
        if missing := sorted(needed - offered):
            return f"needs the skill {quoted(missing[0])}, which no {vehicle} has"
        skills = listed([quoted(skill) for skill in sorted(needed)])
        return f"needs the skills {skills}, and no {vehicle} has them all"

    def _is_heavy(self, index: int, node: int) -> str:
        arrays = self._arrays
        load = int((self._needs[node] > arrays.load_limits[index]).argmax())
        amount = self._needs[node, load]
        what = "return" if amount == arrays.returns[node, load] else "demand"
        name = f"{quoted(self._problem.extra_loads[load - 1])} " if load else ""
        return (
            f"has a {name}{what} of {figure(amount)}, above the vehicle capacity of "
            f"{figure(arrays.capacities[index, load])}{self._whose(index)}"
        )

    def _unfitting_break(self, index: int) -> Break | None:
        """Return a break that a vehicle cannot take within its hours, even if it does no work."""
        clock, latest = self._arrays.earliest_departures[index], self._arrays.latest_ends[index]
        for each in self._types[index].breaks:
            start = start_in(each.start_windows, clock)
            clock = start + each.duration
            if max(start - each.start_windows[-1][1], clock - latest) > TIME_TOLERANCE:
                return each
        return None

    def _distance_tests(self, index: int, reach: Reach) -> Iterator[Obstacle]:
        arrays, most, whose = self._arrays, self._arrays.max_distances[index], self._whose(index)
        there = back = np.zeros(len(arrays.service))
        if self._problem.network_of(index).banned is not None or most < np.inf:
            there = reach.distances(self._start(index), outbound=True)
            back = reach.distances(arrays.ends[index], outbound=False)
        yield Obstacle(
            "matrix",
            "no way there and back",
            np.isinf(there + back),
            lambda node: (
                "banned legs block the way "
                f"{'from' if np.isinf(there[node]) else 'back to'} the depot{whose}"
            ),
            "cannot be served",
        )
        yield Obstacle(
            "max_distance",
            "too far",
            there + back > most + DISTANCE_TOLERANCE,
            lambda node: (
                f"a route that serves it drives at least {figure(there[node] + back[node])}, "
                f"and the limit is {figure(most)}{whose}"
            ),
            "is too far",
        )

    def _driving_test(self, index: int, reach: Reach) -> Obstacle:
        most, show = self._arrays.limits["max_driving"][index], self._problem.labels.duration
        driving = reach.driving(self._start(index), outbound=True)
        driving = driving + reach.driving(self._arrays.ends[index], outbound=False)
        return Obstacle(
            "max_driving",
            "too far",
            driving > most + TIME_TOLERANCE,
            lambda node: (
                f"a route that serves it drives for at least {show(driving[node])}, "
                f"and the limit is {show(most)}{self._whose(index)}"
            ),
            "is too far",
        )

    def _time_tests(self, index: int, reach: Reach) -> Iterator[Obstacle]:
        arrays, labels, whose = self._arrays, self._problem.labels, self._whose(index)
        start, departure = self._start(index), arrays.earliest_departures[index]
        arrival = reach.arrivals(start, departure)
        if arrays.release_times.any():
            depots = {start, *self._depots[arrays.may_visit[index, self._depots]]}
            way = np.minimum.reduce([reach.times(depot, outbound=True) for depot in depots])
            arrival = np.maximum(arrival, arrays.release_times + way)
        yield Obstacle(
            "time_windows",
            "window out of reach",
            arrival > arrays.closes + TIME_TOLERANCE,
            lambda node: (
                f"the earliest arrival is {labels.time(arrival[node])}, "
                f"and its time window ends at {labels.time(arrays.closes[node])}{whose}"
            ),
            "cannot be reached in time",
        )
        rest = shift = reach.stays + reach.times(arrays.ends[index], outbound=False)
        most, breaks = arrays.max_shifts[index], arrays.break_durations[arrays.breaks_of(index)]
        done, latest = np.maximum(arrival, arrays.opens) + rest, arrays.latest_ends[index]
        if most < np.inf or breaks.any():
            shift = reach.times(start, outbound=True) + rest + breaks.sum()
            done = np.maximum(done, departure + shift)
        state = "done" if self._types[index].open else "back at the depot"
        yield Obstacle(
            "latest",
            "window out of reach",
            done > latest + TIME_TOLERANCE,
            lambda node: (
                f"a vehicle is {state} at {labels.time(done[node])} at the earliest, "
                f"and routes must end by {labels.time(latest)}{whose}"
            ),
            "cannot be served in time",
        )
        yield Obstacle(
            "max_shift",
            "too far",
            shift > most + TIME_TOLERANCE,
            lambda node: (
                f"a shift that serves it takes at least {labels.duration(shift[node])}, "
                f"and the limit is {labels.duration(most)}{whose}"
            ),
            "is too far",
        )

    def _start(self, index: int) -> int:
        return NO_END if self._arrays.open_starts[index] else self._arrays.starts.item(index)

    def _whose(self, index: int) -> str:
        if len(self._types) == 1:
            return ""
        return f" ({self._types[index].label}; no other can serve it either)"
