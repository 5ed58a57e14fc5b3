"""Pairs of stops, from days to a guided solve."""

import json
import shutil
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from routelens.data import (
    InputError,
    InputWarning,
    read_instance,
    read_solution,
    write_day,
    write_solution,
)
from routelens.learning import build_dataset, explain, load_model, read_dataset, train
from routelens.solver import load_guidance, solve
from routelens.solver.pairs.features import PAIR_FEATURES


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pairs")
    for seed in range(7):
        write_day(folder / "days" / f"{seed}.vrp", 80, seed=seed, company=3)
    build_dataset(folder / "days", folder / "pairs.parquet", rows="pairs", iterations=1500)
    train(folder / "pairs.parquet", folder / "model")
    explain(folder / "model")
    return folder


def test_the_models_beat_chance_and_are_explained_in_words(folder):
    scores = pd.read_csv(folder / "model/pair-metrics.csv", index_col="model")
    assert list(scores.index) == ["lightgbm", "linear", "formula"]
    assert (scores["auc"] > 0.75).all()
    assert "point to consecutive stops" in (folder / "model/pair-summary.txt").read_text()


def test_the_guidance_gives_the_chances_of_the_model(folder):
    table = read_dataset(folder / "pairs.parquet")
    legs = np.ascontiguousarray(table[list(PAIR_FEATURES)], np.float32)
    trees = load_guidance(folder / "model/guidance.json").pairs
    expected = load_model(folder / "model", rows="pairs").predict(table)
    assert trees.chances(legs) == pytest.approx(expected, abs=1e-4)
    linear = load_guidance(folder / "model/pair-linear-guidance.json").pairs.chances(legs)
    assert np.corrcoef(linear, expected)[0, 1] > 0.7
    assert json.loads((folder / "model/guidance.json").read_text())["format_version"] == 3


def test_a_companys_model_guides_its_next_day_and_not_a_different_one(folder, tmp_path):
    def neighbours(**day):
        write_day(tmp_path / "day.vrp", 80, **day)
        instance, guidance = read_instance(tmp_path / "day.vrp"), folder / "model/guidance.json"
        return solve(instance, max_iterations=100, guidance=guidance).neighbours

    assert neighbours(seed=50, company=3).source == "learned"
    assert any("is far from" in neighbours(seed=seed).note for seed in range(4))


def test_a_planners_tables_are_labelled_from_their_plans(tmp_path, routelens):
    rng = np.random.default_rng(0)
    stops = pd.DataFrame(rng.uniform(0, 0.2, (41, 2)) + np.array([52, 4]), columns=["lat", "lon"])
    stops.insert(0, "id", ["depot", *(f"S{number}" for number in range(40))])
    stops.assign(demand=[0] + [1] * 40).to_csv(tmp_path / "monday.csv", index=False)
    instance = read_instance(tmp_path / "monday.csv", capacity=10)
    plan = solve(instance, max_iterations=50).solution
    write_solution(tmp_path / "monday-plan.xlsx", plan, instance=instance)
    shutil.copy(tmp_path / "monday.csv", tmp_path / "tuesday.csv")
    (tmp_path / "tuesday.sol").write_text("Route #1: " + " ".join(map(str, range(1, 41))))
    for name in ("friday.csv", "friday-plan.csv", "friday.sol", "mondya-plan.csv"):
        shutil.copy(tmp_path / "monday.csv", tmp_path / name)

    options = "--rows", "pairs", "--capacity", 10, "--output", tmp_path / "t.parquet"
    outcome = routelens("dataset", tmp_path, *options)
    assert outcome.status == 0 and "skipped tuesday: its plan breaks a rule" in outcome.err
    assert "could be its plan" in outcome.err and "no day's plan" in " ".join(outcome.err.split())
    table = read_dataset(tmp_path / "t.parquet").query("consecutive")
    routes = read_solution(tmp_path / "monday-plan.xlsx", instance).routes
    legs = {leg for route in routes for leg in pairwise(route)}
    assert set(zip(table["origin"], table["target"], strict=True)) == legs


def test_a_model_with_extra_features_is_explained_but_does_not_guide(folder, tmp_path):
    table = read_dataset(folder / "pairs.parquet")
    train(table.assign(own=table["origin"] % 2), tmp_path, extra_features=["own"])
    found = explain(tmp_path)["pairs"]
    assert "not in the guidance" in found.sentences[-1] and not found.guides
    assert not (tmp_path / "guidance.json").exists()


def test_a_table_without_weights_or_another_method_is_refused(folder, tmp_path):
    with pytest.raises(InputError, match="'weight'"):
        train(read_dataset(folder / "pairs.parquet").drop(columns="weight"), tmp_path)
    with pytest.raises(InputError, match="gives the answer away"):
        train(folder / "pairs.parquet", tmp_path, extra_features=["weight"])
    with pytest.raises(InputError, match="only alns"):
        build_dataset(folder / "days", tmp_path / "t.parquet", rows="pairs", method="sisr")


def test_plans_that_are_missing_stray_or_shared_are_named(tmp_path):
    for name in ("monday", "tuesday", "friday"):
        write_day(tmp_path / f"{name}.vrp", 40, seed=1)
    instance = read_instance(tmp_path / "monday.vrp")
    plan = solve(instance, max_iterations=500).solution
    for name in ("monday-plan.json", "friday-plan.json", "teusday.sol"):
        write_solution(tmp_path / name, plan, instance=instance)
    (tmp_path / "tuesday-plan.tsv").touch()
    (tmp_path / "friday.csv").touch()

    with pytest.warns(InputWarning) as caught:
        built = build_dataset(tmp_path, tmp_path / "t.parquet", rows="pairs", iterations=500)
    said = " ".join(str(warning.message) for warning in caught)
    assert "teusday.sol is not used" in said and "tuesday-plan.tsv is not used" in said
    assert "no plan was found for tuesday.vrp" in said
    assert "could also be the plan of friday.csv" in built.skipped["friday.vrp"]
    assert set(built.table["instance"]) == {"monday", "tuesday"}


def test_a_days_warning_names_the_day_and_comes_before_the_solving(tmp_path, routelens):
    rows = (f"{number},{number % 7},{number // 7},{min(number, 1)},9" for number in range(41))
    (tmp_path / "monday.csv").write_text("id,x,y,demand,service (fortnights)\n" + "\n".join(rows))
    (tmp_path / "monday.sol").write_text("Route #1: 1")

    options = "--rows", "pairs", "--capacity", 10, "--output", tmp_path / "t.parquet"
    outcome = routelens("dataset", tmp_path, *options)
    said = " ".join(outcome.err.split())
    assert outcome.status != 0 and "monday.csv: " in said
    assert said.index("fortnights") < said.index("breaks a rule")
