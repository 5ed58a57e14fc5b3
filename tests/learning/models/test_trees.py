import json

import numpy as np
import pandas as pd
import pytest
from sklearn.dummy import DummyClassifier
from sklearn.ensemble import GradientBoostingClassifier

from routelens.data import InputError
from routelens.learning.models.model import Model
from routelens.learning.models.trees import Ensemble

NAMES = list("abcdef")
ROWS = np.random.default_rng(0).normal(size=(400, 6))
LABELS = ROWS[:, 0] * ROWS[:, 1] + np.sin(3 * ROWS[:, 2]) + ROWS[:, 3] * ROWS[:, 4] > 0


def fitted(depth, rows=ROWS):
    booster = GradientBoostingClassifier(
        init="zero", n_estimators=10, max_depth=depth, random_state=0
    )
    return booster.fit(rows, LABELS)


@pytest.mark.parametrize("depth", [1, 4, 7])
def test_predictions_and_shap_values_match_the_libraries(depth):
    shap = pytest.importorskip("shap")
    booster = fitted(depth)
    ensemble = Ensemble.from_sklearn(booster)
    np.testing.assert_allclose(ensemble.log_odds(ROWS), booster.decision_function(ROWS), atol=1e-6)
    booster.init_ = DummyClassifier().fit(ROWS[:2], [0, 1])  # the same zero, as shap expects it
    expected = shap.TreeExplainer(booster).shap_values(ROWS[:50])
    np.testing.assert_allclose(ensemble.shap_values(ROWS[:50]), expected, atol=1e-6)


def test_an_unknown_value_contributes_nothing_and_the_parts_still_add_up():
    ensemble = Ensemble.from_sklearn(fitted(4))
    rows = ROWS[:20].copy()
    rows[:, 2] = np.nan
    parts = ensemble.shap_values(rows)
    assert not parts[:, 2].any()
    np.testing.assert_allclose(ensemble.base_value + parts.sum(axis=1), ensemble.log_odds(rows))


def test_trees_without_a_split_explain_nothing():
    ensemble = Ensemble.from_sklearn(fitted(4, np.ones_like(ROWS)))
    assert not ensemble.shap_values(ROWS[:3]).any()


@pytest.fixture
def stored(tmp_path):
    model = Model.from_sklearn(fitted(3), pd.DataFrame(ROWS, columns=NAMES))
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
