"""The narrow starts for long routes, and their race."""

import dataclasses

import numpy as np
import pytest
from toys import fits, random_instance

from routelens.data import Instance, generate
from routelens.solver import solve
from routelens.solver.guided import phases
from routelens.solver.guided.starts import has_long_routes, narrow_starts
from routelens.solver.kernels.problem import new_problem
from routelens.solver.kernels.tours import solution_of

LONG = generate(2000, seed=1, depot="corner", layout="uniform", demand=2, route_size="100-200")


def starts_of(instance):
    return [solution_of(tour).routes for tour in narrow_starts(instance, new_problem(instance))]


@pytest.mark.parametrize("symmetric", [True, False])
def test_every_start_serves_each_customer_once_within_the_capacity(symmetric):
    for seed in range(15):
        instance = random_instance(np.random.default_rng(seed), 1 + 3 * seed, symmetric=symmetric)
        starts = starts_of(instance)
        assert len(starts) == (2 if symmetric else 1)  # a sweep needs coordinates
        for routes in starts:
            assert sorted(np.concatenate(routes)) == list(range(1, instance.num_customers + 1))
            assert fits(instance, [list(route) for route in routes])


def test_a_sweep_begins_past_the_empty_angle_and_drives_out_and_back():
    # The customers lie to the west, where the angle wraps around.
    angles, radii = np.radians(np.linspace(145, 215, 8)), np.array([9, 3, 2, 7, 1, 5, 8, 4])
    points = [(0, 0), *(radii * [np.cos(angles), np.sin(angles)]).T]
    instance = Instance.from_coordinates(points, [0] + [1] * 8, 4)
    assert starts_of(instance)[-1] == ((2, 1, 4, 3), (5, 6, 7, 8))


@pytest.mark.parametrize(
    ("customers", "route_size", "is_long"),
    [(100, 50, False), (1000, 60, True), (10_000, 60, False), (10_000, 150, True)],
)
def test_a_route_is_long_in_proportion_to_the_area(customers, route_size, is_long):
    assert has_long_routes(customers, route_size) == is_long


@pytest.mark.parametrize("workers", [1, 2])
def test_the_race_shortens_long_routes_in_a_short_run(monkeypatch, workers):
    def run():
        return solve(LONG, max_iterations=8000, seed=1, workers=workers)

    raced = run()
    assert raced.feasible and raced.history[-1][1] == pytest.approx(raced.cost)
    monkeypatch.setattr(phases, "has_long_routes", lambda *_: False)
    assert raced.cost < 0.99 * run().cost


def test_the_race_keeps_to_the_smallest_fleet():
    fewest = int(np.ceil(LONG.demands.sum() / LONG.capacity))
    result = solve(dataclasses.replace(LONG, vehicles=fewest), max_iterations=12_000, seed=1)
    assert result.feasible and len(result.routes) == fewest


def test_a_given_plan_and_a_longer_run_are_not_raced(monkeypatch):
    given = solve(LONG, max_iterations=0)
    monkeypatch.setattr(phases, "narrow_starts", lambda *_: pytest.fail("raced"))
    assert solve(LONG, max_iterations=3000, initial=given.solution).cost < given.cost
    monkeypatch.setattr(phases, "_SWEEPS_WITHOUT_RACE", 1)
    assert solve(LONG, max_iterations=3000).cost < given.cost


def test_the_race_leaves_most_of_the_run_to_many_workers(monkeypatch):
    shares, anneal_whole = [], phases.Phases._anneal_whole

    def noting(self):
        shares.append(self._group.iterations / self._group.horizon)
        return anneal_whole(self)

    monkeypatch.setattr(phases.Phases, "_anneal_whole", noting)
    solve(LONG, max_iterations=5000, workers=8)
    assert 0.15 < shares[0] < 0.25
