"""Whole solves of fleets, of days with too much work, and of networks with banned legs."""

import dataclasses
import math

import numpy as np
import pytest
from variants import best_standing, fleet_instance, fleet_optimum

from routelens.data import Instance, VehicleType, evaluate, generate
from routelens.solver import AlnsParameters, solve
from routelens.solver.alns.catalogue import OPERATORS


@pytest.mark.parametrize("seed", range(60))
@pytest.mark.slow
def test_random_mixes_of_the_constraints_are_solved_to_optimality(seed):
    rng = np.random.default_rng(seed)
    instance = fleet_instance(rng, 4, allow_unserved=seed % 2 == 1)
    if seed % 4 == 1:
        priorities = rng.integers(3, size=instance.num_nodes) * instance.arrays.is_customer
        priorities[2] = priorities[1]
        instance = dataclasses.replace(instance, priorities=priorities)
    shortfall, cost = fleet_optimum(instance)
    result = solve(instance, max_iterations=2000)
    found = evaluate(instance, result.solution)
    routes = zip(result.routes, result.solution.reloads or (), strict=False)
    if any(at in (0, len(route)) for route, reloads in routes for at, _ in reloads):
        # The brute force tries no reload before the first stop or after the last.
        assert (found.shortfall, found.cost) <= (shortfall, cost + 1e-6)
    else:
        assert (found.shortfall, found.cost) == (shortfall, pytest.approx(cost))
    assert len(result.violations) == (any(found.shortfall) and not instance.allow_unserved)


@pytest.mark.parametrize("seed", range(30))
def test_no_operator_breaks_a_rule_on_larger_mixes(seed):
    instance = fleet_instance(np.random.default_rng(seed), 25, allow_unserved=True)
    parameters = AlnsParameters(operators=[operator.name for operator in OPERATORS])
    result = solve(instance, max_iterations=1500, parameters=parameters)
    assert result.violations == ()
    if instance.extra_windows is None:  # or the evaluation may choose better ones
        assert result.cost == pytest.approx(result.history[-1][1])


@pytest.mark.parametrize("long_leg", [math.inf, 99_999])
@pytest.mark.slow
def test_a_few_ways_through_banned_legs_are_found(long_leg):
    for seed in range(8):
        rng = np.random.default_rng(seed)
        order = (rng.permutation(6) + 1).tolist()
        tour = np.array([0, *order[: seed % 4], 0, *order[seed % 4 :], 0])
        usable = rng.random((7, 7)) < 0.1
        usable[tour[:-1], tour[1:]] = True
        matrix = np.where(usable, rng.integers(5, 25, (7, 7)), long_leg)
        instance = Instance.from_matrix(matrix, [0] + [1] * 6, 10, time_windows=[[0, 480]] * 7)
        result = solve(instance, max_iterations=3000)
        finite = dataclasses.replace(instance, matrix=np.minimum(matrix, 99_999))
        assert (len(result.unserved), 0, result.cost) == best_standing(finite)


def test_one_priority_outweighs_any_number_of_a_smaller_one():
    points, demands = np.random.default_rng(0).random((23, 2)), [0, 20, 19, *[1] * 20]
    fields = {"vehicles": 1, "allow_unserved": True}
    plain = Instance.from_coordinates(points, demands, 20, **fields)
    assert solve(plain, max_iterations=1000).unserved == (1, 2)
    urgent = dataclasses.replace(plain, priorities=[0, 2, 1.5, *[1] * 20])
    result = solve(urgent, max_iterations=1000)
    assert (result.routes, result.feasible) == ([[1]], True)


def test_a_far_group_is_served_if_it_pays_as_a_whole():
    points = [[0, 0], *([100, place] for place in range(8))]
    for prize, served in ((30, 8), (20, 0)):
        instance = Instance.from_coordinates(points, [0] * 9, 1, prizes=[0] + [prize] * 8)
        assert len(solve(instance, max_iterations=1000).unserved) == 8 - served


def test_a_large_vehicle_is_used_if_it_pays_when_full():
    points = [[0, 0], *([10, place / 10] for place in range(12))]
    fleet = [VehicleType(capacity=1, fixed_cost=100), VehicleType(capacity=12, fixed_cost=1200)]
    instance = Instance.from_coordinates(points, [0] + [1] * 12, None, fleet=fleet)
    assert solve(instance, max_iterations=2000).solution.vehicle_types == (1,)


def test_a_large_fleet_without_a_matrix_is_costed_as_the_evaluation_does():
    plain, rng = generate(2100, seed=0), np.random.default_rng(0)
    returns = plain.demands * (rng.random(2101) < 0.2)
    fleet = [VehicleType(open=True, fixed_cost=50), VehicleType(reload=True, distance_cost=0.6)]
    instance = dataclasses.replace(
        plain, demands=plain.demands - returns, returns=returns, deliveries_first=True, fleet=fleet
    )
    result = solve(instance, max_iterations=3000)
    assert result.feasible
    assert result.cost == pytest.approx(result.history[-1][1])
