"""The models of solutions: is this one optimal, and which of these two is?"""

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from sklearn import metrics

from ...data.model.geometry import Floats
from ..datasets.solutions import is_reference, near_optimal_gaps
from ..datasets.tables import numbers
from ..formats import SOLUTIONS
from .classifiers import EXPLAINED, gradient_boosting, make_classifiers
from .model import Model
from .pairwise import against_partner, relative_differences
from .results import Scores, Split, Trained
from .trees import sklearn_trees

PAIRWISE = "pairwise"
GAP_BANDS = (0, 1, 2, 3, 5, np.inf)  # percent


def train(split: Split, seed: int, on_progress: Callable[[int, int], None]) -> Trained:
    """Fit and score every classifier, and keep the explained and the pairwise one."""
    training, held_out, transfer, features = split
    classifiers = make_classifiers(seed) | {PAIRWISE: gradient_boosting(seed)}

    def values(name: str, table: pd.DataFrame) -> pd.DataFrame:
        own = numbers(table, features)
        return relative_differences(own) if name == PAIRWISE else own

    def predict(name: str, table: pd.DataFrame) -> Floats:
        probabilities = classifiers[name].predict_proba(values(name, table).to_numpy())[:, 1]
        return against_partner(probabilities) if name == PAIRWISE else probabilities

    def by_gap(table: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(
            {"model": name, **band}
            for name in (EXPLAINED, PAIRWISE)
            for band in _score_by_gap(table, predict(name, table))
        )

    def model(name: str) -> Model:
        fitted = classifiers[name][-1]
        return Model.of(sklearn_trees(fitted), fitted.feature_importances_, values(name, training))

    for done, (name, classifier) in enumerate(classifiers.items()):
        on_progress(done, len(classifiers))
        classifier.fit(values(name, training).to_numpy(), is_reference(training))
    on_progress(len(classifiers), len(classifiers))
    scores = Scores(
        rows=SOLUTIONS,
        classifiers=pd.DataFrame(
            {"model": name, **_score(held_out, predict(name, held_out))}
            for name in classifiers
            if name != PAIRWISE
        ),
        by_gap=by_gap(held_out),
        transfer=None if transfer is None else by_gap(transfer),
    )
    return Trained(scores, model(EXPLAINED), model(PAIRWISE))


def _score(table: pd.DataFrame, probabilities: Floats) -> dict[str, float]:
    """How well the chances of being optimal match the labels, and at which gaps."""
    truth, predicted = is_reference(table), probabilities > 0.5
    precision, recall, f1, _ = metrics.precision_recall_fscore_support(
        truth, predicted, average="binary", zero_division=0
    )
    return {
        "precision": precision,
        "recall": recall,
        "f1": f1,
        "auc": metrics.roc_auc_score(truth, probabilities),
        "accuracy": metrics.accuracy_score(truth, predicted),
        "instances": len(table) // 2,
        "mean_gap": near_optimal_gaps(table).mean(),
    }


def _score_by_gap(table: pd.DataFrame, probabilities: Floats) -> Iterator[dict[str, str | float]]:
    """Scores on all instances, then on those whose near-optimal row lies in each band of gaps."""
    yield {"gaps": "all", **_score(table, probabilities)}
    gaps = near_optimal_gaps(table).repeat(2)
    for low, high in pairwise(GAP_BANDS):
        within = (low < gaps) & (gaps <= high)
        if within.any():
            band = f"over {low}%" if high == np.inf else f"{low} to {high}%"
            yield {"gaps": band, **_score(table[within], probabilities[within])}
