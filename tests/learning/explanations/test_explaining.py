"""`explain`, on made-up tables in which the truth is known."""

import json

import pandas as pd
import pytest
from matplotlib.image import imread
from planted import solution_rows, with_own_feature
from scipy.stats import f_oneway

from routelens.data import InputWarning
from routelens.features import FEATURES
from routelens.learning import explain, train
from routelens.learning.datasets.tables import write_dataset
from routelens.learning.explanations import plots
from routelens.learning.explanations.guidance import update_guidance
from routelens.learning.explanations.solutions import (
    against_the_paper,
    anova_f_values,
    guidance_weights,
)
from routelens.solver.guidance import load_guidance


def test_explain_finds_the_planted_features_and_the_solver_reads_the_guidance(tmp_path, routelens):
    train(solution_rows(150), tmp_path)
    status, out, _ = routelens("explain", tmp_path)
    assert status == 0
    guidance = load_guidance(tmp_path / "guidance.json")
    assert list(guidance.importance)[:3] == ["S18", "S19", "S20"]
    expected = {"S19": -1, "S20": guidance.importance["S20"] / guidance.importance["S19"]}
    assert guidance.weights == pytest.approx(expected, abs=1e-3)
    summary = (tmp_path / "summary.txt").read_text()
    assert "(S18) ranks 1: lower values point to the optimum" in summary
    assert "(S18) is the most useful feature for telling two" in summary
    assert "few held-out instances (45)" in summary
    assert summary.count("contradicts the paper") == 3
    assert "contradicts the paper in rank" in out
    plots = [imread(path) for path in tmp_path.glob("*.png")]
    assert len(plots) == 4
    assert all(plot.std() > 0.05 for plot in plots)


@pytest.mark.slow
def test_the_smallest_table_trains_and_explains(tmp_path, routelens):
    write_dataset(tmp_path / "t.parquet", solution_rows(4).assign(S19=1.0, S20=0.0))
    status, out, _ = routelens("train", tmp_path / "t.parquet", "--output", tmp_path / "model")
    assert status == 0
    assert "1 held-out instances" in out
    assert list(explain(tmp_path / "model")) == ["solutions"]
    assert load_guidance(tmp_path / "model/guidance.json").weights == {"S19": 0, "S20": 0}
    json.loads((tmp_path / "model/guidance.json").read_text(), parse_constant=pytest.fail)


def test_agreement_with_the_paper_is_said_too():
    importance = pd.DataFrame(
        {"shap": [0.4, 0.1], "direction": [0.9, -0.8]},
        index=["S19", "S20"],
    )
    assert guidance_weights(importance) == {"S19": 1, "S20": -0.25}
    assert "agree with the paper" in against_the_paper(importance)[0]
    unclear = against_the_paper(importance.assign(direction=[0.9, 0.1]))
    assert unclear == ["S20 has no clear direction, so its sign says nothing."]


def test_anova_matches_scipy():
    table = solution_rows(50)
    values = anova_f_values(table[list(FEATURES)], (table["label"] == "optimal").to_numpy())
    assert values["S20"] == pytest.approx(f_oneway(table["S20"][::2], table["S20"][1::2]).statistic)
    assert (values["I01"], values["S16"]) == (0, 0)


@pytest.mark.slow
def test_a_model_at_chance_neither_contradicts_nor_confirms_the_paper(tmp_path, routelens):
    train(solution_rows(100, sign=0), tmp_path)
    status, out, err = routelens("explain", tmp_path)
    assert status == 0
    for text in (out, (tmp_path / "summary.txt").read_text()):
        assert "The model is no better than chance" in text
        assert "pairwise model is no better than chance" in text
        assert "paper" not in text
        assert "point to" not in text
    assert "--guidance" not in err
    with pytest.warns(InputWarning, match="may be noise"):
        assert "weights" in load_guidance(tmp_path / "guidance.json").shipped_parts


def test_the_pairs_of_the_dependence_plot_can_be_chosen(tmp_path, routelens, monkeypatch):
    train(solution_rows(30), tmp_path)
    for pair, cause in [("S07", "two features"), ("S07,S99", "S99")]:
        status, _, err = routelens("explain", tmp_path, "--dependence", pair)
        assert status == 2 and cause in err

    figures = {}
    monkeypatch.setattr(plots, "_save", lambda figure, path: figures.update({path.name: figure}))
    routelens("explain", tmp_path, "--dependence", "S07,S19", "--dependence", "S20, S18")
    labels = [axes.get_xlabel() or axes.get_ylabel() for axes in figures["dependence.png"].axes]
    assert [label[-4:-1] for label in labels] == ["S07", "S19", "S20", "S18"]


@pytest.mark.slow
def test_an_extra_feature_is_explained(tmp_path):
    name = "cost in $_$"  # no formula for matplotlib
    train(with_own_feature(solution_rows(60, sign=0), name), tmp_path, extra_features=[name])
    explanation = explain(tmp_path)["solutions"]
    assert (
        explanation.importance.index[0] == explanation.importance["pairwise_shap"].idxmax() == name
    )
    assert repr(explanation).startswith(f"{name} ranks 1: higher values point to the optimum.")
    assert "paper" not in repr(explanation)  # S19 and S20 are noise here
    assert name in load_guidance(tmp_path / "guidance.json").importance


def test_brackets_in_a_features_name_survive_in_the_guidance(tmp_path):
    importance = {"load[e]": 1.0, "stops[1,2]": 2.0}
    update_guidance(tmp_path / "guidance.json", {"importance": importance})
    assert json.loads((tmp_path / "guidance.json").read_text())["importance"] == importance
