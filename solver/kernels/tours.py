"""Tours: solutions stored in one array.

A tour lists each route's customers and then the depot. Further depots fill the rest of the array.
"""

from collections.abc import Iterable

import numpy as np

from ...data import Solution
from ..compilation.arrays import Indices, Integers
from ..compilation.compiler import kernel
from ..compilation.copying import copy_record
from .plan import UNROUTED, Plan, depot_of, keep, move_after, spare_route
from .problem import DEPOT, Problem


def new_tour(problem: Problem, routes: Iterable[Iterable[int]] = ()) -> Indices:
    """Return a tour of `routes`, with room for a route per customer."""
    tour = np.zeros(2 * problem.customers, np.uint32)
    stops = [stop for route in routes for stop in (*route, DEPOT)]
    tour[: len(stops)] = stops
    return tour


def solution_of(tour: Indices | Integers) -> Solution:
    ends = _route_ends(tour)
    stops, starts = tour.tolist(), [0, *(ends + 1).tolist()]
    return Solution(
        tuple(tuple(stops[start:end]) for start, end in zip(starts, ends, strict=False))
    )


def count_routes(tour: Indices) -> int:
    return len(_route_ends(tour))


def _route_ends(tour: Indices | Integers) -> Integers:
    """Return where each route's closing depot stands, leaving out the padding."""
    return np.flatnonzero((tour[1:] == DEPOT) & (tour[:-1] != DEPOT)) + 1


def joined(problem: Problem, tours: Iterable[Indices]) -> Indices:
    """Return one tour with the routes of several that share no customer."""
    whole, start = new_tour(problem), 0
    for tour in tours:
        length = int(np.count_nonzero(tour)) + count_routes(tour)
        whole[start : start + length] = tour[:length]
        start += length
    return whole


def route_numbers(tour: Indices) -> tuple[Indices, Integers]:
    """Return a tour's customers in order, and the route of each, counted from 0."""
    at_depot = tour == DEPOT
    return tour[~at_depot], np.cumsum(at_depot)[~at_depot]


def tour_of(problem: Problem, customers: Indices, routes: Integers) -> Indices:
    """The inverse of `route_numbers`, for any numbers that differ from one route to the next."""
    tour = new_tour(problem)
    earlier_routes = np.cumsum(np.diff(routes, prepend=routes[:1]) != 0)
    tour[np.arange(len(customers)) + earlier_routes] = customers
    return tour


@kernel
def load_tour(problem: Problem, plan: Plan, tour: Indices) -> None:
    """Make `plan` the solution in `tour`, which must not have more routes than the plan."""
    _clear(problem, plan)
    last = DEPOT
    for index in range(len(tour)):
        customer = tour[index]
        if customer != DEPOT:
            after = depot_of(problem, spare_route(plan)) if last == DEPOT else last
            move_after(problem, plan, customer, after)
        last = customer
    keep(plan)


@kernel
def store_tour(problem: Problem, plan: Plan, tour: Indices) -> None:
    """Write the solution in `plan` to `tour`."""
    length = 0
    for rank in range(plan.totals.used):
        route = plan.route_order[rank]
        stop = depot_of(problem, route)
        for _ in range(plan.routes[route].size):
            stop = plan.stops[stop].next
            tour[length] = stop
            length += 1
        tour[length] = DEPOT
        length += 1
    for index in range(length, len(tour)):
        tour[index] = DEPOT


@kernel
def _clear(problem: Problem, plan: Plan) -> None:
    for customer in range(1, problem.customers + 1):
        plan.stops[customer].route = plan.kept_stops[customer].route = UNROUTED
    for rank in range(len(plan.route_order)):
        route = rank + 1
        depot = depot_of(problem, route)
        stop, state = plan.stops[depot], plan.routes[route]
        stop.next, stop.previous, stop.leg = depot, depot, 0.0
        state.load, state.size, state.rank, state.has_prefixes = 0.0, 0, rank, False
        plan.route_order[rank] = route
        copy_record(plan.kept_stops[depot], stop)
        copy_record(plan.kept_routes[route], state)
    plan.totals.used, plan.totals.length = 0, 0.0
