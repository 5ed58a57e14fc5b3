"""A trained gradient-boosting model and its file, which is JSON and never a pickle."""

import json
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import pandas as pd
from scipy.special import expit

from ...data import InputError, InputWarning
from ...data.common.errors import blaming, check_format_version, listed, quoted
from ...data.common.files import write_atomically
from ...data.model.geometry import Floats
from ..datasets.kinds import kind_of
from ..datasets.tables import name_of, numbers, read_table, unused_columns
from ..formats import FORMAT_VERSION
from .trees import Tree, is_well_formed, tree_explainer

if TYPE_CHECKING:
    import shap

type Table = pd.DataFrame | Mapping[str, float] | pd.Series | str | PathLike[str]

_DAMAGE = ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError


class Input(NamedTuple):
    """What training saw of one feature."""

    lowest: float
    highest: float
    impurity_importance: float


@dataclass(frozen=True)
class Model:
    """Boosted trees that tell whether a solution is optimal, an edge wrong, or a pair consecutive.

    Attributes
    ----------
    inputs
        Each feature's range in training and its impurity importance, by name.
    trees
        Their leaves add up to log-odds. They number the features in the order of `inputs`.
    medians
        What stands in for a missing value, as in training. A file need not have them.
    """

    inputs: dict[str, Input]
    trees: list[Tree]
    medians: dict[str, float]

    @property
    def features(self) -> list[str]:
        """The columns that the model reads."""
        return list(self.inputs)

    @property
    def extra_features(self) -> list[str]:
        """Those that were added to the data set's own."""
        own = kind_of(self.inputs).features
        return [name for name in self.inputs if name not in own]

    def predict(self, table: Table) -> Floats:
        """The chance that each row is an optimal solution, a wrong edge or a consecutive pair.

        Parameters
        ----------
        table
            A DataFrame or a Parquet file with a column for each of `features`, or one row as a
            mapping, such as `extract` returns.
        """
        values = values_in(table, self.features).fillna(self.medians)
        return expit(self._explainer.model.predict(values.to_numpy()))

    def shap(self, table: Table) -> "shap.Explanation":
        """The SHAP values of the rows of a table like that of `predict`, for `shap.plots`.

        A row's values and its base value add up to the log-odds of its prediction.
        """
        values = values_in(table, self.features)
        explanation = self._explainer(values.fillna(self.medians))
        explanation.data = values.to_numpy()
        return explanation

    def __repr__(self) -> str:
        extra = f", with {listed(self.extra_features)}" if self.extra_features else ""
        rows = kind_of(self.inputs).name
        return f"Model of {rows}: {len(self.trees)} trees on {len(self.inputs)} features{extra}"

    @cached_property
    def _explainer(self) -> Any:
        return tree_explainer(self.trees)

    @classmethod
    def of(cls, trees: list[Tree], importances: Floats, training_values: pd.DataFrame) -> Self:
        """Describe fitted trees by the values that they saw."""
        medians = training_values.median().fillna(0)
        known, shares = training_values.fillna(medians), importances / (importances.sum() or 1)
        inputs = {
            name: Input(float(known[name].min()), float(known[name].max()), float(share))
            for name, share in zip(known, shares, strict=True)
        }
        return cls(inputs, trees, medians.to_dict())

    def write(self, path: Path) -> None:
        record = {
            "format_version": FORMAT_VERSION,
            "inputs": {name: seen._asdict() for name, seen in self.inputs.items()},
            "medians": self.medians,
            "trees": [tree._asdict() for tree in self.trees],
        }
        write_atomically(path, json.dumps(record, separators=(",", ":")) + "\n")

    @classmethod
    def read(cls, path: Path, features: Collection[str]) -> Self:
        """Read a model whose inputs must begin with `features`."""
        with model_record(path) as record:
            inputs = {name: Input(**seen) for name, seen in record["inputs"].items()}
            if list(inputs)[: len(features)] != list(features):
                raise ValueError("it was trained on other features")
            trees = [Tree(**tree) for tree in record["trees"]]
            if not trees or not all(is_well_formed(tree, len(inputs)) for tree in trees):
                raise ValueError("a tree is missing or malformed")
            medians = {name: float(value) for name, value in record.get("medians", {}).items()}
        return cls(inputs, trees, medians)


def values_in(table: Table, features: Sequence[str]) -> pd.DataFrame:
    """Return the columns that a model reads, with a warning about any that a user added."""
    if isinstance(table, Mapping | pd.Series):
        table = pd.DataFrame([dict(table)])
    frame = table if isinstance(table, pd.DataFrame) else read_table(table)
    with blaming(f"the model cannot read {name_of(table)}"):
        values = numbers(frame, features)
        if values.empty:
            raise InputError("it has no rows")
    if unused := unused_columns(frame, features):
        message = f"the model does not use {listed(list(map(quoted, unused)))}"
        warnings.warn(message, InputWarning, stacklevel=3)
    return values


@contextmanager
def model_record(path: Path) -> Iterator[Any]:
    """Yield a model file's JSON. Whatever goes wrong with it in the block is the file's damage."""
    if not path.is_file():
        raise InputError(f"there is no {path}; `routelens train --output FOLDER` writes it")
    try:
        record = json.loads(path.read_bytes())
        with blaming(path):
            check_format_version(record["format_version"], FORMAT_VERSION)
        yield record
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"{path} is damaged, or is not a routelens model: {error}") from None
