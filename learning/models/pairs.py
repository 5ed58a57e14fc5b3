"""The model of pairs: does a good plan drive from this stop to that neighbour?"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import average_precision_score, roc_auc_score

from ...data import InputError
from ...data.model.geometry import Floats
from ..datasets.tables import numbers
from ..formats import PAIRS
from .classifiers import pair_booster
from .model import Model
from .results import Scores, Split, Trained
from .trees import lightgbm_trees, step_tree

#: The linear model is stored as a tree for each feature, with up to this many steps.
_STEPS = 64
#: The formula rates a pair by this feature, before it allows for isolated stops.
_REMOTENESS = "P11"


def train(split: Split, seed: int, on_progress: Callable[[int, int], None]) -> Trained:
    """Fit the trees, and score them beside a linear model and the formula."""
    training, held_out, _, features = split
    if training["consecutive"].nunique() < 2 or held_out["consecutive"].nunique() < 2:
        raise InputError("the data set needs both kinds of pairs on both sides of the split")

    # As 32-bit floats, which is how the stored trees read them.
    values, unseen = (numbers(rows, features).astype("float32") for rows in (training, held_out))
    truth, weights = training["consecutive"], training["weight"]
    on_progress(0, 2)
    booster = pair_booster(seed).fit(
        values.to_numpy(), truth, lgbmclassifier__sample_weight=weights
    )
    model = Model.of(lightgbm_trees(booster[-1].booster_), booster[-1].feature_importances_, values)
    on_progress(1, 2)
    medians = values.median().fillna(0)
    known = values.fillna(medians)
    linear = LogisticRegression(solver="newton-cholesky").fit(_terms(known), truth, weights)
    on_progress(2, 2)
    ratings = {
        "lightgbm": booster.predict_proba(unseen.to_numpy())[:, 1],
        "linear": linear.decision_function(_terms(unseen.fillna(medians))),
        "formula": -held_out[_REMOTENESS].to_numpy(),
    }
    scores = pd.DataFrame({"model": name, **_score(held_out, ratings[name])} for name in ratings)
    return Trained(Scores(rows=PAIRS, classifiers=scores), model, control=_as_trees(linear, known))


def _terms(values: pd.DataFrame | Floats) -> Floats:
    """Damp the long tails, and give each feature one slope below zero and another above."""
    damped = np.arcsinh(np.asarray(values, float))
    return np.column_stack([damped, np.maximum(damped, 0)])


def _as_trees(linear: LogisticRegression, values: pd.DataFrame) -> Model:
    """Return the linear model in steps, so that the solver can run it like any other."""
    slopes, trees = linear.coef_.reshape(2, -1).T, []
    for index, name in enumerate(values):
        column = values[name].to_numpy()
        cuts = np.unique(np.quantile(column, np.arange(1, _STEPS) / _STEPS, method="lower"))
        cuts = cuts[cuts < column.max()]
        steps = np.searchsorted(cuts, column)
        effects = _terms(column) @ slopes[index] + linear.intercept_[0] / len(slopes)
        counts = np.bincount(steps)
        trees.append(step_tree(index, cuts, np.bincount(steps, effects) / counts, counts))
    return Model.of(trees, np.array([np.ptp(tree.value) for tree in trees]), values)


def _score(table: pd.DataFrame, ratings: Floats) -> dict[str, float]:
    truth = table["consecutive"]
    return {
        "average_precision": average_precision_score(truth, ratings, sample_weight=table["weight"]),
        "auc": roc_auc_score(truth, ratings),
        "pairs": len(table),
        "instances": table["instance"].nunique(),
    }
