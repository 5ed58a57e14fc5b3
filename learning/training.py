"""Train the classifiers and the pairwise model, score them, and fill a model folder."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from sklearn.pipeline import Pipeline

from ..data import InputError
from ..data.files import check_writable, write_atomically
from .classifiers import EXPLAINED, gradient_boosting, make_classifiers
from .folder import ModelFolder
from .model import Model
from .pairwise import against_partner, relative_differences
from .scoring import score, score_by_gap
from .table import feature_values, is_best, read_dataset, split_by_instance, write_dataset

PAIRWISE = "pairwise"


@dataclass(frozen=True)
class Scores:
    """Results on instances that training never saw."""

    classifiers: pd.DataFrame  # a row for each classifier
    by_gap: pd.DataFrame  # the explained and the pairwise model, by band of gaps
    transfer: pd.DataFrame | None  # the same, on the other data set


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
        A table from `build_dataset`, or None for the bundled one of XML100.
    output
        The folder for the scores, the models and the held-out rows. `explain` reads it.
    test_on
        A second table to score on, such as another solver's. Instances that were trained on are
        left out of it.
    seed
        Fixes the split and the models.
    on_progress
        Called with the number of trained models and the total.

    Returns
    -------
    Scores
        With the tables ``classifiers``, ``by_gap`` and, given `test_on`, ``transfer``.
    """
    training, held_out = split_by_instance(read_dataset(dataset), seed)
    other = None if test_on is None else _unseen_rows(test_on, training)
    folder = ModelFolder(output)
    check_writable(folder.model)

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
        classifiers=pd.DataFrame(overall),
        by_gap=_by_gap(models, held_out),
        transfer=None if other is None else _by_gap(models, other),
    )

    # The model goes first and comes last, so that `explain` never reads a mix of two trainings.
    folder.model.unlink(missing_ok=True)
    write_dataset(folder.held_out, held_out)
    _write_scores(folder, scores)
    for name, path in ((PAIRWISE, folder.pairwise_model), (EXPLAINED, folder.model)):
        Model.from_sklearn(models[name][-1], _inputs(name, training)).write(path)
    return scores


def _unseen_rows(path: str | Path, training: pd.DataFrame) -> pd.DataFrame:
    table = read_dataset(path)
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


def _write_scores(folder: ModelFolder, scores: Scores) -> None:
    for path, table in (
        (folder.metrics, scores.classifiers),
        (folder.metrics_by_gap, scores.by_gap),
        (folder.metrics_transfer, scores.transfer),
    ):
        if table is None:
            path.unlink(missing_ok=True)
        else:
            write_atomically(path, table.round(4).to_csv(index=False, lineterminator="\n"))
