"""What a route costs with its penalties: as it is, and as it would be after a change.

A route's *value* is its cost plus the prices of its overload and its overtime. The search is led by
estimates, which take constant time, but accepts a change only by the values that `refresh` finds.
"""

from ..compilation.deferred import Records, inlined, kernel
from .network import Network, leg_between
from .plan import NOWHERE, Plan
from .summaries import Leg, Summary, above, join, read, shift_of, write


@inlined
def assess(vehicle: Records, route: Summary, overload: float) -> tuple[float, float, float]:
    """Return the cost, the overload and the overtime of a whole route."""
    if not route.customers:
        return 0.0, 0.0, 0.0
    shift = shift_of(route)
    cost = vehicle.fixed_cost + vehicle.distance_cost * route.distance + vehicle.time_cost * shift
    overtime = route.warp + above(shift, vehicle.max_shift) + vehicle.ban_time * route.bans
    overtime += vehicle.pace * above(route.distance, vehicle.max_distance)
    return cost, overload + above(route.customers, vehicle.max_stops), overtime


@inlined
def value_as(route: Records, vehicle: Records, summary: Summary, overload: float) -> float:
    """Return the value that `route` would have, apart from the cumulative objective."""
    cost, overload, overtime = assess(vehicle, summary, overload)
    return cost + route.load_price * overload + route.time_price * overtime


@inlined
def value_of(route: Records) -> float:
    """Return the value of `route`, apart from the cumulative objective."""
    return route.cost + route.load_price * route.overload + route.time_price * route.overtime


@inlined
def is_violating(route: Records) -> bool:
    return route.overload + route.overtime > 0


@inlined
def visit(stop: Records, release: float) -> Summary:
    """Return the summary of one stop, which the vehicle does not leave before `release`."""
    end = stop.opens + stop.service
    end = end if end > release else release
    return Summary(0.0, 0.0, 0.0 if stop.is_depot else 1.0, stop.service, end, stop.closes, 0.0)


@inlined
def leg_from(network: Network, stop: Records) -> Leg:
    return Leg(stop.leg, stop.travel, 1.0 if stop.leg >= network.rules.ban else 0.0)


@inlined
def start_of(stop: Records) -> float:
    """Return when service starts at the earliest, or last did if the stop is on no route."""
    return stop.head.earliest - stop.service


@inlined
def trip_overload(
    plan: Plan, vehicle: Records, head: Records, middle: Records, tail: Records
) -> float:
    """Return the overload of the trip up to `head`, then `middle`, then the trip from `tail` on."""
    overload = 0.0
    for dimension in range(plan.loads.shape[1]):
        first, own = plan.loads[head.number, dimension], plan.loads[middle.number, dimension]
        last = plan.loads[tail.number, dimension]
        early = first.head_peak + own.delivery + last.tail_delivery
        midway = first.head_pickup + own.peak + last.tail_delivery
        late = first.head_pickup + own.pickup + last.tail_peak
        peak = early if early > midway else midway
        overload += above(peak if peak > late else late, vehicle.capacities[dimension])
    return overload


@inlined
def route_overload(
    plan: Plan, vehicle: Records, head: Records, middle: Records, tail: Records
) -> float:
    trip = trip_overload(plan, vehicle, head, middle, tail)
    return head.overload_before + trip + tail.overload_after


@kernel
def refresh(network: Network, plan: Plan, first: Records, last: Records) -> None:
    """Bring a route up to date that has changed only from the stop `first` to the stop `last`."""
    stops, route = plan.stops, plan.routes[first.route]
    vehicle, start, end = plan.vehicles[route.vehicle], stops[route.start], stops[route.end]
    _refresh_tails(network, plan, vehicle, end if last.is_terminal else stops[last.next])
    from_start = first.is_terminal or network.rules.releases or network.rules.cumulative
    starts = _refresh_heads(network, plan, vehicle, start if from_start else stops[first.previous])
    route.starts = starts if network.rules.cumulative else 0.0
    route.cost, route.overload, route.overtime = assess(
        vehicle, read(end.head), end.overload_before
    )
    plan.totals.work += 2 * route.size


@inlined
def refresh_route(network: Network, plan: Plan, route: Records) -> None:
    refresh(network, plan, plan.stops[route.start], plan.stops[route.end])


@inlined
def _refresh_tails(network: Network, plan: Plan, vehicle: Records, behind: Records) -> None:
    """Work out the tails of the stops ahead of `behind`."""
    nowhere = plan.stops[NOWHERE]
    if behind.is_terminal:
        write(behind.tail, visit(behind, 0.0))
    tail = read(behind.tail)
    while True:
        stop, release = plan.stops[behind.previous], 0.0
        stop.overload_after = behind.overload_after
        if stop.is_depot:
            stop.overload_after += trip_overload(plan, vehicle, nowhere, nowhere, behind)
            release = behind.tail_release
        else:
            later = behind.tail_release
            stop.tail_release = stop.release if stop.release > later else later
            for dimension in range(plan.loads.shape[1]):
                own, rest = plan.loads[stop.number, dimension], plan.loads[behind.number, dimension]
                early, late = own.peak + rest.tail_delivery, own.pickup + rest.tail_peak
                own.tail_peak = early if early > late else late
                own.tail_delivery = own.delivery + rest.tail_delivery
        tail = join(visit(stop, release), leg_from(network, stop), tail)
        write(stop.tail, tail)
        if stop.is_terminal:
            return
        behind = stop


@inlined
def _refresh_heads(network: Network, plan: Plan, vehicle: Records, ahead: Records) -> float:
    """Work out the heads of the stops behind `ahead`; return the sum of their starts of service."""
    nowhere, starts = plan.stops[NOWHERE], 0.0
    if ahead.is_terminal:
        write(ahead.head, _departure(ahead, plan.stops[ahead.next].tail_release))
    head = read(ahead.head)
    while True:
        stop, release = plan.stops[ahead.next], 0.0
        stop.position, stop.trip = ahead.position + 1, ahead.trip + stop.is_depot
        stop.overload_before, stop.riding = ahead.overload_before, ahead.riding + stop.boarding
        if stop.is_depot:
            stop.overload_before += trip_overload(plan, vehicle, ahead, nowhere, nowhere)
            release = 0.0 if stop.is_terminal else plan.stops[stop.next].tail_release
        else:
            earlier = ahead.head_release
            stop.head_release = stop.release if stop.release > earlier else earlier
            for dimension in range(plan.loads.shape[1]):
                own, past = plan.loads[stop.number, dimension], plan.loads[ahead.number, dimension]
                early, late = past.head_peak + own.delivery, past.head_pickup + own.peak
                own.head_peak = early if early > late else late
                own.head_pickup = past.head_pickup + own.pickup
        head = join(head, leg_from(network, ahead), visit(stop, release))
        write(stop.head, head)
        if stop.is_terminal:
            return starts
        starts += 0.0 if stop.is_depot else head.earliest - stop.service
        ahead = stop


@inlined
def _departure(start: Records, release: float) -> Summary:
    """Unlike a reload, a start cannot wait for a release once its depot has closed."""
    ready = start.opens if start.opens > release else release
    late = above(ready, start.closes)
    return Summary(0.0, 0.0, 0.0, 0.0, ready - late, start.closes, late)


@inlined
def head_for(network: Network, plan: Plan, head: Records, release: float) -> Summary:
    """Return the route up to `head` if the rest of its trip were released at `release`."""
    if network.rules.releases:
        release = max(release, head.head_release)
        if release != max(head.head_release, plan.stops[head.next].tail_release):
            return _released_head(network.rules, plan.stops, head, release)
    return read(head.head)


@kernel
def _released_head(rules: Records, stops: Records, head: Records, release: float) -> Summary:
    stop = head
    while not stop.is_depot:
        stop = stops[stop.previous]
    summary = _departure(stop, release)
    if not stop.is_terminal:
        stop = stops[stop.previous]
        summary = read(stop.head)
    while stop.number != head.number:
        leg = Leg(stop.leg, stop.travel, 1.0 if stop.leg >= rules.ban else 0.0)
        stop = stops[stop.next]
        summary = join(summary, leg, visit(stop, release if stop.is_depot else 0.0))
    return summary


@kernel
def estimate(network: Network, plan: Plan, head: Records, middle: Records, tail: Records) -> float:
    """Return the value of the route up to `head`, then `middle` if any, then the route from `tail`.

    The tail may be another route's, and then the overload of its later trips is taken as it is.
    """
    route = plan.routes[head.route]
    vehicle, end = plan.vehicles[route.vehicle], plan.stops[route.end]
    overload = route_overload(plan, vehicle, head, middle, tail)
    summary = head_for(network, plan, head, max(middle.release, tail.tail_release))
    if middle.number != NOWHERE:
        summary = join(summary, leg_between(network, head, middle), visit(middle, 0.0))
        head = middle
    own_end = plan.stops[plan.routes[tail.route].end]
    if own_end.node != end.node or own_end.closes != end.closes:
        while not tail.is_terminal:
            release = plan.stops[tail.next].tail_release if tail.is_depot else 0.0
            summary = join(summary, leg_between(network, head, tail), visit(tail, release))
            head, tail = tail, plan.stops[tail.next]
        tail = end
    summary = join(summary, leg_between(network, head, tail), read(tail.tail))
    plan.totals.work += 5
    return value_as(route, vehicle, summary, overload)


@kernel
def estimate_reload(
    network: Network, plan: Plan, head: Records, before: Records, depot: Records, after: Records
) -> tuple[float, float]:
    """Return the value of a route with a reload behind `head`, and when it reaches the next stop.

    The customers `before` and `after` the reload are new too, unless they are NOWHERE.
    """
    route, tail, nowhere = plan.routes[head.route], plan.stops[head.next], plan.stops[NOWHERE]
    vehicle = plan.vehicles[route.vehicle]
    overload = route_overload(plan, vehicle, head, before, nowhere)
    overload += route_overload(plan, vehicle, nowhere, after, tail)
    summary = head_for(network, plan, head, before.release)
    for step in range(3):
        stop = depot if step == 1 else after if step else before
        if step == 1 or stop.number != NOWHERE:
            release = max(after.release, tail.tail_release) if step == 1 else 0.0
            summary = join(summary, leg_between(network, head, stop), visit(stop, release))
            head = stop
    leg = leg_between(network, head, tail)
    plan.totals.work += 8
    value = value_as(route, vehicle, join(summary, leg, read(tail.tail)), overload)
    return value, summary.earliest + leg.time
