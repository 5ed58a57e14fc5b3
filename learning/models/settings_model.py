"""A trained model of settings, and its file."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from ...data.common.errors import check_choice
from ...data.common.files import write_atomically
from ...solver.settings.features import EARLY_FEATURES
from ...solver.settings.record import LEARNED
from ..formats import FORMAT_VERSION
from .model import Table, model_record, values_in
from .trees import LEAF, Tree, is_well_formed, tree_explainer

if TYPE_CHECKING:
    import shap


@dataclass(frozen=True)
class SettingsModel:
    """Boosted stumps that say which settings of `guided` suit an instance and a budget.

    Attributes
    ----------
    seen
        Each feature's range in training.
    trees
        By setting. Their leaves add up to the logarithm of its best value.
    curvatures
        By setting: the loss at half of its range away from that value, about a share of the gap.
    """

    seen: dict[str, tuple[float, float]]
    trees: dict[str, list[Tree]]
    curvatures: dict[str, float]

    @property
    def features(self) -> list[str]:
        """The columns that the model reads."""
        return list(self.seen)

    def predict(self, table: Table) -> pd.DataFrame:
        """A column for each setting, with its best value for each row of features."""
        lows, highs = pd.DataFrame(LEARNED).to_numpy()
        return np.exp(self.logarithms(table)).clip(lows, highs, axis=1)

    def logarithms(self, table: Table) -> pd.DataFrame:
        """The values of `predict`, before they are limited to the range that training tried."""
        values = values_in(table, self.features)
        rows = values.to_numpy("float32")

        def leaves(stump: Tree) -> Any:
            if stump.left[0] == LEAF:
                return np.full(len(rows), stump.value[0])
            goes_left = rows[:, stump.feature[0]].astype(float) <= stump.threshold[0]
            return np.where(goes_left, stump.value[stump.left[0]], stump.value[stump.right[0]])

        sums = {name: sum(map(leaves, stumps)) for name, stumps in self.trees.items()}
        return pd.DataFrame(sums, values.index)

    def shap(self, table: Table, setting: str) -> "shap.Explanation":
        """The SHAP values of one setting's logarithm, for `shap.plots`."""
        check_choice("the setting", setting, list(self.trees))
        return tree_explainer(self.trees[setting])(values_in(table, self.features))

    def __repr__(self) -> str:
        stumps = sum(len(trees) - 1 for trees in self.trees.values())
        return f"Model of {len(self.trees)} settings: {stumps} stumps on {len(self.seen)} features"

    def write(self, path: Path) -> None:
        trees = {name: [tree._asdict() for tree in trees] for name, trees in self.trees.items()}
        record = {"format_version": FORMAT_VERSION, "seen": self.seen, "trees": trees}
        record["curvatures"] = self.curvatures
        write_atomically(path, json.dumps(record, separators=(",", ":")) + "\n")

    @classmethod
    def read(cls, path: Path) -> Self:
        with model_record(path) as record:
            seen = {name: (float(low), float(high)) for name, (low, high) in record["seen"].items()}
            trees = {name: [Tree(**tree) for tree in record["trees"][name]] for name in LEARNED}
            if list(seen) != list(EARLY_FEATURES):
                raise ValueError("it was trained on other features")
            for stumps in trees.values():
                if not stumps or not all(
                    len(stump.left) <= 3 and is_well_formed(stump, len(seen)) for stump in stumps
                ):
                    raise ValueError("a tree is missing or malformed")
            return cls(seen, trees, {name: float(record["curvatures"][name]) for name in LEARNED})
