import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.special import logit
from sklearn.ensemble import GradientBoostingClassifier

from routelens.data import InputError
from routelens.learning import load_model, read_dataset
from routelens.learning.models.model import Model
from routelens.learning.models.trees import sklearn_trees

NAMES = list("abcdef")
ROWS = pd.DataFrame(np.random.default_rng(0).normal(size=(400, 6)), columns=NAMES)
LABELS = ROWS.eval("a * b + sin(3 * c) + d * e > 0")


def fitted(depth, rows=ROWS):
    booster = GradientBoostingClassifier(
        init="zero", n_estimators=10, max_depth=depth, random_state=0
    )
    return booster.fit(rows, LABELS)


def model_of(booster):
    return Model.of(sklearn_trees(booster), booster.feature_importances_, ROWS)


def assert_adds_up(model, rows):
    explanation = model.shap(rows)
    total = explanation.base_values + explanation.values.sum(axis=1)
    np.testing.assert_allclose(total, logit(model.predict(rows)), atol=1e-8)


@pytest.mark.parametrize("depth", [1, 4, 7])
def test_predictions_match_scikit_learn_with_medians_for_missing_values(depth):
    booster = fitted(depth)
    rows = ROWS.mask(np.random.default_rng(1).random(ROWS.shape) < 0.1)
    expected = booster.predict_proba(rows.fillna(ROWS.median()))[:, 1]
    np.testing.assert_allclose(model_of(booster).predict(rows), expected, atol=1e-6)
    assert_adds_up(model_of(booster), rows)


def test_shap_values_of_the_bundled_model_are_those_of_release_0_1_0():
    released = {  # I03, S01, S18, S19 and S20 by row, from the TreeSHAP that commit 8d06043 had
        0: [-0.150895598, 0.770434143, 1.660400765, 1.745737126, -0.285522373],
        5001: [0.138007758, -0.166482708, 0.248714816, -0.758349594, 0.196647104],
        19817: [0.047341326, -0.277833609, -0.096275032, -1.264649537, 0.400801107],
    }
    explanation = load_model().shap(read_dataset().loc[list(released)])
    values = pd.DataFrame(explanation.values, columns=explanation.feature_names)
    shown = values[["I03", "S01", "S18", "S19", "S20"]]
    np.testing.assert_allclose(shown, list(released.values()), rtol=0, atol=1e-6)
    assert explanation.base_values == pytest.approx([-0.016322998] * 3, abs=1e-6)


def test_missing_values_add_up_in_a_file_without_medians():
    model = replace(load_model(), medians={})
    rows = read_dataset().head(40).assign(S01=np.nan, S19=np.nan)
    assert_adds_up(model, rows)
    assert np.isnan(model.shap(rows)[:, "S01"].data).all()


def test_a_table_may_be_a_file_or_one_row_and_keeps_its_order(tmp_path):
    model, rows = load_model(), read_dataset().head(5)
    expected = model.predict(rows)
    rows.iloc[::-1, ::-1].to_parquet(tmp_path / "t.parquet")
    assert list(model.predict(tmp_path / "t.parquet")) == list(expected[::-1])
    assert model.predict(rows.iloc[3]) == model.predict(dict(rows.iloc[3])) == expected[3]
    with pytest.raises(InputError, match="no rows"):
        model.shap(rows.head(0))


def test_trees_without_a_split_explain_nothing():
    assert not model_of(fitted(4, 0 * ROWS)).shap(ROWS[:3]).values.any()


@pytest.fixture
def stored(tmp_path):
    model = model_of(fitted(3))
    model.write(tmp_path / "model.json")
    return model, tmp_path / "model.json"


def test_a_model_survives_its_file(stored):
    model, path = stored
    assert Model.read(path, NAMES) == model


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda record: record.update(format_version=99), "upgrade routelens"),
        (lambda record: record.pop("trees"), "damaged"),
        (lambda record: record["trees"].clear(), "damaged"),
        (lambda record: record["inputs"].pop("a"), "other features"),
        (lambda record: record["trees"][0]["left"].insert(0, 0), "damaged"),
        (lambda record: record["trees"][0]["feature"].__setitem__(0, 6), "damaged"),
        (lambda record: record["trees"][0]["right"].__setitem__(-1, 10**6), "damaged"),
        (lambda record: record["medians"].update(a="high"), "damaged"),
        (lambda record: record["trees"][0]["cover"].__setitem__(1, 0), "damaged"),
        (lambda record: record["trees"][0]["value"].__setitem__(-1, None), "damaged"),
    ],
)
def test_a_damaged_model_is_refused(stored, damage, message):
    _, path = stored
    record = json.loads(path.read_text())
    damage(record)
    path.write_text(json.dumps(record))
    with pytest.raises(InputError, match=message):
        Model.read(path, NAMES)


def test_endlessly_nested_json_is_refused(tmp_path):
    (tmp_path / "model.json").write_text("[" * 100_000)
    with pytest.raises(InputError, match="damaged"):
        Model.read(tmp_path / "model.json", NAMES)
