"""The model of edges: which edges of a good solution are not in the optimum?"""

from collections.abc import Callable

import numpy as np
import pandas as pd
from sklearn.metrics import roc_auc_score

from ...data import InputError
from ...data.model.geometry import Floats
from ..datasets.tables import numbers
from ..formats import EDGES
from .classifiers import edge_booster
from .model import Model
from .results import Scores, Split, Trained
from .trees import lightgbm_trees

RANK = "E02"
DOUBTED_SHARE = 0.1


def train(split: Split, seed: int, on_progress: Callable[[int, int], None]) -> Trained:
    """Fit the model, and score it beside neighbour rank alone."""
    training, held_out, _, features = split
    if training["wrong"].nunique() < 2 or held_out["wrong"].nunique() < 2:
        raise InputError("the data set needs right and wrong edges on both sides of the split")

    # As 32-bit floats, which is how the stored trees read them.
    values, unseen = (numbers(rows, features).astype("float32") for rows in (training, held_out))
    on_progress(0, 1)
    classifier = edge_booster(seed).fit(values.to_numpy(), training["wrong"])
    on_progress(1, 1)
    doubts = {
        "lightgbm": classifier.predict_proba(unseen.to_numpy())[:, 1],
        "rank-alone": held_out[RANK].to_numpy(),
    }
    scores = pd.DataFrame({"model": name, **_score(held_out, doubts[name])} for name in doubts)
    model = Model.of(
        lightgbm_trees(classifier[-1].booster_), classifier[-1].feature_importances_, values
    )
    return Trained(Scores(rows=EDGES, classifiers=scores), model)


def _score(table: pd.DataFrame, doubts: Floats) -> dict[str, float]:
    wrong = table["wrong"].to_numpy()
    doubted = doubts >= np.quantile(doubts, 1 - DOUBTED_SHARE)
    return {
        "auc": roc_auc_score(wrong, doubts),
        "wrong_of_doubted": wrong[doubted].mean(),
        "wrong_of_all": wrong.mean(),
        "edges": len(table),
        "instances": table["instance"].nunique(),
        "mean_gap": table.groupby("instance", observed=True)["gap"].first().mean(),
    }
