"""`dataset`, `train` and `explain` on edges."""

import shutil

import numpy as np
import pytest
from matplotlib.image import imread
from planted import edge_rows, with_own_feature

from routelens.data import InputError, generate, write_instance
from routelens.learning import explain, load_model, read_dataset, train
from routelens.learning.datasets.edge_features import EDGE_FEATURES
from routelens.learning.datasets.tables import write_dataset
from routelens.learning.formats import BUNDLED_DATASET
from routelens.learning.models.classifiers import edge_booster
from routelens.learning.models.model import Model
from routelens.learning.models.trees import lightgbm_trees


@pytest.mark.parametrize("rows", [10, 1000])  # too few to split on, and enough
def test_exported_trees_equal_lightgbm(rows):
    table = edge_rows(22)
    values = table[list(EDGE_FEATURES)]
    fitted = edge_booster(0).fit(values[:rows], table["wrong"][:rows])[-1]
    model, unseen = (
        Model.of(lightgbm_trees(fitted.booster_), fitted.feature_importances_, values),
        values[1000:],
    )
    assert model.predict(unseen) == pytest.approx(fitted.predict_proba(unseen)[:, 1])
    contributions = fitted.predict(unseen, pred_contrib=True)
    np.testing.assert_allclose(model.shap(unseen).values, contributions[:, :-1], atol=1e-9)


def test_edges_take_an_extra_feature_and_share_a_folder_with_solutions(tmp_path):
    table = with_own_feature(edge_rows(10))
    table.loc[::9, "mine"] = np.nan
    assert "edges of 3 held-out" in repr(train(table, tmp_path, extra_features=["mine"]))
    assert load_model(tmp_path).shap(table).abs.mean(0).values.argmax() == 16
    shutil.copy(BUNDLED_DATASET.with_name("model.json"), tmp_path)
    assert load_model(tmp_path) == load_model()
    assert load_model(tmp_path, rows="edges").extra_features == ["mine"]


def test_the_model_beats_rank_and_explain_finds_the_planted_features(tmp_path):
    write_dataset(tmp_path / "t.parquet", edge_rows(20))
    scores = train(tmp_path / "t.parquet", tmp_path).classifiers.set_index("model")
    assert 0.65 < scores.loc["rank-alone", "auc"] < 0.85 < scores.loc["lightgbm", "auc"]
    assert list(scores.loc["lightgbm", ["instances", "edges"]]) == [6, 300]
    explanation = explain(tmp_path)["edges"]
    assert list(explanation.importance.index[:2]) == ["E08", "E02"]
    assert "(E08) ranks 1: lower values point to a wrong edge" in explanation.sentences[1]
    assert imread(tmp_path / "edge-beeswarm.png").std() > 0.05

    train(tmp_path / "t.parquet", tmp_path, seed=1)
    left = {path.name for path in tmp_path.iterdir()} - {"t.parquet"}
    assert left == {"edge-model.json", "edge-held-out.parquet", "edge-metrics.csv"}


def test_the_three_commands_work_on_edges(tmp_path, routelens):
    for seed in range(8):
        write_instance(tmp_path / f"made-{seed}.vrp", generate(40, seed=seed))
    path = tmp_path / "table.parquet"
    outcomes = [
        routelens("dataset", tmp_path, "--rows", "edges", "--output", path),
        routelens("train", path, "--output", tmp_path),
        routelens("explain", tmp_path),
    ]
    assert [outcome.status for outcome in outcomes] == [0, 0, 0]
    table, out = read_dataset(path), "".join(outcome.out for outcome in outcomes)
    assert table.attrs["method"] == "guided"
    for _, edges in table.groupby("instance"):
        assert sorted(edges["target"][edges["target"] > 0]) == list(range(1, 41))
        assert 0 < edges["wrong"].mean() < 1
    for words in ("wrong edges", "rank-alone", "held-out edges are wrong"):
        assert words in out


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (edge_rows(5).drop(columns="E03"), "no column 'E03'"),
        (edge_rows(5).assign(E03=np.nan), "a feature is missing"),
        (edge_rows(5).assign(wrong="yes"), "true or false"),
        (edge_rows(5).assign(wrong=False), "right and wrong edges"),
    ],
)
def test_a_bad_table_of_edges_is_refused(tmp_path, table, message):
    table.to_parquet(tmp_path / "t.parquet")
    with pytest.raises(InputError, match=message):
        train(tmp_path / "t.parquet", tmp_path)


def test_mixing_up_the_kinds_of_table_is_explained(tmp_path, routelens):
    edges = tmp_path / "t.parquet"
    write_dataset(edges, edge_rows(5))
    for arguments, hint in [
        (["train", edges, "--test-on", BUNDLED_DATASET], "only solutions can be tested"),
        (["train", "--test-on", edges], "holds edges"),
        (["dataset", tmp_path, "--rows", "routes"], "solutions, edges"),
    ]:
        status, _, err = routelens(*arguments, "--output", tmp_path / "model")
        assert (status, hint in " ".join(err.split())) == (2, True)


def test_held_out_rows_of_the_other_kind_are_refused(tmp_path):
    write_dataset(tmp_path / "t.parquet", edge_rows(5))
    train(tmp_path / "t.parquet", tmp_path)
    shutil.copy(BUNDLED_DATASET, tmp_path / "edge-held-out.parquet")
    with pytest.raises(InputError, match="holds solutions, where edges are needed"):
        explain(tmp_path)
