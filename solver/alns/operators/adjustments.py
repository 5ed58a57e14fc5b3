"""What a route decides beside the order of its customers: its reloads, windows and vehicle."""

from ...compilation.deferred import inlined, kernel
from ...kernels.chance import Rng, uniform
from ..pricing.proposals import price_reload, price_removal
from ..pricing.refreshing import refresh_route
from ..pricing.screens import least_value_with
from ..problem.graph import Graph
from ..routes.editing import changed_route, insert, remove, set_vehicle, spare_reload
from ..routes.permissions import is_stray_reload, may_cut_after, may_reload_beside, may_serve_tail
from ..routes.plan import NO_RELOAD, NOWHERE, RichPlan, RichRoute, Visit, is_violating, value_of
from ..routes.windows import choose_earliest_windows, choose_latest_windows

_NOISE = 1e-12


@kernel
def adjust_changed(graph: Graph, plan: RichPlan, rng: Rng) -> None:
    """Adjust every changed route. No stray reload is left afterwards."""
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
        tail = plan.stops[stop.next]
        if stop.is_depot and (
            is_stray_reload(graph, plan, stop) or _is_needless(graph, plan, route, stop)
        ):
            remove(graph, plan, stop)
            refresh_route(graph, plan, route)
        stop = tail


@inlined
def _is_needless(graph: Graph, plan: RichPlan, route: RichRoute, reload: Visit) -> bool:
    """A reload before the first stop or after the last also goes if it makes no difference."""
    is_outermost = plan.stops[reload.previous].is_terminal or plan.stops[reload.next].is_terminal
    value = value_of(route) + (_NOISE * value_of(route) + _NOISE if is_outermost else 0.0)
    return price_removal(graph, plan, reload).value < value


@inlined
def _add_reload(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    vehicle, nowhere = plan.vehicles[route.vehicle], plan.stops[NOWHERE]
    least, after, chosen = value_of(route), nowhere, NO_RELOAD
    stop = plan.stops[route.start]
    while stop.number != route.end:
        has_room = may_reload_beside(graph, stop) and may_reload_beside(
            graph, plan.stops[stop.next]
        )
        if has_room and may_cut_after(stop):
            for index in range(vehicle.first_reload, vehicle.last_reload):
                depot = plan.reload_depots[index]
                value = price_reload(graph, plan, stop, nowhere, depot, nowhere, 0.0).value
                plan.totals.work += 8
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
