"""A model's SHAP values on a set of rows, and what they say about each feature."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from ..models.model import Model


@dataclass(frozen=True)
class Attribution:
    """Two frames of the same shape, with a column per feature."""

    values: pd.DataFrame
    shap: pd.DataFrame

    @classmethod
    def of(cls, model: Model, values: pd.DataFrame) -> Self:
        shap = model.ensemble.shap_values(values.to_numpy())
        return cls(values, pd.DataFrame(shap, index=values.index, columns=values.columns))

    def importance(self) -> pd.Series:
        """The mean absolute SHAP value of each feature, largest first."""
        return self.shap.abs().mean().sort_values(ascending=False, kind="stable")

    def direction(self) -> pd.Series:
        """The rank correlation of each feature with its SHAP value, or 0 if either is constant."""
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.values.rank().corrwith(self.shap.round(12).rank()).fillna(0)

    def table(self, model: Model, meanings: dict[str, str], **more: pd.Series) -> pd.DataFrame:
        """A row for each feature, by falling importance, with any `more` columns."""
        columns = {
            "meaning": meanings,
            "shap": self.importance(),
            "direction": self.direction(),
            "impurity": {name: seen.impurity_importance for name, seen in model.inputs.items()},
        }
        return pd.DataFrame(columns | more, index=self.importance().index.rename("feature"))
