"""The rules that have no price and are never broken: skills, pairs, the fleet and `keep`."""

from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from ..problem.holds import ANY_VEHICLE
from ..problem.vehicles import VehicleKind
from .plan import NOWHERE, RichPlan, RichRoute, Visit


@inlined
def is_available(plan: RichPlan, vehicle: VehicleKind) -> bool:
    """Say whether one more route may use `vehicle`."""
    return (vehicle.used < vehicle.count) & (plan.totals.used < plan.totals.fleet)


@inlined
def may_serve(graph: Graph, plan: RichPlan, vehicle: int, stop: Visit) -> bool:
    """Say whether a kind of vehicle may serve a customer, or reload at a depot."""
    if not graph.rules.restricted:
        return True
    is_free = (stop.holder == ANY_VEHICLE) | (stop.holder == vehicle)
    return is_free & graph.may_visit[plan.vehicles[vehicle].type, stop.node]


@inlined
def may_serve_tail(graph: Graph, plan: RichPlan, vehicle: int, stop: Visit) -> bool:
    if not graph.rules.restricted:
        return True
    while not stop.is_terminal and may_serve(graph, plan, vehicle, stop):
        stop = plan.stops[stop.next]
    return stop.is_terminal


@inlined
def may_stay(graph: Graph, plan: RichPlan, route: RichRoute, stop: Visit) -> bool:
    """Say whether a stop belongs on a route that has got another tail or another vehicle."""
    is_parted = stop.partner != NOWHERE and plan.stops[stop.partner].route != route.number
    return not is_parted and may_serve(graph, plan, route.vehicle, stop)


@inlined
def may_cut_after(stop: Visit) -> bool:
    """Say whether a trip may end behind `stop`: not between a pickup and its delivery."""
    return not stop.riding


@inlined
def may_reload_beside(graph: Graph, stop: Visit) -> bool:
    """Say whether a reload may come directly before or after `stop`."""
    return not stop.is_depot or (stop.is_terminal and graph.rules.empty_trips)


@inlined
def is_stray_reload(graph: Graph, plan: RichPlan, reload: Visit) -> bool:
    """Say whether a reload has lost the stops that it needs beside it."""
    ahead, behind = plan.stops[reload.previous], plan.stops[reload.next]
    is_allowed = may_reload_beside(graph, ahead) and may_reload_beside(graph, behind)
    return not (is_allowed and plan.routes[reload.route].size)


@inlined
def may_reverse(graph: Graph, one: Visit, other: Visit) -> bool:
    """Say whether the stops between two of one route may be driven backwards."""
    return other.trip == one.trip and not (graph.rules.paired or one.turn)


@inlined
def is_free_to_go_anywhere(stop: Visit) -> bool:
    """Say whether no order is held for a stop."""
    return not stop.turn


@inlined
def may_go_before(plan: RichPlan, stop: Visit, tail: Visit) -> bool:
    """Say whether a stop keeps its turn if it goes directly before `tail`."""
    while stop.turn and not tail.is_terminal and not tail.turn:
        tail = plan.stops[tail.next]
    return not 0 < tail.turn < stop.turn


@inlined
def may_ride_past(delivery: Visit, stop: Visit) -> bool:
    """Say whether a delivery may come after a stop that follows its pickup."""
    return not (stop.is_depot or 0 < delivery.turn < stop.turn)


@kernel
def stretch_in_turn(plan: RichPlan, stop: Visit, route: RichRoute) -> tuple[int, int]:
    """Return the stops of a route between which a stop whose order is held has its turn."""
    first = plan.stops[route.start]
    last = plan.stops[first.next]
    while not last.is_terminal and last.turn < stop.turn:
        first, last = last if last.turn else first, plan.stops[last.next]
    return first.number, last.number
