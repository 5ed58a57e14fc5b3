"""One current solution and the kernels that work on it, as Python sees them."""

import math

import numpy as np

from ...data import Instance, Solution
from ..kernels.cooling import Cooling
from ..kernels.lengths import typical_distance
from ..kernels.plan import UNROUTED, new_plan
from ..kernels.problem import DEPOT
from ..kernels.tours import load_tour, new_tour, solution_of
from ..result import OperatorStats
from ..search import Setup, Standing
from .engine import Wheels, iterate
from .history import new_history
from .incumbent import new_best, record
from .neighbours import with_timely_neighbours
from .operators import (
    BASIC_GREEDY,
    NEIGHBOUR_GRAPH,
    NO_REMOVAL,
    REGRET,
    REQUEST_GRAPH,
    Operator,
    choose_operators,
)
from .pool import Routes
from .roulette import new_wheel
from .timetable import new_timetable, refresh_all
from .workshop import new_workshop

#: Up to this many customers the first solution is built by regret, which takes quadratic time.
_REGRET_START_UP_TO = 250
#: Building gets this much work for each customer and for each second of the time limit, up to the
#: last number. Iterations then insert the rest.
_WORK_A_CUSTOMER, _WORK_A_SECOND, _MOST_SECONDS = 2000, 1e7, 20
#: The most banked requests that one iteration tries.
_BANK_DRAWS = 12
#: The price of a banked request, in mean legs.
_PENALTY = 100.0


class Annealer:
    """`best` and `standing` are those of the best solution since the last `start_from`."""

    def __init__(self, instance: Instance, setup: Setup) -> None:
        self._instance, parameters = instance, setup.parameters
        self._operators = [
            choose_operators(instance, kind, parameters.operators, parameters.without)
            for kind in ("removal", "insertion")
        ]
        self._wheels = Wheels(*map(new_wheel, self._operators))
        problem = self._problem = with_timely_neighbours(setup.problem(instance), instance)
        plan = self._plan = new_plan(problem, instance.vehicles)
        table = self._table = new_timetable(instance, plan)
        shop = self._shop = new_workshop(instance, plan, parameters, setup.seed)
        self.state = problem, plan, table, shop
        remembers = np.isin(self._wheels.removals["code"], (NEIGHBOUR_GRAPH, REQUEST_GRAPH)).any()
        shop.settings["remembers"] = remembers
        self._history = new_history(problem.customers if remembers else 0)

        self.start_from(setup.initial.routes if setup.initial else (), 0)
        typical = typical_distance(instance)
        self._set_scale(typical)
        seconds = min(setup.time_limit, _MOST_SECONDS)
        self._build(_WORK_A_CUSTOMER * problem.customers + _WORK_A_SECOND * seconds)
        # Not the depot's legs, which on a large instance dwarf what an iteration can change.
        stops = plan.stops[: problem.customers + 1]
        legs = stops["leg"][(stops["route"] != UNROUTED) & (stops["next"] <= problem.customers)]
        legs = np.minimum(legs[legs > 0], 2 * typical)  # some arcs may stand for bans
        self._set_scale(legs.mean() if len(legs) else typical)
        self._forget_best(0)

    def start_from(self, routes: Routes, iteration: int, fleet: int = 0) -> None:
        """Make `routes` the current solution and bank all other requests; limit the `fleet`."""
        problem, plan, table, shop = self.state
        shop.counts["banked"] = len(shop.bank)  # or a Ctrl-C here would take stock of half a plan
        for attempt in (routes, ()):  # where there are shortcuts, leaving a stop out can be late
            load_tour(problem, plan, new_tour(problem, attempt))
            if refresh_all(problem, plan, table):
                break
        stops = np.flatnonzero(plan.stops["route"] == UNROUTED)[1:]
        requests = stops[table.visits["request"][stops] == stops]
        order = np.argsort(-self._instance.distances(DEPOT, requests), kind="stable")
        if table.cumulative:  # farthest first would send the whole fleet to one corner
            order = np.random.default_rng(iteration).permutation(order)
        shop.bank[: len(requests)], shop.absences[:] = requests[order], 0
        shop.counts["bank_front"], shop.counts["banked"] = 0, len(requests)
        shop.settings["fleet"] = fleet or len(plan.roster)
        self._forget_best(iteration)

    def run(self, cooling: Cooling, first: int, last: int, until_served: bool) -> int:
        """Run `iterate`, with the temperatures of `cooling` in mean legs."""
        hottest, coldest = self._unit * cooling.hottest, self._unit * cooling.coldest
        cooling = Cooling(hottest, coldest, float(cooling.first), float(cooling.last))
        return iterate(
            *self.state, self._history, self._wheels, self._best, cooling, first, last, until_served
        )

    def take_stock(self, iteration: int) -> None:
        """Record the current solution if it is the best, even if that is not due yet."""
        self._best.score["due_at"] = 0
        record(*self.state, self._best, iteration)

    @property
    def standing(self) -> Standing:
        return Standing(*self._best.score.item()[:3])

    @property
    def improved_at(self) -> int:
        return int(self._best.score["iteration"])

    def best(self) -> Solution:
        return solution_of(self._best.tour)

    def operators(self) -> tuple[OperatorStats, ...]:
        return tuple(
            OperatorStats(
                name, kind, int(slot["uses"]), int(slot["successes"]), float(slot["weight"])
            )
            for chosen, wheel in zip(self._operators, self._wheels, strict=True)
            for (name, kind, *_), slot in zip(chosen, wheel, strict=True)
        )

    def _forget_best(self, iteration: int) -> None:
        self._best = new_best(self._problem)
        record(*self.state, self._best, iteration)

    def _build(self, most_work: float) -> None:
        """Insert the banked requests, by iterations that remove nothing."""
        problem, _, table, shop = self.state
        by_regret = problem.customers <= _REGRET_START_UP_TO
        codes = NO_REMOVAL, REGRET if by_regret else BASIC_GREEDY
        wheels = Wheels(*(new_wheel([Operator("", "", code)]) for code in codes))
        draws = shop.settings["bank_draws"] = problem.customers if by_regret else _BANK_DRAWS
        unbeatable, cooling = new_best(problem), Cooling(1.0, 1.0, 0.0, 1.0)
        unbeatable.score["banked"] = -1
        for _ in range(math.ceil(shop.counts["banked"] / draws)):
            if table.totals["work"] < most_work:
                iterate(*self.state, self._history, wheels, unbeatable, cooling, 0, 1, True)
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
