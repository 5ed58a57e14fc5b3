"""Changes to a plan's routes. Each saves what it changes, and leaves the summaries to `refresh`."""

from ..compilation.deferred import Records, inlined, kernel
from .network import Network, leg_between
from .plan import ANY_VEHICLE, UNROUTED, Plan


@inlined
def may_serve(network: Network, plan: Plan, vehicle: int, stop: Records) -> bool:
    """Say whether a kind of vehicle may serve a customer, or reload at a depot."""
    is_free = (stop.holder == ANY_VEHICLE) | (stop.holder == vehicle)
    return is_free & network.may_visit[plan.vehicles[vehicle].type, stop.node]


@inlined
def may_serve_tail(network: Network, plan: Plan, vehicle: int, stop: Records) -> bool:
    while not stop.is_terminal and may_serve(network, plan, vehicle, stop):
        stop = plan.stops[stop.next]
    return stop.is_terminal


@inlined
def is_available(plan: Plan, vehicle: Records) -> bool:
    """Say whether one more route may use `vehicle`."""
    return (vehicle.used < vehicle.count) & (plan.totals.used < plan.totals.fleet)


@inlined
def changed_route(plan: Plan, index: int) -> Records:
    return plan.routes[plan.saved_routes[index].number]


@inlined
def save_stop(plan: Plan, stop: Records) -> None:
    if not stop.changed:
        plan.saved_stops[plan.totals.saved_stops] = stop
        plan.totals.saved_stops += 1
        stop.changed = True


@inlined
def save_route(plan: Plan, route: Records) -> None:
    if not route.changed:
        plan.saved_routes[plan.totals.saved_routes] = route
        plan.totals.saved_routes += 1
        route.changed = True


@inlined
def resize(plan: Plan, route: Records, size: int) -> None:
    """Set the number of a route's customers, and count its vehicle as used if there are any."""
    save_route(plan, route)
    opened = int(size > 0) - int(route.size > 0)
    route.size = size
    if opened:
        plan.totals.used += opened
        plan.vehicles[route.vehicle].used += opened
        plan.totals.first_free = min(plan.totals.first_free, route.number)


@inlined
def link(network: Network, plan: Plan, origin: Records, target: Records) -> None:
    save_stop(plan, origin)
    save_stop(plan, target)
    origin.next, target.previous = target.number, origin.number
    origin.leg, origin.travel, _ = leg_between(network, origin, target)


@kernel
def insert(network: Network, plan: Plan, stop: Records, after: Records) -> None:
    """Put a stop that is on no route behind another."""
    route = plan.routes[after.route]
    link(network, plan, stop, plan.stops[after.next])
    link(network, plan, after, stop)
    stop.route = route.number
    resize(plan, route, route.size + (not stop.is_depot))


@kernel
def remove(network: Network, plan: Plan, stop: Records) -> None:
    """Take a customer or a reload off its route."""
    route = plan.routes[stop.route]
    save_stop(plan, stop)
    link(network, plan, plan.stops[stop.previous], plan.stops[stop.next])
    stop.route = UNROUTED
    resize(plan, route, route.size - (not stop.is_depot))


@inlined
def choose_window(network: Network, stop: Records, window: int) -> None:
    stop.window = window
    stop.opens, stop.closes = network.windows[window, 0], network.windows[window, 1]


@kernel
def spare_reload(plan: Plan, depot: int) -> Records:
    """Return a stop at `depot` that is on no route."""
    totals = plan.totals
    while plan.stops[totals.next_spare].route != UNROUTED:
        is_last = totals.next_spare + 1 == len(plan.stops)
        totals.next_spare = totals.first_spare if is_last else totals.next_spare + 1
    stop = plan.stops[totals.next_spare]
    _stand_in(plan, totals.next_spare, plan.stops[depot])
    return stop


@inlined
def _stand_in(plan: Plan, number: int, model: Records) -> None:
    """Make a stop a copy of a depot's, with the links that it has."""
    stop = plan.stops[number]
    stop.number = number
    save_stop(plan, stop)
    links = stop.next, stop.previous, stop.route
    plan.stops[number] = model
    stop.next, stop.previous, stop.route = links
    stop.number, stop.changed = number, True


@kernel
def set_vehicle(network: Network, plan: Plan, route: Records, vehicle: int) -> None:
    """Give a route another kind of vehicle, with its start and its end."""
    size, model = route.size, plan.routes[plan.vehicles[vehicle].empty_route]
    resize(plan, route, 0)
    route.vehicle = vehicle
    resize(plan, route, size)
    _stand_in(plan, route.start, plan.stops[model.start])
    _stand_in(plan, route.end, plan.stops[model.end])
    start, end = plan.stops[route.start], plan.stops[route.end]
    start.route = end.route = route.number
    link(network, plan, plan.stops[end.previous] if size else start, end)
    link(network, plan, start, plan.stops[start.next])


@inlined
def open_route(network: Network, plan: Plan, vehicle: int) -> Records:
    """Return the start of an empty route with a kind of vehicle."""
    totals = plan.totals
    while plan.routes[totals.first_free].size:
        totals.first_free += 1
    route = plan.routes[totals.first_free]
    while route.size or route.changed:
        route = plan.routes[route.number + 1]
    totals.routes = max(totals.routes, route.number + 1)
    set_vehicle(network, plan, route, vehicle)
    return plan.stops[route.start]


@kernel
def exchange_tails(network: Network, plan: Plan, one: Records, other: Records) -> None:
    """2-opt*: stops of two routes exchange everything between them and their routes' ends."""
    stop, other_stop = plan.stops[one.next], plan.stops[other.next]
    for _ in range(2):
        last, route, moved = one, plan.routes[one.route], 0
        while not other_stop.is_terminal:
            link(network, plan, last, other_stop)
            other_stop.route, moved = route.number, moved + (not other_stop.is_depot)
            last, other_stop = other_stop, plan.stops[other_stop.next]
        link(network, plan, last, plan.stops[route.end])
        resize(plan, route, route.size + moved)
        resize(plan, plan.routes[other.route], plan.routes[other.route].size - moved)
        one, other, other_stop = other, one, stop


@kernel
def reverse(network: Network, plan: Plan, before: Records, after: Records) -> None:
    """2-opt: drive backwards what lies between two stops of a route."""
    save_route(plan, plan.routes[before.route])
    last, stop = before, plan.stops[after.previous]
    while stop.number != before.number:
        ahead = plan.stops[stop.previous]
        link(network, plan, last, stop)
        last, stop = stop, ahead
    link(network, plan, last, after)
