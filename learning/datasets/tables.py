"""Data sets as tables: their files, their checks, and their split."""

import hashlib
from collections.abc import Collection, Sequence
from os import PathLike
from pathlib import Path

import numpy as np
import pandas as pd

from ...data import InputError
from ...data.common.errors import blaming, check_format_version, quoted
from ...data.common.files import atomic_path
from ..formats import BUNDLED_DATASET, FORMAT_VERSION
from .kinds import RowKind, kind_of

#: A data set, its file, or None for the bundled one.
type Dataset = pd.DataFrame | str | PathLike[str] | None

ATTRIBUTES = ("method", "seed", "skipped")
HELD_OUT_SHARE = 0.3
FEWEST_INSTANCES = 4


def write_dataset(path: Path, table: pd.DataFrame) -> pd.DataFrame:
    """Write the table with its `ATTRIBUTES`, and return it as stored."""
    stored = table.astype(dict.fromkeys(kind_of(table).features, "float32"))  # all that trees see
    stored.attrs = {key: table.attrs[key] for key in ATTRIBUTES if key in table.attrs}
    stored.attrs["format_version"] = FORMAT_VERSION
    with atomic_path(path) as temporary:
        stored.to_parquet(temporary, index=False, compression="zstd", use_dictionary=False)
    return stored


def read_dataset(path: str | PathLike[str] | None = None) -> pd.DataFrame:
    """Read a data set that `build_dataset` wrote, or else the bundled one of XML100.

    Returns
    -------
    pandas.DataFrame
        A table of solutions has two rows for each instance, the better one first. The ``attrs``
        hold the ``method``, the ``seed``, and why any instance was ``skipped``.
    """
    path = BUNDLED_DATASET if path is None else path
    table = read_table(path)
    with blaming(f"{path} is not a usable data set"):
        return _checked(table)


def read_table(path: str | PathLike[str]) -> pd.DataFrame:
    """The rows of a Parquet file, unchecked and in their order."""
    if not isinstance(path, str | PathLike):
        raise InputError(f"a data set is a DataFrame or a path, not a {type(path).__name__}")
    if not Path(path).is_file():
        raise InputError(f"{path} is not a file")
    try:
        table = pd.read_parquet(path)
    except ValueError, OSError:
        raise InputError(f"{path} is not a Parquet file; `routelens dataset` makes one") from None
    with blaming(path):
        # Another tool may have dropped the table's version, which is no reason to refuse it.
        check_format_version(table.attrs.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    return table


def as_table(dataset: Dataset, kind: RowKind | None = None) -> pd.DataFrame:
    """The checked rows, which must be of this kind if one is given."""
    if isinstance(dataset, pd.DataFrame):
        with blaming("the DataFrame is not a usable data set"):
            table = _checked(dataset)
    else:
        table = read_dataset(dataset)
    if kind is not None and (found := kind_of(table)) != kind:
        raise InputError(f"{name_of(dataset)} holds {found.name}, where {kind.name} are needed")
    return table


def name_of(dataset: Dataset) -> str:
    if isinstance(dataset, pd.DataFrame):
        return "the DataFrame"
    return "the bundled data set" if dataset is None else str(dataset)


def _checked(table: pd.DataFrame) -> pd.DataFrame:
    kind = kind_of(table)
    _check_columns(table, [*kind.required_columns, *table])
    numbers(table, ["gap", *kind.features])
    if table[["instance", "gap"]].isna().any(axis=None):
        raise InputError("every row needs an instance and a gap")
    return kind.checked(table).reset_index(drop=True)


def _check_columns(table: pd.DataFrame, columns: Sequence[str]) -> None:
    for column in columns:
        if (count := list(table).count(column)) != 1:
            raise InputError(f"it has {'more than one' if count else 'no'} column {quoted(column)}")


def numbers(table: pd.DataFrame, columns: Sequence[str]) -> pd.DataFrame:
    """These columns as floats, with NaN where a value is missing."""
    _check_columns(table, columns)
    for column in columns:
        values = table[column]
        if values.dtype.kind not in "biuf" or (values.abs() > np.finfo("float32").max).any():
            raise InputError(f"column {quoted(column)} must hold finite numbers")
    return table[list(columns)].astype("float64")


def unused_columns(table: pd.DataFrame, features: Collection[str]) -> list[str]:
    """The columns that someone added to a data set, and that are not among `features`."""
    kind = kind_of(features)
    known = {*kind.required_columns, *kind.notes, *features}
    return [column for column in table if column not in known]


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
