"""A model's SHAP values on held-out rows, and what they say about each feature."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import mannwhitneyu

from ..datasets.kinds import kind_of
from ..models.model import Model

SIGNIFICANCE = 0.01


class Attribution:
    """`values` and `shap` are frames of the same shape, with a column per feature."""

    def __init__(self, model: Model, values: pd.DataFrame, truth: NDArray[np.bool_]) -> None:
        self.model, self.values = model, values
        self.shap = pd.DataFrame(model.shap(values).values, values.index, values.columns)
        self.meanings = kind_of(model.inputs).features
        self.predictions = predictions = model.predict(values)
        test = mannwhitneyu(predictions[truth], predictions[~truth], alternative="greater")
        self.auc = test.statistic / (truth.sum() * (~truth).sum())
        self.beats_chance = bool(test.pvalue < SIGNIFICANCE)

    def label(self, name: str) -> str:
        """A feature's meaning and its name; a user's own has only a name."""
        return f"{self.meanings[name]} ({name})" if name in self.meanings else name

    def importance(self) -> pd.Series:
        """The mean absolute SHAP value of each feature, largest first."""
        return self.shap.abs().mean().sort_values(ascending=False, kind="stable")

    def direction(self) -> pd.Series:
        """The rank correlation of each feature with its SHAP value, or 0 if either is constant."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.values.rank().corrwith(self.shap.round(12).rank()).fillna(0)

    def table(self, **more: pd.Series) -> pd.DataFrame:
        """A row for each feature, by falling importance, with any `more` columns."""
        inputs = self.model.inputs
        columns = {
            "meaning": {name: self.meanings.get(name, "Extra feature") for name in inputs},
            "shap": self.importance(),
            "direction": self.direction(),
            "impurity": {name: seen.impurity_importance for name, seen in inputs.items()},
        }
        return pd.DataFrame(columns | more, index=self.importance().index.rename("feature"))
