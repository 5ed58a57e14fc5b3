"""One current solution and the kernels that work on it, as Python sees them."""

import math
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from ....data import Instance, Solution
from ...balance import MEASURES, BalanceGoal
from ...compilation.arrays import Indices, Integers, Records
from ...kernels.cooling import Cooling
from ...kernels.incumbent import Standing, new_incumbent, standing_of
from ...kernels.lengths import typical_distance
from ...kernels.orders import NEAREST_FIRST
from ...kernels.tours import new_tour
from ...pairs.ranking import likely_neighbours
from ...result import OperatorStats
from ...search import Setup
from ..catalogue import (
    BASIC_GREEDY,
    NEIGHBOUR_GRAPH,
    NO_REMOVAL,
    REGRET,
    REQUEST_GRAPH,
    Operator,
    choose_operators,
)
from ..operators.history import new_history
from ..operators.repair import STRICT_PRICE
from ..operators.state import new_state
from ..pricing.details import BALANCE_SHIFT
from ..problem.graph import new_graph
from ..problem.holds import new_holds
from ..problem.tables import new_tables
from ..routes.empty_plan import new_plan
from ..routes.plan import UNROUTED
from .chaining import chained_routes
from .engine import Wheels, iterate
from .roulette import new_wheel
from .scales import set_scales
from .snapshots import Snapshot, StopDetails, load_snapshot, record_plan
from .solutions import new_snapshot, solution_in

#: Up to this many customers the first solution is built by regret, which takes quadratic time.
_REGRET_START_UP_TO = 250
#: Building gets this much work for each customer and for each second of the time limit, up to the
#: last number. Iterations then insert the rest.
_WORK_A_CUSTOMER, _WORK_A_SECOND, _MOST_SECONDS = 2000, 1e7, 20
#: A greedy first solution then gets up to this many iterations, in batches, at this temperature.
_FIRST_ITERATIONS, _FIRST_BATCH, _FIRST_TEMPERATURE = 500, 50, 0.08
#: The most banked requests that one iteration takes in turn.
_BANK_DRAWS = 12
#: At a high temperature routes are longer, so a profitable route can look like a loss and be
#: dropped. To prevent that, a mean prize rises by this share of the temperature.
_PRIZE_BY_HEAT = 0.2
#: The weight of the unserved until a solution is recorded.
_NO_SOLUTION = 2**62


class Mode(Enum):
    """How a search treats what does not fit."""

    PENALISED = auto()  #: it goes on a route, at a price
    STRICT = auto()  #: it goes to the bank, which never gets worse
    INSISTENT = auto()  #: it goes to the bank, and pushes others out the longer it stays there


class Scope(NamedTuple):
    """The part of a problem that is searched, and how it is narrowed."""

    customers: Indices  #: the others are set aside, and do not count as unserved
    counts: Integers  #: the vehicles of each kind
    routes_aside: int = 0  #: the routes that serve those others
    required: Integers = np.zeros(0, int)  #: requests whose prizes count as infinite


class Annealer:
    """`best` and `standing` are those of the best solution since the last `start_from`."""

    def __init__(self, instance: Instance, setup: Setup) -> None:
        self._instance, parameters = instance, setup.parameters
        self._operators = [
            choose_operators(instance, kind, parameters.operators, parameters.without)
            for kind in ("removal", "insertion")
        ]
        self._wheels = Wheels(*map(new_wheel, self._operators))
        problem = self._problem = setup.problem(instance)
        tables = setup.shared("tables", lambda: new_tables(instance, problem))
        self._initial = setup.start
        self._holds = new_holds(instance, setup.initial, setup.keep, setup.move_cost)
        trees = setup.guidance.pairs if setup.guidance else None
        likely, self.neighbours = setup.shared(
            "likely neighbours",
            lambda: likely_neighbours(instance, problem.neighbours, trees, setup.time_limit),
        )
        graph = setup.shared(
            "graph", lambda: new_graph(instance, problem, tables, self._holds, likely)
        )
        plan = new_plan(instance, problem, graph, tables, self._holds)
        plan.totals.move_cost = setup.move_cost
        state = new_state(instance, problem, graph, plan, parameters, setup.seed)
        self.arguments = graph, plan, state
        remembers = np.isin(self._wheels.removals["code"], (NEIGHBOUR_GRAPH, REQUEST_GRAPH)).any()
        state.settings.remembers = bool(remembers)
        self._history = new_history(problem.customers if remembers else 0)

        self._prizes = plan.stops["prize"][: problem.customers + 1].copy()
        self.everything = Scope(graph.sweep, self._holds.counts)
        self.nothing = self.snapshot_of(Solution([]))
        if setup.balance:
            self._balance(setup.balance)
        self._build_first(setup)

    def start_from(
        self,
        snapshot: Snapshot,
        iteration: int,
        mode: Mode,
        fleet: int | None = None,
        scope: Scope | None = None,
    ) -> None:
        """Make `snapshot` the current solution and bank the other requests; limit the `fleet`."""
        _, plan, state = self.arguments
        self._is_whole = False  # or a Ctrl-C here would record half a plan
        self._set_prices(mode)
        self._set_scope(scope or self.everything)
        plan.totals.fleet = self._problem.customers if fleet is None else fleet
        load_snapshot(*self.arguments, snapshot)
        self._fill_bank(iteration)
        self._best = new_incumbent(self._problem, unserved=self._problem.customers)
        self._details = snapshot.details.copy()
        state.tiers["best"] = _NO_SOLUTION
        self._is_whole = True
        self.record_current(iteration)

    def insert_banked(self, most_work: float = math.inf) -> None:
        """Try each banked request once, by iterations that remove nothing and record nothing."""
        _, plan, state = self.arguments
        by_regret = self._problem.customers <= _REGRET_START_UP_TO
        codes = NO_REMOVAL, REGRET if by_regret else BASIC_GREEDY
        wheels = Wheels(*(new_wheel([Operator("", "", code)]) for code in codes))
        draws = state.settings.bank_draws = state.counts.seeds if by_regret else _BANK_DRAWS
        for _ in range(math.ceil(state.counts.banked / draws)):
            if plan.totals.work < most_work:
                self._iterate(wheels, Cooling(1.0, 1.0, 0.0, 1.0), 0, 1, True)
        state.settings.bank_draws = _BANK_DRAWS

    def mark_up_prizes(self) -> None:
        """Until `start_from`, begin a cooling with a mean prize that pays for a whole route."""
        _, plan, state = self.arguments
        prizes, vehicles = plan.stops["prize"][1 : self._problem.customers + 1], plan.vehicles
        if len(prizes := prizes[np.isfinite(prizes) & (prizes > 0)]):
            alone = vehicles["fixed_cost"] + 2 * typical_distance(self._instance) * vehicles["rate"]
            state.settings.first_markup = alone.mean() / prizes.mean()
            state.settings.markup_by_heat = _PRIZE_BY_HEAT / prizes.mean()

    @property
    def has_local_search(self) -> bool:
        return self.arguments[2].settings.local_search

    def run(self, cooling: Cooling, first: int, last: int, until_served: bool) -> int:
        """Run `iterate`, with the temperatures of `cooling` in mean legs."""
        unit = float(self.arguments[2].settings.unit)
        hottest, coldest = unit * cooling.hottest, unit * cooling.coldest
        cooling = Cooling(hottest, coldest, float(cooling.first), float(cooling.last))
        return self._iterate(self._wheels, cooling, first, last, until_served)

    def record_current(self, iteration: int) -> None:
        """Record the current solution if it is the best, even if that is not due yet."""
        if self._is_whole:
            record_plan(*self.arguments, self._best, self._details, iteration, True)

    @property
    def standing(self) -> Standing:
        """An unserved stop counts for more than all those of the later tiers together."""
        unserved = 0
        for count in self.arguments[2].tiers["best"].tolist():
            unserved = unserved * (_NO_SOLUTION + 1) + count
        standing = standing_of(self._best)
        return standing._replace(unserved=unserved)

    @property
    def cost_of_routes(self) -> float:
        """What the current solution costs, without the prizes that it forgoes."""
        routes = self.arguments[1].routes
        return float(routes["cost"].sum() + routes["starts"].sum())

    @property
    def improved_at(self) -> int:
        return int(self._best.score["iteration"])

    def best(self) -> Snapshot:
        return Snapshot(self._best.tour.copy(), self._details.copy())

    def with_routes(
        self, details: Records[StopDetails], routes: Iterable[Iterable[int]]
    ) -> Snapshot:
        return Snapshot(new_tour(self._problem, routes), details)

    def snapshot_of(self, solution: Solution) -> Snapshot:
        return new_snapshot(self._instance, self._problem, self.arguments[0], self._holds, solution)

    def solution(self, snapshot: Snapshot) -> Solution:
        return solution_in(self._instance, self._holds, self._initial, snapshot)

    def operators(self) -> tuple[OperatorStats, ...]:
        return tuple(
            OperatorStats(name, kind, slot.uses, slot.successes, float(slot.weight))
            for chosen, wheel in zip(self._operators, self._wheels, strict=True)
            for (name, kind, *_), slot in zip(chosen, wheel, strict=True)
        )

    def _iterate(
        self, wheels: Wheels, cooling: Cooling, first: int, last: int, until_served: bool
    ) -> int:
        return iterate(
            *self.arguments,
            self._problem,
            self._history,
            wheels,
            self._best,
            self._details,
            cooling,
            first,
            last,
            until_served,
        )

    def _balance(self, goal: BalanceGoal) -> None:
        plan = self.arguments[1]
        plan.totals.balance, plan.totals.budget = 1 + MEASURES.index(goal.measure), goal.budget
        plan.vehicles["is_tallied"] = True
        plan.vehicles["shift_matters"] |= plan.totals.balance == BALANCE_SHIFT

    def _set_prices(self, mode: Mode) -> None:
        _, plan, state = self.arguments
        is_strict = state.settings.strict = mode is not Mode.PENALISED
        state.settings.insistent = mode is Mode.INSISTENT
        state.settings.first_markup = state.settings.markup_by_heat = 0.0
        plan.totals.evenness_price = 0.0
        for price in ("load_price", "time_price"):
            plan.routes[price] = STRICT_PRICE if is_strict else state.settings[price]

    def _set_scope(self, scope: Scope) -> None:
        _, plan, state = self.arguments
        state.counts.seeds, state.counts.routes_aside = len(scope.customers), scope.routes_aside
        state.seeds[: len(scope.customers)] = scope.customers
        is_aside = state.requests["is_aside"]
        is_aside[:], is_aside[scope.customers] = True, False
        plan.vehicles["count"] = scope.counts
        # An infinite prize is never added to the cost, so the stops aside add nothing.
        plan.stops["prize"][1 : len(is_aside)] = np.where(is_aside, np.inf, self._prizes)[1:]
        plan.stops["prize"][scope.required] = np.inf

    def _fill_bank(self, iteration: int) -> None:
        graph, plan, state = self.arguments
        stops = plan.stops[1 : self._problem.customers + 1]
        is_required = np.isinf(plan.stops["prize"][stops["request"]])
        is_present = ~state.requests["is_aside"][1:]
        stops = stops[is_required & is_present & (stops["route"] == UNROUTED)]
        state.tiers["unserved"] = 0
        np.add.at(state.tiers["unserved"], stops["tier"], state.weights[stops["number"]])
        stops = stops[stops["request"] == stops["number"]]
        # The last is drawn first. Farthest first would send a cumulative fleet to one corner.
        keys = state.removed.keys[stops["number"], NEAREST_FIRST]
        if graph.rules.cumulative:
            keys = np.random.default_rng(iteration).random(len(keys))
        requests = stops["number"][np.lexsort((keys, -stops["level"].astype(int)))]
        state.bank[: len(requests)], state.requests["absences"] = requests, 0
        state.requests["place"][requests] = np.arange(len(requests))
        state.counts.banked = state.counts.next_draw = len(requests)

    def _build_first(self, setup: Setup) -> None:
        (graph, plan, state), instance = self.arguments, self._instance
        customers, seconds = instance.num_customers, min(setup.time_limit, _MOST_SECONDS)
        most_work = _WORK_A_CUSTOMER * customers + _WORK_A_SECOND * seconds
        is_greedy = setup.start is None and customers > _REGRET_START_UP_TO
        first = chained_routes(instance, graph, plan) if is_greedy else setup.start
        set_scales(instance, *self.arguments)
        self.start_from(self.snapshot_of(first or Solution([])), 0, Mode.STRICT)
        self.insert_banked(most_work)
        set_scales(instance, *self.arguments)
        heat = _FIRST_TEMPERATURE * state.settings.unit
        wheels, cooling = Wheels(*map(new_wheel, self._operators)), Cooling(heat, heat, 0.0, 1.0)
        for done in range(0, min(_FIRST_ITERATIONS, customers // 2) * is_greedy, _FIRST_BATCH):
            if plan.totals.work < most_work:
                self._iterate(wheels, cooling, done, done + _FIRST_BATCH, False)
        self.record_current(0)
