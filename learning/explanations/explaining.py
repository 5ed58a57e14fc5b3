"""Explain the models in a folder."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from ...data import InputError
from ...data.common.errors import blaming, check_choice
from ...data.common.files import check_writable, write_atomically
from ..datasets.tables import as_table, numbers
from ..formats import EDGES, PAIRS, SETTINGS, SOLUTIONS
from ..models.folder import ModelFiles, models_in
from . import edges, pairs, settings, solutions
from .findings import Explanation

EXPLAINERS: dict[str, Callable[..., Explanation]] = {
    SOLUTIONS: solutions.explain,
    EDGES: edges.explain,
    SETTINGS: settings.explain,
    PAIRS: pairs.explain,
}


_MOST_PAIRS = 20


def explain(
    model_folder: str | Path, *, dependence: Iterable[tuple[str, str]] | None = None
) -> dict[str, Explanation]:
    """Compute SHAP values for each model that `train` put into a folder.

    Writes their plots, tables and summaries into the folder. The models of solutions, of
    settings and of pairs each write their part of ``guidance.json``, for the solver.

    Parameters
    ----------
    model_folder
        The `output` of `train`.
    dependence
        Pairs of features for ``dependence.png``, such as ``[("S07", "S19")]``. A pair shows the
        first one's SHAP values, coloured by the second. Only a model of solutions has this plot.

    Returns
    -------
    dict
        An `Explanation` for each of "solutions", "edges", "settings" and "pairs" that has a model.
    """
    models, explainers = models_in(model_folder), dict(EXPLAINERS)
    if shown := list(dependence or ()):
        _check_pairs(shown, models)
        explainers[SOLUTIONS] = partial(solutions.explain, pairs=shown)
    explanations = {}
    for files in models:
        model, held_out = files.read_model(), as_table(files.held_out, files.kind)
        with blaming(f"the model cannot read {files.held_out}"):
            numbers(held_out, model.features)
        check_writable(files.summary)
        found = explanations[files.kind.name] = explainers[files.kind.name](model, held_out, files)
        write_atomically(files.importance, found.importance.round(6).to_csv(lineterminator="\n"))
        write_atomically(files.summary, "\n".join(found.sentences) + "\n")
    return explanations


def _check_pairs(pairs: list[tuple[str, str]], models: list[ModelFiles]) -> None:
    files = next((files for files in models if files.kind.name == SOLUTIONS), None)
    if files is None:
        raise InputError("only a model of solutions has a dependence plot, and the folder has none")
    if len(pairs) > _MOST_PAIRS:
        raise InputError(f"the dependence plot shows at most {_MOST_PAIRS} pairs, not {len(pairs)}")
    features = files.read_model().features
    for pair in pairs:
        if isinstance(pair, str) or len(pair) != 2:
            raise InputError(f"a dependence plot needs two features, as in S07,S19, not {pair!r}")
        for name in pair:
            check_choice("a feature of the dependence plot", name, features)
