"""What makes a solution look optimal, how that compares with the paper, and the guidance."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.stats import binom

from ...solver.guidance import NOISE_KEYS, PAPER_WEIGHTS
from ..datasets.solutions import is_reference, near_optimal_gaps
from ..datasets.tables import numbers
from ..models.folder import ModelFiles
from ..models.model import Model
from ..models.pairwise import relative_differences
from . import plots
from .attribution import SIGNIFICANCE, Attribution
from .findings import CLEAR_DIRECTION, Explanation, caveats, leaning, ranking
from .guidance import update_guidance


def explain(
    model: Model, held_out: pd.DataFrame, files: ModelFiles, pairs: Sequence[tuple[str, str]] = ()
) -> Explanation:
    values, truth = numbers(held_out, model.features), is_reference(held_out)
    differences = relative_differences(values)
    single = Attribution(model, values, truth)
    pairwise = Attribution(Model.read(files.pairwise_model, list(differences)), differences, truth)
    importance = single.table(
        anova_f=anova_f_values(values, truth),
        pairwise_shap=pairwise.importance(),
        pairwise_direction=pairwise.direction(),
    )

    _write_guidance(files.guidance, importance, held_out, is_noise=not single.beats_chance)
    plots.importance_bars(files.importance_plot, single, importance)
    plots.beeswarm(files.beeswarm_plot, single, "What makes a solution look optimal")
    plots.dependence(files.dependence_plot, single, pairs)
    plots.beeswarm(
        files.pairwise_plot,
        pairwise,
        "What tells the optimal one of two solutions",
        colour_label="Relative difference from the other solution",
    )

    sentences = ranking(single, 3, "the optimum")
    if single.beats_chance and not model.extra_features:  # those shift every rank and sign
        sentences += against_the_paper(importance)
    sentences += _between_two(pairwise)
    weights = (f"{name} {weight:+.2f}" for name, weight in guidance_weights(importance).items())
    doubt = "" if single.beats_chance else ", which is noise, so a solve will not use them"
    sentences += [f"The guidance's weights are {' and '.join(weights)}{doubt}.", *caveats(held_out)]
    return Explanation(importance=importance, sentences=sentences, beats_chance=single.beats_chance)


def anova_f_values(values: pd.DataFrame, classes: NDArray[np.bool_]) -> pd.Series:
    """Each feature's variance between the two classes over that within them; 0 if none within."""
    class_means = values.groupby(classes).transform("mean")
    between = ((class_means - values.mean()) ** 2).sum()
    within = ((values - class_means) ** 2).sum() / (values.count() - 2)
    return (between / within.where(within > 0)).fillna(0)


def guidance_weights(importance: pd.DataFrame) -> dict[str, float]:
    """Each weight is the feature's SHAP importance with its direction's sign. The larger is 1."""
    guiding = importance.loc[list(PAPER_WEIGHTS)]
    weights = np.sign(guiding["direction"]) * guiding["shap"]
    return (weights / (weights.abs().max() or 1)).round(4).to_dict()


def against_the_paper(importance: pd.DataFrame) -> list[str]:
    sentences = []
    ranks = [importance.index.get_loc(name) + 1 for name in PAPER_WEIGHTS]
    if ranks != [1, 2]:
        sentences.append(
            "The result contradicts the paper in rank. The paper puts S19 first and S20 second, "
            f"and here they rank {ranks[0]} and {ranks[1]}."
        )
    for name, weight in guidance_weights(importance).items():
        if abs(importance.loc[name, "direction"]) < CLEAR_DIRECTION:
            sentences.append(f"{name} has no clear direction, so its sign says nothing.")
        elif weight * PAPER_WEIGHTS[name] < 0:
            sentences.append(
                f"The result contradicts the paper in sign. The paper's Equation 9 weighs {name} "
                f"{PAPER_WEIGHTS[name]:+d}, and the learned weight is {weight:+.2f}."
            )
    return sentences or ["S19 and S20 agree with the paper in rank and in sign."]


def _between_two(pairwise: Attribution) -> list[str]:
    # The two orders of a pair are one observation, so this is a sign test over the instances.
    optimal, worse = pairwise.predictions.reshape(-1, 2).T
    right, decided = int((optimal > worse).sum()), int((optimal != worse).sum())
    if binom.sf(right - 1, decided, 0.5) >= SIGNIFICANCE:
        return ["The pairwise model is no better than chance."]
    importance, directions = pairwise.importance(), pairwise.direction()
    return [
        f"{pairwise.label(name)} is the {place} useful feature for telling two solutions of one "
        "instance apart: "
        f"{leaning(directions[name], 'the optimum')}."
        for place, name in zip(("most", "second most"), importance.index, strict=False)
        if importance[name] > 0
    ]


def _write_guidance(
    path: Path, importance: pd.DataFrame, held_out: pd.DataFrame, *, is_noise: bool
) -> None:
    record = {
        "weights": guidance_weights(importance),
        NOISE_KEYS["weights"]: is_noise,
        "importance": importance["shap"].round(6).to_dict(),
        "explained_on": {
            "instances": len(held_out) // 2,
            "method": held_out.attrs.get("method"),
            "mean_gap": round(float(near_optimal_gaps(held_out).mean()), 2),
        },
    }
    update_guidance(path, record)
