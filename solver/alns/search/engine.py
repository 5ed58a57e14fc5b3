"""The loop: spin, remove, insert, improve, accept or undo, and score."""

import math
from typing import NamedTuple

from ...compilation.arrays import Records
from ...compilation.deferred import inlined, kernel
from ...kernels.chance import Rng, annealing_allowance, below, uniform
from ...kernels.cooling import Cooling, progress, temperature
from ...kernels.incumbent import Incumbent, record_is_due
from ...kernels.orders import draw_order, sort_removed
from ...kernels.problem import Problem
from .. import catalogue
from ..operators.adjustments import adjust_changed
from ..operators.history import History, remember
from ..operators.insertion import reinsert
from ..operators.local_search import improve_changed
from ..operators.ranking import remove_ranked
from ..operators.removal import (
    random_route_seed,
    remove_clusters,
    remove_misplaced,
    remove_route,
    remove_strings,
)
from ..operators.repair import STRICT_LIMIT, repair
from ..operators.state import AlnsState, random_customer, take
from ..operators.whole_routes import change_vehicle, cross_routes, exchange_trips, start_route
from ..pricing.transaction import keep, refresh_changed, undo, value_change
from ..problem.graph import Graph, Rules
from ..routes.plan import RichPlan
from .balancing import steer_evenness
from .bank import draw_unrouted, random_banked, settle_bank, unserved_change, weigh_prizes
from .penalties import is_urgent, steer_prices, target_violation
from .roulette import Slot, credit, end_segment, spin
from .snapshots import NOISE, StopDetails, record_plan

#: While there are banked requests or urgent violations, this share of the removals goes there.
_TARGETED_RATE = 0.5
#: The share of iterations that start a route before they insert.
_STARTING_RATE = 0.02
#: The share of a strict search's iterations that insert all that waits, and then repair the routes.
#: The second holds while a stop is unserved and some legs are banned.
_FORCING_RATE, _FORCING_RATE_WITH_BANS = 0.1, 0.4
#: An iteration is given up if repairing its routes takes more requests than this.
_MOST_EJECTED = 12
#: An iteration is also given up if local search would have to gain more than this many mean legs.
_HOPE = 10.0
#: Where a later stop may shorten a route, this share of the iterations inserts all in any case.
_PATIENT_RATE = 0.1
#: With more customers than this, only some iterations allow for stops that shorten a route.
_ALWAYS_SHORTCUTS_UP_TO = 20
#: An iteration draws the unrouted among up to this many stops around its seed.
_NEARBY = 20
#: This share of iterations adds up to so many mean legs to each prize: a group may pay as a whole.
_BONUS_RATE, _BONUS = 0.3, 3.0
#: The prices are steered this often in as many iterations as there are customers.
_STEERINGS_PER_SWEEP = 5
#: What an iteration costs before it looks at a stop, in the units of `work`.
_OVERHEAD = 100


class Wheels(NamedTuple):
    removals: Records[Slot]
    insertions: Records[Slot]


@kernel
def iterate(
    graph: Graph,
    plan: RichPlan,
    state: AlnsState,
    problem: Problem,
    history: History,
    wheels: Wheels,
    best: Incumbent,
    details: Records[StopDetails],
    cooling: Cooling,
    first: int,
    last: int,
    until_served: bool,
) -> int:
    """Run the iterations after `first` up to `last`, or `until_served`; return the last one run."""
    settings, counts, totals, rng = state.settings, state.counts, plan.totals, state.rng
    rules = graph.rules
    for iteration in range(first + 1, last + 1):
        removal, insertion = spin(wheels.removals, rng), spin(wheels.insertions, rng)
        work, is_building = totals.work - _OVERHEAD, removal.code == catalogue.NO_REMOVAL
        allowance = annealing_allowance(rng, temperature(cooling, iteration))
        ceiling, cooled = allowance + _HOPE * settings.unit, progress(cooling, iteration)
        seed = _draw_seed(plan, state, iteration, cooled)
        totals.shortcuts = _allows_for_shortcuts(rules, rng)
        if rules.prizes:
            weigh_prizes(settings, cooled, temperature(cooling, iteration) - cooling.coldest)

        # Choosing here, not in a function of its own, spares compiling every operator once more.
        counts.waiting = 0
        wanted = 1 + int(uniform(rng) * (2 * settings.mean_removed - 1) / (1 + rules.paired))
        if removal.code == catalogue.STRING:
            remove_strings(graph, plan, state, seed)
        elif removal.code == catalogue.TAIL_EXCHANGE:
            cross_routes(graph, plan, state, seed)
        elif removal.code == catalogue.TRIP_EXCHANGE:
            exchange_trips(graph, plan, state, seed)
        elif removal.code == catalogue.VEHICLE_TYPE:
            change_vehicle(graph, plan, state, seed)
        elif removal.code == catalogue.RANDOM:
            for _ in range(wanted):
                take(graph, plan, state, random_customer(state))
        elif removal.code == catalogue.RANDOM_ROUTE:
            seed = random_route_seed(plan, state, seed)
            remove_route(graph, plan, state, seed)
        elif removal.code == catalogue.CLUSTER:
            remove_clusters(graph, plan, state, seed, wanted)
        elif removal.code == catalogue.COST_REDUCING:
            remove_misplaced(graph, plan, state, seed, 2 * wanted)
        elif not is_building:
            remove_ranked(graph, plan, state, history, removal.code, seed, wanted)
        is_forced = not settings.strict or (
            not is_building and uniform(rng) < _forcing_rate(rules, state)
        )
        if counts.banked or rules.prizes:
            # Stops that fit only together would be spoilt by one that fits nowhere.
            share = uniform(rng) if is_forced and settings.strict else 1.0
            draw_unrouted(
                graph, plan, state, seed, 0 if is_building else 1 + below(rng, _NEARBY), share
            )
        if not is_building and uniform(rng) < _STARTING_RATE:
            start_route(graph, plan, state)
        refresh_changed(graph, plan)

        is_whole = is_forced or repair(graph, plan, state, _MOST_EJECTED)
        if is_whole:
            if insertion.code == catalogue.BLINK:
                sort_removed(rng, draw_order(rng, state.removed), state.removed, counts.waiting)
            most, bonus = math.inf if is_forced else STRICT_LIMIT, 0.0
            if rules.prizes and uniform(rng) < _BONUS_RATE:
                bonus = _BONUS * settings.unit * uniform(rng)
            room = (
                ceiling - value_change(plan) if _may_give_up(rules, state, is_forced) else math.inf
            )
            is_whole = reinsert(graph, plan, state, insertion.code, most, bonus, room)
        if is_whole:
            if settings.local_search and not is_building:
                adjust_changed(graph, plan, rng)
                prizes = unserved_change(plan, state)[1]
                if value_change(plan) + settings.prize_weight * prizes < ceiling:
                    improve_changed(graph, plan, settings)
            adjust_changed(graph, plan, rng)
            is_whole = not settings.strict or repair(graph, plan, state, _MOST_EJECTED)

        score, success = 0.0, False
        more_unserved, prizes, owed = unserved_change(plan, state)
        change, noise = value_change(plan) + settings.prize_weight * prizes, NOISE * totals.cost
        if settings.insistent and counts.banked:
            change, more_unserved = change + owed, min(more_unserved, 0)
        if is_whole and (more_unserved < 0 or (more_unserved == 0 and change <= allowance)):
            settle_bank(plan, state)
            keep(plan)
            totals.cost += prizes
            success = more_unserved < 0 or change < -noise
            is_due = record_is_due(problem, best, iteration)
            if not is_building and record_plan(
                graph, plan, state, best, details, iteration, is_due
            ):
                score, success = settings.best_score, True
            elif success or change > noise:
                score = settings.better_score if success else settings.accepted_score
        else:
            undo(graph, plan)
        credit(removal, score, totals.work - work, success)
        credit(insertion, score, totals.work - work, success)
        if iteration % settings.segment == 0:
            end_segment(wheels.removals, settings.segment, settings.reaction)
            end_segment(wheels.insertions, settings.segment, settings.reaction)
        if not (counts.banked or totals.violating):
            if until_served:
                return iteration
            if settings.remembers and iteration % (1 + rules.customers // 4) == 0:
                remember(plan, history, totals.cost)
    return last


@inlined
def _allows_for_shortcuts(rules: Rules, rng: Rng) -> bool:
    """That disables most screens, and on roads it seldom finds anything. Bans always need it."""
    if not rules.shortcuts or rules.bans or rules.customers <= _ALWAYS_SHORTCUTS_UP_TO:
        return rules.shortcuts
    return uniform(rng) < (_ALWAYS_SHORTCUTS_UP_TO / rules.customers) ** 2


@inlined
def _forcing_rate(rules: Rules, state: AlnsState) -> float:
    return _FORCING_RATE_WITH_BANS if rules.bans and state.counts.banked else _FORCING_RATE


@inlined
def _may_give_up(rules: Rules, state: AlnsState, is_forced: bool) -> bool:
    """Say whether to stop inserting once it costs too much: not if what follows may make up."""
    if state.counts.banked or rules.prizes or (state.settings.strict and is_forced):
        return False
    return not rules.shortcuts or uniform(state.rng) >= _PATIENT_RATE


@inlined
def _draw_seed(plan: RichPlan, state: AlnsState, iteration: int, cooled: float) -> int:
    """Steer the prices if that is due, and return the customer around which to remove."""
    customers, rng = state.counts.seeds, state.rng
    if iteration % (customers // _STEERINGS_PER_SWEEP + 1) == 0:
        if not state.settings.strict:
            steer_prices(plan, state.settings, cooled)
        if plan.totals.balance:
            steer_evenness(plan, state.settings.evenness_price)
    if state.counts.banked and uniform(rng) < _TARGETED_RATE:
        return random_banked(state)
    if is_urgent(plan, cooled) and uniform(rng) < _TARGETED_RATE:
        return target_violation(plan, state.settings, rng)
    # Removals that follow each other closely find their distances in the processor's cache.
    return state.seeds[iteration % customers]
