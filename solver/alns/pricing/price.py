"""The price of a proposed route: a head, a middle and a tail.

A route's *value* is its cost plus the prices of its overload and its overtime. Proposals are priced
from summaries, mostly in constant time. They lead the search, but it accepts a change only by the
values that `refresh` finds afterwards.
"""

from typing import NamedTuple

from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from ..problem.summaries import Summary, join, read
from ..problem.vehicles import VehicleKind, assess
from ..routes.legs import departing, drive_on, leg_between, leg_from, serving
from ..routes.plan import (
    NO_RELOAD,
    NOWHERE,
    RichPlan,
    RichRoute,
    Visit,
    start_of,
    value_of,
    value_with,
)
from .details import assess_in_detail, has_details, unevenness
from .loads import route_overload
from .paths import Path, append


class Head(NamedTuple):
    """A route as it is up to the stop `kept`, and perhaps further stops of that trip to `last`.

    Those follow a new `pickup`. If that is the same as `kept`, they are driven backwards.
    """

    kept: int
    pickup: int
    last: int
    summary: Summary
    overload: float  #: what the further stops add to the route's overload
    starts: float  #: what they add to its sum of starts


class Middle(NamedTuple):
    """A customer, a reload and a customer after it. Any can be NOWHERE or NO_RELOAD."""

    customer: int
    reload: int
    next_customer: int


class Price(NamedTuple):
    value: float
    delay: float  #: what the sum of the starts of service grows by, for the cumulative objective


@inlined
def increase(route: RichRoute, proposed: Price) -> float:
    """Return how much worse than `route` a proposal for it is."""
    return proposed.delay + (proposed.value - value_of(route))


@inlined
def head_up_to(stop: Visit) -> Head:
    return Head(stop.number, stop.number, stop.number, read(stop.head), 0.0, 0.0)


@inlined
def alone(customer: Visit) -> Middle:
    return Middle(customer.number, NO_RELOAD, customer.number)


@inlined
def price(
    graph: Graph,
    plan: RichPlan,
    route: RichRoute,
    head: Head,
    middle: Middle,
    tail: Visit,
    limit: float,
) -> Price:
    """Price `route` if it begins with `head`, goes on with `middle`, and ends from `tail` on.

    The tail may be another route's. Its later trips then count with the overload that they have
    now. If the `increase` is `limit` or more, the value may be given too low, but not below that.
    """
    last, customer, rules = plan.stops[head.last], plan.stops[middle.customer], graph.rules
    vehicle = plan.vehicles[route.vehicle]
    overload = _overload(plan, vehicle, route, head, middle, tail)
    summary, starts = head.summary, head.starts
    if rules.releases and head.last == head.kept:
        release = tail.tail_release if middle.reload == NO_RELOAD else 0.0
        summary = released_head(graph, plan, last, max(customer.release, release))
    if customer.number != NOWHERE:
        summary, last = drive_on(graph, vehicle, summary, last, customer, 0.0), customer
        starts += summary.earliest - customer.service
    if middle.reload != NO_RELOAD:
        depot, customer = plan.stops[middle.reload], plan.stops[middle.next_customer]
        release = max(customer.release, tail.tail_release)
        summary, last = drive_on(graph, vehicle, summary, last, depot, release), depot
        if customer.number != NOWHERE:
            summary, last = drive_on(graph, vehicle, summary, last, customer, 0.0), customer
            starts += summary.earliest - customer.service
    rest, is_foreign = tail, tail.route != route.number and not _drives_alike(plan, route, tail)
    if is_foreign or (rules.varied_stays and not tail.is_terminal):
        summary, number = _drive_into(graph, plan, vehicle, summary, last, tail, is_foreign)
        last = plan.stops[number]
        rest = plan.stops[route.end if is_foreign else last.next]
    leg, delay = leg_between(graph, vehicle, last, rest), 0.0
    if rules.cumulative:
        delay = starts + delay_from(graph, plan, rest, summary.earliest + leg.time)
    summary = join(summary, leg, read(rest.tail))
    value = value_with(route, assess(vehicle, summary, overload))
    if has_details(vehicle) and summary.customers and delay + (value - value_of(route)) < limit:
        path = _list_path(plan, head, middle, tail)
        value = _value_in_detail(graph, plan, route, path, summary, overload, limit - delay)
    return Price(value, delay)


@kernel
def _list_path(plan: RichPlan, head: Head, middle: Middle, tail: Visit) -> Path:
    stops, last = plan.stops, plan.stops[head.kept].position
    if head.pickup != head.kept:
        last, stop = append(plan, last, head.pickup), stops[head.kept]
        while head.last != head.pickup and stop.number != head.last:
            stop = stops[stop.next]
            last = append(plan, last, stop.number)
    elif head.last != head.kept:
        stop = tail
        while stop.number != head.last:
            stop = stops[stop.previous]
            last = append(plan, last, stop.number)
    if middle.customer != NOWHERE:
        last = append(plan, last, middle.customer)
    if middle.reload != NO_RELOAD:
        last = append(plan, last, middle.reload)
        if middle.next_customer != NOWHERE:
            last = append(plan, last, middle.next_customer)
    return Path(head.kept, last, tail.number)


@kernel
def _value_in_detail(
    graph: Graph,
    plan: RichPlan,
    route: RichRoute,
    path: Path,
    summary: Summary,
    overload: float,
    limit: float,
) -> float:
    found = assess_in_detail(graph, plan, route, path, summary, overload, limit, False)
    value = value_with(route, (found.cost, found.overload, found.overtime))
    return value + unevenness(plan, found.measure)


@inlined
def _overload(
    plan: RichPlan, vehicle: VehicleKind, route: RichRoute, head: Head, middle: Middle, tail: Visit
) -> float:
    stops = plan.stops
    if head.last != head.kept:
        return stops[route.end].overload_before + head.overload
    kept, customer = stops[head.kept], stops[middle.customer]
    if middle.reload == NO_RELOAD:
        return route_overload(plan, vehicle, kept, customer, tail)
    depot, next_customer = stops[middle.reload], stops[middle.next_customer]
    before = route_overload(plan, vehicle, kept, customer, stops[NOWHERE])
    return before + route_overload(plan, vehicle, depot, next_customer, tail)


@inlined
def _drives_alike(plan: RichPlan, route: RichRoute, tail: Visit) -> bool:
    """Say whether the summary of another route's tail holds for `route` too."""
    other = plan.routes[tail.route]
    end, other_end = plan.stops[route.end], plan.stops[other.end]
    same_style = plan.vehicles[route.vehicle].style == plan.vehicles[other.vehicle].style
    return same_style and end.node == other_end.node and end.closes == other_end.closes


@kernel
def _drive_into(
    graph: Graph,
    plan: RichPlan,
    vehicle: VehicleKind,
    summary: Summary,
    last: Visit,
    stop: Visit,
    to_the_end: bool,
) -> tuple[Summary, int]:
    """Add the first stop of a tail, or all but its end. Return the summary and the last stop."""
    while not stop.is_terminal:
        release = plan.stops[stop.next].tail_release if stop.is_depot else 0.0
        summary = drive_on(graph, vehicle, summary, last, stop, release)
        last, stop = stop, plan.stops[stop.next]
        if not to_the_end:
            break
    return summary, last.number


@inlined
def released_head(graph: Graph, plan: RichPlan, last: Visit, release: float) -> Summary:
    """Return the route up to `last` if the rest of that trip were released at `release`."""
    release = max(release, last.head_release)
    if release == max(last.head_release, plan.stops[last.next].tail_release):
        return read(last.head)
    return _head_leaving_at(graph, plan, last, release)


@kernel
def _head_leaving_at(graph: Graph, plan: RichPlan, last: Visit, release: float) -> Summary:
    stop = last
    while not stop.is_depot:
        stop = plan.stops[stop.previous]
    summary = departing(stop, release)
    if not stop.is_terminal:
        stop = plan.stops[stop.previous]
        summary = read(stop.head)
    while stop.number != last.number:
        leg, stop = leg_from(graph, stop), plan.stops[stop.next]
        summary = join(summary, leg, serving(stop, stop.service, release if stop.is_depot else 0.0))
    return summary


@inlined
def delay_from(graph: Graph, plan: RichPlan, stop: Visit, arrival: float) -> float:
    """Return how much later the services from `stop` on start in all, given a new `arrival`."""
    if graph.rules.waits:
        return _delay_with_waits(plan, stop, arrival)
    return (arrival - start_of(stop)) * stop.tail.customers


@kernel
def _delay_with_waits(plan: RichPlan, stop: Visit, arrival: float) -> float:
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
