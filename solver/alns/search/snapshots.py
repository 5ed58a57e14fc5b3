"""Solutions at rest: a tour of the customers, and for each what a tour cannot say."""

import math
from typing import NamedTuple

import numpy as np

from ....data import Instance, Solution, itineraries
from ...compilation.arrays import Indices, Int32, Integers, Record, Records, UInt32, new_records
from ...compilation.deferred import inlined, kernel
from ...kernels.incumbent import Incumbent
from ...kernels.problem import Problem
from ...kernels.tours import new_tour, solution_of
from ..operators.repair import repair
from ..operators.state import AlnsState
from ..routes.editing import choose_window, insert, link, open_route, remove, spare_reload
from ..routes.graph import Graph
from ..routes.permissions import is_available
from ..routes.plan import NO_RELOAD, NOWHERE, UNROUTED, RichPlan
from ..routes.refreshing import refresh_route
from ..routes.transaction import keep, refresh_changed

#: A smaller relative change in cost is rounding noise.
NOISE = 1e-11


class StopDetails(Record):
    vehicle: UInt32  # the kind that serves the customer
    reload: Int32  # the depot of a reload just ahead of it, or NO_RELOAD
    window: UInt32


class Snapshot(NamedTuple):
    tour: Indices
    details: Records[StopDetails]


def new_snapshot(instance: Instance, problem: Problem, solution: Solution) -> Snapshot:
    """Leave out what has no price: broken requests, and stops for which the vehicle is wrong.

    The solution must be `within_instance`.
    """
    arrays, routes = instance.arrays, []
    details = new_records(StopDetails, instance.num_customers + 1)
    details["reload"], details["window"] = NO_RELOAD, arrays.window_offsets[: len(details)]
    for driven in itineraries(instance, solution):
        route: list[int] = []
        for trip in driven.trips:
            nodes = driven.nodes[trip]
            stops = _whole_requests(instance, nodes[arrays.may_visit[driven.vehicle_type, nodes]])
            if route and stops:
                details["reload"][stops[0]] = driven.nodes[trip.start - 1]
            route += stops
        details["vehicle"][route] = driven.vehicle_type
        routes.append(route)
        if instance.extra_windows is not None:
            starts = dict(zip(driven.nodes.tolist(), driven.times.start, strict=True))
            for stop in route:
                later = arrays.windows_of(stop)[1:]
                details["window"][stop] += sum(opens <= starts[stop] for opens, _ in later)
    return Snapshot(new_tour(problem, filter(None, routes)), details)


def _whole_requests(instance: Instance, trip: Integers) -> list[int]:
    arrays, places = instance.arrays, {stop: place for place, stop in enumerate(trip.tolist())}
    places[NOWHERE] = -1
    return [
        stop
        for place, stop in enumerate(trip.tolist())
        if places.get(arrays.pickup_of.item(stop), place) < place
        and (not (delivery := arrays.delivery_of.item(stop)) or places.get(delivery, place) > place)
    ]


def solution_in(instance: Instance, plan: RichPlan, snapshot: Snapshot) -> Solution:
    """The vehicles that hold stops come first, as they were given, and then the others by type."""
    routes, depots = solution_of(snapshot.tour).routes, snapshot.details["reload"].tolist()
    kinds = snapshot.details["vehicle"][[route[0] for route in routes]]
    order = np.lexsort((kinds, kinds < len(instance.vehicle_types)))
    routes = tuple(routes[index] for index in order)
    if instance.fleet is None:
        return Solution(routes)
    reloads = [
        [
            (position, depots[stop])
            for position, stop in enumerate(route)
            if depots[stop] != NO_RELOAD
        ]
        for route in routes
    ]
    return Solution(routes, plan.vehicles["type"][kinds[order]].tolist(), reloads)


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
        while route.size:
            remove(graph, plan, stops[start.next])
    refresh_changed(graph, plan)
    keep(plan)
    last, is_first = nowhere, True
    for index in range(len(snapshot.tour)):
        stop, details = stops[snapshot.tour[index]], snapshot.details[snapshot.tour[index]]
        if stop.number == NOWHERE:
            last = nowhere
        elif is_first and is_available(plan, plan.vehicles[details.vehicle]):
            last = open_route(graph, plan, details.vehicle)
        if last.number != NOWHERE:
            if details.reload != NO_RELOAD and not is_first:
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
    totals, score, levels = plan.totals, best.score, state.levels
    if totals.violating:
        return False
    fleet, worse = totals.used if state.settings.fleet_first else 0, 0
    if state.settings.fleet_first and not state.counts.banked:
        totals.fleet = fleet
    for index in range(len(levels) if state.counts.banked or score.unserved else 0):
        worse = worse if worse else levels[index].unserved - levels[index].best
    worse = worse if worse else fleet - score.fleet
    if worse > 0 or (not worse and not (is_due and totals.cost < score.cost * (1 - NOISE))):
        return False
    _add_up_costs(graph, plan)
    if not worse and totals.cost >= score.cost * (1 - NOISE):
        return False
    _store(plan, best.tour, details)
    for index in range(len(levels)):
        levels[index].best = levels[index].unserved
    score.unserved, score.fleet, score.cost = state.counts.banked, fleet, totals.cost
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
            tour[length] = stop.number
            length += 1
        if route.size:
            tour[length] = NOWHERE
            length += 1
    for index in range(length, len(tour)):
        tour[index] = NOWHERE
