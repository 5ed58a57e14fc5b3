"""Solutions at rest: a tour of the customers, and for each what a tour cannot say."""

import math
from typing import NamedTuple

from ...compilation.arrays import Indices, Int32, Record, Records, UInt32
from ...compilation.deferred import inlined, kernel
from ...kernels.incumbent import Incumbent
from ..operators.repair import repair
from ..operators.state import AlnsState
from ..pricing.refreshing import refresh_route
from ..pricing.transaction import keep, refresh_changed
from ..problem.graph import Graph
from ..routes.editing import choose_window, insert, link, open_route, remove, spare_reload
from ..routes.permissions import is_available, may_reload_beside
from ..routes.plan import NO_RELOAD, NOWHERE, UNROUTED, RichPlan
from .balancing import ranked_cost

#: A smaller relative change in cost is rounding noise.
NOISE = 1e-11


class StopDetails(Record):
    vehicle: UInt32  # the kind that serves the customer
    reload: Int32  # the depot of a reload just ahead of it, or NO_RELOAD
    last_reload: Int32  # the same for a reload just behind it, if it is the last of its route
    window: UInt32


class Snapshot(NamedTuple):
    tour: Indices
    details: Records[StopDetails]


@kernel
def load_snapshot(graph: Graph, plan: RichPlan, state: AlnsState, snapshot: Snapshot) -> None:
    """Make `plan` the solution in `snapshot`, without the routes for which no vehicle is left.

    A strict search also leaves out whatever breaks a rule. The bank is for the caller to fill.
    """
    stops, nowhere = plan.stops, plan.stops[NOWHERE]
    for number in range(1, plan.totals.routes):
        route = plan.routes[number]
        start = stops[route.start]
        if number < plan.totals.first_route:
            link(graph, plan, route, start, stops[route.end])
            refresh_route(graph, plan, route)
        is_used = route.size > 0
        while is_used and start.next != route.end:
            remove(graph, plan, stops[start.next])
    refresh_changed(graph, plan)
    keep(plan)
    plan.totals.routes = plan.totals.first_route
    last, is_first = nowhere, True
    for index in range(len(snapshot.tour)):
        stop, details = stops[snapshot.tour[index]], snapshot.details[snapshot.tour[index]]
        if stop.number == NOWHERE:
            reload = snapshot.details[last.number].last_reload
            if reload != NO_RELOAD and graph.rules.empty_trips:
                insert(graph, plan, spare_reload(plan, reload), last)
            last = nowhere
        elif is_first and is_available(plan, plan.vehicles[details.vehicle]):
            last = open_route(graph, plan, details.vehicle)
        if last.number != NOWHERE:
            if details.reload != NO_RELOAD and may_reload_beside(graph, last):
                insert(graph, plan, spare_reload(plan, details.reload), last)
                last = stops[last.next]
            choose_window(graph, stop, details.window)
            insert(graph, plan, stop, last)
            last = stop
        is_first = stop.number == NOWHERE
    refresh_changed(graph, plan)
    state.counts.waiting = 0
    if state.settings.strict:
        repair(graph, plan, state, graph.rules.customers)
    keep(plan)
    _add_up_costs(graph, plan)


@inlined
def _add_up_costs(graph: Graph, plan: RichPlan) -> None:
    """Rid the running total of its rounding errors."""
    cost = 0.0
    for number in range(plan.totals.first_route, plan.totals.routes):
        cost += plan.routes[number].cost + plan.routes[number].starts
    for number in range(1, graph.rules.customers + 1 if graph.rules.prizes else 0):
        stop = plan.stops[number]
        if stop.route == UNROUTED and stop.request == number and stop.prize < math.inf:
            cost += stop.prize
    plan.totals.cost = cost


@kernel
def record_plan(
    graph: Graph,
    plan: RichPlan,
    state: AlnsState,
    best: Incumbent,
    details: Records[StopDetails],
    iteration: int,
    is_due: bool,
) -> bool:
    """Store the plan if it is the best that breaks no rule. One that is merely cheaper must be due.

    Where vehicles come first, a plan that serves everyone also limits the fleet to its own.
    """
    totals, score, tiers = plan.totals, best.score, state.tiers
    if totals.violating:
        return False
    fleet, worse = totals.used if state.settings.fleet_first else 0, 0
    if state.settings.fleet_first and not state.counts.banked:
        totals.fleet = fleet
    for index in range(len(tiers) if state.counts.banked or score.unserved else 0):
        worse = worse if worse else tiers[index].unserved - tiers[index].best
    worse = worse if worse else fleet - score.fleet
    if worse > 0 or (not worse and not (is_due and ranked_cost(plan) < score.cost * (1 - NOISE))):
        return False
    _add_up_costs(graph, plan)
    cost = ranked_cost(plan)
    if cost == math.inf or (not worse and cost >= score.cost * (1 - NOISE)):
        return False
    _store(plan, best.tour, details)
    for index in range(len(tiers)):
        tiers[index].best = tiers[index].unserved
    score.unserved, score.fleet, score.cost = state.counts.banked, fleet, cost
    score.iteration = iteration
    return True


@inlined
def _store(plan: RichPlan, tour: Indices, details: Records[StopDetails]) -> None:
    length = 0
    for number in range(plan.totals.first_route, plan.totals.routes):
        route = plan.routes[number]
        stop = plan.stops[route.start]
        for _ in range(route.size):
            stop, reload = plan.stops[stop.next], NO_RELOAD
            if stop.is_depot:
                stop, reload = plan.stops[stop.next], stop.node
            own = details[stop.number]
            own.vehicle, own.reload, own.window = route.vehicle, reload, stop.window
            own.last_reload, tour[length] = NO_RELOAD, stop.number
            length += 1
        if route.size:
            if stop.next != route.end:
                details[stop.number].last_reload = plan.stops[stop.next].node
            tour[length] = NOWHERE
            length += 1
    for index in range(length, len(tour)):
        tour[index] = NOWHERE
