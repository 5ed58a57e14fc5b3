"""Build a data set from a folder of instances."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from ...data import InputError, InputWarning
from ...data.common.errors import check_choice
from ...data.common.files import check_writable
from ...solver import compile_method
from ..batch import run_batch
from ..batch.outcomes import attempt
from ..formats import PAIRS, SETTINGS, SOLUTIONS
from .journal import Journal
from .kinds import KINDS, kind_of
from .runs import LONG_RUN_METHOD, SHORT_RUN
from .tables import write_dataset
from .tasks import InstanceTask, Rows, find_instances, read_task


@dataclass(frozen=True)
class BuiltDataset:
    """The table, why each instance without rows was skipped, and how many were resumed."""

    table: pd.DataFrame
    skipped: dict[str, str]
    resumed: int

    def __repr__(self) -> str:
        labels = kind_of(self.table).labels(self.table).value_counts()
        counts = ", ".join(f"{count:,} {label}" for label, count in labels.items())
        gaps = self.table.groupby("instance")["gap"].max()
        summary = f"Rows: {counts}.\nInstances: {len(gaps):,} used, {len(self.skipped):,} skipped."
        if kind_of(self.table).name == PAIRS:
            return summary
        worse = (
            "Gaps of the worst runs"
            if kind_of(self.table).name == SETTINGS
            else "Near-optimal gaps"
        )
        return (
            f"{summary}\n{worse}: mean {gaps.mean():.2f}%, median {gaps.median():.2f}%, "
            f"largest {gaps.max():.2f}%."
        )


def build_dataset(
    folder: str | Path,
    output: str | Path,
    *,
    rows: str = SOLUTIONS,
    method: str | None = None,
    seed: int = 0,
    limit: int | None = None,
    iterations: int | None = None,
    read_options: Mapping[str, Any] | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    on_compile: Callable[[], None] | None = None,
) -> BuiltDataset:
    """Write a Parquet table of features to learn from.

    Finished instances are kept in ``OUTPUT.partial`` until the table is written, so the same
    call goes on where a killed one stopped, unless routelens was upgraded in between. An instance
    that fails is recorded and skipped.

    Parameters
    ----------
    folder
        Searched for ``.vrp`` files. A ``.sol`` file beside one, or in ``../Solutions``, is checked
        and taken as its optimum. Without one, the best of a long run stands in. For pairs,
        ``.xlsx``, ``.csv`` and ``.json`` files count too, and ``NAME-plan.xlsx`` or the like is the
        plan of ``NAME``.
    output
        The Parquet file to write.
    rows
        "solutions": that reference and a near-optimal solution of each instance. "edges": each
        edge of the near-optimal one, ``wrong`` if the reference lacks it. "settings": eight runs of
        `guided` on each instance, with one drawn budget and varied settings. "pairs": each stop
        with some of its neighbours, ``consecutive`` if the plan drives from the one to the other.
    method
        The solver of the short runs: "sisr" for solutions, and "guided" for edges.
    seed
        With the files and the method, fixes the table, however the work is spread.
    limit
        Use only this many instances, drawn from the whole folder.
    iterations
        For settings, the longest budget of a run, in standard iterations. The default is 600,000.
        For pairs, those of the run on a day without a plan. The default is 700 a customer.
    read_options
        Arguments of `read_instance` for every file, such as ``{"speed": "40km/h"}``.
    jobs, scheduler
        The number of local processes, or else the address of a Dask scheduler.
    on_progress
        Called with the number of finished instances and the total.
    on_compile
        Called before a solver is compiled.

    Returns
    -------
    BuiltDataset
        With the attributes ``table``, ``skipped`` (reasons by instance) and ``resumed``.
    """
    check_choice("the rows", rows, list(KINDS))
    kind = KINDS[rows]
    method = kind.default_method if method is None else method
    _check_options(method, seed, limit)
    has_own_runs = rows in (SETTINGS, PAIRS)
    if has_own_runs and method != kind.default_method:
        raise InputError(f"only {kind.default_method} has {rows} to learn, not {method}")
    if iterations is not None and (not has_own_runs or iterations < 1):
        raise InputError(
            "the iterations must be at least 1, and apply only to rows of settings and of pairs"
        )
    output, options = Path(output), dict(read_options or {})
    paths = find_instances(Path(folder), limit, rows, options)
    check_writable(output)
    if scheduler is None:
        for needed in [method] if has_own_runs else [method, LONG_RUN_METHOD]:
            compile_method(needed, on_compile)  # here once, and not in every worker
    journal = Journal(output.with_name(output.name + ".partial"))
    if journal.has_outdated_rows:
        message = f"{journal.path} had rows from another version of routelens, which are not used"
        warnings.warn(message, InputWarning, stacklevel=2)
    made: dict[str, Rows] = {}
    skipped: dict[str, str] = {}
    resumed = 0

    def unfinished_tasks() -> Iterator[InstanceTask]:
        nonlocal resumed
        for name, path in paths.items():
            task, error = attempt(
                partial(
                    read_task,
                    name,
                    rows=rows,
                    method=method,
                    seed=seed,
                    iterations=iterations or 0,
                    options=options,
                ),
                path,
            )
            if task is None:
                skipped[name] = str(error)
            elif task.fingerprint in journal.rows:
                made[name] = journal.rows[task.fingerprint]
                resumed += 1
            else:
                yield task

    on_progress(0, len(paths))
    batch = run_batch(kind.make_rows, unfinished_tasks(), jobs=jobs, scheduler=scheduler)
    with closing(batch):
        for outcome in batch:
            if outcome.value is None:
                skipped[outcome.task.name] = str(outcome.error)
            else:
                journal.add(outcome.task.fingerprint, outcome.value)
                made[outcome.task.name] = outcome.value
            on_progress(len(made) + len(skipped), len(paths))
    on_progress(len(paths), len(paths))

    skipped = dict(sorted(skipped.items()))
    if not made:
        name, reason = next(iter(skipped.items()))
        raise InputError(f"no instance in {folder} gave any rows; the first, {name}: {reason}")
    parts = [made[name] for name in sorted(made)]
    table = pd.DataFrame({key: [cell for part in parts for cell in part[key]] for key in parts[0]})
    table.attrs = {"method": method, "seed": seed, "skipped": skipped}
    written = write_dataset(output, table)
    journal.discard()
    return BuiltDataset(written, skipped, resumed)


def _check_options(method: str, seed: int, limit: int | None) -> None:
    check_choice("the method", method, list(SHORT_RUN))
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    if limit is not None and limit < 1:
        raise InputError(f"the limit must be at least 1, not {limit}")
