"""The model of settings: which value of each setting do an instance's features call for?

A run's loss is taken to be a parabola in the logarithm of each setting, with one curvature for all
instances. Boosted stumps learn how its slope, and so its lowest point, moves with the features.
Trees on settings and features together would need many times the runs to find the same.
"""

from collections.abc import Callable, Sequence

import numpy as np
import pandas as pd
from scipy.stats import ttest_1samp
from sklearn.linear_model import ridge_regression

from ...data import InputError
from ...data.model.geometry import Floats
from ...solver.settings.features import EARLY_FEATURES, ROUTE_SIZE
from ...solver.settings.record import LEARNED
from ..formats import SETTINGS
from .results import Scores, Split, Trained
from .settings_model import SettingsModel
from .slopes import Runs, boost_slopes
from .trees import LEAF, Tree

#: In percent. Where runs differ by less than this, the instance counts for little.
_LEAST_SPREAD = 0.02
#: A flatter parabola would send a setting to an end of its range on noise alone.
_LEAST_CURVATURE = 0.05
#: The prior of the ridge regression: curvatures around this, and all weights with this deviation.
_USUAL_CURVATURE, _PRIOR_DEVIATION = 0.08, 0.06
_LOWS, _HIGHS = np.log(list(LEARNED.values())).T
_MIDDLES, _HALF_WIDTHS = (_LOWS + _HIGHS) / 2, (_HIGHS - _LOWS) / 2
# Large instances get the fewest sweeps, so size would take the credit for the budget's effect.
_INPUTS = [name for name in EARLY_FEATURES if name != "I01"]
#: The features of each stage of boosting. Route size comes first, as the others would fit its
#: effect with more noise.
_STAGES = {"constant": [], "route-size": [[ROUTE_SIZE]], "all-features": [[ROUTE_SIZE], _INPUTS]}


def train(split: Split, seed: int, on_progress: Callable[[int, int], None]) -> Trained:
    """Score the model beside two simpler ones. Then fit it to all runs, since runs are costly."""
    if extra := [name for name in split.features if name not in EARLY_FEATURES]:
        raise InputError(
            f"settings cannot depend on {extra[0]!r}, which the solver does not compute"
        )
    everything, scores = pd.concat([split.training, split.held_out]), []
    for done, (name, stages) in enumerate(_STAGES.items()):
        on_progress(done, len(_STAGES) + 1)
        scores.append({"model": name, **_score(fit(split.training, stages, seed), split.held_out)})
    model, control = (
        fit(everything, _STAGES[name], seed) for name in ("all-features", "route-size")
    )
    on_progress(len(_STAGES) + 1, len(_STAGES) + 1)
    return Trained(Scores(rows=SETTINGS, classifiers=pd.DataFrame(scores)), model, control=control)


def fit(runs: pd.DataFrame, stages: Sequence[Sequence[str]], seed: int) -> SettingsModel:
    """Fit the parabolas, and then boost their slopes on each stage's features in turn."""
    instances, loss, levels = runs["instance"], _loss(runs), _levels(runs)
    linear, squared = _centred(levels, instances), _centred(levels**2, instances)
    values, codes = runs[list(EARLY_FEATURES)].astype("float32"), pd.factorize(instances)[0]
    inputs = values.groupby(codes).first()

    slopes, curvatures = _parabolas(linear, squared, loss)
    residual, stumps = loss - linear @ slopes - squared @ curvatures, []
    for features in stages:
        found, residual = boost_slopes(inputs, features, Runs(codes, linear, residual), seed)
        stumps += found

    curvatures, trees = np.maximum(curvatures, _LEAST_CURVATURE), {}
    for column, name in enumerate(LEARNED):
        scale = -_HALF_WIDTHS[column] / (2 * curvatures[column])  # from slope to lowest point
        base = float(_MIDDLES[column] + scale * slopes[column])
        trees[name] = [Tree([LEAF], [0.0], [LEAF], [LEAF], [base], [len(inputs)])]
        trees[name] += [stump.tree(column, scale) for stump in stumps if stump.moves(column)]
    seen = {name: (float(values[name].min()), float(values[name].max())) for name in values}
    return SettingsModel(seen, trees, dict(zip(LEARNED, curvatures.tolist(), strict=True)))


def _parabolas(linear: Floats, squared: Floats, loss: Floats) -> list[Floats]:
    """Return the slopes and the curvatures that suit all instances."""
    design, prior = np.hstack([linear, squared]), np.repeat([0, _USUAL_CURVATURE], len(LEARNED))
    noise = np.var(loss - design @ np.linalg.lstsq(design, loss)[0]) + 1e-6
    weights = ridge_regression(design, loss - design @ prior, noise / _PRIOR_DEVIATION**2)
    return np.split(prior + weights, 2)


def _loss(runs: pd.DataFrame) -> Floats:
    """Estimate the logarithm of each run's gap to the optimum, and subtract its instance's mean."""
    spread = runs.groupby("instance")["gap"].transform("median") + _LEAST_SPREAD
    return _centred(np.log1p(runs["gap"] / spread).to_numpy()[:, None], runs["instance"])[:, 0]


def _levels(settings: pd.DataFrame) -> Floats:
    """Each setting's place in its range, from -1 to 1."""
    return (np.log(settings[list(LEARNED)].to_numpy(float)) - _MIDDLES) / _HALF_WIDTHS


def _centred(columns: Floats, instances: pd.Series) -> Floats:
    means = pd.DataFrame(columns).groupby(instances.to_numpy()).transform("mean")
    return columns - means.to_numpy()


def _score(model: SettingsModel, runs: pd.DataFrame) -> dict[str, float]:
    """How much of the differences between an instance's runs the model predicts."""
    lowest = (model.logarithms(runs).to_numpy() - _MIDDLES) / _HALF_WIDTHS
    expected = (_levels(runs) - lowest) ** 2 @ list(model.curvatures.values())
    loss, expected = _loss(runs), _centred(expected[:, None], runs["instance"])[:, 0]
    # The runs of one instance are not independent, so each instance counts once.
    agreement = pd.Series(loss * expected).groupby(runs["instance"].to_numpy()).sum()
    p = ttest_1samp(agreement, 0, alternative="greater").pvalue if agreement.std() > 0 else 1.0
    return {
        "r2": 1 - float(np.sum((loss - expected) ** 2)) / (float(loss @ loss) or 1),
        "p": p,
        "runs": len(runs),
        "instances": runs["instance"].nunique(),
        "mean_gap": runs["gap"].mean(),
    }
