"""The cheapest feasible place for a request in one route.

Both searches return the stop to go behind, the stop that a delivery goes behind, and the cost; or
NOWHERE twice and `limit` if no place is under it. Each place is overlooked with the chance `blink`.
"""

from typing import Any, TypeAlias

import numpy as np

from ..kernels.chance import uniform
from ..kernels.compiler import Array, inlined
from ..kernels.insertion import NOWHERE
from ..kernels.plan import Plan, depot_of, is_depot
from ..kernels.problem import Problem, distance, distance_into
from .timetable import Timetable, start_of

#: A stop's number, kept unsigned to spare numba's check for negative indices.
Stop: TypeAlias = Any
#: A delivery is tried at most this many stops behind its pickup, or long routes would cost n².
_LONGEST_RIDE = 200
#: In a route of more stops than the first number, only a stretch of the second is tried.
_LONG_ROUTE, _STRETCH = 500, 40


@inlined
def place_customer(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    rng: Array,
    blink: float,
    customer: int,
    route: int,
    limit: float,
) -> tuple[int, int, float]:
    """The route must have room for the customer's demand."""
    own = table.visits[customer]
    opens, closes, service = own.opens, own.closes, own.service
    place = NOWHERE
    first, places = _stretch(problem, plan, table, customer, route)
    following: Stop = np.uint32(first)
    for _ in range(places):
        after = following
        stop, departure = plan.stops[after], table.visits[after].departure
        following = stop.next
        if departure > closes:
            break
        latest = table.visits[following].latest
        if latest < opens + service:
            continue
        inward = distance_into(problem, customer, after)
        outward = distance(problem, customer, following)
        cost = inward + outward - stop.leg
        if cost >= limit and not table.cumulative:
            continue
        start = max(departure + inward * table.pace, opens)
        arrival = start + service + outward * table.pace
        if table.cumulative:
            cost = start + _delay(plan, table, following, arrival)
        if cost < limit and start <= closes and arrival <= latest and uniform(rng) >= blink:
            place, limit = after, cost
    table.totals.work += places + 5
    return place, NOWHERE, limit


@inlined
def place_pair(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    rng: Array,
    blink: float,
    pickup: int,
    route: int,
    limit: float,
) -> tuple[int, int, float]:
    own, delivery = table.visits[pickup], table.visits[pickup].partner
    drop, room = table.visits[delivery], problem.capacity - problem.demand[pickup]
    first, places = _stretch(problem, plan, table, pickup, route)
    place, second_place, steps = NOWHERE, NOWHERE, places + 5
    following: Stop = np.uint32(first)
    for _ in range(places):
        after = following
        stop, visit = plan.stops[after], table.visits[after]
        following = stop.next
        if visit.departure > own.closes:
            break
        if table.visits[following].latest < own.opens + own.service or visit.load > room:
            continue
        inward, leg = distance_into(problem, pickup, after), distance(problem, pickup, following)
        start = max(visit.departure + inward * table.pace, own.opens)
        detour = start if table.cumulative else inward + leg - stop.leg
        if start > own.closes or (detour >= limit and not table.shortcuts):
            continue
        # Drive on with the load, and try the delivery between `here` and `ahead` each time.
        spent = start if table.cumulative else inward - stop.leg
        here: Stop = np.uint32(pickup)
        ahead, clock = following, start + own.service
        for _ in range(_LONGEST_RIDE):
            steps += 2
            visit = table.visits[ahead]
            inward = distance_into(problem, delivery, here)
            outward = distance(problem, delivery, ahead)
            start = max(clock + inward * table.pace, drop.opens)
            arrival = start + drop.service + outward * table.pace
            if start <= drop.closes and arrival <= visit.latest:
                cost = spent + inward + outward
                if table.cumulative:
                    cost = spent + start + _delay(plan, table, ahead, arrival)
                if cost < limit and uniform(rng) >= blink:
                    place, second_place, limit = after, here, cost
            start = max(clock + leg * table.pace, visit.opens)
            clock = start + visit.service
            too_late = start > (visit.closes if table.shortcuts else visit.latest)
            if is_depot(problem, ahead) or too_late or clock > drop.closes or visit.load > room:
                break
            spent += start - start_of(visit) if table.cumulative else leg - plan.stops[ahead].leg
            here, leg, ahead = ahead, plan.stops[ahead].leg, plan.stops[ahead].next
    table.totals.work += steps
    return place, second_place, limit


@inlined
def _stretch(
    problem: Problem, plan: Plan, table: Timetable, request: int, route: int
) -> tuple[int, int]:
    """Return the first stop to try `request` behind, and how many follow.

    Of a long route, that is the part around its nearest neighbour there, or else both ends. With
    time windows it is always the whole, since they may rule out every nearby place.
    """
    stop, size = depot_of(problem, route), plan.routes[route].size
    if size <= _LONG_ROUTE or table.waits:
        return stop, size + 1
    for rank in range(problem.neighbours.shape[1]):
        if plan.stops[problem.neighbours[request, rank]].route == route:
            stop = problem.neighbours[request, rank]
            break
    for _ in range(_STRETCH // 2):  # the list is circular, so the depot's stretch covers both ends
        stop = plan.stops[stop].previous
    return stop, _STRETCH


@inlined
def _delay(plan: Plan, table: Timetable, stop: int, arrival: float) -> float:
    """Return how much the starts from `stop` on add up to more, given a new `arrival` there."""
    visit = table.visits[stop]
    if not table.waits:
        return (arrival - start_of(visit)) * visit.remaining
    total = 0.0
    for _ in range(visit.remaining):
        visit = table.visits[stop]
        departure = max(arrival, visit.opens) + visit.service
        push = departure - visit.departure
        if push == 0 or (push > 0 and not visit.waits_ahead):
            return total + push * visit.remaining
        total += push
        table.totals.work += 1
        arrival, stop = departure + plan.stops[stop].leg * table.pace, plan.stops[stop].next
    return total
