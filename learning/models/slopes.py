"""Gradient boosting of how a run's loss slopes along each setting, with stumps that all share.

One instance says little about one setting, but the settings tend to turn together. A split that is
chosen for all of them at once therefore follows far less noise.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from sklearn.tree import DecisionTreeRegressor

from ...data.model.geometry import Floats
from .trees import LEAF, Tree

_MOST_STUMPS, _FOLDS, _LEARNING_RATE = 60, 8, 0.1
_FEWEST_INSTANCES, _SMALLEST_LEAF, _FEATURE_SHARE = 25, 8, 0.5


class Runs(NamedTuple):
    instances: np.ndarray  #: each run's row in the features
    levels: Floats  #: each run's settings, minus the mean settings of its instance
    residual: Floats  #: the loss that is still unexplained


class Stump(NamedTuple):
    feature: int
    threshold: float
    slopes: Floats  #: a row for each side, a column for each setting
    cover: list[int]

    def moves(self, setting: int) -> bool:
        return bool(self.slopes[:, setting].any())

    def tree(self, setting: int, scale: float) -> Tree:
        values = [0.0, *(scale * self.slopes[:, setting]).round(8).tolist()]
        split = [self.feature, LEAF, LEAF], [self.threshold, 0.0, 0.0]
        return Tree(*split, [1, LEAF, LEAF], [2, LEAF, LEAF], values, self.cover)


def boost_slopes(
    inputs: pd.DataFrame, features: Sequence[str], runs: Runs, seed: int
) -> tuple[list[Stump], Floats]:
    """Return the stumps that cross-validation keeps, often none, and the remaining residual."""
    if len(inputs) < _FEWEST_INSTANCES:
        return [], runs.residual
    folds = np.random.default_rng(seed).permutation(len(inputs)) % _FOLDS
    errors = np.zeros(_MOST_STUMPS + 1)
    for fold in range(_FOLDS):
        held_out = folds[runs.instances] == fold
        steps = _steps(inputs, features, runs, folds != fold, seed)
        errors += [residual[held_out] @ residual[held_out] for _, residual in steps]
    steps = _steps(inputs, features, runs, folds >= 0, seed)
    return next(islice(steps, int(errors.argmin()), None))


def _steps(
    inputs: pd.DataFrame, features: Sequence[str], runs: Runs, training: np.ndarray, seed: int
) -> Iterator[tuple[list[Stump], Floats]]:
    """Yield the stumps so far, from none to the most, and the residual of all runs."""
    values, random = inputs[list(features)].to_numpy(), np.random.RandomState(seed)
    instances, levels, residual = runs
    evidence = np.sum(levels**2) / levels.shape[1] / len(inputs) or 1
    stumps: list[Stump] = []
    yield stumps, residual
    for _ in range(_MOST_STUMPS):
        gradient = np.zeros((len(inputs), levels.shape[1]))
        np.add.at(gradient, instances, levels * residual[:, None] / evidence)
        fitted = DecisionTreeRegressor(
            max_depth=1,
            min_samples_leaf=_SMALLEST_LEAF,
            max_features=_FEATURE_SHARE,
            random_state=random,
        ).fit(values[training], gradient[training])
        if (nodes := fitted.tree_).node_count > 1:
            slopes, cover = nodes.value[1:, :, 0], nodes.n_node_samples
            slopes = _LEARNING_RATE * slopes * _trust(slopes, cover[1:], gradient[training])
            feature = list(inputs).index(features[nodes.feature[0]])
            stumps = [*stumps, Stump(feature, float(nodes.threshold[0]), slopes, cover.tolist())]
            residual = residual - np.sum(levels * slopes[fitted.apply(values)[instances] - 1], 1)
        yield stumps, residual


def _trust(slopes: Floats, cover: np.ndarray, gradient: Floats) -> Floats:
    """Shrink each setting's step by the share that noise would explain, as James and Stein do."""
    explained = cover @ slopes**2
    return np.maximum(0, 1 - gradient.var(axis=0) / (explained + 1e-12))
