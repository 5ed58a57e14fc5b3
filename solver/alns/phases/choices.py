"""Trials of large choices: which vehicles go out, and which districts are served.

Annealing seldom changes these, since every step on the way costs more. A trial solves a region with
the choice forced, anneals the result with all options open, and keeps it only if it is better.
"""

from collections.abc import Callable, Iterator
from functools import partial
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from ....data import Instance
from ...compilation.arrays import Floats, Integers
from ...kernels.tours import route_numbers
from ...regions import routes_around
from ..search.annealer import Mode, Scope
from ..search.snapshots import Snapshot
from .course import Course, Region
from .regions import REGION_SIZE, RegionSearch, vehicles_used, without

#: The iterations for each customer with the choice forced, and again with all options open.
_PROBE_SWEEPS = 2
#: The trial goes on if it then costs at most this share more than the region did.
_HOPE = 0.06
#: A trial counts as won if it gains this share. Less may be the work of the annealing alone.
_LARGE_GAIN = 0.03
#: Of so many stretches of optional stops, the one that pays least is left out.
_STRETCHES = 4
#: The whole problem is tried with each of at most this many kinds of vehicle alone.
_MOST_KINDS = 4


class ChoiceTrial(NamedTuple):
    region: Region
    start: Snapshot
    narrowed: Scope


class LargeChoices:
    def __init__(
        self, instance: Instance, course: Course, regions: RegionSearch, rng: np.random.Generator
    ) -> None:
        self.wins = 0
        self._instance, self._course, self._regions, self._rng = instance, course, regions, rng
        graph, plan, _ = course.annealer.arguments
        nodes = plan.stops[: instance.num_customers + 1]
        self._requests = nodes["request"].astype(int)
        self._prizes = np.where(nodes["is_depot"], np.inf, nodes["prize"][self._requests])
        self._loads = plan.loads["peak"][: len(nodes)].copy()
        self._capacities = plan.vehicles["capacities"][:, : self._loads.shape[1]].copy()
        self._may_visit = graph.may_visit[plan.vehicles["type"]]
        self._draws: list[Callable[[], ChoiceTrial | None]] = []
        if np.isfinite(self._prizes).any():
            self._draws += [self._draw_serving, self._draw_dropping]
        if len(plan.vehicles) > 1 and (nodes["planned"] < 0).all():
            self._draws.append(self._draw_vehicle)

    def __bool__(self) -> bool:
        return bool(self._draws)

    def of_whole_problem(self) -> list[Callable[[], ChoiceTrial | None]]:
        """Serve every optional stop; use one kind of vehicle, if it is little used so far."""
        everyone, best = self._instance.num_customers, self._course.best()
        trials: list[Callable[[], ChoiceTrial | None]] = []
        if self._draw_serving in self._draws:
            trials.append(partial(self._draw_serving, everyone))
        if self._draw_vehicle in self._draws:
            kinds = best.details["vehicle"][best.tour[best.tour > 0]]
            served = np.bincount(kinds, minlength=len(self._capacities))
            counts = self._course.annealer.everything.counts
            is_enough = counts * self._share_of_loads(np.arange(len(counts))) >= 1
            for kind in np.argsort(served, kind="stable").tolist():
                if is_enough[kind] and served[kind] < len(kinds):
                    trials.append(partial(self._with_vehicles, 1, kind, counts[kind]))
        return trials[: 1 + _MOST_KINDS]

    def try_one(
        self, sweeps: float, draw: Callable[[], ChoiceTrial | None] | None = None
    ) -> Iterator[None]:
        """Make the trial that `draw` returns, or any. A promising one gets `sweeps` more."""
        course, annealer = self._course, self._course.annealer
        draws = (
            [draw] if draw else [self._draws[i] for i in self._rng.permutation(len(self._draws))]
        )
        trial = next(filter(None, (each() for each in draws)), None)
        if trial is None:
            return
        region, start, narrowed = trial
        before, customers = course.confine(region), len(region.scope.customers)
        for scope in (narrowed, None):
            course.start(start, Mode.STRICT, narrowed=scope)
            annealer.insert_banked()
            yield from course.cool_for(0.0, _PROBE_SWEEPS * customers)
            start = annealer.best()
        if annealer.standing < before._replace(cost=before.cost + _HOPE * annealer.cost_of_routes):
            yield from self._regions.anneal(start, sweeps * customers)
        self.wins += annealer.standing < before._replace(cost=before.cost * (1 - _LARGE_GAIN))
        course.confine(None)

    def _draw_serving(self, count: int | None = None) -> ChoiceTrial | None:
        """Require the `count` optional stops on no route that are nearest to one of them."""
        left_out = np.setdiff1d(np.flatnonzero(self._prizes < np.inf), self._course.best().tour)
        if not len(left_out):
            return None
        centre = int(self._rng.choice(left_out))
        count = count or self._draw_count(min(len(left_out), 2 * REGION_SIZE))
        region = self._regions.around(centre, max(REGION_SIZE, count))
        left_out = np.intersect1d(left_out, region.scope.customers)
        nearest = left_out[np.argsort(self._instance.distances(centre, left_out))[:count]]
        return ChoiceTrial(
            region, region.part, region.scope._replace(required=self._requests[nearest])
        )

    def _draw_dropping(self) -> ChoiceTrial | None:
        """Leave out a stretch of optional stops that pays little."""
        best = self._course.best()
        optional = best.tour[self._prizes[best.tour] < np.inf]
        if not len(optional):
            return None
        centres = self._rng.choice(optional, _STRETCHES).tolist()
        _, stretch = max(
            (self._poorest_stretch(best, centre) for centre in centres), key=itemgetter(0)
        )
        region = self._regions.around(int(stretch[0]), REGION_SIZE)
        is_dropped = np.isin(self._requests, self._requests[stretch])
        customers = region.scope.customers
        narrowed = region.scope._replace(customers=customers[~is_dropped[customers]])
        start = without(self._course.problem, region.part, is_dropped)
        return ChoiceTrial(region, start, narrowed if len(narrowed.customers) else region.scope)

    def _poorest_stretch(self, best: Snapshot, centre: int) -> tuple[float, Integers]:
        """Return the highest ratio of cost to prizes of a stretch at `centre`, and the stretch."""
        tour, distances = np.concatenate([[0], best.tour]).astype(int), self._instance.distances
        place, fixed = int(np.argmax(tour == centre)), np.flatnonzero(self._prizes[tour] == np.inf)
        first, last = int(fixed[fixed < place].max()), int(fixed[fixed > place].min())
        first, last = max(first, place - 4 * REGION_SIZE), min(last, place + 4 * REGION_SIZE)
        nodes, place = tour[first : last + 1], place - first
        rate = self._course.annealer.arguments[1].vehicles["rate"][best.details["vehicle"][centre]]
        driven = rate * np.concatenate([[0], distances(nodes[:-1], nodes[1:]).cumsum()])
        prizes = np.where(self._requests[nodes] == nodes, self._prizes[nodes], 0)
        prizes[[0, -1]] = 0
        earned, ahead = prizes.cumsum(), np.arange(place)[:, None]
        behind = np.arange(place + 1, len(nodes))
        saved = driven[behind] - driven[ahead] - rate * distances(nodes[ahead], nodes[behind])
        lost = earned[behind - 1] - earned[ahead]
        # By the ratio, since the least loss would nearly always be that of `centre` alone.
        ratios = saved / (lost + 1e-9)
        row, column = np.unravel_index(np.argmax(ratios), ratios.shape)
        return ratios[row, column], nodes[row + 1 : behind[column]]

    def _draw_vehicle(self) -> ChoiceTrial | None:
        centre = int(self._rng.integers(1, self._instance.num_customers + 1))
        counts = self._course.annealer.everything.counts
        kinds = np.flatnonzero(self._may_visit[:, centre] & (counts > 0))
        if not len(kinds):
            return None
        kind = int(self._rng.choice(kinds))
        return self._with_vehicles(centre, kind, self._draw_count(min(counts[kind], 3)))

    def _with_vehicles(self, centre: int, kind: int, count: int) -> ChoiceTrial | None:
        """Give the routes around `centre` that fill `count` vehicles to that `kind` alone."""
        share = min(1.0, count * float(self._share_of_loads(kind)))
        region = self._regions.around(
            centre, max(REGION_SIZE, share * self._instance.num_customers)
        )
        customers, routes = route_numbers(region.part.tour)
        if not len(customers) or not region.scope.counts[kind]:
            return None
        ranked = routes_around(self._instance, centre, customers, routes)
        loads = np.column_stack([np.bincount(routes, load) for load in self._loads[customers].T])
        room = min(count, region.scope.counts[kind]) * self._capacities[kind]
        fitting = np.count_nonzero((loads[ranked].cumsum(axis=0) <= room).all(axis=1))
        is_freed = np.zeros(len(self._requests), bool)
        is_freed[customers] = np.isin(routes, ranked[: max(fitting, 1)])
        kinds = region.part.details["vehicle"]
        if (kinds[is_freed] == kind).all():
            return None
        start = without(self._course.problem, region.part, is_freed)
        counts = vehicles_used(start, len(self._capacities))
        counts[kind] = region.scope.counts[kind]
        # The optional stops too, or no route that pays only when it is full would be begun.
        narrowed = region.scope._replace(counts=counts, required=self._requests[is_freed])
        return ChoiceTrial(region, start, narrowed)

    def _share_of_loads(self, kinds: Integers | int) -> Floats:
        """Return what share of all loads one vehicle of each kind can carry, up to 1."""
        total = self._loads.sum(axis=0)
        shares = np.minimum(self._capacities[kinds], total) / np.where(total > 0, total, 1)
        return np.where(total > 0, shares, 1).min(axis=-1)

    def _draw_count(self, most: int) -> int:
        """Draw from 1 to `most`, each order of magnitude equally often."""
        return int((most + 1) ** self._rng.random())
