"""What a route decides beside the order of its customers: its reloads, windows and vehicle."""

from ...compilation.deferred import inlined, kernel
from ...kernels.chance import Rng, uniform
from ..routes.editing import changed_route, insert, remove, set_vehicle, spare_reload
from ..routes.graph import Graph
from ..routes.permissions import may_cut_after, may_serve_tail
from ..routes.plan import NO_RELOAD, NOWHERE, RichPlan, RichRoute, is_violating, value_of
from ..routes.proposals import price_reload, price_removal
from ..routes.refreshing import refresh_route
from ..routes.screens import least_value_with
from ..routes.windows import choose_earliest_windows, choose_latest_windows


@kernel
def adjust_changed(graph: Graph, plan: RichPlan, rng: Rng) -> None:
    """Adjust every changed route. No trip is empty afterwards."""
    for index in range(plan.totals.saved_routes):
        route = changed_route(plan, index)
        if len(plan.reload_depots):
            _drop_reloads(graph, plan, route)
            if is_violating(route):
                _add_reload(graph, plan, route)
        if route.size and graph.rules.several_windows:
            if uniform(rng) < 0.5:
                choose_earliest_windows(graph, plan, route)
            else:
                choose_latest_windows(graph, plan, route)
            refresh_route(graph, plan, route)
        if route.size and len(plan.vehicles) > 1:
            _choose_vehicle(graph, plan, route)


@inlined
def _drop_reloads(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    stop = plan.stops[plan.stops[route.start].next]
    while not stop.is_terminal:
        head, tail = plan.stops[stop.previous], plan.stops[stop.next]
        if stop.is_depot and (
            head.is_depot
            or tail.is_depot
            or price_removal(graph, plan, stop).value < value_of(route)
        ):
            remove(graph, plan, stop)
            refresh_route(graph, plan, route)
        stop = tail


@inlined
def _add_reload(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    vehicle, nowhere = plan.vehicles[route.vehicle], plan.stops[NOWHERE]
    least, after, chosen = value_of(route), nowhere, NO_RELOAD
    stop = plan.stops[plan.stops[route.start].next]
    while not stop.is_terminal:
        if may_cut_after(stop) and not (stop.is_depot or plan.stops[stop.next].is_depot):
            for index in range(vehicle.first_reload, vehicle.last_reload):
                depot = plan.reload_depots[index]
                value = price_reload(graph, plan, stop, nowhere, depot, nowhere, 0.0).value
                if value < least:
                    least, after, chosen = value, stop, depot
        stop = plan.stops[stop.next]
    if chosen != NO_RELOAD:
        insert(graph, plan, spare_reload(plan, chosen), after)
        refresh_route(graph, plan, route)


@inlined
def _choose_vehicle(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    """Give the route the spare kind of vehicle with which it has the least value."""
    best, least, first = route.vehicle, value_of(route), plan.stops[plan.stops[route.start].next]
    for index in range(len(plan.vehicles)):
        vehicle = plan.vehicles[index]
        if vehicle.used >= vehicle.count or index == best:
            continue
        may_pay = least_value_with(graph, plan, vehicle, route) < least
        if may_pay and may_serve_tail(graph, plan, index, first):
            set_vehicle(graph, plan, route, index)
            refresh_route(graph, plan, route)
            if value_of(route) < least:
                best, least = index, value_of(route)
    plan.totals.work += 2 * len(plan.vehicles)
    if route.vehicle != best:
        set_vehicle(graph, plan, route, best)
        refresh_route(graph, plan, route)
