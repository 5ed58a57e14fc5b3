"""The edge features, and `dataset`, `train` and `explain` on edges."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from matplotlib.image import imread

from routelens.data import InputError, Instance, Solution, generate, write_instance
from routelens.learning import explain_edges, train_edges
from routelens.learning.edge_features import EDGE_FEATURES, edge_features, wrong_edges
from routelens.learning.edge_model import edge_booster
from routelens.learning.formats import BUNDLED_TABLE
from routelens.learning.table import read_edges, write_dataset
from routelens.learning.trees import Ensemble


def test_features_worked_out_on_paper():
    points = [(0, 0), (3, 0), (3, 4), (0, 4)]
    instance = Instance.from_coordinates(points, [0, 2, 5, 1], 10, rounding="exact")
    table = pd.DataFrame(edge_features(instance, Solution([[1, 2], [3]])))
    leg = 4  # the edges are 3, 4, 5 and 4, 4
    between_1_and_2 = [
        1,
        2,
        1,
        1,
        0,
        2 / leg,
        6 / leg,
        -2 / leg,
        0.5,
        0.2,
        0.5,
        0.7,
        0.4,
        2,
        1,
        0.5,
    ]
    assert list(table.iloc[1]) == pytest.approx(between_1_and_2)
    assert list(table["E05"]) == [1, 0, 1, 1, 1]
    assert list(table["E02"]) == [1, 2, 3, 2, 2]


def test_features_ignore_units_and_direction():
    instance = replace(generate(60, seed=1), rounding="exact")
    scaled = replace(
        instance,
        coordinates=instance.coordinates / 64,
        demands=instance.demands * 7,
        capacity=instance.capacity * 7,
    )
    routes = np.array_split(np.random.default_rng(0).permutation(60) + 1, 7)
    backwards = Solution([route[::-1] for route in routes[::-1]])
    one = pd.DataFrame(edge_features(instance, Solution(routes)))
    other = pd.DataFrame(edge_features(scaled, backwards))
    np.testing.assert_allclose(one, other[::-1], atol=1e-9)


@pytest.mark.parametrize("customers", [1, 3])
def test_features_are_finite_when_all_stops_coincide(customers):
    instance = Instance.from_coordinates([(1, 1)] * (customers + 1), [0] + [1] * customers, 9)
    features = edge_features(instance, Solution([range(1, customers + 1)]))
    assert np.isfinite(list(features.values())).all()


def test_direction_makes_an_edge_wrong_only_if_distances_differ():
    solution, reference = Solution([[1, 2, 3]]), Solution([[2, 1], [3]])
    matrix = 1 - np.eye(4)
    both_ways = Instance.from_matrix(matrix, [0, 1, 1, 1], 9)
    one_way = Instance.from_matrix(matrix + np.triu(matrix), [0, 1, 1, 1], 9)
    assert list(wrong_edges(both_ways, solution, reference)) == [False, False, True, False]
    assert list(wrong_edges(one_way, solution, reference)) == [True, True, True, False]


def made_up(instances):
    """Wrong edges have a much lower E08 and a slightly higher rank."""
    random = np.random.default_rng(0)
    rows = 50 * instances
    table = pd.DataFrame(random.normal(size=(rows, 16)), columns=list(EDGE_FEATURES), dtype="f4")
    wrong = random.random(rows) < 0.3
    table[["E08", "E02"]] += np.outer(wrong, [-2.5, 1]).astype("f4")
    return table.assign(instance=[f"i{row // 50}" for row in range(rows)], gap=0.5, wrong=wrong)


@pytest.mark.parametrize("rows", [10, 1000])  # too few to split on, and enough
def test_exported_trees_equal_lightgbm(rows):
    table = made_up(22)
    values = table[list(EDGE_FEATURES)]
    booster = edge_booster(0).fit(values[:rows], table["wrong"][:rows]).booster_
    ensemble, unseen = Ensemble.from_lightgbm(booster), values[1000:]
    ensemble.check(len(EDGE_FEATURES))
    assert ensemble.log_odds(unseen) == pytest.approx(booster.predict(unseen, raw_score=True))
    contributions = booster.predict(unseen, pred_contrib=True)
    np.testing.assert_allclose(ensemble.shap_values(unseen), contributions[:, :-1], atol=1e-9)


def test_the_model_beats_rank_and_explain_finds_the_planted_features(tmp_path):
    write_dataset(tmp_path / "t.parquet", made_up(20))
    scores = train_edges(tmp_path / "t.parquet", tmp_path).set_index("model")
    assert 0.65 < scores.loc["rank-alone", "auc"] < 0.85 < scores.loc["lightgbm", "auc"]
    assert list(scores.loc["lightgbm", ["instances", "edges"]]) == [6, 300]
    explanation = explain_edges(tmp_path)
    assert list(explanation.importance.index[:2]) == ["E08", "E02"]
    assert "(E08) ranks 1: lower values point to a wrong edge" in explanation.sentences[1]
    assert imread(tmp_path / "edge-beeswarm.png").std() > 0.05


def test_the_three_commands_work_on_edges(tmp_path, routelens):
    for seed in range(8):
        write_instance(tmp_path / f"made-{seed}.vrp", generate(40, seed=seed))
    path, model = tmp_path / "edges.parquet", tmp_path / "model"
    status, out, _ = routelens("dataset", tmp_path, "--edges", "--output", path)
    assert (status, "wrong edges" in out) == (0, True)
    table = read_edges(path)
    assert table.attrs["method"] == "guided"
    for _, edges in table.groupby("instance"):
        assert sorted(edges["target"][edges["target"] > 0]) == list(range(1, 41))
        assert 0 < edges["wrong"].mean() < 1

    status, out, _ = routelens("train", path, "--edges", "--output", model)
    assert (status, "rank-alone" in out) == (0, True)
    status, out, _ = routelens("explain", model)
    assert (status, "held-out edges are wrong" in out) == (0, True)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (made_up(5).drop(columns="E03"), "no column 'E03'"),
        (made_up(5).assign(E03=np.nan), "a feature is missing"),
        (made_up(5).assign(wrong="yes"), "true or false"),
        (made_up(5).assign(wrong=False), "right and wrong edges"),
    ],
)
def test_a_bad_table_of_edges_is_refused(tmp_path, table, message):
    table.to_parquet(tmp_path / "t.parquet")
    with pytest.raises(InputError, match=message):
        train_edges(tmp_path / "t.parquet", tmp_path)


def test_mixing_up_the_two_kinds_of_table_is_explained(tmp_path, routelens):
    edges = tmp_path / "t.parquet"
    write_dataset(edges, made_up(5))
    for arguments, hint in [
        ([edges], "holds edges"),
        ([BUNDLED_TABLE, "--edges"], "holds solutions"),
        (["--edges"], "needs a table"),
        ([edges, "--edges", "--test-on", edges], "cannot go with"),
    ]:
        status, _, err = routelens("train", *arguments, "--output", tmp_path / "model")
        assert (status, hint in " ".join(err.split())) == (2, True)
