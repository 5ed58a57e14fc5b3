"""What `train` and `explain` return."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Scores:
    """Results on instances that training never saw.

    Attributes
    ----------
    rows
        What the table held: "solutions" or "edges".
    classifiers
        A row for each classifier. For edges, the model and neighbour rank alone.
    by_gap, transfer
        For solutions: the explained and the pairwise model by band of gaps, on the held-out
        instances and on any other table.
    """

    rows: str
    classifiers: pd.DataFrame
    by_gap: pd.DataFrame | None = None
    transfer: pd.DataFrame | None = None


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What a model learned.

    Attributes
    ----------
    importance
        A row for each feature, by falling mean absolute SHAP value.
    sentences
        The findings in plain words.
    """

    importance: pd.DataFrame
    sentences: list[str]
