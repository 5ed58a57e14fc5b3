"""Routes as circular linked lists, whose latest changes can be undone.

Stops 1 to n are the customers. Route r, counted from 1, starts and ends at its own depot stop
n + r, so that linking needs no special cases. Route 0 stands for "on no route".
"""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Indices, Record, Records, UInt8, UInt32, new_record, new_records
from ..compilation.compiler import inlined, kernel
from ..compilation.copying import copy_record
from .problem import Problem, distance, distance_into

UNROUTED = 0


class LinkedStop(Record):
    next: UInt32
    previous: UInt32
    route: UInt32
    changed: UInt32
    leg: float  #: the distance to the next stop


class LinkedRoute(Record):
    load: float
    penalty: float  #: the price of one unit of load above the capacity
    size: int
    rank: UInt32  #: its index in `Plan.route_order`
    changed: UInt8
    has_prefixes: bool  #: whether `Plan.prefixes` holds for its stops


class Prefix(Record):
    """A route's sums from its depot up to one of its stops."""

    position: int
    load: float  #: up to and including this stop
    skew: float  #: how much longer the route up to here is when driven backwards


class PlanTotals(Record):
    length: float
    kept_length: float
    reward: float  #: what each route earns for the square of its load
    work: int  #: about the number of places costed, which measures time on any machine alike
    used: int  #: routes with a customer
    changed_stops: int
    changed_routes: int


class Plan(NamedTuple):
    stops: Records[LinkedStop]
    routes: Records[LinkedRoute]
    totals: PlanTotals
    route_order: Indices  #: every route, the used ones first
    prefixes: Records[Prefix]  #: see `update_prefixes`
    kept_stops: Records[LinkedStop]  #: what `undo` returns to
    kept_routes: Records[LinkedRoute]
    changed_stops: Indices
    changed_routes: Indices


def new_plan(problem: Problem, vehicles: int | None = None) -> Plan:
    """Return a plan of `vehicles` empty routes; by default, one for each customer."""
    fleet = min(vehicles or problem.customers, problem.customers)
    stops = new_records(LinkedStop, problem.customers + fleet + 1)
    routes = new_records(LinkedRoute, fleet + 1)
    depots = stops[problem.customers + 1 :]
    depots["route"] = np.arange(1, fleet + 1)
    depots["next"] = depots["previous"] = problem.customers + depots["route"]
    routes["rank"][1:] = np.arange(fleet)
    return Plan(
        stops=stops,
        routes=routes,
        totals=new_record(PlanTotals),
        route_order=np.arange(1, fleet + 1, dtype=np.uint32),
        prefixes=new_records(Prefix, len(stops)),
        kept_stops=stops.copy(),
        kept_routes=routes.copy(),
        changed_stops=np.zeros(len(stops) + 1, np.uint32),
        changed_routes=np.zeros(len(routes) + 1, np.uint32),
    )


@inlined
def depot_of(problem: Problem, route: int) -> int:
    """Return the stop at which `route` starts and ends."""
    return problem.customers + route


@inlined
def is_depot(problem: Problem, stop: int) -> bool:
    return stop > problem.customers


@inlined
def spare_route(plan: Plan) -> int:
    """Return an empty route, or UNROUTED if every route is in use."""
    return (
        plan.route_order[plan.totals.used] if plan.totals.used < len(plan.route_order) else UNROUTED
    )


@inlined
def has_room(problem: Problem, plan: Plan, route: int, load: float) -> bool:
    return plan.routes[route].load + load <= problem.capacity


@inlined
def overload_price(problem: Problem, plan: Plan, route: int, load: float) -> float:
    """Return the change in penalty if `route` takes on `load`, which may be negative."""
    state = plan.routes[route]
    excess = state.load - problem.capacity
    return state.penalty * (max(excess + load, 0.0) - max(excess, 0.0))


@inlined
def insertion_cost(problem: Problem, plan: Plan, customer: int, after: int) -> float:
    stop = plan.stops[after]
    return (
        distance_into(problem, customer, after) + distance(problem, customer, stop.next) - stop.leg
    )


@inlined
def removal_gain(problem: Problem, plan: Plan, customer: int) -> float:
    stop = plan.stops[customer]
    return plan.stops[stop.previous].leg + stop.leg - distance(problem, stop.previous, stop.next)


@inlined
def insert(problem: Problem, plan: Plan, customer: int, after: int) -> None:
    """Put an unrouted `customer` behind the stop `after`."""
    before, route = plan.stops[after].next, plan.stops[after].route
    _note_change(plan, after, customer, before)
    plan.stops[customer].route = route
    plan.totals.length -= plan.stops[after].leg
    _link(plan, after, customer, distance_into(problem, customer, after))
    _link(plan, customer, before, distance(problem, customer, before))
    _resize(plan, route, 1, problem.demand[customer])


@inlined
def remove(problem: Problem, plan: Plan, customer: int) -> None:
    """Take `customer` off its route."""
    stop = plan.stops[customer]
    _note_change(plan, stop.previous, customer, stop.next)
    plan.totals.length -= plan.stops[stop.previous].leg + stop.leg
    _link(plan, stop.previous, stop.next, distance(problem, stop.previous, stop.next))
    _resize(plan, stop.route, -1, -problem.demand[customer])
    stop.route = UNROUTED


@kernel
def move_after(problem: Problem, plan: Plan, customer: int, after: int) -> None:
    """Put `customer`, routed or not, behind the stop `after`."""
    if plan.stops[customer].route != UNROUTED:
        remove(problem, plan, customer)
    insert(problem, plan, customer, after)


@kernel
def keep(plan: Plan) -> None:
    """Make the plan as it stands the one that `undo` returns to."""
    totals = plan.totals
    for index in range(totals.changed_stops):
        stop = plan.changed_stops[index]
        plan.stops[stop].changed = 0
        copy_record(plan.kept_stops[stop], plan.stops[stop])
    for index in range(totals.changed_routes):
        route = plan.changed_routes[index]
        plan.routes[route].changed = 0
        copy_record(plan.kept_routes[route], plan.routes[route])
    totals.kept_length = totals.length
    totals.changed_stops = totals.changed_routes = 0


@kernel
def undo(plan: Plan) -> None:
    """Take back every change since `keep`."""
    totals = plan.totals
    for index in range(totals.changed_stops):
        stop = plan.changed_stops[index]
        copy_record(plan.stops[stop], plan.kept_stops[stop])
    for index in range(totals.changed_routes):
        route = plan.changed_routes[index]
        state, kept = plan.routes[route], plan.kept_routes[route]
        state.load, state.size, state.changed, state.has_prefixes = kept.load, kept.size, 0, False
        _update_route_order(plan, route)
    totals.length = totals.kept_length
    totals.changed_stops = totals.changed_routes = 0


@inlined
def update_prefixes(problem: Problem, plan: Plan, route: int) -> None:
    """Bring the prefixes of `route` up to date. Only moves of whole paths need them."""
    if not plan.routes[route].has_prefixes:
        _walk_prefixes(problem, plan, route)


@kernel
def _walk_prefixes(problem: Problem, plan: Plan, route: int) -> None:
    previous, load, skew = depot_of(problem, route), 0.0, 0.0
    for position in range(1, plan.routes[route].size + 1):
        stop = plan.stops[previous].next
        load += problem.demand[stop]
        if not problem.symmetric:
            skew += distance(problem, stop, previous) - plan.stops[previous].leg
        prefix = plan.prefixes[stop]
        prefix.position, prefix.load, prefix.skew = position, load, skew
        previous = stop
    plan.routes[route].has_prefixes = True
    plan.totals.work += plan.routes[route].size // 2


@inlined
def _link(plan: Plan, origin: int, target: int, leg: float) -> None:
    plan.stops[origin].next = target
    plan.stops[origin].leg = leg
    plan.stops[target].previous = origin
    plan.totals.length += leg


@inlined
def _note_change(plan: Plan, first: int, second: int, third: int) -> None:
    _note_stop(plan, first)
    _note_stop(plan, second)
    _note_stop(plan, third)


@inlined
def _note_stop(plan: Plan, stop: int) -> None:
    # The stop is always written, but counted only if it is new. An `if` would be slower.
    plan.changed_stops[np.uint64(plan.totals.changed_stops)] = stop
    plan.totals.changed_stops += 1 - plan.stops[stop].changed
    plan.stops[stop].changed = 1


@inlined
def _resize(plan: Plan, route: int, customers: int, load: float) -> None:
    state = plan.routes[route]
    plan.changed_routes[np.uint64(plan.totals.changed_routes)] = route
    plan.totals.changed_routes += 1 - state.changed
    state.changed, state.has_prefixes = 1, False
    state.size += customers
    state.load = state.load + load if state.size else 0.0
    _update_route_order(plan, route)


@inlined
def _update_route_order(plan: Plan, route: int) -> None:
    state, totals = plan.routes[route], plan.totals
    if (state.size > 0) == (state.rank < totals.used):
        return
    boundary = totals.used if state.size else totals.used - 1
    totals.used += 1 if state.size else -1
    other = plan.route_order[boundary]
    plan.route_order[state.rank], plan.routes[other].rank = other, state.rank
    plan.route_order[boundary], state.rank = route, boundary
