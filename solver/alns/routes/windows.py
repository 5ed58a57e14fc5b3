"""Choosing one window for each stop that has several."""

from ...compilation.deferred import inlined
from ..problem.graph import Graph
from .editing import choose_window, save_stop
from .plan import RichPlan, RichRoute, Visit


@inlined
def choose_earliest_windows(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    """Give the stops the earliest windows that the route's departure allows.

    That does not lengthen the shift of a route that is on time, and it leaves room at the end.
    """
    stop, vehicle = plan.stops[route.start], plan.vehicles[route.vehicle]
    clock, whole = stop.head.earliest, plan.stops[route.end].head
    shift_matters = vehicle.time_cost > 0 or vehicle.max_shift < whole.earliest - clock
    if shift_matters and not whole.warp:
        clock = max(clock, min(whole.latest, whole.earliest - whole.span))
    while stop.next != route.end:
        clock, stop = clock + stop.travel, plan.stops[stop.next]
        window = stop.first_window
        while window < stop.last_window and graph.windows[window, 1] < clock:
            window += 1
        _change_window(graph, plan, stop, window)
        clock = max(min(clock, stop.closes), stop.opens) + stop.service
        clock = max(clock, plan.stops[stop.next].tail_release if stop.is_depot else 0.0)


@inlined
def choose_latest_windows(graph: Graph, plan: RichPlan, route: RichRoute) -> None:
    """Give the stops the latest windows that the route's end allows, to leave room at the start."""
    stop, vehicle = plan.stops[route.end], plan.vehicles[route.vehicle]
    day = stop.closes - plan.stops[route.start].head.earliest
    shift_matters = vehicle.time_cost > 0 or vehicle.max_shift < day
    clock = stop.head.earliest if shift_matters else stop.closes
    while stop.previous != route.start:
        stop = plan.stops[stop.previous]
        clock, window = clock - stop.travel - stop.service, stop.last_window
        while window > stop.first_window and graph.windows[window, 0] > clock + 1e-7:
            window -= 1
        _change_window(graph, plan, stop, window)
        clock = max(min(clock, stop.closes), stop.opens)


@inlined
def _change_window(graph: Graph, plan: RichPlan, stop: Visit, window: int) -> None:
    if window != stop.window:
        save_stop(plan, stop)
        choose_window(graph, stop, window)
