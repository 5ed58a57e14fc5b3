"""The cheapest place for a request in one route.

Each search fills in `found` and lowers its cost, if there is a place that adds less to the route's
value. A place is overlooked with the chance `blink`.
"""

from ...compilation.arrays import Int32, Record, UInt32
from ...compilation.deferred import inlined, kernel
from ...kernels.chance import Rng, uniform
from ..pricing import screens
from ..pricing.price import alone, head_up_to, increase, price
from ..pricing.proposals import price_reload, ride_on, start_ride
from ..problem.graph import Graph
from ..routes.legs import detour, length, length_into, times_via
from ..routes.permissions import (
    is_free_to_go_anywhere,
    may_cut_after,
    may_go_before,
    may_reload_beside,
    may_ride_past,
    stretch_in_turn,
)
from ..routes.plan import NO_RELOAD, NOWHERE, RichPlan, RichRoute, Visit, value_of

#: A delivery is tried at most this many stops behind its pickup, or long routes would cost n².
_LONGEST_RIDE = 200
#: In a route of more stops than the first number, only a stretch of the second is tried.
_LONG_ROUTE, _STRETCH = 500, 40


class Insertion(Record):
    cost: float
    route: UInt32
    after: UInt32  # the stop to go behind
    window: UInt32
    second_after: UInt32  # these two are for a delivery
    second_window: UInt32
    reload: Int32  # the depot of a new reload beside the customer, or NO_RELOAD
    reloads_first: bool


@inlined
def place_customer(
    graph: Graph,
    plan: RichPlan,
    rng: Rng,
    blink: float,
    own: Visit,
    route: RichRoute,
    found: Insertion,
) -> None:
    vehicle, limit = plan.vehicles[route.vehicle], found.cost
    least = screens.least_added(graph, plan, own, route)
    rate, floor = vehicle.length_cost, least - screens.shortcut_gain(plan, route)
    if least >= limit and not plan.totals.shortcuts:
        return
    first, places = _stretch(graph, plan, own, route)
    tail = plan.stops[first]
    has_deadlines, is_cumulative = graph.rules.deadlines, graph.rules.cumulative
    plan.totals.work += places + 5
    for _ in range(places):
        head, tail = tail, plan.stops[tail.next]
        if has_deadlines and floor + screens.penalty_after(route, head, own) > limit:
            break
        if has_deadlines and floor + screens.penalty_before(route, own, tail) > limit:
            continue
        inward, outward = length_into(graph, vehicle, own, head), length(graph, vehicle, own, tail)
        bound = least + rate * (inward + outward - head.leg)
        if bound < limit and (has_deadlines or is_cumulative):
            times = times_via(graph, vehicle, head, own, tail, inward, outward)
            bound += screens.least_time_cost(
                graph, plan, route, head.head.earliest, own, tail, times
            )
        if bound >= limit:
            continue
        cost = increase(route, price(graph, plan, route, head_up_to(head), alone(own), tail, limit))
        if cost < limit and uniform(rng) >= blink:
            limit = found.cost = cost
            found.after, found.window, found.reload = head.number, own.window, NO_RELOAD


@kernel
def place_with_reload(
    graph: Graph, plan: RichPlan, own: Visit, route: RichRoute, found: Insertion
) -> None:
    """Try the customer as the first of a new trip, and as the last before one."""
    vehicle, nowhere = plan.vehicles[route.vehicle], plan.stops[NOWHERE]
    least = route.cost - value_of(route) - screens.shortcut_gain(plan, route)
    first, places = _stretch(graph, plan, own, route)
    tail = plan.stops[first]
    for _ in range(places):
        head, tail = tail, plan.stops[tail.next]
        if not may_cut_after(head) or least + screens.penalty_before(route, own, tail) > found.cost:
            continue
        for option in range(2 * vehicle.first_reload, 2 * vehicle.last_reload):
            depot, reloads_first = plan.stops[plan.reload_depots[option // 2]], option % 2 == 1
            one, other = (depot, own) if reloads_first else (own, depot)
            if not may_reload_beside(graph, head if reloads_first else tail):
                continue
            longer = length_into(graph, vehicle, one, head) + length(graph, vehicle, one, other)
            longer += length(graph, vehicle, other, tail) - head.leg
            plan.totals.work += 2
            if least + vehicle.length_cost * longer >= found.cost:
                continue
            plan.totals.work += 8
            if least + screens.penalty_beside_reload(route, head, own, tail) > found.cost:
                continue
            before, after = (nowhere, own) if reloads_first else (own, nowhere)
            proposed = price_reload(graph, plan, head, before, depot.node, after, found.cost)
            cost = increase(route, proposed)
            if cost < found.cost:
                found.cost, found.after, found.window = cost, head.number, own.window
                found.reload, found.reloads_first = depot.node, reloads_first


@kernel
def place_pair(
    graph: Graph,
    plan: RichPlan,
    rng: Rng,
    blink: float,
    own: Visit,
    route: RichRoute,
    found: Insertion,
) -> None:
    """Try the pickup `own` at each place, and its delivery at each place from there on."""
    vehicle, delivery, limit = plan.vehicles[route.vehicle], plan.stops[own.partner], found.cost
    least = -screens.avoidable_penalty(route) - screens.shortcut_gain(plan, route)
    rate = vehicle.length_cost
    first, places = _stretch(graph, plan, own, route)
    tail = plan.stops[first]
    steps = places + 5
    for _ in range(places):
        head, tail = tail, plan.stops[tail.next]
        if least + screens.penalty_after(route, head, own) > limit:
            break
        if least + screens.penalty_before(route, own, tail) > limit:
            continue
        longer = detour(graph, vehicle, head, own, tail)
        if least + rate * longer >= limit and not plan.totals.shortcuts:
            continue
        ride = start_ride(graph, plan, vehicle, head, own)
        for _ in range(_LONGEST_RIDE):
            steps, ahead = steps + 2, plan.stops[ride.ahead]
            floor = least + screens.ride_load_penalty(route, ride)
            if floor + screens.penalty_of_delivery(route, ride, delivery) > limit:
                break
            may_pay = screens.delivery_may_pay(graph, plan, route, ride, delivery, floor, limit)
            if may_pay and may_go_before(plan, delivery, ahead):
                proposed = price(graph, plan, route, ride.head, alone(delivery), ahead, limit)
                cost = increase(route, proposed)
                if cost < limit and uniform(rng) >= blink:
                    limit = found.cost = cost
                    found.after, found.window, found.reload = head.number, own.window, NO_RELOAD
                    found.second_after, found.second_window = ride.head.last, delivery.window
            if not may_ride_past(delivery, ahead):
                break
            if floor + screens.penalty_of_riding_on(plan, route, ride, ahead) > limit:
                break
            ride = ride_on(graph, plan, vehicle, ride, own)
    plan.totals.work += steps


@inlined
def _stretch(graph: Graph, plan: RichPlan, own: Visit, route: RichRoute) -> tuple[int, int]:
    """Return the first stop to try `own` behind, and the number of places."""
    first, last = route.start, route.end
    if not is_free_to_go_anywhere(own):
        first, last = stretch_in_turn(plan, own, route)
    elif plan.stops[last].position > _LONG_ROUTE and not graph.rules.waits:
        first, last = _stretch_nearby(graph, plan, own, route)
    return first, plan.stops[last].position - plan.stops[first].position


@kernel
def _stretch_nearby(graph: Graph, plan: RichPlan, own: Visit, route: RichRoute) -> tuple[int, int]:
    """Return the ends of a stretch around the route's nearest stop, or else before its end."""
    stops = plan.stops
    first = last = stops[route.end]
    for rank in range(graph.neighbours.shape[1]):
        if stops[graph.neighbours[own.number, rank]].route == route.number:
            first = last = stops[graph.neighbours[own.number, rank]]
            break
    for _ in range(_STRETCH // 2):
        first = first if first.number == route.start else stops[first.previous]
        last = last if last.number == route.end else stops[last.next]
    return first.number, last.number
