"""The data sets as tables: their files, their rows, and their split."""

import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ...data import InputError
from ...data.errors import blaming, check_format_version
from ...data.files import atomic_path
from ...features import FEATURES
from ..formats import BUNDLED_TABLE, EDGES, FORMAT_VERSION, SOLUTIONS
from .edges import EDGE_FEATURES

LABELS = ("optimal", "best-found", "near-optimal")
HELD_OUT_SHARE = 0.3
FEWEST_INSTANCES = 4


def kind_of(table: pd.DataFrame) -> str:
    """What the rows are, as the label's column tells."""
    return EDGES if "wrong" in table else SOLUTIONS


def write_dataset(path: Path, table: pd.DataFrame) -> pd.DataFrame:
    """Write the table with its `attrs`, and return it as stored."""
    features = EDGE_FEATURES if kind_of(table) == EDGES else FEATURES
    stored = table.astype(dict.fromkeys(features, "float32"))  # all that the trees look at
    stored.attrs = {**table.attrs, "format_version": FORMAT_VERSION}
    with atomic_path(path) as temporary:
        stored.to_parquet(temporary, index=False, compression="zstd", use_dictionary=False)
    return stored


def read_dataset(path: str | Path | None = None) -> pd.DataFrame:
    """Read a table that `build_dataset` wrote, or else the bundled one of XML100.

    Returns
    -------
    pandas.DataFrame
        A table of solutions has two rows for each instance, the better one first. The ``attrs``
        hold the ``method``, the ``seed``, and why any instance was ``skipped``.
    """
    path = BUNDLED_TABLE if path is None else Path(path)
    if not path.is_file():
        raise InputError(f"{path} is not a file")
    try:
        table = pd.read_parquet(path)
    except (ValueError, OSError):
        raise InputError(f"{path} is not a Parquet file; `routelens dataset` makes one") from None
    with blaming(path):
        # A table that went through another tool may have lost its stamp, and is still welcome.
        check_format_version(table.attrs.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    has_edges = kind_of(table) == EDGES
    if fault := _find_edge_fault(table) if has_edges else _find_fault(table):
        raise InputError(f"{path} is not a usable data set: {fault}")
    if has_edges:
        return table
    order = np.lexsort((~is_best(table), table["instance"].to_numpy(str)))
    return table.iloc[order].reset_index(drop=True)


def read_rows(path: str | Path, kind: str) -> pd.DataFrame:
    """Read a table that must hold this kind of rows."""
    table = read_dataset(path)
    if kind_of(table) != kind:
        raise InputError(f"{path} holds {kind_of(table)}, where {kind} are needed")
    return table


def _find_column_fault(table: pd.DataFrame, label: str, features: dict[str, str]) -> str | None:
    for column in ("instance", label, "gap", *features):
        if column not in table:
            return f"it has no column {column!r}"
    for column in ("gap", *features):
        if not pd.api.types.is_numeric_dtype(table[column]) or np.isinf(table[column]).any():
            return f"column {column!r} must hold finite numbers"
    if table[["instance", "gap"]].isna().any(axis=None):
        return "every row needs an instance and a gap"
    return None


def _find_edge_fault(table: pd.DataFrame) -> str | None:
    if fault := _find_column_fault(table, "wrong", EDGE_FEATURES):
        return fault
    if table["wrong"].dtype != bool:
        return "column 'wrong' must hold true or false"
    return "a feature is missing" if table[list(EDGE_FEATURES)].isna().any(axis=None) else None


def _find_fault(table: pd.DataFrame) -> str | None:
    if fault := _find_column_fault(table, "label", FEATURES):
        return fault
    if not table["label"].isin(LABELS).all():
        return f"a label is none of {', '.join(LABELS)}"
    counts = pd.Series(is_best(table)).groupby(table["instance"].to_numpy()).agg(["sum", "size"])
    unpaired = counts.index[(counts["sum"] != 1) | (counts["size"] != 2)]
    if len(unpaired):
        return f"instance {unpaired[0]} needs exactly one near-optimal row and one better row"
    return None


def is_best(table: pd.DataFrame) -> NDArray[np.bool_]:
    """The class to predict: true for the optimal and best-found rows."""
    return (table["label"] != "near-optimal").to_numpy()


def feature_values(table: pd.DataFrame) -> pd.DataFrame:
    return table[list(FEATURES)].astype("float64")


def near_optimal_gaps(table: pd.DataFrame) -> NDArray[np.float64]:
    """One gap for each instance, in percent."""
    return table["gap"].to_numpy()[~is_best(table)]


def split_by_instance(table: pd.DataFrame, seed: int) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The rows to train on and the rows held out. An instance's rows stay together."""
    if not 0 <= seed < 2**31:
        raise InputError(f"the seed must lie between 0 and {2**31 - 1}, but is {seed}")
    names = table["instance"].unique()
    if len(names) < FEWEST_INSTANCES:
        raise InputError(
            f"training needs at least {FEWEST_INSTANCES} instances, but there are {len(names)}"
        )
    # Ordering by a hash holds out nearly the same names in every table, so results compare.
    shuffled = sorted(names, key=lambda name: hashlib.sha256(f"{seed}:{name}".encode()).digest())
    held_out = table["instance"].isin(shuffled[: round(HELD_OUT_SHARE * len(names))])
    return table[~held_out], table[held_out]
