"""Explain the models in a folder, and export the solver's guidance."""

import json
from pathlib import Path

import pandas as pd

from ...data import InputError
from ...data.files import check_writable, write_atomically
from ...features import FEATURES
from ...solver.guidance import FORMAT_VERSION as GUIDANCE_VERSION
from ..datasets.table import feature_values, is_best, near_optimal_gaps, read_rows
from ..formats import EDGES, SOLUTIONS
from ..models.edge_model import explain_edges
from ..models.folder import EdgeFiles, SolutionFiles
from ..models.model import Model
from ..models.pairwise import SOLUTION_FEATURES, relative_differences
from ..results import Explanation
from . import plots
from .attribution import Attribution
from .findings import describe, guidance_weights


def explain(model_folder: str | Path) -> dict[str, Explanation]:
    """Compute SHAP values for each model that `train` put into a folder.

    Writes their plots, tables and summaries into the folder. The model of solutions also gives
    ``guidance.json``, for the solver.

    Returns
    -------
    dict
        An `Explanation` for "solutions", for "edges", or for both.
    """
    found = {}
    if (edge_files := EdgeFiles(model_folder)).model.exists():
        found[EDGES] = explain_edges(edge_files)
    if (solution_files := SolutionFiles(model_folder)).model.exists():
        found[SOLUTIONS] = _explain_solutions(solution_files)
    if not found:
        raise InputError(f"{model_folder} has no model; `routelens train --output DIR` writes one")
    return found


def _explain_solutions(files: SolutionFiles) -> Explanation:
    model = Model.read(files.model, list(FEATURES))
    pairwise_model = Model.read(files.pairwise_model, SOLUTION_FEATURES)
    table = read_rows(files.held_out, SOLUTIONS)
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

    _write_guidance(files.guidance, importance, table)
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


def _write_guidance(path: Path, importance: pd.DataFrame, table: pd.DataFrame) -> None:
    record = {
        "format_version": GUIDANCE_VERSION,
        "weights": guidance_weights(importance),
        "importance": importance["shap"].round(6).to_dict(),
        "explained_on": {
            "instances": len(table) // 2,
            "method": table.attrs.get("method"),
            "mean_gap": round(float(near_optimal_gaps(table).mean()), 2),
        },
    }
    write_atomically(path, json.dumps(record, indent=2) + "\n")
