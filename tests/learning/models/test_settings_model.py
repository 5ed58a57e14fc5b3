"""The model of settings finds a planted rule, and its guidance says the same."""

import json
import shutil

import numpy as np
import pandas as pd
import pytest

from routelens.data import InputError
from routelens.learning import explain, load_model, train
from routelens.solver import load_guidance
from routelens.solver.settings.features import EARLY_FEATURES
from routelens.solver.settings.record import LEARNED


def planted_runs(instances):
    """Tight instances want a temperature of 4 and the others 1. All want 8 customers removed."""
    rng = np.random.default_rng(0)
    features = pd.DataFrame({name: rng.random(instances) for name in EARLY_FEATURES})
    runs = features.loc[features.index.repeat(8)].reset_index(names="instance")
    for name, span in LEARNED.items():
        runs[name] = np.exp(rng.uniform(*np.log(span), len(runs)))
    best = np.where(runs["S19"] > 0.5, 4, 1)
    loss = np.log(runs["start_temperature"] / best) ** 2 + 4 * np.log(runs["mean_removed"] / 8) ** 2
    runs["cost"] = 1000 + loss + rng.random(len(runs))
    runs["gap"] = 100 * (runs["cost"] / runs.groupby("instance")["cost"].transform("min") - 1)
    return runs.assign(instance=runs["instance"].astype(str), iterations=1000)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("settings")
    (folder / "guidance.json").write_text('{"format_version": 1, "weights": {"S19": 0.5}}')
    with pytest.warns(match="is kept"):
        train(planted_runs(120), folder)
    explain(folder)
    return folder


def test_the_planted_rule_is_found_and_named(folder):
    runs = planted_runs(120)
    chosen = load_model(folder).predict(runs)
    heat = chosen["start_temperature"].groupby(runs["S19"] > 0.5).median()
    assert heat.tolist() == pytest.approx([1, 4], rel=0.35)
    assert chosen["mean_removed"].median() == pytest.approx(8, rel=0.2)
    r2 = pd.read_csv(folder / "settings-metrics.csv", index_col="model")["r2"]
    assert r2["all-features"] > max(r2["constant"], r2["route-size"]) + 0.2
    summary = (folder / "settings-summary.txt").read_text()
    assert "rises with mean capacity utilisation" in summary.splitlines()[0]


def test_the_guidance_chooses_what_the_model_does(folder):
    runs, model = planted_runs(120).iloc[::40], load_model(folder)
    rules = load_guidance(folder / "guidance.json").settings
    for (_, row), (_, expected) in zip(
        runs.iterrows(), model.predict(runs).iterrows(), strict=True
    ):
        chosen = rules.choose(row).settings
        for name, value in expected.items():
            rounding = 0.51 * isinstance(getattr(chosen, name), int)
            assert getattr(chosen, name) == pytest.approx(value, rel=0.01, abs=rounding)
    found = model.shap(runs, "start_temperature")
    logarithms = model.logarithms(runs)["start_temperature"].to_numpy()
    assert found.values.sum(axis=1) + found.base_values == pytest.approx(logarithms, abs=1e-5)


def test_the_guidance_keeps_its_weights_under_the_new_version(folder):
    stored = json.loads((folder / "guidance.json").read_text())
    assert (stored["format_version"], stored["weights"]) == (2, {"S19": 0.5})


def test_the_control_looks_at_route_size_alone(folder):
    rules = load_guidance(folder / "settings-route-size-guidance.json").settings
    assert set().union(*rules.effects.values()) <= {"route_size"}


def test_the_summary_of_noise_says_so_and_stays_within_the_ranges(tmp_path):
    runs = planted_runs(12)
    train(runs.assign(gap=np.random.default_rng(1).random(len(runs))), tmp_path)
    found = explain(tmp_path)["settings"]
    assert not found.beats_chance and "no better than chance" in str(found)
    for sentence, (low, high) in zip(found.sentences, LEARNED.values(), strict=False):
        assert low <= float(sentence.split()[3].rstrip(",")) <= high


def test_a_direction_that_the_held_out_runs_do_not_show_is_not_named(folder, tmp_path):
    held_out = shutil.copytree(folder, tmp_path / "copy") / "settings-held-out.parquet"
    pd.read_parquet(held_out).assign(S19=0.9).to_parquet(held_out)
    found = explain(held_out.parent)["settings"]
    assert found.beats_chance and "varies with mean capacity utilisation" in found.sentences[0]


def test_missing_scores_are_refused(folder, tmp_path):
    (shutil.copytree(folder, tmp_path / "copy") / "settings-metrics.csv").unlink()
    with pytest.raises(InputError, match=r"settings-metrics\.csv is missing"):
        explain(tmp_path / "copy")


def test_runs_that_cannot_be_compared_are_refused(tmp_path):
    with pytest.raises(InputError, match="at least two runs"):
        train(planted_runs(12).iloc[7:], tmp_path)
    with pytest.raises(InputError, match="'region_size' of positive numbers"):
        train(planted_runs(12).drop(columns="region_size"), tmp_path)
    with pytest.raises(InputError, match="'mine', which the solver does not compute"):
        train(planted_runs(12).assign(mine=1.0), tmp_path, extra_features=["mine"])
