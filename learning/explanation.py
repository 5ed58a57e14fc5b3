"""Explain the models in a folder, and export the solver's guidance."""

import json
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ..data.files import check_writable, write_atomically
from ..features import FEATURES
from . import plots
from .attribution import Attribution
from .findings import describe, guidance_weights
from .folder import ModelFolder
from .model import Model
from .pairwise import SOLUTION_FEATURES, relative_differences
from .table import feature_values, is_best, near_optimal_gaps, read_dataset

GUIDANCE_VERSION = 1


@dataclass(frozen=True)
class Explanation:
    """What the models learned."""

    importance: pd.DataFrame  # a row for each feature, by falling mean absolute SHAP value
    weights: dict[str, float]
    sentences: list[str]


def explain(model_folder: str | Path) -> Explanation:
    """Compute SHAP values on the held-out rows of a folder that `train` filled.

    Writes the plots, ``importance.csv``, ``summary.txt`` and ``guidance.json`` into the folder.

    Returns
    -------
    Explanation
        With the table ``importance``, the guidance's ``weights``, and plain ``sentences``.
    """
    folder = ModelFolder(model_folder)
    model = Model.read(folder.model, list(FEATURES))
    pairwise_model = Model.read(folder.pairwise_model, SOLUTION_FEATURES)
    table = read_dataset(folder.held_out)
    check_writable(folder.guidance)

    single = Attribution.of(model, feature_values(table))
    pairwise = Attribution.of(pairwise_model, relative_differences(table))
    importance = pd.DataFrame(
        {
            "meaning": FEATURES,
            "shap": single.importance(),
            "direction": single.direction(),
            "anova_f": anova_f_values(table),
            "impurity": {name: seen.impurity_importance for name, seen in model.inputs.items()},
            "pairwise_shap": pairwise.importance(),
            "pairwise_direction": pairwise.direction(),
        },
        index=single.importance().index.rename("feature"),
    )
    sentences = describe(importance, instances=len(table) // 2)
    explanation = Explanation(importance, guidance_weights(importance), sentences)

    _write_guidance(folder.guidance, explanation, table)
    write_atomically(folder.importance, importance.round(6).to_csv(lineterminator="\n"))
    write_atomically(folder.summary, "\n".join(explanation.sentences) + "\n")
    plots.importance_bars(folder.importance_plot, importance)
    plots.beeswarm(folder.beeswarm_plot, single, "What makes a solution look optimal")
    plots.dependence(folder.dependence_plot, single)
    plots.beeswarm(
        folder.pairwise_plot,
        pairwise,
        "What tells the optimal one of two solutions",
        colour_label="Relative difference from the other solution",
    )
    return explanation


def anova_f_values(table: pd.DataFrame) -> pd.Series:
    """Each feature's variance between the two classes over that within them; 0 if none within."""
    values = feature_values(table)
    class_means = values.groupby(is_best(table)).transform("mean")
    between = ((class_means - values.mean()) ** 2).sum()
    within = ((values - class_means) ** 2).sum() / (values.count() - 2)
    return (between / within.where(within > 0)).fillna(0)


def _write_guidance(path: Path, explanation: Explanation, table: pd.DataFrame) -> None:
    record = {
        "format_version": GUIDANCE_VERSION,
        "weights": explanation.weights,
        "importance": explanation.importance["shap"].round(6).to_dict(),
        "explained_on": {
            "instances": len(table) // 2,
            "method": table.attrs.get("method"),
            "mean_gap": round(float(near_optimal_gaps(table).mean()), 2),
        },
    }
    write_atomically(path, json.dumps(record, indent=2) + "\n")
