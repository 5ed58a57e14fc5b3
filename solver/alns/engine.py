"""The loop: spin, remove, insert, accept or undo, and score."""

import math
from typing import NamedTuple

from ..kernels.chance import annealing_allowance, below, uniform
from ..kernels.compiler import Records, inlined, kernel
from ..kernels.cooling import Cooling, temperature
from ..kernels.incumbent import Incumbent
from ..kernels.plan import Plan, keep, undo
from ..kernels.problem import Problem
from . import operators
from .history import History, remember
from .incumbent import NOISE, record
from .insertion import reinsert, sort_waiting
from .ranking import remove_ranked
from .removal import (
    mend,
    remove_adjacent_strings,
    remove_clusters,
    remove_misplaced,
    remove_route,
)
from .roulette import credit, end_segment, spin
from .tails import cross_routes, open_route
from .timetable import Timetable, refresh
from .workshop import Workshop, banked_request, draw_from_bank, settle_bank, take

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
    shop: Workshop,
    history: History,
    wheels: Wheels,
    best: Incumbent,
    cooling: Cooling,
    first: int,
    last: int,
    until_served: bool,
) -> int:
    """Run the iterations after `first` up to `last`, or `until_served`; return the last one run."""
    settings, counts, totals, rng = shop.settings, shop.counts, table.totals, shop.rng
    for iteration in range(first + 1, last + 1):
        removal, insertion = spin(wheels.removals, rng), spin(wheels.insertions, rng)
        cost, work = totals.cost, totals.work - _OVERHEAD
        counts.waiting, counts.drawn = 0, min(counts.banked, settings.bank_draws)

        seed = 1 + below(rng, problem.customers)
        if counts.drawn and uniform(rng) < _BANKED_SEED_RATE:
            seed = banked_request(shop, below(rng, counts.drawn))
        wanted = 1 + int(uniform(rng) * (2 * settings.mean_removed - 1) / (1 + table.paired))
        # Choosing here, not in a function of its own, spares compiling every operator once more.
        if removal.code == operators.STRING:
            remove_adjacent_strings(problem, plan, table, shop, seed)
        elif removal.code == operators.TAIL_EXCHANGE:
            cross_routes(problem, plan, table, shop, seed)
        elif removal.code == operators.RANDOM:
            for _ in range(wanted):
                take(problem, plan, table, shop, 1 + below(rng, problem.customers))
        elif removal.code == operators.RANDOM_ROUTE:
            remove_route(problem, plan, table, shop)
        elif removal.code == operators.CLUSTER:
            remove_clusters(problem, plan, table, shop, seed, wanted)
        elif removal.code == operators.COST_REDUCING:
            remove_misplaced(problem, plan, table, shop, seed, 2 * wanted)
        elif removal.code != operators.NO_REMOVAL:
            remove_ranked(problem, plan, table, shop, history, removal.code, seed, wanted)

        before, after = cost + draw_from_bank(shop), math.inf
        limit = before + annealing_allowance(rng, temperature(cooling, iteration))
        if removal.code != operators.NO_REMOVAL and uniform(rng) < _OPENING_RATE:
            open_route(problem, plan, table, shop)
        if mend(problem, plan, table, shop):
            if insertion.code == operators.BLINK:
                sort_waiting(problem, table, shop)
            patient = table.shortcuts and uniform(rng) < _PATIENT_RATE
            after = reinsert(problem, plan, table, shop, insertion.code, limit, patient)
        if counts.drawn:
            settle_bank(shop, after < math.inf)

        score, success = 0.0, after < before * (1 - NOISE)
        if after == math.inf:
            _take_back(problem, plan, table, cost)
        else:
            keep(plan)
            if record(problem, plan, table, shop, best, iteration):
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


@inlined
def _take_back(problem: Problem, plan: Plan, table: Timetable, cost: float) -> None:
    changed = plan.totals.changed_routes
    undo(plan)
    for index in range(changed):
        refresh(problem, plan, table, plan.changed_routes[index])
    table.totals.cost = cost
