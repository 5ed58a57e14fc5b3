"""Cheap estimates from below of what a change adds to the routes' values.

Operators use them to skip the proposals that cannot pay. A rule that they do not mention only makes
them skip less, so a new rule needs no screen unless a new stop can make a route better by it.
"""

import math

from ...compilation.deferred import inlined
from ..problem.graph import Graph
from ..problem.summaries import above
from ..problem.vehicles import VehicleKind
from ..routes.legs import detour, leg_between, length, length_into, times_via
from ..routes.plan import NOWHERE, RichPlan, RichRoute, Visit, value_of, vehicle_of
from .loads import least_overload, route_overload, trip_overload
from .price import delay_from
from .proposals import Ride

#: A time this short may be a rounding error.
_ROUNDING = 1e-7


@inlined
def shortcut_gain(plan: RichPlan, route: RichRoute) -> float:
    """Return the most by which a detour can be cheaper than the direct way, with no penalty."""
    return route.cost + route.starts if plan.totals.shortcuts else 0.0


@inlined
def avoidable_penalty(route: RichRoute) -> float:
    """Return the penalties that the screens take for avoidable: all but those for overload."""
    return route.time_price * route.overtime + route.unevenness


@inlined
def least_added(graph: Graph, plan: RichPlan, customer: Visit, route: RichRoute) -> float:
    """Return the least that a customer adds to the value of a route, apart from its detour."""
    start, end = plan.stops[route.start], plan.stops[route.end]
    vehicle, least = plan.vehicles[route.vehicle], -avoidable_penalty(route)
    if not route.size:
        return vehicle.fixed_cost + vehicle.length_cost * start.leg
    if plan.totals.shortcuts:
        beyond_length = route.cost - vehicle.fixed_cost - vehicle.length_cost * end.head.length
        least -= min(beyond_length, _most_saved_beyond_length(graph, vehicle))
    if end.trip > 1:
        return least
    overload = least_overload(plan, vehicle, start, customer, end)
    return least + route.load_price * above(overload, route.overload)


@inlined
def _most_saved_beyond_length(graph: Graph, vehicle: VehicleKind) -> float:
    """Of the task cost, a further stop can save only a setup."""
    charges = vehicle.distance_charge + vehicle.driving_charge + vehicle.leg_charge
    return (
        math.inf if vehicle.time_cost or charges else vehicle.task_cost * graph.rules.longest_setup
    )


@inlined
def penalty_after(route: RichRoute, head: Visit, stop: Visit) -> float:
    """Return the least penalty for serving `stop` after `head`, or after any later stop."""
    return route.time_price * (head.head.earliest - stop.closes)


@inlined
def penalty_before(route: RichRoute, stop: Visit, tail: Visit) -> float:
    """Return the least penalty for serving `stop` before `tail`."""
    return route.time_price * (stop.opens + stop.least_stay - tail.tail.latest)


@inlined
def penalty_beside_reload(route: RichRoute, head: Visit, stop: Visit, tail: Visit) -> float:
    """Like `penalty_after`, but a reload spares `head` the wait for the goods of `tail`."""
    spared = above(tail.tail_release, head.head_release)
    return route.time_price * (head.head.earliest - spared - stop.closes)


@inlined
def least_time_cost(
    graph: Graph,
    plan: RichPlan,
    route: RichRoute,
    leaves: float,
    stop: Visit,
    tail: Visit,
    times: tuple[float, float],
) -> float:
    """Return the least that `stop` before `tail` adds in lateness, or in later starts.

    The vehicle `leaves` the stop before it then, and `times` are those of its two legs.
    """
    arrival = leaves + times[0]
    late = above(arrival, stop.closes)
    start = arrival - late if arrival > stop.opens else stop.opens
    arrival = start + stop.least_stay + times[1]
    if graph.rules.cumulative:
        return start + delay_from(graph, plan, tail, arrival)
    return route.time_price * above(late + above(arrival, tail.tail.latest), _ROUNDING)


@inlined
def ride_load_penalty(route: RichRoute, ride: Ride) -> float:
    return route.load_price * ride.head.overload


@inlined
def penalty_of_delivery(route: RichRoute, ride: Ride, delivery: Visit) -> float:
    """Return the least time penalty for ending a ride here, or anywhere later."""
    so_far = ride.head.summary
    return route.time_price * (so_far.warp + above(so_far.earliest, delivery.closes))


@inlined
def penalty_of_riding_on(plan: RichPlan, route: RichRoute, ride: Ride, ahead: Visit) -> float:
    """Return the least time penalty for ending a ride anywhere after the stop `ahead`."""
    if plan.totals.shortcuts:
        return -math.inf
    return route.time_price * (ride.head.summary.earliest + ride.leg.time - ahead.tail.latest)


@inlined
def delivery_may_pay(
    graph: Graph,
    plan: RichPlan,
    route: RichRoute,
    ride: Ride,
    delivery: Visit,
    floor: float,
    limit: float,
) -> bool:
    """Screen ending a ride here. Apart from its length and its times, it adds at least `floor`."""
    stops, vehicle, so_far = plan.stops, plan.vehicles[route.vehicle], ride.head.summary
    here, ahead = stops[ride.head.last], stops[ride.ahead]
    if floor + penalty_before(route, delivery, ahead) > limit:
        return False
    inward, outward = (
        length_into(graph, vehicle, delivery, here),
        length(graph, vehicle, delivery, ahead),
    )
    longer = so_far.length + inward + outward + ahead.tail.length - stops[route.end].head.length
    bound = floor + vehicle.length_cost * longer
    if bound < limit and not graph.rules.cumulative:
        times = times_via(graph, vehicle, here, delivery, ahead, inward, outward)
        bound += least_time_cost(graph, plan, route, so_far.earliest, delivery, ahead, times)
    return bound < limit


@inlined
def _load_change(plan: RichPlan, head: Visit, middle: Visit, tail: Visit) -> float:
    route = plan.routes[head.route]
    overload = route_overload(plan, plan.vehicles[route.vehicle], head, middle, tail)
    return route.load_price * (overload - route.overload)


@inlined
def relocation_may_pay(
    graph: Graph, plan: RichPlan, own: Visit, head: Visit, tail: Visit, leaving: float, limit: float
) -> bool:
    """Screen putting `own` between two stops. Its own route changes in value by `leaving`."""
    route, vehicle = plan.routes[head.route], vehicle_of(plan, head)
    bound = leaving + vehicle.rate * detour(graph, vehicle, head, own, tail) - route.unevenness
    if bound >= limit:
        return False
    late = max(max(penalty_after(route, head, own), penalty_before(route, own, tail)), 0.0)
    return bound + (_load_change(plan, head, own, tail) + late) < limit


@inlined
def swap_may_pay(graph: Graph, plan: RichPlan, own: Visit, other: Visit, limit: float) -> bool:
    stops, vehicle, other_vehicle = plan.stops, vehicle_of(plan, own), vehicle_of(plan, other)
    ahead, behind = stops[own.previous], stops[own.next]
    before, after = stops[other.previous], stops[other.next]
    here = length(graph, vehicle, ahead, other) + length_into(graph, vehicle, behind, other)
    there = length_into(graph, other_vehicle, own, before)
    there += length(graph, other_vehicle, own, after)
    bound = vehicle.rate * (here - ahead.leg - own.leg)
    bound += other_vehicle.rate * (there - before.leg - other.leg)
    route, other_route = plan.routes[own.route], plan.routes[other.route]
    bound -= avoidable_penalty(route) + avoidable_penalty(other_route)
    if bound >= limit and not route.overload + other_route.overload:
        return False
    bound += _load_change(plan, ahead, other, behind) + _load_change(plan, before, own, after)
    return bound < limit


@inlined
def tail_exchange_may_pay(
    graph: Graph, plan: RichPlan, one: Visit, other: Visit, limit: float
) -> bool:
    stops, route, other_route = plan.stops, plan.routes[one.route], plan.routes[other.route]
    tail, other_tail, nowhere = stops[one.next], stops[other.next], stops[NOWHERE]
    leg = length(graph, vehicle_of(plan, one), one, other_tail)
    other_leg = length_into(graph, vehicle_of(plan, other), tail, other)
    bound = _tail_cost(plan, one, other_tail, leg) + _tail_cost(plan, other, tail, other_leg)
    if bound >= limit:
        return False
    bound += route.time_price * max(one.head.earliest - other_tail.tail.latest, 0.0)
    bound += other_route.time_price * max(other.head.earliest - tail.tail.latest, 0.0)
    bound += route.load_price * route.overload + other_route.load_price * other_route.overload
    bound += _load_change(plan, one, nowhere, other_tail) + _load_change(plan, other, nowhere, tail)
    return bound < limit


@inlined
def _tail_cost(plan: RichPlan, head: Visit, tail: Visit, leg: float) -> float:
    """Return about what `tail` adds to the value of the route of `head` if it breaks no rule."""
    route = plan.routes[head.route]
    if not head.head.customers + tail.tail.customers:
        return -value_of(route)
    longer = leg + tail.tail.length - head.leg - plan.stops[head.next].tail.length
    return plan.vehicles[route.vehicle].rate * longer + route.cost - value_of(route)


@inlined
def reversal_may_pay(
    graph: Graph, plan: RichPlan, before: Visit, after: Visit, limit: float
) -> bool:
    vehicle = vehicle_of(plan, before)
    first, last = plan.stops[before.next], plan.stops[after.previous]
    longer = length(graph, vehicle, before, last) + length(graph, vehicle, first, after)
    longer -= before.leg + last.leg
    return vehicle.rate * longer - avoidable_penalty(plan.routes[before.route]) < limit


@inlined
def least_value_with(graph: Graph, plan: RichPlan, vehicle: VehicleKind, route: RichRoute) -> float:
    """Return about the least value that a route has if another kind of vehicle drives it."""
    stops, model = plan.stops, plan.routes[vehicle.empty_route]
    start, end = stops[model.start], stops[model.end]
    first, last = stops[stops[route.start].next], stops[stops[route.end].previous]
    whole = length(graph, vehicle, start, first) + (last.head.length - first.head.length)
    whole += length(graph, vehicle, last, end)
    busy = last.head.span - first.head.span
    bound = vehicle.fixed_cost + vehicle.length_cost * whole + vehicle.time_cost * busy
    return bound + route.load_price * trip_overload(plan, vehicle, start, stops[NOWHERE], first)


@inlined
def fits_in_time(graph: Graph, plan: RichPlan, head: Visit, tail: Visit) -> bool:
    """Say whether the route of `head` reaches `tail` in time for all its windows."""
    leg = leg_between(graph, vehicle_of(plan, head), head, tail)
    return head.head.earliest + leg.time <= tail.tail.latest


@inlined
def tail_exchange_overload(plan: RichPlan, one: Visit, other: Visit) -> float:
    """Return the overload of two routes after they exchange what follows these stops."""
    stops, nowhere = plan.stops, plan.stops[NOWHERE]
    overload = route_overload(plan, vehicle_of(plan, one), one, nowhere, stops[other.next])
    return overload + route_overload(plan, vehicle_of(plan, other), other, nowhere, stops[one.next])
