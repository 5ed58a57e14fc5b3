"""Bringing a route's summaries, its cost and its violations up to date after a change."""

import math

from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from ..problem.summaries import join, read, write
from ..problem.vehicles import VehicleKind, assess
from ..routes.legs import departing, leg_from, serving
from ..routes.plan import NOWHERE, RichPlan, RichRoute, Visit
from .details import assess_in_detail, has_details, unevenness
from .loads import add_to_head, add_to_tail, trip_overload
from .paths import whole_path


@kernel
def refresh(graph: Graph, plan: RichPlan, first: Visit, last: Visit) -> None:
    """Refresh a route that has changed only from the stop `first` to the stop `last`."""
    stops, route = plan.stops, plan.routes[first.route]
    vehicle, start, end = plan.vehicles[route.vehicle], stops[route.start], stops[route.end]
    if graph.rules.varied_stays and not last.is_terminal:
        last = stops[last.next]  # its setup depends on the stop before it
    _refresh_tails(graph, plan, vehicle, end if last.is_terminal else stops[last.next])
    from_start = first.is_terminal or graph.rules.releases or graph.rules.cumulative
    starts = _refresh_heads(graph, plan, vehicle, start if from_start else stops[first.previous])
    route.starts = starts if graph.rules.cumulative else 0.0
    route.cost, route.overload, route.overtime = assess(
        vehicle, read(end.head), end.overload_before
    )
    route.unevenness = 0.0
    if has_details(vehicle) and route.size:
        _refresh_details(graph, plan, route)
    plan.totals.work += 2 * route.size


@kernel
def _refresh_details(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    end, path = plan.stops[route.end], whole_path(plan, route)
    route.cost, route.overload, route.overtime, route.measure = assess_in_detail(
        graph, plan, route, path, read(end.head), end.overload_before, math.inf, True
    )
    route.unevenness = unevenness(plan, route.measure)


@inlined
def refresh_route(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    refresh(graph, plan, plan.stops[route.start], plan.stops[route.end])


@inlined
def _refresh_tails(graph: Graph, plan: RichPlan, vehicle: VehicleKind, behind: Visit) -> None:
    """Work out the tails of the stops ahead of `behind`."""
    if behind.is_terminal:
        write(behind.tail, serving(behind, 0.0, 0.0))
    tail = read(behind.tail)
    while True:
        stop, release = plan.stops[behind.previous], 0.0
        stop.overload_after = behind.overload_after
        if stop.is_depot:
            stop.overload_after += trip_overload(plan, vehicle, stop, plan.stops[NOWHERE], behind)
            release = behind.tail_release
        else:
            later = behind.tail_release
            stop.tail_release = stop.release if stop.release > later else later
            add_to_tail(plan, stop, behind)
        tail = join(serving(stop, stop.service, release), leg_from(graph, stop), tail)
        write(stop.tail, tail)
        if stop.is_terminal:
            return
        behind = stop


@inlined
def _refresh_heads(graph: Graph, plan: RichPlan, vehicle: VehicleKind, ahead: Visit) -> float:
    """Work out the heads of the stops behind `ahead`; return the sum of their starts of service."""
    nowhere, starts = plan.stops[NOWHERE], 0.0
    if ahead.is_terminal:
        write(ahead.head, departing(ahead, plan.stops[ahead.next].tail_release))
    head = read(ahead.head)
    while True:
        stop, release = plan.stops[ahead.next], 0.0
        stop.position, stop.trip = ahead.position + 1, ahead.trip + stop.is_depot
        stop.overload_before, stop.riding = ahead.overload_before, ahead.riding + stop.boarding
        if stop.is_depot:
            stop.overload_before += trip_overload(plan, vehicle, ahead, nowhere, nowhere)
            release = 0.0 if stop.is_terminal else plan.stops[stop.next].tail_release
        else:
            earlier = ahead.head_release
            stop.head_release = stop.release if stop.release > earlier else earlier
            add_to_head(plan, ahead, stop)
        head = join(head, leg_from(graph, ahead), serving(stop, stop.service, release))
        write(stop.head, head)
        if stop.is_terminal:
            return starts
        starts += 0.0 if stop.is_depot else head.earliest - stop.service
        ahead = stop
