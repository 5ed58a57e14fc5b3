"""Which solutions the bundled model may judge."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from routelens.data import Instance, Solution, evaluate, generate
from routelens.learning import unlike_training_data
from routelens.solver import solve


def good_routes(instance):
    return solve(instance, method="sisr", max_iterations=4000, seed=1).solution


@pytest.mark.parametrize("seed", range(6))
def test_good_routes_on_an_instance_in_the_style_of_xml100_are_alike(seed):
    instance = generate(100, seed=seed)
    assert unlike_training_data(instance, good_routes(instance)) == []


@pytest.mark.parametrize("route_size", range(1, 7))
def test_shuffled_routes_are_unlike(route_size):
    instance = generate(100, seed=route_size, demand="unit", route_size=route_size)
    random, routes = np.random.default_rng(0), good_routes(instance).routes
    renamed = np.append(0, random.permutation(100) + 1)
    shuffled = Solution(renamed[list(route)] for route in routes)
    assert evaluate(instance, shuffled).feasible
    assert unlike_training_data(instance, shuffled)


def test_long_routes_are_unlike_even_with_every_feature_in_its_range():
    instance = generate(100, seed=0, depot="centre", layout="uniform", route_size="5-8")
    random = np.random.default_rng(0)
    reordered = Solution(random.permutation(route) for route in good_routes(instance).routes)
    (difference,) = unlike_training_data(instance, reordered)
    assert "longer than the optimum" in difference


def test_other_problems_are_unlike():
    instance = generate(100, seed=0)
    routes = good_routes(instance)
    for change, words in [
        ({"time_windows": [[0, 1e6]] * 101}, "time windows"),
        ({"max_duration": 1e6}, "route duration"),
        ({"vehicles": 50, "objective": "cumulative"}, "cumulative objective"),
        ({"metric": "manhattan"}, "manhattan distances"),
        ({"coordinates": instance.coordinates / 20}, "(I04)"),
        ({"demands": instance.demands * 500, "capacity": instance.capacity * 500}, "(S12)"),
    ]:
        assert words in "; ".join(unlike_training_data(replace(instance, **change), routes))
    assert unlike_training_data(instance, Solution(routes.routes[1:])) == [
        "the routes are infeasible"
    ]


@pytest.mark.parametrize("customers", [60, 150])
def test_other_sizes_are_unlike(customers):
    instance = generate(customers, seed=0)
    assert f"{customers} customers" in unlike_training_data(instance, good_routes(instance))[0]


def test_a_fleet_is_unlike_even_where_the_features_do_not_apply():
    instance = Instance.from_coordinates([[0, 0], [9, 0], [0, 5]], [0, 0, 1], 5, depot=[0, 1])
    assert "it has several depots" in unlike_training_data(instance, Solution([[2]]))


def test_the_check_loads_no_learning_library():
    script = "from routelens.learning import unlike_training_data; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"pandas", "sklearn", "lightgbm", "matplotlib", "shap"}.isdisjoint(loaded)
