"""The course of an `alns` run: the first solution, then rounds of route emptying and annealing."""

import math
import os
from collections.abc import Sequence

import numpy as np

from ...data import Instance, Solution
from ..kernels.cooling import Cooling, typical_distance
from ..kernels.plan import UNROUTED, new_plan
from ..kernels.problem import DEPOT, Problem, new_problem
from ..kernels.tours import load_tour, new_tour, solution_of, store_tour
from ..result import OperatorStats
from ..search import Search, Setup
from . import operators
from .bounds import cumulative_bounds
from .engine import Wheels, iterate, new_best, record
from .history import new_history
from .operators import Operator, choose_operators
from .parameters import AlnsParameters
from .roulette import new_wheel
from .timetable import new_timetable, refresh_all
from .workshop import new_workshop

#: Up to this many customers the first solution is built by regret, which takes quadratic time.
_REGRET_START_UP_TO = 250
#: Building stops after this much work, about a second's; iterations then insert the rest.
_BUILDING_WORK = 5e8
_BANK_DRAWS = 12
#: The price of a banked request, in mean legs.
_PENALTY = 100.0
#: Route emptying gets at most the first share of a round, and the second for any one route.
_EMPTYING_SHARE, _ATTEMPT_SHARE = 0.6, 0.3
#: A round with fewer iterations a customer than this starts cooler, or it could not recover.
_FULL_HEAT_FROM = 1000
X = dict(x1=12, x2=20, x3=17, x4=0.1, x7=20, x5=4, x6=0.02, wait=0.2, late=1.0)


class AlnsSearch(Search):
    Parameters = AlnsParameters

    def __init__(self, instance: Instance, setup: Setup) -> None:
        super().__init__(instance, setup)
        parameters: AlnsParameters = setup.parameters
        self._instance, self._parameters = instance, parameters
        self._operators = [
            choose_operators(instance, kind, parameters.operators or (), parameters.without)
            for kind in ("removal", "insertion")
        ]
        self._wheels = Wheels(*map(new_wheel, self._operators))
        problem = _with_timely_neighbours(new_problem(instance), instance)
        plan = new_plan(problem, instance.vehicles)
        table = new_timetable(instance, plan)
        shop = new_workshop(instance, plan, parameters, setup.seed)
        for k in X:
            if k[0] == "x":
                shop.settings[k] = X[k]
        self._state = self._problem, self._plan, self._table, self._shop = problem, plan, table, shop
        graphs = (operators.NEIGHBOUR_GRAPH, operators.REQUEST_GRAPH)
        shop.settings["remembers"] = remembers = np.isin(self._wheels.removals["code"], graphs).any()
        self._history = new_history(problem.customers if remembers else 0)
        self._best = new_best(problem)
        self._bounds = cumulative_bounds(instance) if table.cumulative else {}

        self._load(setup.initial.routes if setup.initial else ())
        self._set_scale(typical_distance(instance))
        self._build()
        legs = plan.stops["leg"][plan.stops["route"] != UNROUTED]
        legs = np.minimum(legs[legs > 0], 2 * typical_distance(instance))  # some arcs may be bans
        self._set_scale(legs.mean() if len(legs) else 1.0)
        self._best.score["iteration"] = -(2**62)  # so that recording is due
        record(*self._state, self._best, 0)
        self._best.score["iteration"] = 0
        self._start_round()

    def advance(self, until: int, horizon: float) -> None:
        while self.iterations < until:
            left = max(horizon - self._round_began, 1.0)
            length = float(self._parameters.round_length * self._problem.customers)
            is_last = left < 2 * length
            if left < math.inf:
                length = left / max(1, left // length)
            round_end = self._round_began + length
            end = math.inf if is_last else round_end
            if self._emptying:
                attempt_end = self._phase_began + _ATTEMPT_SHARE * length
                end = min(attempt_end, self._round_began + _EMPTYING_SHARE * length)
            if self.iterations >= end:
                self._stop_emptying() if self._emptying else self._start_round()
            elif self._emptying and not self._shop.counts["banked"]:
                self._empty_a_route()
            else:
                self.iterations = iterate(
                    *self._state,
                    self._history,
                    self._wheels,
                    self._best,
                    self._cooling(round_end),
                    self.iterations,
                    math.ceil(min(until, end)),
                    self._emptying,
                )

    @property
    def best_cost(self) -> float:
        return math.inf if self._best.score["banked"] else float(self._best.score["cost"])

    @property
    def improved_at(self) -> int:
        return int(self._best.score["iteration"])

    def best(self) -> Solution:
        return solution_of(self._best.tour)

    def operators(self) -> tuple[OperatorStats, ...]:
        return tuple(
            OperatorStats(operator.name, operator.kind, *slot[["uses", "successes", "weight"]].item())
            for chosen, wheel in zip(self._operators, self._wheels, strict=True)
            for operator, slot in zip(chosen, wheel, strict=True)
        )

    def lower_bounds(self) -> dict[str, float]:
        return self._bounds

    @classmethod
    def warm_up(cls) -> None:
        search = cls(cls.tiny_instance(), Setup(cls.Parameters()))
        search._empty_a_route()
        search.advance(2, 2.0)

    def _load(self, routes: Sequence[Sequence[int]]) -> None:
        """Make `routes` the current solution, and bank the other requests, the farthest first."""
        problem, plan, table, shop = self._state
        load_tour(problem, plan, new_tour(problem, routes))
        refresh_all(problem, plan, table)
        stops = np.flatnonzero(plan.stops["route"] == UNROUTED)[1:]
        requests = stops[table.visits["request"][stops] == stops]
        order = np.argsort(-self._instance.distances(DEPOT, requests), kind="stable")
        if table.cumulative:  # or the whole fleet would set out for the same corner
            order = np.random.default_rng(0).permutation(order)
        shop.bank[: len(requests)] = requests[order]
        shop.counts["bank_front"], shop.counts["banked"] = 0, len(requests)

    def _build(self) -> None:
        """Insert the banked requests, by iterations that remove nothing."""
        problem, _, table, shop = self._state
        by_regret = problem.customers <= _REGRET_START_UP_TO
        codes = operators.NO_REMOVAL, operators.REGRET if by_regret else operators.BASIC_GREEDY
        wheels = Wheels(*(new_wheel([Operator("", "", code)]) for code in codes))
        draws = shop.settings["bank_draws"] = problem.customers if by_regret else _BANK_DRAWS
        unrecorded, cooling = new_best(problem), Cooling(1.0, 1.0, 0.0, 1.0)
        unrecorded.score["banked"] = -1
        for _ in range(math.ceil(shop.counts["banked"] / draws)):
            if table.totals["work"] < _BUILDING_WORK:
                iterate(*self._state, self._history, wheels, unrecorded, cooling, 0, 1, True)
        shop.settings["bank_draws"] = _BANK_DRAWS

    def _set_scale(self, leg: float) -> None:
        """Set the unit of temperatures and penalties: what a leg of this length costs."""
        self._unit, least_penalty = float(leg), 0.0
        if self._table.cumulative:
            opens, _, service = self._instance.timing
            delayed = (1 + self._problem.customers / len(self._plan.roster)) / 2
            self._unit *= delayed * self._table.pace
            least_penalty = opens.max() + 2 * delayed * service.max()
        self._shop.settings["penalty"] = least_penalty + _PENALTY * self._unit

    def _cooling(self, round_end: float) -> Cooling:
        coldest = self._parameters.end_temperature
        effort = (round_end - self._round_began) / self._problem.customers / _FULL_HEAT_FROM
        hottest = max(coldest, self._parameters.start_temperature * min(1.0, math.sqrt(effort)))
        began = math.inf if self._emptying else float(self._phase_began)
        return Cooling(self._unit * hottest, self._unit * coldest, began, round_end)

    def _start_round(self) -> None:
        self._round_began = self._phase_began = self.iterations
        self._emptying = bool(self._shop.settings["fleet_first"])
        self._shop.absences[:] = 0

    def _empty_a_route(self) -> None:
        """Bank the requests of the shortest route, and do without its vehicle."""
        tour = new_tour(self._problem)
        store_tour(self._problem, self._plan, tour)
        routes = sorted(solution_of(tour).routes, key=len)[1:]
        self._phase_began = self.iterations
        if len(routes) < self._instance.min_vehicles:
            self._emptying = False
        else:
            self._load(routes)
            self._shop.settings["fleet"] = len(routes)

    def _stop_emptying(self) -> None:
        """Bring the last vehicle back. Later rounds refill it as they can, for variety."""
        self._emptying, self._phase_began = False, self.iterations
        if self.best_cost < math.inf:
            self._shop.settings["fleet"] = self._best.score["fleet"]
            if not self._round_began:
                self._load(self.best().routes)


def _with_timely_neighbours(problem: Problem, instance: Instance) -> Problem:
    """Rank each customer's neighbours also by the wait and the lateness between their windows."""
    if instance.time_windows is None:
        return problem
    opens, closes, service = instance.timing
    here, there = np.arange(len(opens))[:, None], problem.neighbours

    def remoteness(origins, targets):
        travel = instance.distances(origins, targets) / instance.speed
        wait = opens[targets] - travel - service[origins] - closes[origins]
        late = opens[origins] + service[origins] + travel - closes[targets]
        return travel + X["wait"] * np.maximum(wait, 0) + X["late"] * np.maximum(late, 0)

    order = np.minimum(remoteness(here, there), remoteness(there, here)).argsort(kind="stable")
    neighbours = np.take_along_axis(there, order, axis=1)
    neighbours.flags.writeable = False
    return problem._replace(neighbours=neighbours)
