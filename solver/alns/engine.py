"""The loop: spin, remove, insert, accept or undo, and score."""

import math
from typing import NamedTuple

from ..kernels.chance import annealing_allowance, below, uniform
from ..kernels.compiler import Records, inlined, kernel
from ..kernels.cooling import Cooling, temperature
from ..kernels.incumbent import Incumbent, Standing, record_is_due, record_standing
from ..kernels.orders import draw_order, sort_removed
from ..kernels.plan import Plan, keep, undo
from ..kernels.problem import Problem
from . import operators
from .history import History, remember
from .insertion import reinsert
from .ranking import remove_ranked
from .removal import (
    remove_adjacent_strings,
    remove_clusters,
    remove_misplaced,
    remove_route,
    repair,
)
from .roulette import credit, end_segment, spin
from .state import AlnsState, banked_request, draw_from_bank, settle_bank, take
from .tails import cross_routes, open_route
from .timetable import Timetable, add_up_costs, refresh

#: A smaller relative change in cost is rounding noise.
NOISE = 1e-11
#: While there are banked requests, this share of the removals makes room around one of them.
_BANKED_SEED_RATE = 0.5
#: The share of iterations that open a route before they insert.
_OPENING_RATE = 0.02
#: With shortcuts a later insertion can lower the cost, so this share of iterations sees it through.
_PATIENT_RATE = 0.1
#: What an iteration costs before it looks at a stop, in the units of `work`.
_OVERHEAD = 100


class Wheels(NamedTuple):
    removals: Records
    insertions: Records


@kernel
def iterate(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    state: AlnsState,
    history: History,
    wheels: Wheels,
    best: Incumbent,
    cooling: Cooling,
    first: int,
    last: int,
    until_served: bool,
) -> int:
    """Run the iterations after `first` up to `last`, or `until_served`; return the last one run."""
    settings, counts, totals, rng = state.settings, state.counts, table.totals, state.rng
    for iteration in range(first + 1, last + 1):
        removal, insertion = spin(wheels.removals, rng), spin(wheels.insertions, rng)
        cost, work = totals.cost, totals.work - _OVERHEAD
        counts.waiting, counts.drawn = 0, min(counts.banked, settings.bank_draws)

        seed = 1 + below(rng, problem.customers)
        if counts.drawn and uniform(rng) < _BANKED_SEED_RATE:
            seed = banked_request(state, below(rng, counts.drawn))
        wanted = 1 + int(uniform(rng) * (2 * settings.mean_removed - 1) / (1 + table.paired))
        # Choosing here, not in a function of its own, spares compiling every operator once more.
        if removal.code == operators.STRING:
            remove_adjacent_strings(problem, plan, table, state, seed)
        elif removal.code == operators.TAIL_EXCHANGE:
            cross_routes(problem, plan, table, state, seed)
        elif removal.code == operators.RANDOM:
            for _ in range(wanted):
                take(problem, plan, table, state, 1 + below(rng, problem.customers))
        elif removal.code == operators.RANDOM_ROUTE:
            remove_route(problem, plan, table, state)
        elif removal.code == operators.CLUSTER:
            remove_clusters(problem, plan, table, state, seed, wanted)
        elif removal.code == operators.COST_REDUCING:
            remove_misplaced(problem, plan, table, state, seed, 2 * wanted)
        elif removal.code != operators.NO_REMOVAL:
            remove_ranked(problem, plan, table, state, history, removal.code, seed, wanted)

        before, after = cost + draw_from_bank(state), math.inf
        limit = before + annealing_allowance(rng, temperature(cooling, iteration))
        if removal.code != operators.NO_REMOVAL and uniform(rng) < _OPENING_RATE:
            open_route(problem, plan, table, state)
        if repair(problem, plan, table, state):
            if insertion.code == operators.BLINK:
                sort_removed(rng, draw_order(rng, state.removed), state.removed, counts.waiting)
            patient = table.shortcuts and uniform(rng) < _PATIENT_RATE
            after = reinsert(problem, plan, table, state, insertion.code, limit, patient)
        if counts.drawn:
            settle_bank(state, after < math.inf)

        score, success = 0.0, after < before * (1 - NOISE)
        if after == math.inf:
            _take_back(problem, plan, table, cost)
        else:
            keep(plan)
            if record_plan(problem, plan, table, state, best, iteration, False):
                score, success = settings.best_score, True
            elif abs(after - before) > NOISE * before:
                score = settings.better_score if success else settings.accepted_score
        credit(removal, score, totals.work - work, success)
        credit(insertion, score, totals.work - work, success)
        if iteration % settings.segment == 0:
            end_segment(wheels.removals, settings.segment, settings.reaction)
            end_segment(wheels.insertions, settings.segment, settings.reaction)
        if not counts.banked:
            if until_served:
                return iteration
            if settings.remembers and iteration % (1 + problem.customers // 4) == 0:
                remember(problem, plan, history, totals.cost)
    return last


@kernel
def record_plan(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    state: AlnsState,
    best: Incumbent,
    iteration: int,
    at_once: bool,
) -> bool:
    """Store the plan if it is the best. One that is merely cheaper may have to wait until due.

    Where vehicles come first, a plan that serves everyone also limits the fleet to its own.
    """
    score, unserved, fleet = best.score, state.counts.banked, 0
    if state.settings.fleet_first and not unserved:
        fleet = state.settings.fleet = plan.totals.used
    is_due = at_once or record_is_due(problem, best, iteration)
    if (unserved, fleet, table.totals.cost if is_due else math.inf) >= (
        score.unserved,
        score.fleet,
        score.cost,
    ):
        return False
    add_up_costs(plan, table)
    standing = Standing(unserved, fleet, table.totals.cost)
    return record_standing(problem, plan, best, standing, NOISE * standing.cost, iteration)


@inlined
def _take_back(problem: Problem, plan: Plan, table: Timetable, cost: float) -> None:
    changed = plan.totals.changed_routes
    undo(plan)
    for index in range(changed):
        refresh(problem, plan, table, plan.changed_routes[index])
    table.totals.cost = cost
