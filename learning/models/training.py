"""Train the models for a data set, score them, and fill a model folder."""

import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

import pandas as pd

from ...data import InputError, InputWarning
from ...data.common.errors import blaming, listed, quoted
from ...data.common.files import check_writable, write_atomically
from ..datasets.kinds import RowKind, kind_of
from ..datasets.tables import (
    Dataset,
    as_table,
    name_of,
    numbers,
    split_by_instance,
    unused_columns,
    write_dataset,
)
from ..formats import EDGES, PAIRS, SETTINGS, SOLUTIONS
from . import edges, pairs, settings, solutions
from .folder import ModelFiles
from .results import Scores, Split, Trained

TRAINERS = {
    SOLUTIONS: solutions.train,
    EDGES: edges.train,
    SETTINGS: settings.train,
    PAIRS: pairs.train,
}


def train(
    dataset: Dataset,
    output: str | Path,
    *,
    extra_features: Iterable[str] | None = None,
    test_on: Dataset = None,
    seed: int = 0,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
) -> Scores:
    """Train on 70% of a data set's instances, and score on the others.

    Parameters
    ----------
    dataset
        A DataFrame or a file from `build_dataset`, or None for the bundled one of XML100.
        Solutions train the classifiers and the pairwise model; edges, settings and pairs each
        train a model of their own.
    output
        The folder for the scores, the models and the held-out rows, which `load_model` and
        `explain` read. It can hold the models of one data set of each kind.
    extra_features
        Columns of numbers that you added, to learn from too. Other added columns get a warning.
    test_on
        A second data set of solutions to score on, such as another solver's. Instances that were
        trained on are left out of it.
    seed
        Fixes the split and the models.
    on_progress
        Called with the number of trained models and the total.
    """
    table = as_table(dataset)
    kind = kind_of(table)
    features = [*kind.features, *_checked_names(extra_features, kind)]
    with blaming(f"cannot train on {name_of(dataset)}"):
        numbers(table, features)
    if unused := unused_columns(table, features):
        warnings.warn(
            f"training ignores {listed([quoted(name) for name in unused])}: to learn from a "
            "column of your own, name it in extra_features, or with --extra-feature",
            InputWarning,
            stacklevel=2,
        )
    training, held_out = split_by_instance(table.drop(columns=unused), seed)
    transfer = None if test_on is None else _unseen_rows(test_on, training, features)
    files = ModelFiles(output, kind)
    check_writable(files.model)

    trained = TRAINERS[kind.name](Split(training, held_out, transfer, features), seed, on_progress)
    _write(files, trained, held_out)
    if kind.name != EDGES and files.guidance.exists():
        message = f"{files.guidance} is kept, but is not this model's; `explain` will update it"
        warnings.warn(message, InputWarning, stacklevel=2)
    return trained.scores


def _checked_names(extra_features: Iterable[str] | None, kind: RowKind) -> list[str]:
    if extra_features is None:
        return []
    names = [extra_features] if isinstance(extra_features, str) else list(extra_features)
    for name in names:
        # A spreadsheet would run a name such as "=A1" in importance.csv as a formula.
        if not isinstance(name, str) or not re.match(r"\w", name):
            raise InputError(f"a feature's name must be text that begins with a letter: {name!r}")
        if name in (*kind.required_columns, *kind.revealing_notes):
            role = "is a feature already" if name in kind.features else "gives the answer away"
            raise InputError(f"{name!r} cannot be an extra feature, as it {role}")
    return list(dict.fromkeys(names))


def _unseen_rows(dataset: Dataset, training: pd.DataFrame, features: list[str]) -> pd.DataFrame:
    if (kind := kind_of(training)).name != SOLUTIONS:
        raise InputError(f"only solutions can be tested on a second data set, not {kind.name}")
    table = as_table(dataset, kind)
    unseen = table[~table["instance"].isin(training["instance"])]
    with blaming(f"cannot test on {name_of(dataset)}"):
        if numbers(unseen, features).empty:
            raise InputError("every instance of it is trained on")
    return unseen


def _write(files: ModelFiles, trained: Trained, held_out: pd.DataFrame) -> None:
    files.remove_model()
    write_dataset(files.held_out, held_out)
    for path, table in (
        (files.metrics, trained.scores.classifiers),
        (files.metrics_by_gap, trained.scores.by_gap),
        (files.metrics_transfer, trained.scores.transfer),
    ):
        if table is None:
            path.unlink(missing_ok=True)
        else:
            write_atomically(path, table.round(4).to_csv(index=False, lineterminator="\n"))
    if trained.pairwise_model is not None:
        trained.pairwise_model.write(files.pairwise_model)
    if trained.control is not None:
        trained.control.write(files.control_model)
    trained.model.write(files.model)  # last, so that `explain` never reads a mix of two trainings
