"""The price of a proposed route: a head, a middle and a tail.

A route's *value* is its cost plus the prices of its overload and its overtime. Proposals are priced
from summaries, mostly in constant time. They lead the search, but it accepts a change only by the
values that `refresh` finds afterwards.
"""

from typing import NamedTuple

from ...compilation.deferred import inlined, kernel
from .graph import Graph
from .legs import departing, drive_on, leg_between, leg_from, serving
from .loads import route_overload
from .plan import NO_RELOAD, NOWHERE, RichPlan, RichRoute, Visit, start_of, value_of
from .summaries import Summary, join, read
from .vehicles import VehicleKind, assess


class Head(NamedTuple):
    """A route as it is up to the stop `kept`, and perhaps further stops of that trip to `last`."""

    kept: int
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
    return Head(stop.number, stop.number, read(stop.head), 0.0, 0.0)


@inlined
def alone(customer: Visit) -> Middle:
    return Middle(customer.number, NO_RELOAD, customer.number)


@inlined
def price(
    graph: Graph, plan: RichPlan, head: Head, middle: Middle, tail: Visit, limit: float
) -> Price:
    """Price the route of `head` if it goes on with `middle`, and then from the stop `tail` on.

    The tail may be another route's. Its later trips then count with the overload that they have
    now. If the `increase` is `limit` or more, the value may be given as infinite.
    """
    last, customer, rules = plan.stops[head.last], plan.stops[middle.customer], graph.rules
    route = plan.routes[plan.stops[head.kept].route]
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
    if tail.route != route.number and not _ends_alike(plan, route, plan.routes[tail.route]):
        summary, number = _drive_to_end(graph, plan, vehicle, summary, last, tail)
        last, tail = plan.stops[number], plan.stops[route.end]
    leg, delay = leg_between(graph, vehicle, last, tail), 0.0
    if rules.cumulative:
        delay = starts + delay_from(graph, plan, tail, summary.earliest + leg.time)
    cost, overload, overtime = assess(vehicle, join(summary, leg, read(tail.tail)), overload)
    return Price(cost + route.load_price * overload + route.time_price * overtime, delay)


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
def _ends_alike(plan: RichPlan, route: RichRoute, other: RichRoute) -> bool:
    """Say whether the summaries of the tails of one route hold for the other too."""
    end, other_end = plan.stops[route.end], plan.stops[other.end]
    return end.node == other_end.node and end.closes == other_end.closes


@kernel
def _drive_to_end(
    graph: Graph, plan: RichPlan, vehicle: VehicleKind, summary: Summary, last: Visit, stop: Visit
) -> tuple[Summary, int]:
    """Add the stops from `stop` up to the end of its route; return the summary and the last."""
    while not stop.is_terminal:
        release = plan.stops[stop.next].tail_release if stop.is_depot else 0.0
        summary = drive_on(graph, vehicle, summary, last, stop, release)
        last, stop = stop, plan.stops[stop.next]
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
        summary = join(summary, leg, serving(stop, release if stop.is_depot else 0.0))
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
