"""Iterations of `sisr`, against a naive recreate and acceptance."""

import math

import numpy as np
import pytest
from toys import fits, length_of, random_instance, routes_of

from routelens.solver import SisrParameters
from routelens.solver.kernels.chance import uniform
from routelens.solver.kernels.lengths import typical_distance
from routelens.solver.search import Setup
from routelens.solver.sisr import SisrSearch

ALWAYS_ACCEPT = {"start_temperature": 1e12, "end_temperature": 1e12}


def iterations(instance, count, **parameters):
    """Yield the search, the routes before, the insertion order, and the draw for acceptance."""
    search = SisrSearch(instance, Setup(SisrParameters(**parameters)))
    removed = search._state.removed.customers
    for iteration in range(1, count + 1):
        before, draw = routes_of(instance, search._plan), uniform(search._state.rng.copy())
        removed.fill(0)
        search.advance(iteration, float(count))
        yield search, before, np.trim_zeros(removed).tolist(), draw


def recreated(instance, before, order):
    """Insert greedily. Beyond 256 routes, only the ruined ones and the neighbours' are tried."""
    routes = [[stop for stop in route if stop not in order] for route in before]
    ruined = [route for route, old in zip(routes, before, strict=True) if route != old]
    matrix, neighbours = instance.distance_matrix(), instance.neighbours(100)
    for customer in order:
        tried = [route for route in routes if route]
        if len(tried) > 256:
            near = set(neighbours[customer].tolist())
            tried = [route for route in tried if route in ruined or near.intersection(route)]
        places = [
            (matrix[a, customer] + matrix[customer, b] - matrix[a, b], at, route)
            for route in tried
            if fits(instance, [[*route, customer]])
            for at, (a, b) in enumerate(zip([0, *route], [*route, 0], strict=True))
        ]
        _, at, route = min(places, default=(0, 0, []))
        if not route:
            routes.append(route)
        route.insert(at, customer)
        ruined.append(route)
    return [route for route in routes if route]


@pytest.mark.parametrize(("customers", "capacity", "count"), [(25, 20, 30), (330, 12, 8)])
def test_removed_customers_go_to_the_cheapest_place_with_room(customers, capacity, count):
    rng = np.random.default_rng(0)
    instance = random_instance(rng, customers, symmetric=False, capacity=capacity, rounding="exact")
    for search, before, order, _ in iterations(instance, count, blink_rate=0, **ALWAYS_ACCEPT):
        expected = recreated(instance, before, order)
        assert sorted(routes_of(instance, search._plan)) == sorted(expected)


def test_a_longer_solution_is_accepted_by_the_temperature_of_its_iteration():
    instance = random_instance(np.random.default_rng(0), 25, rounding="exact")
    scale, outcomes, shortest = typical_distance(instance) / 500, set(), math.inf
    run = iterations(instance, 120, blink_rate=0, start_temperature=1000, end_temperature=10)
    for search, before, order, draw in run:
        temperature = scale * 1000 * 0.01 ** (search.iterations / 120)
        old = length_of(instance, before)
        new = length_of(instance, recreated(instance, before, order))
        accepted = 1 - draw < math.exp(min(0, old - new) / temperature)
        assert search._plan.totals["length"] == pytest.approx(new if accepted else old)
        shortest = min(shortest, old, new)
        assert search.best_cost == pytest.approx(shortest)
        outcomes.add((new > old + 1e-6, accepted))
    assert outcomes == {(False, True), (True, True), (True, False)}


def test_the_start_has_a_route_per_customer_and_blinking_at_every_place_keeps_it():
    instance = random_instance(np.random.default_rng(0), 12)
    for search, *_ in iterations(instance, 5, blink_rate=1, **ALWAYS_ACCEPT):
        assert sorted(routes_of(instance, search._plan)) == [[stop] for stop in range(1, 13)]


def test_the_removed_customers_are_sorted_before_they_are_inserted():
    instance = random_instance(np.random.default_rng(0), 25, rounding="exact")
    orders = [order for _, _, order, _ in iterations(instance, 100) if len(order) > 5]
    by_demand = [(np.diff(instance.demands[order]) <= 0).all() for order in orders]
    assert np.mean(by_demand) == pytest.approx(4 / 11, abs=0.12)
