"""The cheapest place for a request in one route.

Each search fills in `found` and lowers its cost, if there is a place that adds less to the route's
value. A place is overlooked with the chance `blink`.
"""

import numpy as np

from ..compilation.deferred import Array, Records, inlined, kernel
from ..kernels.chance import uniform
from .network import Network, distance, distance_into, leg_between, leg_of
from .plan import NO_RELOAD, NOWHERE, Plan
from .pricing import (
    estimate_reload,
    head_for,
    leg_from,
    route_overload,
    start_of,
    trip_overload,
    value_as,
    value_of,
    visit,
)
from .summaries import above, join, read

INSERTION = np.dtype(
    [
        ("cost", "f8"),
        ("route", "u4"),
        ("after", "u4"),  # the stop to go behind
        ("window", "u4"),
        ("second_after", "u4"),  # these two are for a delivery
        ("second_window", "u4"),
        ("reload", "i4"),  # the depot of a new reload beside the customer, or NO_RELOAD
        ("reloads_first", "?"),
    ],
    align=True,
)
#: A delivery is tried at most this many stops behind its pickup, or long routes would cost n².
_LONGEST_RIDE = 200
#: In a route of more stops than the first number, only a stretch of the second is tried.
_LONG_ROUTE, _STRETCH = 500, 40


@inlined
def place_customer(
    network: Network,
    plan: Plan,
    rng: Array,
    blink: float,
    own: Records,
    route: Records,
    found: Records,
) -> None:
    vehicle, value, limit = plan.vehicles[route.vehicle], value_of(route), found.cost
    least = _least_added(network, plan, own, route)
    rate, time_price, floor = vehicle.distance_cost, route.time_price, least - _gain(network, route)
    if least >= limit and not network.rules.shortcuts:
        return
    first, places = _stretch(network, plan, own, route)
    tail = plan.stops[first]
    plan.totals.work += places + 5
    for _ in range(places):
        head, tail = tail, plan.stops[tail.next]
        if floor + time_price * (head.head.earliest - own.closes) > limit:
            break
        if floor + time_price * (own.opens + own.service - tail.tail.latest) > limit:
            continue
        inward, outward = distance_into(network, own, head), distance(network, own, tail)
        detour = inward + outward - head.leg
        if least + rate * detour >= limit:
            continue
        leg_in, leg_out = leg_of(network, head, own, inward), leg_of(network, own, tail, outward)
        cost = 0.0
        if network.rules.cumulative:
            start = max(head.head.earliest + leg_in.time, own.opens)
            cost = start + _delay(network, plan, tail, start + own.service + leg_out.time)
            if least + cost >= limit:
                continue
        summary = head_for(network, plan, head, max(own.release, tail.tail_release))
        summary = join(join(summary, leg_in, visit(own, 0.0)), leg_out, read(tail.tail))
        overload = route_overload(plan, vehicle, head, own, tail)
        cost += value_as(route, vehicle, summary, overload) - value
        if cost < limit and uniform(rng) >= blink:
            limit = found.cost = cost
            found.after, found.window, found.reload = head.number, own.window, NO_RELOAD


@inlined
def _gain(network: Network, route: Records) -> float:
    """Return the most by which a detour can be cheaper than the direct way, with no penalty."""
    return route.cost + route.starts if network.rules.shortcuts else 0.0


@inlined
def _least_added(network: Network, plan: Plan, own: Records, route: Records) -> float:
    """Return the least that `own` adds to the value of a route, apart from its detour."""
    start, end = plan.stops[route.start], plan.stops[route.end]
    vehicle, least = plan.vehicles[route.vehicle], -route.time_price * route.overtime
    if not route.size:
        return vehicle.fixed_cost + vehicle.distance_cost * start.leg
    if network.rules.shortcuts:
        least -= route.cost - vehicle.fixed_cost - vehicle.distance_cost * end.head.distance
    if end.trip > 1:
        return least
    overload = 0.0
    for dimension in range(plan.loads.shape[1]):
        load = plan.loads[own.number, dimension]
        leaving = plan.loads[start.next, dimension].tail_delivery + load.delivery
        returning = plan.loads[end.previous, dimension].head_pickup + load.pickup
        overload += above(max(leaving, returning), vehicle.capacities[dimension])
    return least + route.load_price * above(overload, route.overload)


@kernel
def place_with_reload(
    network: Network, plan: Plan, own: Records, route: Records, found: Records
) -> None:
    """Try the customer as the first of a new trip, and as the last before one."""
    vehicle, nowhere = plan.vehicles[route.vehicle], plan.stops[NOWHERE]
    value, least = value_of(route), route.cost - value_of(route) - _gain(network, route)
    first, places = _stretch(network, plan, own, route)
    tail = plan.stops[first]
    for _ in range(places):
        head, tail = tail, plan.stops[tail.next]
        late = own.opens + own.service - tail.tail.latest
        if head.riding or least + route.time_price * late > found.cost:
            continue
        for option in range(2 * vehicle.first_reload, 2 * vehicle.last_reload):
            depot, reloads_first = plan.stops[plan.reload_depots[option // 2]], option % 2 == 1
            one, other = (depot, own) if reloads_first else (own, depot)
            if head.is_depot if reloads_first else tail.is_depot:
                continue
            detour = distance_into(network, one, head) + distance(network, one, other)
            detour += distance(network, other, tail) - head.leg
            plan.totals.work += 2
            if least + vehicle.distance_cost * detour >= found.cost:
                continue
            before, after = (nowhere, own) if reloads_first else (own, nowhere)
            cost, arrival = estimate_reload(network, plan, head, before, depot, after)
            cost -= value
            if network.rules.cumulative:
                cost += _delay(network, plan, tail, arrival) + (
                    arrival - leg_between(network, own, tail).time - own.service
                    if reloads_first
                    else max(head.head.earliest + leg_between(network, head, own).time, own.opens)
                )
            if cost < found.cost:
                found.cost, found.after, found.window = cost, head.number, own.window
                found.reload, found.reloads_first = depot.node, reloads_first


@kernel
def place_pair(
    network: Network,
    plan: Plan,
    rng: Array,
    blink: float,
    own: Records,
    route: Records,
    found: Records,
) -> None:
    stops, rules, drop = plan.stops, network.rules, plan.stops[own.partner]
    vehicle, value, limit = plan.vehicles[route.vehicle], value_of(route), found.cost
    least = -route.time_price * route.overtime - _gain(network, route)
    rate, time_price = vehicle.distance_cost, route.time_price
    first, places = _stretch(network, plan, own, route)
    tail = plan.stops[first]
    steps = places + 5
    for _ in range(places):
        head, tail = tail, stops[tail.next]
        if least + time_price * (head.head.earliest - own.closes) > limit:
            break
        if least + time_price * (own.opens + own.service - tail.tail.latest) > limit:
            continue
        inward = distance_into(network, own, head)
        detour = inward + distance(network, own, tail) - head.leg
        if least + rate * detour >= limit and not rules.shortcuts:
            continue
        # Drive on with the load, and try the delivery between `here` and `ahead` each time.
        release = max(max(own.release, drop.release), tail.tail_release)
        ride = head_for(network, plan, head, release)
        ride = join(ride, leg_of(network, head, own, inward), visit(own, 0.0))
        here, ahead, leg = own, tail, leg_between(network, own, tail)
        without = trip_overload(plan, vehicle, head, stops[NOWHERE], tail)
        added = above(_overload_on_leg(plan, vehicle, own, head), without)
        starts = ride.earliest - own.service
        for _ in range(_LONGEST_RIDE):
            steps += 2
            floor = least + route.load_price * added
            if floor + time_price * (ride.warp + above(ride.earliest, drop.closes)) > limit:
                break
            inward, outward = distance_into(network, drop, here), distance(network, drop, ahead)
            longer = ride.distance + inward + outward + ahead.tail.distance
            longer -= stops[route.end].head.distance
            in_turn = not drop.turn or not 0 < _next_turn(plan, ahead) < drop.turn
            if floor + rate * longer < limit and in_turn:
                summary = join(ride, leg_of(network, here, drop, inward), visit(drop, 0.0))
                out, cost = leg_of(network, drop, ahead, outward), 0.0
                if rules.cumulative:
                    cost = starts + summary.earliest - drop.service
                    cost += _delay(network, plan, ahead, summary.earliest + out.time)
                summary = join(summary, out, read(ahead.tail))
                overload = stops[route.end].overload_before + added
                cost += value_as(route, vehicle, summary, overload) - value
                if cost < limit and uniform(rng) >= blink:
                    limit = found.cost = cost
                    found.after, found.window, found.reload = head.number, own.window, NO_RELOAD
                    found.second_after, found.second_window = here.number, drop.window
            if ahead.is_depot or 0 < drop.turn < ahead.turn:
                break
            late = ride.earliest + leg.time - ahead.tail.latest
            if floor + time_price * late > limit and not rules.shortcuts:
                break
            ride = join(ride, leg, visit(ahead, 0.0))
            starts += ride.earliest - ahead.head.earliest
            added = max(added, _overload_on_leg(plan, vehicle, own, ahead) - without)
            here, leg, ahead = ahead, leg_from(network, ahead), stops[ahead.next]
    plan.totals.work += steps


@inlined
def _overload_on_leg(plan: Plan, vehicle: Records, pickup: Records, origin: Records) -> float:
    """Return the overload on leaving `origin` if the load of `pickup` were on board too."""
    overload = 0.0
    for dimension in range(plan.loads.shape[1]):
        load = plan.loads[origin.number, dimension].head_pickup
        load += plan.loads[origin.next, dimension].tail_delivery
        load += plan.loads[pickup.number, dimension].pickup
        overload += above(load, vehicle.capacities[dimension])
    return overload


@inlined
def _next_turn(plan: Plan, stop: Records) -> int:
    """Return the turn of the first stop from `stop` on whose order is held, or 0."""
    while not stop.is_terminal and not stop.turn:
        stop = plan.stops[stop.next]
    return stop.turn


@inlined
def _stretch(network: Network, plan: Plan, own: Records, route: Records) -> tuple[int, int]:
    """Return the first stop to try `own` behind, and the number of places."""
    end = plan.stops[route.end]
    if own.turn or (end.position > _LONG_ROUTE and not network.rules.waits):
        first, last = _short_stretch(network.neighbours, plan.stops, own, route)
        return first, plan.stops[last].position - plan.stops[first].position
    return route.start, end.position


@kernel
def _short_stretch(
    neighbours: Array, stops: Records, own: Records, route: Records
) -> tuple[int, int]:
    """Return the stops between which `own` is in its turn, or else near a neighbour or the end."""
    first = last = stops[route.start if own.turn else route.end]
    if own.turn:
        last = stops[first.next]
        while not last.is_terminal and last.turn < own.turn:
            first, last = last if last.turn else first, stops[last.next]
        return first.number, last.number
    for rank in range(neighbours.shape[1]):
        if stops[neighbours[own.number, rank]].route == route.number:
            first = last = stops[neighbours[own.number, rank]]
            break
    for _ in range(_STRETCH // 2):
        first = first if first.number == route.start else stops[first.previous]
        last = last if last.number == route.end else stops[last.next]
    return first.number, last.number


@inlined
def _delay(network: Network, plan: Plan, stop: Records, arrival: float) -> float:
    """Return how much the starts from `stop` on add up to more, given a new `arrival` there."""
    if not network.rules.waits:
        return (arrival - start_of(stop)) * stop.tail.customers
    total = 0.0
    while not stop.is_terminal:
        release = plan.stops[stop.next].tail_release if stop.is_depot else 0.0
        departure = max(max(min(arrival, stop.closes), stop.opens) + stop.service, release)
        if departure == stop.head.earliest:
            break
        total += 0.0 if stop.is_depot else departure - stop.head.earliest
        plan.totals.work += 1
        arrival, stop = departure + stop.travel, plan.stops[stop.next]
    return total
