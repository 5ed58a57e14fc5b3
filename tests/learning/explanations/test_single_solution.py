"""The explanation of one solution."""

import math

import numpy as np

from routelens.data import Instance, Solution, generate
from routelens.features import FEATURES, extract
from routelens.learning import explain_solution
from routelens.solver import solve


def routes_after(iterations, instance):
    return solve(instance, method="sisr", max_iterations=iterations).solution


def test_long_runs_look_more_optimal_than_short_ones():
    instances = [generate(100, seed=seed) for seed in range(8)]
    short, long = (
        np.mean([explain_solution(each, routes_after(run, each)).probability for each in instances])
        for run in (200, 20_000)
    )
    assert long > short + 0.1


def test_an_instance_like_the_training_data_is_explained_without_a_warning():
    instance = generate(100, seed=1)
    solution = routes_after(2000, instance)
    explanation = explain_solution(instance, solution)
    assert explanation.warnings == []
    assert explanation.values == extract(instance, solution)
    strongest = max(list(FEATURES)[9:], key=lambda name: abs(explanation.contributions[name]))
    assert f"{explanation.probability:.0%}" in explanation.sentences[0]
    assert strongest in explanation.sentences[1]


def test_a_small_matrix_is_explained_with_a_warning():
    instance = Instance.from_matrix(
        [[0, 1, 2], [3, 0, 4], [5, 8, 0]], demands=[0, 1, 2], capacity=4
    )
    explanation = explain_solution(instance, routes_after(10, instance))
    assert math.isnan(explanation.values["S01"])
    assert np.isfinite(list(explanation.contributions.values())).all()
    assert 0 < explanation.probability < 1
    for difference in ("2 customers", "no coordinates", "asymmetric", "(I04)"):
        assert difference in explanation.warnings[0]


def test_shuffled_routes_get_no_verdict():
    instance = generate(100, seed=1, demand="unit", route_size="8-12")
    order = np.random.default_rng(0).permutation(100) + 1
    explanation = explain_solution(instance, Solution(np.array_split(order, 13)))
    assert "outside" in explanation.warnings[0]
    assert "cannot judge" in repr(explanation)
    assert "%" not in explanation.sentences[0]
