"""Explain the models in a folder."""

from collections.abc import Callable
from pathlib import Path

from ...data.common.errors import blaming
from ...data.common.files import check_writable, write_atomically
from ..datasets.tables import as_table, numbers
from ..formats import EDGES, SETTINGS, SOLUTIONS
from ..models.folder import models_in
from . import edges, settings, solutions
from .findings import Explanation

EXPLAINERS: dict[str, Callable[..., Explanation]] = {
    SOLUTIONS: solutions.explain,
    EDGES: edges.explain,
    SETTINGS: settings.explain,
}


def explain(model_folder: str | Path) -> dict[str, Explanation]:
    """Compute SHAP values for each model that `train` put into a folder.

    Writes their plots, tables and summaries into the folder. The models of solutions and of
    settings each write their part of ``guidance.json``, for the solver.

    Returns
    -------
    dict
        An `Explanation` for each of "solutions", "edges" and "settings" that has a model.
    """
    explanations = {}
    for files in models_in(model_folder):
        model, held_out = files.read_model(), as_table(files.held_out, files.kind)
        with blaming(f"the model cannot read {files.held_out}"):
            numbers(held_out, model.features)
        check_writable(files.summary)
        found = explanations[files.kind.name] = EXPLAINERS[files.kind.name](model, held_out, files)
        write_atomically(files.importance, found.importance.round(6).to_csv(lineterminator="\n"))
        write_atomically(files.summary, "\n".join(found.sentences) + "\n")
    return explanations
