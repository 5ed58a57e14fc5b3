"""A run as a sequence of annealings, and the best solution of them all.

Its annealings are generators that yield whenever the run has made the iterations asked of it.
"""

import math
import operator
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ....data import Instance
from ...kernels.cooling import Cooling
from ...kernels.incumbent import Standing
from ...kernels.tours import joined
from ...search import Setup
from ..search.annealer import Annealer, Mode, Scope
from ..search.snapshots import NOISE, Snapshot

#: An annealing with fewer iterations a customer than this starts cooler, or it could not recover.
_FULL_HEAT_FROM = 300
#: Local search mends each iteration, so the search bears this many times the heat.
_HEAT_WITH_LOCAL_SEARCH = 2.8
#: A run with fewer iterations a customer than this has no time to steer prices, and stays strict.
_PENALTIES_FROM = 30


class Region(NamedTuple):
    """Some routes of the best solution, and the stops among them that are on no route."""

    part: Snapshot
    rest: Snapshot
    scope: Scope


class Course:
    """`until` and `horizon` are those of the current `Search.advance`."""

    def __init__(self, instance: Instance, setup: Setup) -> None:
        self.annealer, self.parameters = Annealer(instance, setup), setup.parameters
        self.iterations, self.until, self.horizon = 0, 0, math.inf
        self.problem = setup.problem(instance)
        # The best of the annealings that have ended.
        self._standing, self._best = self.annealer.standing, self.annealer.best()
        self._improved_at = 0
        self._region: Region | None = None
        self._aside = Standing(0, 0, 0.0)  # what the routes outside the region add to a standing
        self._competes = True  # whether the annealer's solutions solve the real problem

    @property
    def standing(self) -> Standing:
        return self._annealed if self._annealer_leads else self._standing

    @property
    def improved_at(self) -> int:
        return self.annealer.improved_at if self._annealer_leads else self._improved_at

    def best(self) -> Snapshot:
        if not self._annealer_leads:
            return self._best
        found = self.annealer.best()
        if self._region is None:
            return found
        return found._replace(tour=joined(self.problem, [found.tour, self._region.rest.tour]))

    def record_current(self) -> None:
        self.annealer.record_current(self.iterations)

    def confine(self, region: Region | None) -> Standing:
        """Let the next annealings search `region`, or everything. Return how that stands now."""
        self._settle()
        self._region, self._aside = region, Standing(0, 0, 0.0)
        if region is None:
            return self._standing
        self.annealer.start_from(region.part, self.iterations, Mode.STRICT, None, region.scope)
        self._aside = _combined(operator.sub, self._standing, self.annealer.standing)
        return self.annealer.standing

    def start(
        self,
        snapshot: Snapshot,
        mode: Mode | None = None,
        fewer_routes: int = 0,
        narrowed: Scope | None = None,
    ) -> None:
        """Prepare an annealing. A `narrowed` one only makes a start for another."""
        self._settle()
        scope = narrowed or (self._region.scope if self._region else None)
        fleet = None
        if self._standing.fleet and not self._standing.unserved:
            fleet = self._standing.fleet - self._aside.fleet - fewer_routes
        self.annealer.start_from(snapshot, self.iterations, mode or self._mode(), fleet, scope)
        self._competes = narrowed is None

    def cool(
        self, heat: float, end: Callable[[], float], until_served: bool = False
    ) -> Iterator[None]:
        """Anneal from `heat` times the start temperature, for at least one iteration.

        `end` is asked again and again, since the horizon of a run with a time limit changes.
        """
        annealer, began, parameters = self.annealer, self.iterations, self.parameters
        factor = _HEAT_WITH_LOCAL_SEARCH if annealer.has_local_search else 1.0
        while not until_served or annealer.standing.unserved:
            if self.iterations >= self.until:
                yield
                continue
            last = max(end(), began + 1)
            if self.iterations >= last:
                break
            cold_at = min(last, self.horizon) if began < self.horizon else last
            effort = (cold_at - began) / annealer.arguments[2].counts.seeds
            share = min(heat, math.sqrt(effort / _FULL_HEAT_FROM))
            coldest = parameters.end_temperature
            hottest = max(share * parameters.start_temperature, coldest)
            cooling = Cooling(factor * hottest, factor * coldest, began, cold_at)
            last = math.ceil(min(self.until, last))
            self.iterations = annealer.run(cooling, self.iterations, last, until_served)
        self.record_current()

    def cool_for(self, heat: float, length: float) -> Iterator[None]:
        end = self.iterations + length
        return self.cool(heat, lambda: end)

    def _mode(self) -> Mode:
        if self._standing.unserved:
            return Mode.STRICT
        has_time = self.horizon >= _PENALTIES_FROM * self.problem.customers
        return Mode.PENALISED if self.parameters.penalties and has_time else Mode.INSISTENT

    def _settle(self) -> None:
        """Take over the annealer's best if it leads, before the annealer forgets it."""
        self.record_current()
        taken = self.standing, self.best(), self.improved_at, False
        self._standing, self._best, self._improved_at, self._competes = taken

    @property
    def _annealed(self) -> Standing:
        return _combined(operator.add, self.annealer.standing, self._aside)

    @property
    def _annealer_leads(self) -> bool:
        unserved, fleet, cost = self._standing
        return self._competes and self._annealed < Standing(unserved, fleet, cost * (1 - NOISE))


def _combined(combine: Callable[[Any, Any], Any], one: Standing, other: Standing) -> Standing:
    return Standing(*map(combine, one, other, strict=True))
