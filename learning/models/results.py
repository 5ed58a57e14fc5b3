"""What training gives, whatever the kind of rows."""

from dataclasses import dataclass
from typing import NamedTuple

import pandas as pd

from .model import Model
from .settings_model import SettingsModel


@dataclass(frozen=True, kw_only=True)
class Scores:
    """Results on instances that training never saw.

    Attributes
    ----------
    rows
        What the data set held: "solutions", "edges", "settings" or "pairs".
    classifiers
        A row for each classifier. For edges, the model and neighbour rank alone. For settings,
        the model and two simpler ones, by the share of the loss's variance that they predict.
        For pairs, the trees, a linear model and the formula.
    by_gap, transfer
        For solutions: the explained and the pairwise model by band of gaps, on the held-out
        instances and on any other data set.
    """

    rows: str
    classifiers: pd.DataFrame
    by_gap: pd.DataFrame | None = None
    transfer: pd.DataFrame | None = None

    def __repr__(self) -> str:
        first = self.classifiers.iloc[0]
        figures = self.classifiers.drop(columns=["instances", "mean_gap"], errors="ignore")
        gap = f", mean gap {first['mean_gap']:.2f}%" if "mean_gap" in first else ""
        return (
            f"Scores on the {self.rows} of {first['instances']:,} held-out instances{gap}\n"
            f"{figures.round(3).to_string(index=False)}"
        )


class Split(NamedTuple):
    """The rows that a kind's models are trained and scored on, and the columns to learn from."""

    training: pd.DataFrame
    held_out: pd.DataFrame
    transfer: pd.DataFrame | None
    features: list[str]


class Trained(NamedTuple):
    scores: Scores
    model: Model | SettingsModel
    pairwise_model: Model | None = None
    control: Model | SettingsModel | None = None  # a simpler model, to benchmark beside it
