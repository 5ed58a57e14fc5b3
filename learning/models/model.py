"""A trained gradient-boosting model and its file, which is JSON and never a pickle."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Self

from ...data import InputError
from ...data.errors import blaming, check_format_version
from ...data.files import write_atomically
from ..formats import FORMAT_VERSION
from .trees import Ensemble, Tree

_DAMAGE = ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError


class Input(NamedTuple):
    """What training saw of one feature."""

    lowest: float
    highest: float
    impurity_importance: float


@dataclass(frozen=True)
class Model:
    """Boosted trees, with their inputs by name in the order in which the trees number them."""

    inputs: dict[str, Input]
    ensemble: Ensemble

    @classmethod
    def from_sklearn(cls, booster: Any, training_values: Any) -> Self:
        """Take the trees of a fitted booster; `training_values` is the frame that it saw."""
        inputs = _inputs(training_values, booster.feature_importances_)
        return cls(inputs, Ensemble.from_sklearn(booster))

    @classmethod
    def from_lightgbm(cls, booster: Any, training_values: Any) -> Self:
        gains = booster.feature_importance("gain")
        inputs = _inputs(training_values, gains / (gains.sum() or 1))
        return cls(inputs, Ensemble.from_lightgbm(booster))

    def write(self, path: Path) -> None:
        record = {
            "format_version": FORMAT_VERSION,
            "inputs": {name: seen._asdict() for name, seen in self.inputs.items()},
            "trees": [tree._asdict() for tree in self.ensemble.trees],
        }
        write_atomically(path, json.dumps(record, separators=(",", ":")) + "\n")

    @classmethod
    def read(cls, path: Path, features: list[str]) -> Self:
        """Read a model whose inputs must be `features`."""
        if not path.is_file():
            raise InputError(f"there is no {path}; `routelens train --output FOLDER` writes it")
        try:
            record = json.loads(path.read_bytes())
            with blaming(path):
                check_format_version(record["format_version"], FORMAT_VERSION)
            inputs = {name: Input(**seen) for name, seen in record["inputs"].items()}
            if list(inputs) != features:
                raise ValueError("it was trained on other features")
            ensemble = Ensemble([Tree(**tree) for tree in record["trees"]])
            ensemble.check(len(inputs))
        except InputError:
            raise
        except _DAMAGE as error:
            raise InputError(f"{path} is damaged, or is not a routelens model: {error}") from None
        return cls(inputs, ensemble)


def _inputs(training_values: Any, importances: Any) -> dict[str, Input]:
    known = training_values.fillna(training_values.median()).fillna(0)
    return {
        name: Input(float(known[name].min()), float(known[name].max()), float(importance))
        for name, importance in zip(known, importances, strict=True)
    }
