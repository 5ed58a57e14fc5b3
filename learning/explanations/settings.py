"""Which features call for which settings, and the rules that the solver reads."""

from dataclasses import asdict
from pathlib import Path

import numpy as np
import pandas as pd

from ...data import InputError
from ...solver.guidance import NOISE_KEYS
from ...solver.settings.features import EARLY_FEATURES
from ...solver.settings.record import learned_settings
from ...solver.settings.rules import Effect, SettingsRules
from ..models.folder import ModelFiles
from ..models.settings_model import SettingsModel
from ..models.trees import LEAF
from . import plots
from .attribution import SIGNIFICANCE
from .findings import CLEAR_DIRECTION, Explanation, caveats
from .guidance import update_guidance

_FEATURES_NAMED = 3
#: A smaller mean absolute SHAP value moves a setting by under 3%.
_LEAST_NAMED = 0.03


def explain(model: SettingsModel, held_out: pd.DataFrame, files: ModelFiles) -> Explanation:
    (r2, p), control = _read_scores(files.metrics), SettingsModel.read(files.control_model)
    values = held_out.groupby("instance")[model.features].first()
    shap = {
        setting: pd.DataFrame(model.shap(values, setting).values, values.index, values.columns)
        for setting in model.trees
    }
    sizes = pd.DataFrame({setting: effects.abs().mean() for setting, effects in shap.items()})
    with np.errstate(divide="ignore", invalid="ignore"):
        directions = pd.DataFrame(
            {name: values.rank().corrwith(shap[name].round(9).rank()) for name in shap}
        ).fillna(0)
    plots.effects(files.importance_plot, sizes * np.sign(directions), EARLY_FEATURES)

    rules = rules_of(model)
    beats_chance = r2["all-features"] > 0 and p < SIGNIFICANCE
    verdict = {NOISE_KEYS["settings"]: not beats_chance}
    update_guidance(files.guidance, {"settings": asdict(rules)} | verdict)
    update_guidance(files.control_guidance, {"settings": asdict(rules_of(control))})

    sentences, typical = [], learned_settings(rules.base)
    for setting in rules.base:
        named = sizes[setting].nlargest(_FEATURES_NAMED)
        causes = [
            f"{_trend(directions.loc[name, setting])} with {EARLY_FEATURES[name].lower()}"
            for name in named.index[named >= _LEAST_NAMED]
        ]
        sentences.append(
            f"{setting} is about {getattr(typical, setting):.3g}, "
            f"and {'; '.join(causes) or 'hardly varies'}."
        )
    sentences.append(
        f"Fitted without the held-out instances, the model predicts {r2['all-features']:.0%} of "
        f"the variance between their runs; with route size alone {r2['route-size']:.0%}, and with "
        f"constant settings {r2['constant']:.0%}."
    )
    if not beats_chance:
        sentences.append(
            f"That is no better than chance at p < {SIGNIFICANCE}, so these settings may be noise, "
            "and a solve will not use them."
        )
    importance = sizes.assign(meaning=EARLY_FEATURES, shap=sizes.sum(axis=1))
    importance = importance[["meaning", "shap", *sizes]].rename_axis("feature")
    return Explanation(
        importance=importance.sort_values("shap", ascending=False, kind="stable"),
        sentences=[*sentences, *caveats(held_out)],
        beats_chance=beats_chance,
    )


def _read_scores(path: Path) -> tuple[dict[str, float], float]:
    """Return each model's R², and the p of the one with all features."""
    try:
        scores = pd.read_csv(path, index_col="model")[["r2", "p"]].astype(float)
        r2 = scores["r2"][["all-features", "route-size", "constant"]]
        return r2.to_dict(), float(scores["p"]["all-features"])
    except OSError, ValueError, LookupError:
        raise InputError(f"{path} is missing or damaged; `routelens train` writes it") from None


def _trend(direction: float) -> str:
    if abs(direction) < CLEAR_DIRECTION:
        return "varies"
    return "rises" if direction > 0 else "falls"


def rules_of(model: SettingsModel) -> SettingsRules:
    """Tabulate the SHAP values. With stumps, each depends on its own feature alone."""
    base, effects = {}, {}
    for setting, stumps in model.trees.items():
        thresholds = {
            name: sorted(
                {
                    each.threshold[0]
                    for each in stumps
                    if each.left[0] != LEAF and each.feature[0] == column
                }
            )
            for column, name in enumerate(model.features)
        }
        # A row for each step: a value inside it, for every feature at once.
        steps = 1 + max(map(len, thresholds.values()))
        grid = pd.DataFrame({name: _inside(cuts, steps) for name, cuts in thresholds.items()})
        found = model.shap(grid, setting)
        base[setting] = _rounded(np.exp(found.base_values))[0]
        effects[setting] = {
            name: Effect(_rounded(cuts, 7), _rounded(np.exp(found.values[: len(cuts) + 1, column])))
            for column, (name, cuts) in enumerate(thresholds.items())
            if cuts
        }
    seen = {
        name: (_rounded([low])[0], _rounded([high])[0]) for name, (low, high) in model.seen.items()
    }
    return SettingsRules(base, effects, seen)


def _inside(thresholds: list[float], count: int) -> np.ndarray:
    """Return a value below, between and above the thresholds, and the last again up to `count`."""
    reach = 1 + max(map(abs, thresholds), default=0)
    edges = np.array([-reach, *thresholds, reach])
    return np.pad((edges[:-1] + edges[1:]) / 2, (0, count - len(thresholds) - 1), "edge")


def _rounded(values: list[float] | np.ndarray, digits: int = 4) -> tuple[float, ...]:
    return tuple(float(f"{value:.{digits}g}") for value in np.ravel(values))
