"""Adding up a `Tally` along a route.

Each stop keeps the tally of its route up to it. That of NOWHERE serves for proposed routes.
"""

from ...compilation.copying import copy_record
from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from ..problem.holds import ANY_TRIP, ANY_VEHICLE
from ..problem.summaries import above
from ..problem.vehicles import Tally, VehicleKind
from ..routes.legs import leg_between, stay_at
from ..routes.plan import NOWHERE, RichPlan, RichRoute, Visit
from .paths import Path


@inlined
def _add_leg(
    graph: Graph, plan: RichPlan, vehicle: VehicleKind, tally: Tally, origin: Visit, stop: Visit
) -> None:
    """Add the leg from `origin` to `stop`, and what the vehicle does there."""
    leg, row = leg_between(graph, vehicle, origin, stop), vehicle.row + origin.node
    driven = graph.distances[row, stop.node] if len(graph.distances) else leg.length
    tally.distance += driven
    tally.driving += leg.time
    tally.charges += vehicle.distance_charge * driven + vehicle.driving_charge * leg.time
    if vehicle.leg_charge:
        tally.charges += vehicle.leg_charge * graph.leg_costs[row, stop.node]
    if stop.is_terminal:
        return
    tally.charges += vehicle.task_cost * stay_at(graph, vehicle, origin, stop)
    if stop.is_depot:
        tally.trip, tally.depot = tally.trip + 1, _depot_row(graph, stop)
        return
    load = plan.loads[stop.number, 0]
    tally.carried += graph.load_units[0] * (load.delivery + above(load.pickup, 0.0))
    if stop.planned != ANY_VEHICLE and stop.planned != vehicle.number:
        tally.charges += plan.totals.move_cost
    is_on_its_trip = stop.held_trip == ANY_TRIP or stop.held_trip == tally.trip
    tally.misplaced += not (is_on_its_trip and graph.may_load[tally.depot, stop.node])


@inlined
def _add_stretch(tally: Tally, first: Tally, last: Tally) -> None:
    """Add what lies between two stops of a route, given their own tallies."""
    tally.distance += last.distance - first.distance
    tally.driving += last.driving - first.driving
    tally.charges += last.charges - first.charges
    tally.carried += last.carried - first.carried
    tally.misplaced += last.misplaced - first.misplaced


@inlined
def _depot_row(graph: Graph, depot: Visit) -> int:
    return max(depot.node - graph.rules.customers, 0)


@kernel
def tally_path(graph: Graph, plan: RichPlan, route: RichRoute, path: Path, keeps: bool) -> Tally:
    """Return the tally of a path. If it is the route itself, each stop `keeps` its own."""
    stops, tallies, vehicle = plan.stops, plan.tallies, plan.vehicles[route.vehicle]
    origin, tail = stops[path.kept], stops[path.tail]
    if origin.is_terminal:
        tallies[origin.number].depot = _depot_row(graph, origin)
    copy_record(tallies[NOWHERE], tallies[origin.number])
    tally, position = tallies[NOWHERE], origin.position
    while True:
        position += 1
        is_in_tail = position > path.last
        stop = tail if is_in_tail else stops[plan.path[position]]
        stop = stops[route.end] if stop.is_terminal else stop
        _add_leg(graph, plan, vehicle, tally, origin, stop)
        own = tallies[stop.number]
        if keeps:
            copy_record(tallies[stop.number], tally)
        elif is_in_tail:
            is_as_before = own.trip == tally.trip and own.depot == tally.depot
            if is_as_before and stop.route == route.number:
                _add_stretch(tally, own, tallies[route.end])
                return tally
        if stop.is_terminal:
            return tally
        origin, tail = stop, stops[tail.next] if is_in_tail else tail
