"""Changes to a plan's routes. Each saves what it changes, and leaves the summaries to `refresh`."""

from ...compilation.copying import copy_record
from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from .legs import leg_between, stay_at
from .plan import UNROUTED, RichPlan, RichRoute, Visit


@inlined
def changed_route(plan: RichPlan, index: int) -> RichRoute:
    return plan.routes[plan.saved_routes[index].number]


@inlined
def save_stop(plan: RichPlan, stop: Visit) -> None:
    if not stop.changed:
        copy_record(plan.saved_stops[plan.totals.saved_stops], stop)
        plan.totals.saved_stops += 1
        stop.changed = True


@inlined
def save_route(plan: RichPlan, route: RichRoute) -> None:
    if not route.changed:
        copy_record(plan.saved_routes[plan.totals.saved_routes], route)
        plan.totals.saved_routes += 1
        route.changed = True


@inlined
def resize(plan: RichPlan, route: RichRoute, size: int) -> None:
    """Set the number of a route's customers, and count its vehicle as used if there are any."""
    save_route(plan, route)
    opened = int(size > 0) - int(route.size > 0)
    route.size = size
    if opened:
        plan.totals.used += opened
        plan.vehicles[route.vehicle].used += opened
        plan.totals.first_free = min(plan.totals.first_free, route.number)


@inlined
def link(graph: Graph, plan: RichPlan, route: RichRoute, origin: Visit, target: Visit) -> None:
    save_stop(plan, origin)
    save_stop(plan, target)
    origin.next, target.previous = target.number, origin.number
    vehicle = plan.vehicles[route.vehicle]
    leg = leg_between(graph, vehicle, origin, target)
    origin.leg, origin.travel = leg.length, leg.time
    if graph.rules.varied_stays and not target.is_terminal:
        target.service = stay_at(graph, vehicle, origin, target)


@kernel
def insert(graph: Graph, plan: RichPlan, stop: Visit, after: Visit) -> None:
    """Put a stop that is on no route behind another."""
    route = plan.routes[after.route]
    link(graph, plan, route, stop, plan.stops[after.next])
    link(graph, plan, route, after, stop)
    stop.route = route.number
    resize(plan, route, route.size + (not stop.is_depot))


@kernel
def remove(graph: Graph, plan: RichPlan, stop: Visit) -> None:
    """Take a customer or a reload off its route."""
    route = plan.routes[stop.route]
    save_stop(plan, stop)
    link(graph, plan, route, plan.stops[stop.previous], plan.stops[stop.next])
    stop.route = UNROUTED
    resize(plan, route, route.size - (not stop.is_depot))


@inlined
def choose_window(graph: Graph, stop: Visit, window: int) -> None:
    stop.window = window
    stop.opens, stop.closes = graph.windows[window, 0], graph.windows[window, 1]


@kernel
def spare_reload(plan: RichPlan, depot: int) -> Visit:
    """Return a stop at `depot` that is on no route."""
    totals = plan.totals
    while plan.stops[totals.next_spare].route != UNROUTED:
        is_last = totals.next_spare + 1 == len(plan.stops)
        totals.next_spare = totals.first_spare if is_last else totals.next_spare + 1
    stop = plan.stops[totals.next_spare]
    _stand_in(plan, totals.next_spare, plan.stops[depot])
    return stop


@inlined
def _stand_in(plan: RichPlan, number: int, model: Visit) -> None:
    """Make a stop a copy of a depot's, with the links that it has."""
    stop = plan.stops[number]
    stop.number = number
    save_stop(plan, stop)
    links = stop.next, stop.previous, stop.route
    copy_record(stop, model)
    stop.next, stop.previous, stop.route = links
    stop.number, stop.changed = number, True


@kernel
def set_vehicle(graph: Graph, plan: RichPlan, route: RichRoute, vehicle: int) -> None:
    """Give a route another kind of vehicle, with its start and its end."""
    size, model = route.size, plan.routes[plan.vehicles[vehicle].empty_route]
    is_alike = plan.vehicles[vehicle].style == plan.vehicles[route.vehicle].style
    resize(plan, route, 0)
    route.vehicle = vehicle
    resize(plan, route, size)
    _stand_in(plan, route.start, plan.stops[model.start])
    _stand_in(plan, route.end, plan.stops[model.end])
    start, end = plan.stops[route.start], plan.stops[route.end]
    start.route = end.route = route.number
    link(graph, plan, route, plan.stops[end.previous] if size else start, end)
    stop = start
    while stop.number != end.number:
        link(graph, plan, route, stop, plan.stops[stop.next])
        stop = end if is_alike else plan.stops[stop.next]


@inlined
def open_route(graph: Graph, plan: RichPlan, vehicle: int) -> Visit:
    """Return the start of an empty route with a kind of vehicle."""
    totals = plan.totals
    while plan.routes[totals.first_free].size:
        totals.first_free += 1
    route = plan.routes[totals.first_free]
    while route.size or route.changed:
        route = plan.routes[route.number + 1]
    totals.routes = max(totals.routes, route.number + 1)
    set_vehicle(graph, plan, route, vehicle)
    return plan.stops[route.start]


@kernel
def exchange_tails(graph: Graph, plan: RichPlan, one: Visit, other: Visit) -> None:
    """2-opt*: stops of two routes exchange everything between them and their routes' ends."""
    stop, other_stop = plan.stops[one.next], plan.stops[other.next]
    for _ in range(2):
        last, route, moved = one, plan.routes[one.route], 0
        while not other_stop.is_terminal:
            link(graph, plan, route, last, other_stop)
            other_stop.route, moved = route.number, moved + (not other_stop.is_depot)
            last, other_stop = other_stop, plan.stops[other_stop.next]
        link(graph, plan, route, last, plan.stops[route.end])
        resize(plan, route, route.size + moved)
        resize(plan, plan.routes[other.route], plan.routes[other.route].size - moved)
        one, other, other_stop = other, one, stop


@kernel
def reverse(graph: Graph, plan: RichPlan, before: Visit, after: Visit) -> None:
    """2-opt: drive backwards what lies between two stops of a route."""
    route = plan.routes[before.route]
    save_route(plan, route)
    last, stop = before, plan.stops[after.previous]
    while stop.number != before.number:
        ahead = plan.stops[stop.previous]
        link(graph, plan, route, last, stop)
        last, stop = stop, ahead
    link(graph, plan, route, last, after)
