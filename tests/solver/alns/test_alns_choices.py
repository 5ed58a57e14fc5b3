"""A further option must not make a plan worse, even where only a large change can use it."""

import dataclasses
import itertools

import numpy as np
import pytest

from routelens.data import Instance, VehicleType
from routelens.solver import solve


def cost(instance, seed, iterations=6000):
    result = solve(instance, method="alns", max_iterations=iterations, seed=seed)
    assert result.feasible
    return result.cost


def districts(rng, *groups):
    """A depot at the origin, and for each centre and size a square of stops."""
    points = np.vstack(
        [[0, 0], *(centre + rng.uniform(-8, 8, (size, 2)) for centre, size in groups)]
    )
    return Instance.from_coordinates(points, [0] + [1] * (len(points) - 1), 300, rounding="exact")


def with_fleet(instance, *fleet):
    return Instance.from_coordinates(instance.coordinates, instance.demands, fleet=fleet)


@pytest.mark.parametrize("seed", range(3))
def test_of_two_far_districts_only_the_one_that_pays_is_served(seed):
    rng = np.random.default_rng(seed)
    required = districts(rng, ((0, 0), 10), ((400, 0), 120), ((400, 500), 120))
    prizes = [0, *[None] * 10, *[10] * 120, *[5] * 120]
    instance = dataclasses.replace(required, prizes=prizes)
    result = solve(instance, max_iterations=10_000, seed=seed)
    assert result.unserved == tuple(range(131, 251))


@pytest.mark.parametrize(("lorry_cost", "routes"), [(400, 1), (900, 15)])
@pytest.mark.parametrize("seed", range(2))
def test_one_lorry_or_many_vans_go_out_whichever_is_cheaper(seed, lorry_cost, routes):
    van = VehicleType(count=20, capacity=10, fixed_cost=30)
    lorry = VehicleType(count=1, capacity=150, fixed_cost=lorry_cost)
    plain = districts(np.random.default_rng(seed), ((0, 0), 150))
    instance = with_fleet(plain, van, lorry)
    assert len(solve(instance, max_iterations=8000, seed=seed).routes) == routes


@pytest.mark.parametrize("seed", range(8))
def test_another_type_of_vehicle_does_not_raise_the_cost(seed):
    rng = np.random.default_rng(seed)
    plain = districts(rng, *((rng.uniform(-60, 60, 2), 15) for _ in range(3)))
    types = [
        VehicleType(count=45, capacity=int(size), fixed_cost=float(size * rng.uniform(3, 6)))
        for size in (rng.integers(3, 8), rng.integers(20, 50))
    ]
    narrow = min(cost(with_fleet(plain, each), seed, 3000) for each in types)
    assert cost(with_fleet(plain, *types), seed) <= 1.005 * narrow


@pytest.mark.parametrize("seed", range(8))
def test_making_stops_optional_does_not_raise_the_cost(seed):
    rng = np.random.default_rng(seed)
    required = districts(rng, ((0, 0), 10), *((rng.uniform(-300, 300, 2), 35) for _ in range(2)))
    prizes = [0, *[None] * 10, *np.repeat(rng.uniform(8, 25, 2), 35)]
    assert cost(dataclasses.replace(required, prizes=prizes), seed) <= 1.005 * cost(
        required, seed, 3000
    )


def most_served(instance):
    """Try every order of the stops, and every way to cut it into routes and a rest."""
    stops, routes = range(1, instance.num_customers + 1), {frozenset()}
    for size in stops:
        for route in itertools.permutations(stops, size):
            fits = instance.demands[list(route)].sum() <= instance.capacity
            if fits and not instance.is_banned((0, *route), (*route, 0)).any():
                routes.add(frozenset(route))
    return max(len(one | other) for one in routes for other in routes if not one & other)


@pytest.mark.parametrize("seed", range(25))
def test_among_banned_legs_no_stop_is_left_out_that_can_be_served(seed):
    rng = np.random.default_rng(seed)
    matrix = np.where(rng.random((6, 6)) < 0.6, np.inf, rng.integers(1, 50, (6, 6)))
    np.fill_diagonal(matrix, 0)
    demands = [0, *rng.integers(1, 5, 5)]
    instance = Instance.from_matrix(matrix, demands, 9, vehicles=2, allow_unserved=True)
    assert 5 - len(solve(instance, max_iterations=2000).unserved) == most_served(instance)
