"""The phases of an `alns` run: serve everyone, empty routes, then anneal in one round or many."""

import math
from enum import Enum, auto

import numpy as np

from ....data import Instance, Solution, fleet_constraints
from ...crossover import exchange_routes, within_fleet
from ...kernels.cooling import Cooling
from ...kernels.incumbent import Standing
from ...kernels.tours import count_routes, solution_of
from ...pool import Member, admit, differing, draw_parents, new_member
from ...result import OperatorStats
from ...search import Search, Setup
from ..parameters import AlnsParameters
from .annealer import Annealer, Mode
from .bounds import cumulative_bounds
from .snapshots import NOISE, Snapshot

#: The first attempt to serve everyone gets this share of the run, and each further one twice that.
_FIRST_ATTEMPT_SHARE, _SHORTEST_ATTEMPT = 0.01, 100
#: All attempts get this share; the second where stops may stay unserved.
_SERVING_SHARE, _LENIENT_SERVING_SHARE = 0.8, 0.25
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
#: Local search mends each iteration, so the search bears this many times the heat.
_HEAT_WITH_LOCAL_SEARCH = 2.8
#: A run with fewer than this has no time to steer prices, and stays strict.
_PENALTIES_FROM = 30


class _Phase(Enum):
    SERVING = auto()  # no solution has served everyone yet
    EMPTYING = auto()
    FULL_ROUND = auto()
    CROSSED_ROUND = auto()


_UNTIL_SERVED = (_Phase.SERVING, _Phase.EMPTYING)


class AlnsSearch(Search):
    Parameters = AlnsParameters
    mends = True

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        self._instance, self._parameters = instance, setup.parameters
        self._annealer = Annealer(instance, setup)
        self._pool: list[Member] = []
        self._rng = np.random.default_rng(setup.seed)
        self._bounds = cumulative_bounds(instance) if instance.objective == "cumulative" else {}
        self._phase, self._began, self._rounds = _Phase.SERVING, 0, 0
        self._annealing_began = self._attempts = 0
        # The best of the phases that have ended.
        self._standing, self._best = self._annealer.standing, self._annealer.best()
        self._improved_at = 0
        if self._standing.unserved:
            self._annealer.start_from(self._best, 0, Mode.INSISTENT)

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
        return self._annealer.standing if self._phase_leads else self._standing

    @property
    def best_cost(self) -> float:
        unserved, _, cost = self.standing
        return math.inf if unserved and not self._instance.allow_unserved else cost

    @property
    def improved_at(self) -> int:
        return self._annealer.improved_at if self._phase_leads else self._improved_at

    def best(self) -> Solution:
        return self._annealer.solution(self._annealer.best() if self._phase_leads else self._best)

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
        if self._phase is _Phase.SERVING:
            length = max(_SHORTEST_ATTEMPT, _FIRST_ATTEMPT_SHARE * horizon) * 2**self._attempts
            return min(self._began + length, self._serving_end(horizon))
        if self._phase is _Phase.EMPTYING:
            return min(self._began + _ATTEMPT_SHARE * horizon, _EMPTYING_SHARE * horizon)
        if self._phase is _Phase.CROSSED_ROUND:
            return self._began + _CROSSED_LENGTH * length
        if budget < _FEWEST_ROUNDS * length:
            return math.inf
        return self._began + length

    def _serving_end(self, horizon: float) -> float:
        return horizon * (
            _LENIENT_SERVING_SHARE if self._instance.allow_unserved else _SERVING_SHARE
        )

    def _cooling(self, end: float, horizon: float) -> Cooling:
        hottest, coldest = self._parameters.start_temperature, self._parameters.end_temperature
        end = min(end, horizon) if self._began < horizon else end
        if self._phase is _Phase.CROSSED_ROUND:
            hottest *= _CROSSED_HEAT
        else:
            effort = (end - self._began) / self._instance.num_customers
            hottest *= math.sqrt(min(1.0, effort / _FULL_HEAT_FROM))
        heat = _HEAT_WITH_LOCAL_SEARCH if self._annealer.has_local_search else 1.0
        return Cooling(heat * max(hottest, coldest), heat * coldest, self._began, end)

    def _next_phase(self, horizon: float) -> None:
        annealer = self._annealer
        self.record_current()
        if self._phase_leads:
            self._improved_at = annealer.improved_at
            self._standing, self._best = annealer.standing, annealer.best()
        choose = self._after_serving if self._phase in _UNTIL_SERVED else self._after_round
        self._phase, start = choose(horizon)
        self._began, fleet = self.iterations, 0 if self._standing.unserved else self._standing.fleet
        fleet -= self._phase is _Phase.EMPTYING
        annealer.start_from(start, self._began, self._mode(horizon), fleet)
        if self._phase is _Phase.FULL_ROUND:
            annealer.mark_up_prizes()

    def _mode(self, horizon: float) -> Mode:
        penalties = self._parameters.penalties
        if self._phase is _Phase.SERVING:
            return Mode.PENALISED if penalties and self._attempts % 2 else Mode.INSISTENT
        if self._phase is _Phase.EMPTYING:
            return Mode.INSISTENT
        if self._standing.unserved:
            return Mode.STRICT
        penalties &= horizon >= _PENALTIES_FROM * self._instance.num_customers
        return Mode.PENALISED if penalties else Mode.INSISTENT

    def _after_serving(self, horizon: float) -> tuple[_Phase, Snapshot]:
        if self._standing.unserved and self.iterations < self._serving_end(horizon):
            self._attempts += 1
            return _Phase.SERVING, self._best
        fewest = 1 if fleet_constraints(self._instance) else self._instance.min_vehicles
        has_time = self.iterations < _EMPTYING_SHARE * horizon
        if not self._annealer.standing.unserved and has_time and self._standing.fleet > fewest:
            routes = sorted(solution_of(self._best.tour).routes, key=len)[1:]
            return _Phase.EMPTYING, self._annealer.with_routes(self._best.details, routes)
        self._annealing_began = self.iterations
        return _Phase.FULL_ROUND, self._best

    def _after_round(self, horizon: float) -> tuple[_Phase, Snapshot]:
        annealer = self._annealer
        served = annealer.standing.unserved <= self._standing.unserved
        if served and count_routes((found := annealer.best()).tour):
            member = new_member(annealer.standing, *found)
            is_new = all(len(differing(member, other)) for other in self._pool)
            if is_new and self._phase is _Phase.FULL_ROUND and len(self._pool) < _LARGEST_POOL:
                self._pool.append(member)
            elif self._pool:
                admit(self._pool, member)
        self._rounds += 1
        spent, budget = self.iterations - self._annealing_began, horizon - self._annealing_began
        if (
            spent < _FOUNDING_SHARE * budget
            or len(self._pool) < 2
            or not self._rounds % _FULL_EVERY
        ):
            # A start from nothing gives more variety, but on a tight fleet it may serve too few.
            return _Phase.FULL_ROUND, annealer.nothing if served else self._best
        start, guide = draw_parents(self._pool, self._rng, greed=self.iterations / horizon)
        child = exchange_routes(self._instance, self._rng, start, guide)
        details, given = start.details.copy(), child.customers[child.routes < 0]
        details[given] = guide.details[given]
        return _Phase.CROSSED_ROUND, annealer.with_routes(details, within_fleet(child))
