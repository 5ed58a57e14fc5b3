"""Explain the models in a folder, and export the solver's guidance."""

from pathlib import Path

import pandas as pd

from ..data import InputError
from ..data.files import check_writable, write_atomically
from ..features import FEATURES
from . import plots
from .attribution import Attribution
from .export import write_guidance
from .findings import describe
from .folder import GUIDANCE, ModelFiles
from .local_kinds import LOCAL_KINDS, SOLUTIONS
from .local_models import explain_local, read_local_model
from .model import Model
from .pairwise import SOLUTION_FEATURES, relative_differences
from .results import Explanation
from .table import feature_values, is_best, read_dataset


def explain(model_folder: str | Path) -> dict[str, Explanation]:
    """Compute SHAP values for each model that `train` put into a folder.

    Writes their plots, tables and summaries into the folder, and ``guidance.json`` for the
    solver. What the folder has no model for, the guidance takes from the shipped one.

    Returns
    -------
    dict
        An `Explanation` for each of "solutions", "edges" and "swaps" that was trained.
    """
    found = {}
    if ModelFiles(model_folder).model.exists():
        found[SOLUTIONS] = _explain_solutions(ModelFiles(model_folder))
    for name, kind in LOCAL_KINDS.items():
        if ModelFiles(model_folder, kind).model.exists():
            found[name] = explain_local(kind, model_folder)
    if not found:
        raise InputError(f"{model_folder} has no model; `routelens train --output DIR` writes one")
    write_guidance(
        Path(model_folder, GUIDANCE),
        found[SOLUTIONS].importance if SOLUTIONS in found else None,
        read_local_model(LOCAL_KINDS["swaps"], model_folder) if "swaps" in found else None,
    )
    return found


def _explain_solutions(files: ModelFiles) -> Explanation:
    model = Model.read(files.model, list(FEATURES))
    pairwise_model = Model.read(files.pairwise_model, SOLUTION_FEATURES)
    table = read_dataset(files.held_out)
    check_writable(files.summary)

    single = Attribution.of(model, feature_values(table))
    pairwise = Attribution.of(pairwise_model, relative_differences(table))
    importance = single.table(
        model,
        FEATURES,
        anova_f=anova_f_values(table),
        pairwise_shap=pairwise.importance(),
        pairwise_direction=pairwise.direction(),
    )
    sentences = describe(importance, instances=len(table) // 2)

    write_atomically(files.importance, importance.round(6).to_csv(lineterminator="\n"))
    write_atomically(files.summary, "\n".join(sentences) + "\n")
    plots.importance_bars(files.importance_plot, importance)
    plots.beeswarm(files.beeswarm_plot, single, "What makes a solution look optimal")
    plots.dependence(files.dependence_plot, single)
    plots.beeswarm(
        files.pairwise_plot,
        pairwise,
        "What tells the optimal one of two solutions",
        colour_label="Relative difference from the other solution",
    )
    return Explanation(importance=importance, sentences=sentences)


def anova_f_values(table: pd.DataFrame) -> pd.Series:
    """Each feature's variance between the two classes over that within them; 0 if none within."""
    values = feature_values(table)
    class_means = values.groupby(is_best(table)).transform("mean")
    between = ((class_means - values.mean()) ** 2).sum()
    within = ((values - class_means) ** 2).sum() / (values.count() - 2)
    return (between / within.where(within > 0)).fillna(0)
