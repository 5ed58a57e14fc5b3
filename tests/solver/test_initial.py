"""Starting from a plan that is incomplete or infeasible, and holding its stops."""

import dataclasses
import itertools

import numpy as np
import pytest
from variants import fleet_instance, fleet_optimum

from routelens.data import Instance, Solution, VehicleType, evaluate, generate
from routelens.solver import solve
from routelens.solver.initial import mended, within_instance

INSTANCE = generate(60, seed=3)


@pytest.mark.parametrize("method", ["guided", "sisr", "alns"])
def test_a_damaged_plan_is_mended_and_the_rest_of_it_stays(method):
    first, second, *others = solve(INSTANCE, max_iterations=3000).routes
    damaged = [[*first, *second[1:], 99], *([*route, first[0]] for route in others)]
    result = solve(INSTANCE, method=method, initial=damaged, max_iterations=0)
    assert result.feasible
    for route in others:
        assert any([stop for stop in new if stop in route] == route for new in result.routes)


def test_a_missing_stop_goes_where_it_costs_least_and_fits():
    points = [[0, 0], [10, 0], [10, 10], [10, 5], [-10, 0]]
    roomy = Instance.from_coordinates(points, [0, 1, 1, 1, 2], 3, vehicles=2)
    assert mended(roomy, Solution([[1, 2]])).routes == ((1, 3, 2), (4,))
    tight = Instance.from_coordinates(points, [0, 1, 1, 2, 2], 3, vehicles=2)
    assert mended(tight, Solution([[1, 2]])) is None
    assert solve(tight, initial=[[1, 2]], max_iterations=300).feasible


def test_a_route_whose_vehicle_is_gone_gets_a_spare_that_suits_it():
    fleet = [
        VehicleType(count=1, capacity=3),
        VehicleType(count=1, capacity=1),
        VehicleType(count=1, capacity=2),
    ]
    instance = Instance.from_coordinates(np.ones((7, 2)), [0] + [1] * 6, None, fleet=fleet)
    plan = within_instance(instance, Solution([[4, 5], [1, 2, 3], [6]], [0, 0, 7]))
    assert plan == Solution([[4, 5], [1, 2, 3], [6]], [2, 0, 1])


def holds(routes, held, keep):
    def kept(route):
        stops = [stop for stop in route if stop in set(itertools.chain(*held))]
        return stops if keep == "order" else sorted(stops)

    return all(kept(route) in map(kept, routes) for route in held)


@pytest.mark.parametrize("keep", ["vehicles", "order"])
def test_held_stops_stay_and_the_rest_is_optimal(keep):
    for seed in range(15):
        instance = fleet_instance(np.random.default_rng(seed), 4, allow_unserved=True, prizes=None)
        routes = solve(instance, max_iterations=0).solution
        if not routes.routes:
            continue
        held, vehicle = routes.routes[0][::-1], routes.vehicle_type(0)

        def allows(kind, order, held=held, vehicle=vehicle):
            return set(order).isdisjoint(held) or (kind == vehicle and holds([order], [held], keep))

        if not evaluate(instance, Solution([held], [vehicle])).feasible:
            held = routes.routes[0]
        urgent = dataclasses.replace(
            instance, priorities=np.isin(range(instance.num_nodes), held) * 1
        )
        _, cost = fleet_optimum(urgent, lambda kind, order, held=held: allows(kind, order, held))
        result = solve(
            instance, initial=Solution([held], [vehicle]), keep=keep, max_iterations=2000
        )
        assert result.solution.vehicle_types[0] == vehicle and holds(
            result.routes[:1], [held], keep
        )
        assert result.cost == pytest.approx(cost)


@pytest.mark.parametrize("keep", ["vehicles", "order"])
def test_late_orders_join_a_poor_plan_that_is_held(keep):
    held = [list(range(first, first + 4)) for first in range(1, 41, 4)]
    instance = dataclasses.replace(INSTANCE, capacity=50)
    result = solve(instance, initial=held, keep=keep, max_iterations=5000, workers=2)
    assert result.feasible and holds(result.routes, held, keep)
    assert [route[0] in new for route, new in zip(held, result.routes, strict=False)] == [True] * 10
    assert holds(result.routes, held, "order") == (keep == "order")


def test_a_held_stop_that_does_not_fit_is_not_moved_to_another_vehicle():
    instance = Instance.from_coordinates([[0, 0], [1, 0], [2, 0]], [0, 1, 1], 1)
    result = solve(instance, initial=[[1, 2]], keep="vehicles", max_iterations=500)
    assert (result.routes, result.unserved, result.feasible) == ([[1]], (2,), False)
