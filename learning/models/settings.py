"""The model of settings: which value of each setting do an instance's features call for?

A run's loss is taken to be a parabola in the logarithm of each setting, with one curvature for all
instances. Boosted stumps learn how its slope, and so its lowest point, moves with the features.
Trees on settings and features together would need many times the runs to find the same.
"""

import warnings
from collections.abc import Callable, Sequence

import lightgbm
import numpy as np
import pandas as pd

from ...data import InputError
from ...data.geometry import Floats
from ...solver.settings.features import EARLY_FEATURES, ROUTE_SIZE
from ...solver.settings.record import LEARNED
from ..formats import SETTINGS
from .results import Scores, Split, Trained
from .settings_model import SettingsModel
from .trees import LEAF, Tree, lightgbm_trees

#: In percent. Where runs differ by less than this, the instance counts for little.
_LEAST_SPREAD = 0.02
#: A flatter parabola would send a setting to an end of its range on noise alone.
_LEAST_CURVATURE = 0.04
_MOST_STUMPS, _PATIENCE, _FOLDS, _PASSES = 300, 30, 5, 2
_FEWEST_INSTANCES = 25
_BOOSTING = {
    "objective": "l2",
    "max_depth": 1,
    "num_leaves": 2,
    "learning_rate": 0.05,
    "min_data_in_leaf": 10,
    "max_bin": 31,
    "feature_fraction": 0.5,
    "boost_from_average": False,
    "feature_pre_filter": False,
    "deterministic": True,
    "num_threads": 1,
    "verbose": -1,
}
_LOWS, _HIGHS = np.log(list(LEARNED.values())).T
_MIDDLES, _HALF_WIDTHS = (_LOWS + _HIGHS) / 2, (_HIGHS - _LOWS) / 2
# Large instances get the fewest sweeps, so size would take the credit for the budget's effect.
_INPUTS = [name for name in EARLY_FEATURES if name != "I01"]
_CONTROLS = {"constant": [], "route-size": [ROUTE_SIZE], "all-features": _INPUTS}


def train(split: Split, seed: int, on_progress: Callable[[int, int], None]) -> Trained:
    """Score the model beside two simpler ones, and then fit it to all runs, as they are dear."""
    if extra := [name for name in split.features if name not in EARLY_FEATURES]:
        raise InputError(f"settings cannot depend on {extra[0]!r}, which a run does not know")
    everything, scores = pd.concat([split.training, split.held_out]), []
    for done, (name, features) in enumerate(_CONTROLS.items()):
        on_progress(done, len(_CONTROLS) + 1)
        scores.append(
            {"model": name, **_score(fit(split.training, features, seed), split.held_out)}
        )
    model, control = (
        fit(everything, _CONTROLS[name], seed) for name in ("all-features", "route-size")
    )
    on_progress(len(_CONTROLS) + 1, len(_CONTROLS) + 1)
    return Trained(Scores(rows=SETTINGS, classifiers=pd.DataFrame(scores)), model, control=control)


def fit(runs: pd.DataFrame, features: Sequence[str], seed: int) -> SettingsModel:
    """Fit the parabolas by least squares, and then boost each one's slope in turn."""
    instances, loss, levels = runs["instance"], _loss(runs), _levels(runs)
    linear, squared = _centred(levels, instances), _centred(levels**2, instances)
    design = np.hstack([linear, squared])
    weights = np.linalg.solve(design.T @ design + np.eye(design.shape[1]), design.T @ loss)
    slopes, curvatures = np.split(weights, 2)
    curvatures = np.maximum(curvatures, _LEAST_CURVATURE)

    values = runs[list(EARLY_FEATURES)].astype("float32")
    codes, _ = pd.factorize(instances)
    inputs = values.groupby(codes).first()
    inputs[[name for name in inputs if name not in features]] = 0.0
    residual, shifts = loss - design @ weights, np.zeros_like(linear)
    stumps: dict[str, list[Tree]] = {name: [] for name in LEARNED}
    for _ in range(_PASSES if features else 0):
        for column, name in enumerate(LEARNED):
            level = linear[:, column]
            residual += shifts[:, column] * level
            evidence = np.bincount(codes, level**2).astype(float) + 1e-9
            observed = np.bincount(codes, level * residual) / evidence
            stumps[name], fitted = _boost(inputs, observed, evidence, seed)
            shifts[:, column] = fitted[codes]
            residual -= shifts[:, column] * level

    trees = {}
    for column, name in enumerate(LEARNED):
        scale = -_HALF_WIDTHS[column] / (2 * curvatures[column])  # from slope to lowest point
        base = float(_MIDDLES[column] + scale * slopes[column])
        trees[name] = [Tree([LEAF], [0.0], [LEAF], [LEAF], [base], [len(inputs)])] + [
            stump._replace(value=[round(float(scale * value), 8) for value in stump.value])
            for stump in stumps[name]
        ]
    seen = {name: (float(values[name].min()), float(values[name].max())) for name in values}
    return SettingsModel(seen, trees, dict(zip(LEARNED, curvatures.tolist(), strict=True)))


def _boost(
    inputs: pd.DataFrame, slopes: Floats, weights: Floats, seed: int
) -> tuple[list[Tree], Floats]:
    """Return as many stumps as cross-validation asks for, often none, and their predictions."""
    if len(inputs) < _FEWEST_INSTANCES:
        return [], np.zeros(len(inputs))
    options, data = _BOOSTING | {"seed": seed}, lightgbm.Dataset(inputs, slopes, weight=weights)
    stopping = lightgbm.early_stopping(_PATIENCE, verbose=False)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        found = lightgbm.cv(
            options,
            data,
            _MOST_STUMPS,
            nfold=_FOLDS,
            stratified=False,
            seed=seed,
            callbacks=[stopping],
        )
    errors = np.asarray(found["valid l2-mean"])
    if errors[-1] >= errors[0]:
        return [], np.zeros(len(inputs))
    booster = lightgbm.train(options, data, len(errors))
    return lightgbm_trees(booster), np.asarray(booster.predict(inputs))


def _loss(runs: pd.DataFrame) -> Floats:
    """About the logarithm of each run's gap to the optimum, less its instance's mean."""
    spread = runs.groupby("instance")["gap"].transform("median") + _LEAST_SPREAD
    return _centred(np.log1p(runs["gap"] / spread).to_numpy()[:, None], runs["instance"])[:, 0]


def _levels(settings: pd.DataFrame) -> Floats:
    """Each setting's place in its range, from -1 to 1."""
    return (np.log(settings[list(LEARNED)].to_numpy(float)) - _MIDDLES) / _HALF_WIDTHS


def _centred(columns: Floats, instances: pd.Series) -> Floats:
    means = pd.DataFrame(columns).groupby(instances.to_numpy()).transform("mean")
    return columns - means.to_numpy()


def _score(model: SettingsModel, runs: pd.DataFrame) -> dict[str, float]:
    """How much of the differences between an instance's runs the model foresees."""
    lowest = (model.logarithms(runs).to_numpy() - _MIDDLES) / _HALF_WIDTHS
    expected = (_levels(runs) - lowest) ** 2 @ list(model.curvatures.values())
    loss = _loss(runs)
    error = loss - _centred(expected[:, None], runs["instance"])[:, 0]
    return {
        "r2": 1 - float(error @ error) / (float(loss @ loss) or 1),
        "runs": len(runs),
        "instances": runs["instance"].nunique(),
        "mean_gap": runs["gap"].mean(),
    }
