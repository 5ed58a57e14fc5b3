"""The bundled data set, model and guidance."""

import pytest
from sklearn.metrics import f1_score

from routelens.data import generate
from routelens.learning import load_model, read_dataset, train
from routelens.learning.datasets.solutions import is_reference, near_optimal_gaps
from routelens.learning.datasets.tables import split_by_instance
from routelens.learning.formats import BUNDLED_DATASET
from routelens.solver import solve
from routelens.solver.guidance import load_guidance


def test_the_data_set_model_and_guidance_belong_together():
    table = read_dataset()
    assert BUNDLED_DATASET.stat().st_size < 5_000_000
    assert len(table) / 2 + len(table.attrs["skipped"]) == 10_000
    assert 1.7 < near_optimal_gaps(table).mean() < 2.3

    model, held_out = load_model(), split_by_instance(table, seed=0)[1].iloc[::5]
    assert f1_score(is_reference(held_out), model.predict(held_out) > 0.5) > 0.666
    importance = dict(zip(model.features, model.shap(held_out).abs.mean(0).values, strict=True))
    assert load_guidance("learned").importance == pytest.approx(importance, abs=0.04)


@pytest.mark.slow
def test_the_shipped_rules_are_those_of_the_bundled_runs_on_generated_instances(tmp_path):
    runs = read_dataset(BUNDLED_DATASET.with_name("settings.parquet"))
    assert runs["instance"].str.fullmatch(r"G\d+_\d{4}_\d+").all()
    train(runs, tmp_path)
    rules, cases = load_guidance("learned").settings, runs.iloc[::40]
    chosen = [rules.choose(row).settings.start_temperature for _, row in cases.iterrows()]
    expected = load_model(tmp_path).predict(cases)["start_temperature"]
    assert chosen == pytest.approx(expected.tolist(), rel=0.02)


def test_the_shipped_guidance_anneals_long_routes_hotter_than_short_ones():
    short, long = (
        solve(generate(400, seed=0, route_size=size), max_iterations=30_000).settings
        for size in (1, 8)
    )
    assert short.source == long.source == "learned"
    assert long.settings.start_temperature > 2 * short.settings.start_temperature
