"""`train`, on made-up tables in which the truth is known."""

import pandas as pd
import pytest
from planted import solution_rows, with_own_feature
from sklearn.metrics import roc_auc_score

from routelens.data import InputError
from routelens.features import FEATURES
from routelens.learning import load_model, read_dataset, train
from routelens.learning.datasets.tables import write_dataset
from routelens.learning.models.pairwise import relative_differences


@pytest.fixture(scope="module")
def trained(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    write_dataset(folder / "table.parquet", solution_rows(150))
    write_dataset(folder / "opposite.parquet", solution_rows(160, sign=-1))
    train(folder / "table.parquet", folder, test_on=folder / "opposite.parquet")
    return folder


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


def test_relative_differences_come_in_both_orders():
    differences = relative_differences(
        solution_rows(2)[list(FEATURES)].assign(S05=[1.0, 3.0, 0.0, 0.0])
    )
    assert list(differences["S05"]) == [-1, 1, 0, 0]


def test_wrong_paths_exit_with_2(tmp_path, routelens):
    (tmp_path / "t.parquet").write_text("a,b\n")
    status, _, err = routelens("train", tmp_path / "t.parquet", "--output", tmp_path / "model")
    assert (status, "not a Parquet file" in err) == (2, True)
    status, _, err = routelens("explain", tmp_path)
    assert (status, "routelens train" in err) == (2, True)


def test_a_dataframe_in_any_order_trains_like_its_file_and_is_left_alone(trained, tmp_path):
    table = read_dataset(trained / "table.parquet").sample(frac=1, random_state=0)
    table.index = [0] * len(table)
    before = table.copy()
    scores = train(table, tmp_path)
    assert load_model(tmp_path) == load_model(trained)
    pd.testing.assert_frame_equal(table, before)
    assert "45 held-out instances" in repr(scores)
    assert len(repr(scores).splitlines()) <= 8


def test_an_extra_feature_is_learned_from_and_the_stored_model_is_the_scored_one(tmp_path):
    name = "mine [km] <a,b>"  # LightGBM and XGBoost refuse such names
    table = with_own_feature(solution_rows(60, sign=0), name)
    table[name] = table[name].astype("Float64").mask(table.index % 7 == 0)
    scores = train(table, tmp_path, extra_features=[name]).classifiers.set_index("model")
    model, held_out = load_model(tmp_path), read_dataset(tmp_path / "held-out.parquet")
    assert model.features == [*FEATURES, name]
    assert repr(model) == f"Model of solutions: 250 trees on 32 features, with {name}"
    assert held_out[name].isna().any()
    auc = roc_auc_score(held_out["label"] == "optimal", model.predict(held_out))
    assert auc == pytest.approx(scores.loc["gradient-boosting", "auc"])
    assert auc > 0.85
    with pytest.raises(InputError, match="no column 'mine"):
        model.predict(solution_rows(2))


def test_an_added_column_is_never_ignored_without_a_word(tmp_path, routelens):
    table = with_own_feature(solution_rows(4))
    with pytest.warns(UserWarning, match="ignores 'mine', 'note'.*extra_features"):
        train(table.assign(note=object()), tmp_path)
    with pytest.warns(UserWarning, match="does not use 'mine'"):
        load_model(tmp_path).predict(table)

    table.assign(wrong=1).to_parquet(tmp_path / "t.parquet")  # also the label of edges
    arguments = tmp_path / "t.parquet", "--output", tmp_path, "--extra-feature", "mine"
    status, _, err = routelens("train", *arguments)
    assert (status, "ignores 'wrong':" in err) == (0, True)
    assert load_model(tmp_path).extra_features == ["mine"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("absent", "no column 'absent'"),
        ("words", "'words' must hold finite numbers"),
        ("huge", "'huge' must hold finite numbers"),
        ("gap", "gives the answer away"),
        ("S19", "a feature already"),
        ("=A1", "begins with a letter"),
        (7, "must be text"),
    ],
)
def test_a_bad_extra_feature_is_refused_before_anything_is_written(tmp_path, name, message):
    table = solution_rows(5).assign(words="a", huge=1e300)
    with pytest.raises(InputError, match=message):
        train(table, tmp_path / "model", extra_features=[name])
    assert not (tmp_path / "model").exists()


def test_the_other_table_needs_the_extra_features_too(tmp_path):
    table = with_own_feature(solution_rows(5))
    with pytest.raises(InputError, match=r"cannot test on .* no column 'mine'"):
        train(table, tmp_path, extra_features=["mine"], test_on=solution_rows(9))


def test_training_again_keeps_the_guidance_and_says_that_it_is_old(tmp_path):
    train(solution_rows(4), tmp_path)
    for name in ("guidance.json", "summary.txt"):
        (tmp_path / name).write_text("earlier")
    with pytest.warns(UserWarning, match=r"guidance\.json is kept"):
        train(solution_rows(5), tmp_path)
    assert (tmp_path / "guidance.json").read_text() == "earlier"
    assert not (tmp_path / "summary.txt").exists()
