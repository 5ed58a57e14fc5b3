"""An iteration's changes to the routes: what they are worth, and keeping or undoing them."""

from ...compilation.copying import copy_record
from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from ..routes.editing import changed_route, resize
from ..routes.plan import RichPlan, is_violating, value_of
from .refreshing import refresh_route


@kernel
def refresh_changed(graph: Graph, plan: RichPlan) -> None:
    for index in range(plan.totals.saved_routes):
        refresh_route(graph, plan, changed_route(plan, index))


@inlined
def value_change(plan: RichPlan) -> float:
    """Return what the routes' values have gained since `keep`."""
    change = 0.0
    for index in range(plan.totals.saved_routes):
        was, route = plan.saved_routes[index], changed_route(plan, index)
        change += value_of(route) - value_of(was) + (route.starts - was.starts)
    return change


@kernel
def keep(plan: RichPlan) -> None:
    """Make the plan as it stands the one that `undo` returns to."""
    totals = plan.totals
    for index in range(totals.saved_stops):
        plan.stops[plan.saved_stops[index].number].changed = False
    for index in range(totals.saved_routes):
        was, route = plan.saved_routes[index], changed_route(plan, index)
        totals.cost += (route.cost - was.cost) + (route.starts - was.starts)
        totals.violating += int(is_violating(route)) - int(is_violating(was))
        route.changed = False
    totals.saved_stops = totals.saved_routes = 0


@kernel
def undo(graph: Graph, plan: RichPlan) -> None:
    """Take back every change since `keep`."""
    totals = plan.totals
    for index in range(totals.saved_stops):
        copy_record(plan.stops[plan.saved_stops[index].number], plan.saved_stops[index])
    for index in range(totals.saved_routes):
        was, route = plan.saved_routes[index], changed_route(plan, index)
        resize(plan, route, 0)
        route.vehicle = was.vehicle
        resize(plan, route, was.size)
        if was.size:
            refresh_route(graph, plan, route)
        copy_record(plan.routes[was.number], was)
    totals.saved_stops = totals.saved_routes = 0
