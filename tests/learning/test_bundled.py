"""The bundled table, model and guidance, and the explanation of one solution."""

import math
import subprocess
import sys

import numpy as np
import pytest
from sklearn.metrics import f1_score

from routelens.data import Instance, generate
from routelens.features import FEATURES, extract
from routelens.learning import explain_solution, read_dataset
from routelens.learning.datasets.table import (
    feature_values,
    is_best,
    near_optimal_gaps,
    split_by_instance,
)
from routelens.learning.explanations.attribution import Attribution
from routelens.learning.formats import BUNDLED_MODEL, BUNDLED_TABLE
from routelens.learning.models.model import Model
from routelens.solver import solve
from routelens.solver.guidance import load_guidance


def test_the_table_model_and_guidance_belong_together():
    table = read_dataset()
    assert BUNDLED_TABLE.stat().st_size < 5_000_000
    assert len(table) / 2 + len(table.attrs["skipped"]) == 10_000
    assert 1.7 < near_optimal_gaps(table).mean() < 2.3

    held_out = split_by_instance(table, seed=0)[1].iloc[::5]
    model, values = Model.read(BUNDLED_MODEL, list(FEATURES)), feature_values(held_out)
    assert f1_score(is_best(held_out), model.ensemble.log_odds(values) > 0) > 0.666
    importance = Attribution.of(model, values).importance().to_dict()
    assert load_guidance("learned").importance == pytest.approx(importance, abs=0.04)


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
    assert explanation.contributions["S01"] == 0
    assert 0 < explanation.probability < 1
    for difference in ("2 customers", "no coordinates", "asymmetric", "(I04)"):
        assert difference in explanation.warnings[0]


def test_explaining_one_solution_loads_no_heavy_library():
    script = "from routelens.learning import explain_solution; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert {"pandas", "sklearn", "lightgbm", "matplotlib", "numba"}.isdisjoint(loaded)
