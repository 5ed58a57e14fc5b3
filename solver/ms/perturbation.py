"""Destroying whole routes and inserting their customers again (Algorithm 6)."""

from ..compilation.compiler import inlined, kernel
from ..kernels.chance import Rng, below, uniform
from ..kernels.insertion import NOWHERE, cheapest_in_route
from ..kernels.orders import Removed, sort_removed
from ..kernels.plan import (
    UNROUTED,
    Plan,
    depot_of,
    has_room,
    insertion_cost,
    is_depot,
    move_after,
    remove,
    spare_route,
)
from ..kernels.problem import DEPOT, Problem, distance

#: As the `neighbours` of an insertion: try every place, not only those beside some neighbours.
FULL_INSERTION = -1
#: A route with more customers loses only this many, since rebuilding is quadratic.
_MOST_REMOVED = 250
#: Random, largest first, farthest first and nearest first are equally likely.
_ORDERS = 4


@inlined
def nearest_on_another_route(problem: Problem, plan: Plan, customer: int) -> int:
    """Return that neighbour of `customer`, or `customer` if they all share its route."""
    for rank in range(problem.neighbours.shape[1]):
        neighbour = problem.neighbours[customer, rank]
        if plan.stops[neighbour].route != plan.stops[customer].route:
            return neighbour
    return customer


@kernel
def rebuild_routes(
    problem: Problem,
    plan: Plan,
    rng: Rng,
    removed: Removed,
    seeds: tuple[int, int],
    neighbours: int,
    new_route_chance: float,
) -> bool:
    """Destroy the routes of the customers `seeds`, and insert each customer at its cheapest place.

    One that finds no place gets a new route with `new_route_chance`. Otherwise the plan is left
    incomplete, and the answer is False.
    """
    count = 0
    for seed in seeds:
        if plan.stops[seed].route != UNROUTED:
            count = _destroy_route(problem, plan, seed, removed, count)
    sort_removed(rng, below(rng, _ORDERS), removed, count)
    for index in range(count):
        customer = removed.customers[index]
        place = _cheapest_place(problem, plan, rng, customer, neighbours)
        if place == NOWHERE:
            if uniform(rng) >= new_route_chance:
                return False
            place = depot_of(problem, spare_route(plan))
        move_after(problem, plan, customer, place)
    return True


@inlined
def _destroy_route(problem: Problem, plan: Plan, seed: int, removed: Removed, count: int) -> int:
    """Remove customers on alternate sides of `seed`; return the new `count`."""
    customer = seed
    for turn in range(min(plan.routes[plan.stops[seed].route].size, _MOST_REMOVED)):
        ahead, behind = plan.stops[customer].previous, plan.stops[customer].next
        remove(problem, plan, customer)
        removed.customers[count] = customer
        count += 1
        go_on = is_depot(problem, ahead) or (turn % 2 == 0 and not is_depot(problem, behind))
        customer = behind if go_on else ahead
    return count


@inlined
def _cheapest_place(problem: Problem, plan: Plan, rng: Rng, customer: int, neighbours: int) -> int:
    """Return NOWHERE if no place with room is as cheap as a route of the customer's own."""
    best, demand = NOWHERE, problem.demand[customer]
    least = distance(problem, DEPOT, customer) + distance(problem, customer, DEPOT)
    least += problem.tolerance
    if neighbours == FULL_INSERTION:
        for rank in range(plan.totals.used):
            route = plan.route_order[rank]
            if has_room(problem, plan, route, demand):
                place, least = cheapest_in_route(problem, plan, rng, 0.0, customer, route, least)
                best = best if place == NOWHERE else place
    for rank in range(neighbours):
        neighbour = problem.neighbours[customer, rank]
        route = plan.stops[neighbour].route
        if route != UNROUTED and has_room(problem, plan, route, demand):
            for place in (neighbour, plan.stops[neighbour].previous):
                cost = insertion_cost(problem, plan, customer, place)
                if cost < least:
                    best, least = place, cost
    return best
