"""The shapes of the routes that operators propose. `price` prices each of them."""

import math
from typing import NamedTuple

from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from ..problem.summaries import Leg, above, join, read
from ..problem.vehicles import VehicleKind
from ..routes.legs import drive_on, leg_between, leg_from, serving, stay_at
from ..routes.plan import NOWHERE, RichPlan, Visit, value_of, vehicle_of
from .loads import leg_overload, trip_overload
from .price import Head, Middle, Price, alone, head_up_to, price, released_head


@kernel
def price_splice(
    graph: Graph, plan: RichPlan, head: Visit, customer: Visit, tail: Visit, limit: float
) -> Price:
    """Price the route up to `head`, then `customer` unless that is NOWHERE, then from `tail` on."""
    plan.totals.work += 5
    return price(
        graph, plan, plan.routes[head.route], head_up_to(head), alone(customer), tail, limit
    )


@inlined
def price_removal(graph: Graph, plan: RichPlan, stop: Visit) -> Price:
    ahead, behind = plan.stops[stop.previous], plan.stops[stop.next]
    return price_splice(graph, plan, ahead, plan.stops[NOWHERE], behind, math.inf)


@kernel
def price_reload(
    graph: Graph, plan: RichPlan, head: Visit, before: Visit, depot: int, after: Visit, limit: float
) -> Price:
    """Price a reload behind `head`, with a new customer `before` or `after` it, or neither."""
    middle, tail = Middle(before.number, depot, after.number), plan.stops[head.next]
    return price(graph, plan, plan.routes[head.route], head_up_to(head), middle, tail, limit)


@kernel
def price_reversal(
    graph: Graph, plan: RichPlan, before: Visit, after: Visit, limit: float
) -> Price:
    """Price driving backwards between two stops of a trip. The loads are taken as they are."""
    route, vehicle = plan.routes[before.route], vehicle_of(plan, before)
    summary, last, stop = read(before.head), before, plan.stops[after.previous]
    while stop.number != before.number:
        summary = drive_on(graph, vehicle, summary, last, stop, 0.0)
        if stop.turn or route.time_price * summary.warp > value_of(route):
            return Price(math.inf, 0.0)
        last, stop = stop, plan.stops[stop.previous]
    head = Head(before.number, before.number, last.number, summary, 0.0, 0.0)
    return price(graph, plan, route, head, alone(plan.stops[NOWHERE]), after, limit)


class Ride(NamedTuple):
    """A head with a new pickup, whose delivery can go between `head.last` and the stop `ahead`."""

    head: Head
    ahead: int
    leg: Leg  #: from `head.last` to `ahead`
    overload: float  #: of the trip without the request


@inlined
def start_ride(
    graph: Graph, plan: RichPlan, vehicle: VehicleKind, kept: Visit, pickup: Visit
) -> Ride:
    """Put a pickup behind the stop `kept`."""
    ahead, summary = plan.stops[kept.next], read(kept.head)
    if graph.rules.releases:
        release = max(max(pickup.release, plan.stops[pickup.partner].release), ahead.tail_release)
        summary = released_head(graph, plan, kept, release)
    summary = drive_on(graph, vehicle, summary, kept, pickup, 0.0)
    overload = trip_overload(plan, vehicle, kept, plan.stops[NOWHERE], ahead)
    added = above(leg_overload(plan, vehicle, kept, pickup), overload)
    head = Head(
        kept.number, pickup.number, pickup.number, summary, added, summary.earliest - pickup.service
    )
    return Ride(head, ahead.number, leg_between(graph, vehicle, pickup, ahead), overload)


@inlined
def ride_on(graph: Graph, plan: RichPlan, vehicle: VehicleKind, ride: Ride, pickup: Visit) -> Ride:
    """Serve the next stop with the load of `pickup` still on board."""
    head, stop = ride.head, plan.stops[ride.ahead]
    duration = stay_at(graph, vehicle, plan.stops[head.last], stop)
    summary = join(head.summary, ride.leg, serving(stop, duration, 0.0))
    added = max(head.overload, leg_overload(plan, vehicle, stop, pickup) - ride.overload)
    starts = head.starts + (summary.earliest - stop.head.earliest)
    head = Head(head.kept, head.pickup, stop.number, summary, added, starts)
    return Ride(head, stop.next, leg_from(graph, stop), ride.overload)
