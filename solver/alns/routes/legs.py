"""The legs between stops, as a kind of vehicle drives them."""

from ...compilation.deferred import inlined, kernel
from ...kernels.problem import measure
from ..problem.graph import Graph
from ..problem.summaries import Leg, Summary, above, join, standing_still, stay
from ..problem.vehicles import VehicleKind
from .plan import Visit


@inlined
def length(graph: Graph, vehicle: VehicleKind, origin: Visit, target: Visit) -> float:
    """Return the length of the leg from one stop to another."""
    if len(graph.lengths):
        return graph.lengths[origin.node, target.node]
    return _computed(graph, vehicle.row, origin, target)


@inlined
def length_into(graph: Graph, vehicle: VehicleKind, target: Visit, origin: Visit) -> float:
    """Return `length(origin, target)`, faster in a loop over the origins."""
    if len(graph.lengths):
        return graph.transposed[target.node, origin.node]
    return _computed(graph, vehicle.row, origin, target)


@inlined
def distance(graph: Graph, one: Visit, other: Visit) -> float:
    """Return how far apart two stops are, whichever vehicle serves them."""
    if len(graph.lengths):
        return graph.lengths[one.node, other.node]
    return _computed(graph, 0, one, other)


@inlined
def detour(graph: Graph, vehicle: VehicleKind, head: Visit, stop: Visit, tail: Visit) -> float:
    """Return the length that `stop` adds between two consecutive stops."""
    return length_into(graph, vehicle, stop, head) + length(graph, vehicle, stop, tail) - head.leg


@kernel
def _computed(graph: Graph, row: int, origin: Visit, target: Visit) -> float:
    """Return a length that depends on the vehicle's profile, or that no table holds."""
    if len(graph.profiled_lengths):
        return graph.profiled_lengths[row + origin.node, target.node]
    rules = graph.rules
    if origin.node == target.node or target.node == rules.open_end:
        return 0.0
    if rules.deliveries_first and (
        origin.is_depot if target.is_backhaul else origin.is_backhaul and not target.is_depot
    ):
        return rules.ban
    if origin.node == rules.open_end:
        return 0.0
    dx, dy, dz = origin.x - target.x, origin.y - target.y, origin.z - target.z
    return measure(rules.metric, rules.rounding, dx, dy, dz)


@inlined
def _travel_time(
    graph: Graph, vehicle: VehicleKind, origin: Visit, target: Visit, long: float
) -> float:
    """Return the time of a leg that is so `long`."""
    if len(graph.durations):
        return graph.durations[vehicle.row + origin.node, target.node] * vehicle.slowness
    return long * vehicle.pace


@inlined
def times_via(
    graph: Graph,
    vehicle: VehicleKind,
    head: Visit,
    stop: Visit,
    tail: Visit,
    inward: float,
    outward: float,
) -> tuple[float, float]:
    """Return the times of the legs into and out of `stop`, given their lengths."""
    return _travel_time(graph, vehicle, head, stop, inward), _travel_time(
        graph, vehicle, stop, tail, outward
    )


@inlined
def _leg(graph: Graph, vehicle: VehicleKind, origin: Visit, target: Visit, long: float) -> Leg:
    time = _travel_time(graph, vehicle, origin, target, long)
    return Leg(long, time, 1.0 if long >= graph.rules.ban else 0.0)


@inlined
def leg_between(graph: Graph, vehicle: VehicleKind, origin: Visit, target: Visit) -> Leg:
    return _leg(graph, vehicle, origin, target, length(graph, vehicle, origin, target))


@inlined
def leg_into(graph: Graph, vehicle: VehicleKind, target: Visit, origin: Visit) -> Leg:
    return _leg(graph, vehicle, origin, target, length_into(graph, vehicle, target, origin))


@inlined
def leg_from(graph: Graph, stop: Visit) -> Leg:
    """Return the leg from a stop to the next one on its route."""
    return Leg(stop.leg, stop.travel, 1.0 if stop.leg >= graph.rules.ban else 0.0)


@inlined
def stay_at(graph: Graph, vehicle: VehicleKind, origin: Visit, stop: Visit) -> float:
    """Return the time that a vehicle spends at a customer or a reload if it comes from `origin`."""
    if not graph.rules.varied_stays:
        return stop.service
    setup = 0.0 if origin.place == stop.place else graph.setups[vehicle.stay_row, stop.node]
    return setup + graph.services[vehicle.stay_row, stop.node]


@inlined
def serving(stop: Visit, duration: float, release: float) -> Summary:
    """Return the summary of one stop, which the vehicle does not leave before `release`."""
    return stay(0.0 if stop.is_depot else 1.0, duration, stop.opens, stop.closes, release)


@inlined
def departing(start: Visit, release: float) -> Summary:
    """Return the summary of a start. Unlike a reload, it cannot wait once its depot has closed."""
    ready = start.opens if start.opens > release else release
    late = above(ready, start.closes)
    return standing_still(0.0, 0.0, ready - late, start.closes, late)


@inlined
def drive_on(
    graph: Graph, vehicle: VehicleKind, route: Summary, last: Visit, stop: Visit, release: float
) -> Summary:
    """Return the summary of a `route` that ends at `last`, once it has also served `stop`."""
    there = serving(stop, stay_at(graph, vehicle, last, stop), release)
    return join(route, leg_into(graph, vehicle, stop, last), there)
