"""Train the models for a table, score them, and fill a model folder."""

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.pipeline import Pipeline

from ...data import InputError
from ...data.files import check_writable, write_atomically
from ..datasets.table import (
    feature_values,
    is_best,
    kind_of,
    read_dataset,
    read_rows,
    split_by_instance,
    write_dataset,
)
from ..formats import EDGES, SOLUTIONS
from ..results import Scores
from .classifiers import EXPLAINED, gradient_boosting, make_classifiers
from .edge_model import train_edges
from .folder import EdgeFiles, SolutionFiles
from .model import Model
from .pairwise import against_partner, relative_differences
from .scoring import score, score_by_gap

PAIRWISE = "pairwise"


def train(
    dataset: str | Path | None,
    output: str | Path,
    *,
    test_on: str | Path | None = None,
    seed: int = 0,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Scores:
    """Train on 70% of a data set's instances, and score on the others.

    Parameters
    ----------
    dataset
        A table from `build_dataset`, or None for the bundled one of XML100. Solutions train the
        classifiers and the pairwise model; edges train a model of their own.
    output
        The folder for the scores, the models and the held-out rows. `explain` reads it. It can
        hold the models of one table of each kind.
    test_on
        A second table of solutions to score on, such as another solver's. Instances that were
        trained on are left out of it.
    seed
        Fixes the split and the models.
    on_progress
        Called with the number of trained models and the total.
    """
    table = read_dataset(dataset)
    if kind_of(table) == SOLUTIONS:
        return _train_on_solutions(table, SolutionFiles(output), test_on, seed, on_progress)
    if test_on is not None:
        raise InputError(f"only solutions can be tested on a second table; {dataset} holds edges")
    return Scores(rows=EDGES, classifiers=train_edges(table, EdgeFiles(output), seed))


def _train_on_solutions(
    table: pd.DataFrame,
    files: SolutionFiles,
    test_on: str | Path | None,
    seed: int,
    on_progress: Callable[[int, int], None],
) -> Scores:
    training, held_out = split_by_instance(table, seed)
    other = None if test_on is None else _unseen_rows(test_on, training)
    check_writable(files.model)

    classifiers = make_classifiers(seed)
    models = classifiers | {PAIRWISE: gradient_boosting(seed)}
    for done, (name, model) in enumerate(models.items()):
        on_progress(done, len(models))
        model.fit(_inputs(name, training), is_best(training))
    on_progress(len(models), len(models))

    overall = [
        {"model": name, **score(held_out, _predict(name, model, held_out))}
        for name, model in classifiers.items()
    ]
    scores = Scores(
        rows=SOLUTIONS,
        classifiers=pd.DataFrame(overall),
        by_gap=_by_gap(models, held_out),
        transfer=None if other is None else _by_gap(models, other),
    )

    files.retire_model()
    write_dataset(files.held_out, held_out)
    _write_scores(files, scores)
    for name, path in ((PAIRWISE, files.pairwise_model), (EXPLAINED, files.model)):
        Model.from_sklearn(models[name][-1], _inputs(name, training)).write(path)
    return scores


def _unseen_rows(path: str | Path, training: pd.DataFrame) -> pd.DataFrame:
    table = read_rows(path, SOLUTIONS)
    unseen = table[~table["instance"].isin(training["instance"])]
    if unseen.empty:
        raise InputError(f"every instance of {path} is trained on, so none is left to test on")
    return unseen


def _inputs(name: str, table: pd.DataFrame) -> pd.DataFrame:
    return relative_differences(table) if name == PAIRWISE else feature_values(table)


def _predict(name: str, model: Pipeline, table: pd.DataFrame) -> NDArray[np.float64]:
    probabilities = model.predict_proba(_inputs(name, table))[:, 1]
    return against_partner(probabilities) if name == PAIRWISE else probabilities


def _by_gap(models: dict[str, Pipeline], table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {"model": name, **band}
        for name in (EXPLAINED, PAIRWISE)
        for band in score_by_gap(table, _predict(name, models[name], table))
    )


def _write_scores(files: SolutionFiles, scores: Scores) -> None:
    for path, table in (
        (files.metrics, scores.classifiers),
        (files.metrics_by_gap, scores.by_gap),
        (files.metrics_transfer, scores.transfer),
    ):
        if table is None:
            path.unlink(missing_ok=True)
        else:
            write_atomically(path, table.round(4).to_csv(index=False, lineterminator="\n"))
