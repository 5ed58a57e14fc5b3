"""What a route decides beside the order of its customers: its reloads, windows and vehicle."""

from ..compilation.deferred import Array, Records, inlined, kernel
from ..kernels.chance import uniform
from .editing import (
    changed_route,
    choose_window,
    insert,
    may_serve_tail,
    remove,
    save_stop,
    set_vehicle,
    spare_reload,
)
from .network import Network, distance
from .plan import NO_RELOAD, NOWHERE, Plan
from .pricing import (
    estimate,
    estimate_reload,
    is_violating,
    refresh_route,
    trip_overload,
    value_of,
)


@kernel
def adjust_changed(network: Network, plan: Plan, rng: Array) -> None:
    """Adjust every changed route. No trip is empty afterwards."""
    for index in range(plan.totals.saved_routes):
        route = changed_route(plan, index)
        if len(plan.reload_depots):
            _drop_reloads(network, plan, route)
            if is_violating(route):
                _add_reload(network, plan, route)
        if route.size and network.rules.several_windows:
            _choose_windows(network, plan, route, uniform(rng) < 0.5)
        if route.size and len(plan.vehicles) > 1:
            _choose_vehicle(network, plan, route)


@inlined
def _drop_reloads(network: Network, plan: Plan, route: Records) -> None:
    stop = plan.stops[plan.stops[route.start].next]
    while not stop.is_terminal:
        head, tail = plan.stops[stop.previous], plan.stops[stop.next]
        if stop.is_depot and (
            head.is_depot
            or tail.is_depot
            or estimate(network, plan, head, plan.stops[NOWHERE], tail) < value_of(route)
        ):
            remove(network, plan, stop)
            refresh_route(network, plan, route)
        stop = tail


@inlined
def _add_reload(network: Network, plan: Plan, route: Records) -> None:
    vehicle, nowhere = plan.vehicles[route.vehicle], plan.stops[NOWHERE]
    least, after, chosen = value_of(route), nowhere, NO_RELOAD
    stop = plan.stops[plan.stops[route.start].next]
    while not stop.is_terminal:
        if not (stop.is_depot or plan.stops[stop.next].is_depot or stop.riding):
            for index in range(vehicle.first_reload, vehicle.last_reload):
                depot = plan.stops[plan.reload_depots[index]]
                value = estimate_reload(network, plan, stop, nowhere, depot, nowhere)[0]
                if value < least:
                    least, after, chosen = value, stop, depot.node
        stop = plan.stops[stop.next]
    if chosen != NO_RELOAD:
        insert(network, plan, spare_reload(plan, chosen), after)
        refresh_route(network, plan, route)


@inlined
def _choose_windows(network: Network, plan: Plan, route: Records, earliest: bool) -> None:
    """Give the stops their earliest windows for the route's departure, or the latest for its end.

    Neither lengthens the shift of a route that is on time, and each leaves room at one side.
    """
    stop, end = plan.stops[route.start], plan.stops[route.end]
    vehicle, last = plan.vehicles[route.vehicle], end.head
    is_paid = vehicle.time_cost > 0 or vehicle.max_shift < last.earliest - stop.head.earliest
    if earliest:
        clock = stop.head.earliest
        if is_paid and not last.warp:
            clock = max(clock, min(last.latest, last.earliest - last.span))
        while stop.next != end.number:
            clock, stop = clock + stop.travel, plan.stops[stop.next]
            window = stop.first_window
            while window < stop.last_window and network.windows[window, 1] < clock:
                window += 1
            _change_window(network, plan, stop, window)
            clock = max(min(clock, stop.closes), stop.opens) + stop.service
            clock = max(clock, plan.stops[stop.next].tail_release if stop.is_depot else 0.0)
    else:
        is_paid = vehicle.time_cost > 0 or vehicle.max_shift < end.closes - stop.head.earliest
        stop, clock = end, last.earliest if is_paid else end.closes
        while stop.previous != route.start:
            stop = plan.stops[stop.previous]
            clock, window = clock - stop.travel - stop.service, stop.last_window
            while window > stop.first_window and network.windows[window, 0] > clock + 1e-7:
                window -= 1
            _change_window(network, plan, stop, window)
            clock = max(min(clock, stop.closes), stop.opens)
    refresh_route(network, plan, route)


@inlined
def _change_window(network: Network, plan: Plan, stop: Records, window: int) -> None:
    if window != stop.window:
        save_stop(plan, stop)
        choose_window(network, stop, window)


@inlined
def _choose_vehicle(network: Network, plan: Plan, route: Records) -> None:
    """Give the route the spare kind of vehicle with which it has the least value."""
    stops, nowhere, best, least = plan.stops, plan.stops[NOWHERE], route.vehicle, value_of(route)
    first, last = stops[stops[route.start].next], stops[stops[route.end].previous]
    length = last.head.distance - first.head.distance
    busy = last.head.span - first.head.span
    for index in range(len(plan.vehicles)):
        vehicle = plan.vehicles[index]
        if vehicle.used >= vehicle.count or index == best:
            continue
        model = plan.routes[vehicle.empty_route]
        start, end = stops[model.start], stops[model.end]
        whole = distance(network, start, first) + length + distance(network, last, end)
        bound = vehicle.fixed_cost + vehicle.distance_cost * whole + vehicle.time_cost * busy
        bound += route.load_price * trip_overload(plan, vehicle, nowhere, nowhere, first)
        if bound < least and may_serve_tail(network, plan, index, first):
            set_vehicle(network, plan, route, index)
            refresh_route(network, plan, route)
            if value_of(route) < least:
                best, least = index, value_of(route)
    plan.totals.work += 2 * len(plan.vehicles)
    if route.vehicle != best:
        set_vehicle(network, plan, route, best)
        refresh_route(network, plan, route)
