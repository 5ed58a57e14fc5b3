"""How well predictions match the labels, always with the gaps that they were measured at."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn import metrics

from ..datasets.table import is_best, near_optimal_gaps

GAP_BANDS = (0, 1, 2, 3, 5, np.inf)  # percent


def score(table: pd.DataFrame, probabilities: NDArray[np.float64]) -> dict[str, float]:
    """Scores of the predicted chances that the table's rows are optimal."""
    truth, predicted = is_best(table), probabilities > 0.5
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


def score_by_gap(
    table: pd.DataFrame, probabilities: NDArray[np.float64]
) -> Iterator[dict[str, str | float]]:
    """Scores on all instances, then on those whose near-optimal row lies in each band of gaps."""
    yield {"gaps": "all", **score(table, probabilities)}
    gaps = near_optimal_gaps(table).repeat(2)
    for low, high in pairwise(GAP_BANDS):
        within = (low < gaps) & (gaps <= high)
        if within.any():
            band = f"over {low}%" if high == np.inf else f"{low} to {high}%"
            yield {"gaps": band, **score(table[within], probabilities[within])}
