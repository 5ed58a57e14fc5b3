"""The figures that the paper prints, and our stored runs at its budget."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from ..benchmark.comparison import Comparison, compare
from ..benchmark.results import read_results

_FOLDER = Path(__file__).parent

#: The paper's one-tailed Wilcoxon tests that the first method beats the second.
P_VALUES = {
    ("guided-ms", "ms"): 2.26e-10,
    ("ms", "ms-no-relinking"): 1.64e-8,
    ("guided-ms", "guided-ms-no-relinking"): 4.98e-8,
}


def published_classifiers() -> pd.DataFrame:
    """Table 1, by model."""
    return pd.read_csv(_FOLDER / "published" / "classifiers.csv", index_col="model")


def published_summary(table: int) -> pd.DataFrame:
    """The statistics of Table 4 or 5, or those below Table 7, by method."""
    rows = pd.read_csv(_FOLDER / "published" / "summaries.csv", index_col="method")
    return rows[rows["table"] == table].drop(columns="table")


def published_instances(*tables: int) -> pd.DataFrame:
    """Some of Tables 6 to 10, with a row for each instance and method."""
    rows = pd.read_csv(_FOLDER / "published" / "instances.csv")
    return rows[rows["table"].isin(tables)].drop(columns="table")


def instance_names(*tables: int) -> list[str]:
    return list(published_instances(*tables)["instance"].unique())


def stored_runs() -> Comparison:
    """`ms` and `guided-ms` on the paper's instances for 60 s, as docs/benchmarks.md describes."""
    records = read_results(_FOLDER / "stored-runs.csv")
    return compare([replace(run, solver=run.solver.partition(":")[0]) for run in records])[0]
