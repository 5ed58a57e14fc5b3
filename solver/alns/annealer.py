"""One current solution and the kernels that work on it, as Python sees them."""

import math
from collections.abc import Sequence

import numpy as np

from ...data import Instance, Solution
from ..kernels.compiler import Array
from ..kernels.cooling import Cooling
from ..kernels.incumbent import Standing, new_incumbent, standing_of
from ..kernels.lengths import typical_distance
from ..kernels.plan import UNROUTED, new_plan
from ..kernels.problem import DEPOT
from ..kernels.tours import load_tour, new_tour, solution_of
from ..result import OperatorStats
from ..search import Setup
from .engine import Wheels, iterate, record_plan
from .history import new_history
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
from .roulette import new_wheel
from .state import new_state
from .timetable import new_timetable, refresh_all

Routes = Sequence[Sequence[int]]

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
        state = self._state = new_state(instance, problem, plan, table, parameters, setup.seed)
        self.arguments = problem, plan, table, state
        remembers = np.isin(self._wheels.removals["code"], (NEIGHBOUR_GRAPH, REQUEST_GRAPH)).any()
        state.settings["remembers"] = remembers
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
        problem, plan, table, state = self.arguments
        state.counts["banked"] = len(state.bank)  # or a Ctrl-C here would record half a plan
        for attempt in (routes, ()):  # where there are shortcuts, leaving a stop out can be late
            load_tour(problem, plan, new_tour(problem, attempt))
            if refresh_all(problem, plan, table):
                break
        stops = np.flatnonzero(plan.stops["route"] == UNROUTED)[1:]
        requests = stops[table.visits["request"][stops] == stops]
        order = np.argsort(-self._instance.distances(DEPOT, requests), kind="stable")
        if table.cumulative:  # farthest first would send the whole fleet to one corner
            order = np.random.default_rng(iteration).permutation(order)
        state.bank[: len(requests)], state.absences[:] = requests[order], 0
        state.counts["bank_front"], state.counts["banked"] = 0, len(requests)
        state.settings["fleet"] = fleet or len(plan.route_order)
        self._forget_best(iteration)

    def run(self, cooling: Cooling, first: int, last: int, until_served: bool) -> int:
        """Run `iterate`, with the temperatures of `cooling` in mean legs."""
        hottest, coldest = self._unit * cooling.hottest, self._unit * cooling.coldest
        cooling = Cooling(hottest, coldest, float(cooling.first), float(cooling.last))
        return iterate(
            *self.arguments,
            self._history,
            self._wheels,
            self._best,
            cooling,
            first,
            last,
            until_served,
        )

    def record_current(self, iteration: int) -> None:
        """Record the current solution if it is the best, even if that is not due yet."""
        record_plan(*self.arguments, self._best, iteration, True)

    @property
    def standing(self) -> Standing:
        return standing_of(self._best)

    @property
    def improved_at(self) -> int:
        return int(self._best.score["iteration"])

    def best(self) -> Solution:
        return solution_of(self._best.tour)

    def best_tour(self) -> Array:
        return self._best.tour.copy()

    def operators(self) -> tuple[OperatorStats, ...]:
        return tuple(
            OperatorStats(
                name, kind, int(slot["uses"]), int(slot["successes"]), float(slot["weight"])
            )
            for chosen, wheel in zip(self._operators, self._wheels, strict=True)
            for (name, kind, *_), slot in zip(chosen, wheel, strict=True)
        )

    def _forget_best(self, iteration: int) -> None:
        self._best = new_incumbent(self._problem, unserved=self._problem.customers)
        self.record_current(iteration)

    def _build(self, most_work: float) -> None:
        """Insert the banked requests, by iterations that remove nothing."""
        problem, _, table, state = self.arguments
        by_regret = problem.customers <= _REGRET_START_UP_TO
        codes = NO_REMOVAL, REGRET if by_regret else BASIC_GREEDY
        wheels = Wheels(*(new_wheel([Operator("", "", code)]) for code in codes))
        draws = state.settings["bank_draws"] = problem.customers if by_regret else _BANK_DRAWS
        unbeatable, cooling = new_incumbent(problem, unserved=-1), Cooling(1.0, 1.0, 0.0, 1.0)
        for _ in range(math.ceil(state.counts["banked"] / draws)):
            if table.totals["work"] < most_work:
                iterate(*self.arguments, self._history, wheels, unbeatable, cooling, 0, 1, True)
        state.settings["bank_draws"] = _BANK_DRAWS

    def _set_scale(self, leg: float) -> None:
        """Set the unit of temperatures and penalties: what a leg of this length costs."""
        self._unit, least_penalty = float(leg), 0.0
        if self._table.cumulative:
            opens, _, service = self._instance.timing
            delayed = (1 + self._problem.customers / len(self._plan.route_order)) / 2
            self._unit *= delayed * self._table.pace
            least_penalty = opens.max() + 2 * delayed * service.max()
        self._state.settings["penalty"] = least_penalty + _PENALTY * self._unit
