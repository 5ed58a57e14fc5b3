"""Small random problems and plans, and naive answers to check the kernels against."""

import itertools

import numpy as np
import pytest

from routelens.data import Instance
from routelens.solver.kernels.plan import new_plan, update_prefixes
from routelens.solver.kernels.problem import new_problem
from routelens.solver.kernels.tours import load_tour, new_tour


def random_instance(rng, customers, *, symmetric=True, capacity=20, **fields):
    demands = [0, *rng.integers(1, 10, customers)]
    if symmetric:
        points = rng.uniform(0, 100, (customers + 1, 2))
        return Instance.from_coordinates(points, demands, capacity, **fields)
    matrix = rng.uniform(1, 100, (customers + 1, customers + 1))
    np.fill_diagonal(matrix, 0)
    return Instance.from_matrix(matrix, demands, capacity, **fields)


def random_routes(rng, customers, count):
    cuts = np.sort(rng.choice(np.arange(1, customers), count - 1, replace=False))
    return [route.tolist() for route in np.split(rng.permutation(customers) + 1, cuts)]


def planned(instance, routes):
    problem = new_problem(instance)
    plan = new_plan(problem)
    load_tour(problem, plan, new_tour(problem, routes))
    for route in range(1, len(routes) + 1):
        update_prefixes(problem, plan, route)
    return problem, plan


def length_of(instance, routes):
    return sum(instance.distances([0, *route], [*route, 0]).sum() for route in routes)


def routes_of(instance, plan):
    """Read the routes off the links, checking everything that the plan caches on the way."""
    routes = []
    for number in range(1, len(plan.routes)):
        depot = stop = instance.num_customers + number
        route = []
        while True:
            following = int(plan.stops["next"][stop])
            assert plan.stops["previous"][following] == stop
            assert plan.stops["route"][following] == number
            ends = [0 if end == depot else end for end in (stop, following)]
            assert plan.stops["leg"][stop] == pytest.approx(instance.distances(*ends))
            if following == depot:
                break
            route.append(stop := following)
        state = plan.routes[number]
        assert state["size"] == len(route)
        assert state["load"] == pytest.approx(instance.demands[route].sum())
        assert plan.route_order[state["rank"]] == number
        assert (state["rank"] < plan.totals["used"]) == bool(route)
        if route:
            routes.append(route)
    assert plan.totals["length"] == pytest.approx(length_of(instance, routes))
    return routes


def cuttings(order):
    """Yield every way of cutting `order` into routes."""
    for count in range(len(order)):
        for cuts in itertools.combinations(range(1, len(order)), count):
            yield [list(order[a:b]) for a, b in itertools.pairwise((0, *cuts, len(order)))]


def fits(instance, routes):
    return all(instance.demands[route].sum() <= instance.load_limit for route in routes)


def optimum(instance):
    """Return the least length by trying every route and every partition; inf if there is none."""
    matrix, customers = instance.distance_matrix().tolist(), range(1, instance.num_customers + 1)
    shortest = {}
    for size in customers:
        for group in itertools.combinations(customers, size):
            if fits(instance, [list(group)]):
                shortest[frozenset(group)] = min(
                    sum(matrix[a][b] for a, b in itertools.pairwise((0, *order, 0)))
                    for order in itertools.permutations(group)
                )

    def cheapest(left, vehicles):
        if not left or not vehicles:
            return np.inf if left else 0.0
        groups = (group for group in shortest if min(left) in group and group <= left)
        return min(shortest[group] + cheapest(left - group, vehicles - 1) for group in groups)

    return cheapest(frozenset(customers), instance.vehicles or instance.num_customers)
