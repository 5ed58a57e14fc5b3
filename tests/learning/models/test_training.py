"""`train` and `explain`, on made-up tables in which the truth is known."""

import json

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread
from scipy.stats import f_oneway

from routelens.data import InputError
from routelens.features import FEATURES
from routelens.learning import explain, read_dataset, train
from routelens.learning.datasets.table import split_by_instance, write_dataset
from routelens.learning.explanations.explanation import anova_f_values
from routelens.learning.explanations.findings import describe, guidance_weights
from routelens.learning.models.pairwise import relative_differences
from routelens.solver.guidance import load_guidance


def made_up(instances, sign=1):
    """Optima have a much lower S18, a lower S19 and a slightly higher S20, times `sign`."""
    random = np.random.default_rng(0)
    table = pd.DataFrame(random.normal(10, 1, (2 * instances, 31)), columns=list(FEATURES))
    optimal = np.tile([1, 0], instances)
    table[["S18", "S19", "S20"]] += sign * np.outer(optimal, [-2.5, -1.8, 1.2])
    return table.assign(
        instance=[f"i{row // 2:03}" for row in range(2 * instances)],
        label=np.where(optimal, "optimal", "near-optimal"),
        gap=(1 - optimal) * random.uniform(0.1, 6, 2 * instances),
        I01=100,
        S16=np.nan,
        S01=table["S01"].mask(table.index < 20),
    )


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    write_dataset(folder / "table.parquet", made_up(150))
    write_dataset(folder / "opposite.parquet", made_up(160, sign=-1))
    train(folder / "table.parquet", folder, test_on=folder / "opposite.parquet")
    return folder


def test_the_split_keeps_an_instance_on_one_side():
    training, held_out = split_by_instance(made_up(100), seed=0)
    assert (len(training), len(held_out)) == (140, 60)
    assert set(training["instance"]).isdisjoint(held_out["instance"])


def test_every_classifier_learns_and_gaps_are_quoted(trained):
    metrics = pd.read_csv(trained / "metrics.csv")
    assert list(metrics.columns[:5]) == ["model", "precision", "recall", "f1", "auc"]
    assert len(set(metrics["model"]) - {"xgboost"}) == 5
    assert (metrics["f1"] > 0.75).all()
    by_gap = pd.read_csv(trained / "metrics-by-gap.csv", index_col=["model", "gaps"])
    assert by_gap.loc["pairwise", "instances"].drop("all").sum() == 45
    assert by_gap.loc[("pairwise", "all"), "accuracy"] > 0.9
    assert 1 < by_gap.loc[("gradient-boosting", "1 to 2%"), "mean_gap"] <= 2


def test_the_other_table_is_scored_without_the_instances_trained_on(trained):
    overall = pd.read_csv(trained / "metrics-transfer.csv").query("gaps == 'all'")
    assert list(overall["instances"]) == [55, 55]
    assert (overall["accuracy"] < 0.6).all()


def test_explain_finds_the_planted_features_and_the_solver_reads_the_guidance(trained, routelens):
    status, out, _ = routelens("explain", trained)
    assert status == 0
    guidance = load_guidance(trained / "guidance.json")
    assert list(guidance.importance)[:3] == ["S18", "S19", "S20"]
    expected = {"S19": -1, "S20": guidance.importance["S20"] / guidance.importance["S19"]}
    assert guidance.weights == pytest.approx(expected, abs=1e-3)
    summary = (trained / "summary.txt").read_text()
    assert "(S18) ranks 1: lower values point to the optimum" in summary
    assert "few held-out instances (45)" in summary
    assert summary.count("contradicts the paper") == 3
    assert "contradicts the paper in rank" in out
    plots = [imread(path) for path in trained.glob("*.png")]
    assert len(plots) == 4
    assert all(plot.std() > 0.05 for plot in plots)


def test_the_smallest_table_trains_and_explains(tmp_path, routelens):
    write_dataset(tmp_path / "t.parquet", made_up(4).assign(S19=1.0, S20=0.0))
    status, out, _ = routelens("train", tmp_path / "t.parquet", "--output", tmp_path / "model")
    assert status == 0
    assert "1 held-out instances" in out
    assert list(explain(tmp_path / "model")) == ["solutions"]
    assert load_guidance(tmp_path / "model/guidance.json").weights == {"S19": 0, "S20": 0}
    json.loads((tmp_path / "model/guidance.json").read_text(), parse_constant=pytest.fail)


def test_agreement_with_the_paper_is_said_too():
    importance = pd.DataFrame(
        {"shap": [0.4, 0.1], "direction": [0.9, -0.8], "pairwise_shap": 0, "pairwise_direction": 0},
        index=["S19", "S20"],
    )
    assert guidance_weights(importance) == {"S19": 1, "S20": -0.25}
    assert "agree with the paper" in describe(importance, instances=3000)[-2]


def test_anova_matches_scipy():
    table = made_up(50)
    values = anova_f_values(table)
    assert values["S20"] == pytest.approx(f_oneway(table["S20"][::2], table["S20"][1::2]).statistic)
    assert (values["I01"], values["S16"]) == (0, 0)


def test_relative_differences_come_in_both_orders():
    differences = relative_differences(made_up(2).assign(S05=[1.0, 3.0, 0.0, 0.0]))
    assert list(differences["S05"]) == [-1, 1, 0, 0]


def test_rows_in_any_order_are_paired_again(tmp_path):
    write_dataset(tmp_path / "t.parquet", made_up(5).sample(frac=1, random_state=0))
    columns = ["instance", "label"]
    assert read_dataset(tmp_path / "t.parquet")[columns].equals(made_up(5)[columns])


def stamped(table, version):
    table.attrs["format_version"] = version
    return table


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (stamped(made_up(5), 99), "upgrade routelens"),
        (made_up(5).drop(columns="S07"), "no column 'S07'"),
        (made_up(5).assign(S07="wide"), "'S07' must hold finite numbers"),
        (made_up(5).assign(label="good"), "a label is none of"),
        (made_up(5).iloc[1:], "instance i000 needs exactly one"),
        (made_up(3), "at least 4 instances"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, table, message):
    table.to_parquet(tmp_path / "t.parquet")
    with pytest.raises(InputError, match=message):
        train(tmp_path / "t.parquet", tmp_path / "model")


def test_wrong_paths_exit_with_2(tmp_path, routelens):
    (tmp_path / "t.parquet").write_text("a,b\n")
    status, _, err = routelens("train", tmp_path / "t.parquet", "--output", tmp_path / "model")
    assert (status, "not a Parquet file" in err) == (2, True)
    status, _, err = routelens("explain", tmp_path)
    assert (status, "routelens train" in err) == (2, True)
