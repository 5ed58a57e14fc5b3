"""The kinds of rows that a data set can hold.

A new kind takes a module in each step, and an entry in `KINDS` here, in `TRAINERS` of
models/training.py and in `EXPLAINERS` of explanations/explaining.py.
"""

from collections.abc import Callable, Collection
from typing import NamedTuple

import pandas as pd

from ...features import FEATURES
from ...solver.pairs.features import PAIR_FEATURES
from ...solver.settings.features import EARLY_FEATURES
from ...solver.settings.record import LEARNED
from ..formats import EDGES, PAIRS, SETTINGS, SOLUTIONS
from . import edges, pairs, settings, solutions
from .edge_features import EDGE_FEATURES
from .tasks import InstanceTask, Rows


class RowKind(NamedTuple):
    name: str
    features: dict[str, str]  # meanings by name
    label: str  # the column to predict
    notes: tuple[str, ...]  # further columns of ours, which no model needs
    default_method: str
    file_prefix: str  # in a model folder
    make_rows: Callable[[InstanceTask], Rows]  # raises `InputError` if the instance gives none
    checked: Callable[[pd.DataFrame], pd.DataFrame]  # the kind's own checks, and its order of rows
    labels: Callable[[pd.DataFrame], pd.Series]  # what a summary counts each row as
    revealing_notes: tuple[str, ...] = ()  # the notes from which the label can be read

    @property
    def required_columns(self) -> list[str]:
        return ["instance", self.label, "gap", *self.features]


KINDS = {
    SOLUTIONS: RowKind(
        name=SOLUTIONS,
        features=FEATURES,
        label="label",
        notes=("source", "iterations", "cost"),
        default_method="sisr",
        file_prefix="",
        make_rows=solutions.make_rows,
        checked=solutions.checked,
        labels=solutions.labels,
    ),
    EDGES: RowKind(
        name=EDGES,
        features=EDGE_FEATURES,
        label="wrong",
        notes=("origin", "target"),
        default_method="guided",
        file_prefix="edge-",
        make_rows=edges.make_rows,
        checked=edges.checked,
        labels=edges.labels,
    ),
    SETTINGS: RowKind(
        name=SETTINGS,
        features=EARLY_FEATURES,
        label="cost",
        notes=("iterations", *LEARNED),
        default_method="guided",
        file_prefix="settings-",
        make_rows=settings.make_rows,
        checked=settings.checked,
        labels=settings.labels,
    ),
    PAIRS: RowKind(
        name=PAIRS,
        features=PAIR_FEATURES,
        label="consecutive",
        notes=("origin", "target", "weight"),
        default_method="alns",
        file_prefix="pair-",
        make_rows=pairs.make_rows,
        checked=pairs.checked,
        labels=pairs.labels,
        revealing_notes=("weight",),
    ),
}


def kind_of(columns: Collection[str]) -> RowKind:
    """Return the kind with most of these columns, so a missing or added one does not matter."""
    return max(KINDS.values(), key=lambda kind: len(set(kind.required_columns) & set(columns)))
