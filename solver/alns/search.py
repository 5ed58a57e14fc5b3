"""The phases of an `alns` run: serve everyone, empty routes, then anneal in one round or many."""

import math
from enum import Enum, auto

import numpy as np

from ...data import Instance, Solution
from ..crossover import exchange_routes, within_fleet
from ..kernels.cooling import Cooling
from ..kernels.incumbent import Standing
from ..pool import Member, admit, differing, draw_parents, new_member
from ..result import OperatorStats
from ..search import Search, Setup
from .annealer import Annealer, Routes
from .bounds import cumulative_bounds
from .engine import NOISE
from .parameters import AlnsParameters

#: Route emptying gets at most the first share of the run, and the second for any one route.
_EMPTYING_SHARE, _ATTEMPT_SHARE = 0.5, 0.2
#: A full round has at least this many iterations, and this many times the customers squared.
_SHORTEST_ROUND, _ROUND_EFFORT = 1000, 1.5
#: A run has room for about this many full rounds, or else it is a single one.
_FEWEST_ROUNDS, _MOST_ROUNDS = 4, 40
#: Full rounds fill the pool during this share of the run; later, one round in so many is full.
_FOUNDING_SHARE, _FULL_EVERY = 0.4, 25
_LARGEST_POOL = 16
#: The length and the first temperature of a round after a crossing, beside those of a full one.
_CROSSED_LENGTH, _CROSSED_HEAT = 0.2, 0.25
#: A round with fewer iterations a customer than this starts cooler, or it could not recover.
_FULL_HEAT_FROM = 300


class _Phase(Enum):
    SERVING = auto()  # no solution has served everyone yet
    EMPTYING = auto()
    FULL_ROUND = auto()
    CROSSED_ROUND = auto()


_UNTIL_SERVED = (_Phase.SERVING, _Phase.EMPTYING)


class AlnsSearch(Search):
    Parameters = AlnsParameters

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        self._instance, self._parameters = instance, setup.parameters
        self._annealer = Annealer(instance, setup)
        self._pool: list[Member] = []
        self._rng = np.random.default_rng(setup.seed)
        self._bounds = cumulative_bounds(instance) if instance.objective == "cumulative" else {}
        self._phase, self._began, self._rounds = _Phase.SERVING, 0, 0
        self._annealing_began = 0
        # The best of the phases that have ended.
        self._standing, self._solution = self._annealer.standing, self._annealer.best()
        self._improved_at = 0

    def advance(self, until: int, horizon: float) -> None:
        if horizon == math.inf:
            horizon = _MOST_ROUNDS * self._round_length(0.0)
        while self.iterations < until:
            end = self._phase_end(horizon)
            until_served = self._phase in _UNTIL_SERVED
            if self.iterations >= end or (until_served and not self._annealer.standing.unserved):
                self._next_phase(horizon)
            else:
                cooling, last = self._cooling(end, horizon), math.ceil(min(until, end))
                self.iterations = self._annealer.run(cooling, self.iterations, last, until_served)

    @property
    def standing(self) -> Standing:
        best = self._annealer.standing if self._phase_leads else self._standing
        return best._replace(cost=math.inf) if best.unserved else best

    @property
    def best_cost(self) -> float:
        return self.standing.cost

    @property
    def improved_at(self) -> int:
        return self._annealer.improved_at if self._phase_leads else self._improved_at

    def best(self) -> Solution:
        return self._annealer.best() if self._phase_leads else self._solution

    def record_current(self) -> None:
        self._annealer.record_current(self.iterations)

    def operators(self) -> tuple[OperatorStats, ...]:
        return self._annealer.operators()

    def lower_bounds(self) -> dict[str, float]:
        return self._bounds

    @property
    def _phase_leads(self) -> bool:
        unserved, fleet, cost = self._standing
        return self._annealer.standing < Standing(unserved, fleet, cost * (1 - NOISE))

    def _round_length(self, budget: float) -> float:
        least = _ROUND_EFFORT * self._instance.num_customers**2
        return max(_SHORTEST_ROUND, least, budget / _MOST_ROUNDS)

    def _phase_end(self, horizon: float) -> float:
        budget = horizon - self._annealing_began
        length = self._round_length(budget)
        if self._phase is _Phase.EMPTYING:
            return min(self._began + _ATTEMPT_SHARE * horizon, _EMPTYING_SHARE * horizon)
        if self._phase is _Phase.CROSSED_ROUND:
            return self._began + _CROSSED_LENGTH * length
        if self._phase is _Phase.SERVING or budget < _FEWEST_ROUNDS * length:
            return math.inf
        return self._began + length

    def _cooling(self, end: float, horizon: float) -> Cooling:
        hottest, coldest = self._parameters.start_temperature, self._parameters.end_temperature
        end = min(end, horizon) if self._began < horizon else end
        if self._phase is _Phase.CROSSED_ROUND:
            hottest *= _CROSSED_HEAT
        else:
            effort = (end - self._began) / self._instance.num_customers
            hottest *= math.sqrt(min(1.0, effort / _FULL_HEAT_FROM))
        return Cooling(max(hottest, coldest), coldest, self._began, end)

    def _next_phase(self, horizon: float) -> None:
        annealer = self._annealer
        self.record_current()
        if self._phase_leads:
            self._improved_at = annealer.improved_at
            self._standing, self._solution = annealer.standing, annealer.best()
        choose = self._after_serving if self._phase in _UNTIL_SERVED else self._after_round
        self._phase, routes = choose(not annealer.standing.unserved, horizon)
        self._began, fleet = self.iterations, self._standing.fleet
        annealer.start_from(routes, self._began, fleet - (self._phase is _Phase.EMPTYING))

    def _after_serving(self, served: bool, horizon: float) -> tuple[_Phase, Routes]:
        routes, has_time = self._solution.routes, self.iterations < _EMPTYING_SHARE * horizon
        if served and has_time and self._standing.fleet > self._instance.min_vehicles:
            return _Phase.EMPTYING, sorted(routes, key=len)[1:]
        self._annealing_began = self.iterations
        return _Phase.FULL_ROUND, routes

    def _after_round(self, served: bool, horizon: float) -> tuple[_Phase, Routes]:
        if served:
            member = new_member(self._annealer.standing, self._annealer.best_tour())
            is_new = all(len(differing(member, other)) for other in self._pool)
            if is_new and self._phase is _Phase.FULL_ROUND and len(self._pool) < _LARGEST_POOL:
                self._pool.append(member)
            else:
                admit(self._pool, member)
        self._rounds += 1
        spent, budget = self.iterations - self._annealing_began, horizon - self._annealing_began
        if (
            spent < _FOUNDING_SHARE * budget
            or len(self._pool) < 2
            or not self._rounds % _FULL_EVERY
        ):
            # A start from nothing gives more variety, but on a tight fleet it may serve too few.
            return _Phase.FULL_ROUND, () if served else self._solution.routes
        parents = draw_parents(self._pool, self._rng, greed=self.iterations / horizon)
        child = exchange_routes(self._instance, self._rng, *parents)
        return _Phase.CROSSED_ROUND, within_fleet(child)
