"""The bundled data set, model and guidance."""

import pytest
from sklearn.metrics import f1_score

from routelens.learning import load_model, read_dataset
from routelens.learning.datasets.solutions import is_reference, near_optimal_gaps
from routelens.learning.datasets.tables import split_by_instance
from routelens.learning.formats import BUNDLED_DATASET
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
