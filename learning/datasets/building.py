"""Build the data set: for each instance in a folder, two rows of features or one for each edge."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from ...data import InputError
from ...data.errors import check_choice
from ...data.files import check_writable
from ...solver import compile_method
from ..batch import run_batch
from ..formats import KINDS, SOLUTIONS
from .journal import Journal
from .rows import Row, make_rows
from .runs import LONG_RUN_METHOD, SHORT_RUN
from .sources import Source, find_sources
from .table import write_dataset
from .task import Task


@dataclass(frozen=True)
class BuiltDataset:
    """The table, why each instance without rows was skipped, and how many were resumed."""

    table: pd.DataFrame
    skipped: dict[str, str]
    resumed: int


def build_dataset(
    folder: str | Path,
    output: str | Path,
    *,
    rows: str = SOLUTIONS,
    method: str | None = None,
    seed: int = 0,
    limit: int | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int, int], None] = lambda done, total: None,
    on_compile: Callable[[], None] | None = None,
) -> BuiltDataset:
    """Write a Parquet table of features to learn from.

    Finished instances are kept in ``OUTPUT.partial`` until the table is written, so the same
    call goes on where a killed one stopped. An instance that fails is recorded and skipped.

    Parameters
    ----------
    folder
        Searched for ``.vrp`` files. A ``.sol`` file beside one, or in ``../Solutions``, is checked
        and taken as its optimum. Without one, the best of a long run stands in.
    output
        The Parquet file to write.
    rows
        "solutions": that reference and a near-optimal solution of each instance. "edges": each
        edge of the near-optimal one, ``wrong`` if the reference lacks it.
    method
        The solver of the short runs: "sisr" for solutions, and "guided" for edges.
    seed
        With the files and the method, fixes the table, however the work is spread.
    limit
        Use only this many instances, drawn from the whole folder.
    jobs, scheduler
        The number of local processes, or else the address of a Dask scheduler.
    on_progress
        Called with the number of finished instances and the total.
    on_compile
        Called before a solver is compiled, which happens once on a machine.

    Returns
    -------
    BuiltDataset
        With the attributes ``table``, ``skipped`` (reasons by instance) and ``resumed``.
    """
    if method is None:
        method = "sisr" if rows == SOLUTIONS else "guided"
    _check_options(rows, method, seed, limit)
    output = Path(output)
    sources = find_sources(Path(folder), limit)
    check_writable(output)
    if scheduler is None:
        for needed in sorted({method, LONG_RUN_METHOD}):  # here once, and not in every worker
            compile_method(needed, on_compile)
    journal = Journal(output.with_name(output.name + ".partial"))
    made: dict[str, list[Row]] = {}
    skipped: dict[str, str] = {}
    resumed = 0

    def unfinished_tasks() -> Iterator[Task]:
        nonlocal resumed
        for source in sources:
            try:
                task = _load(source, method, seed, rows)
            except OSError as error:
                skipped[source.name] = f"cannot read a file: {error.strerror}"
                continue
            if earlier := journal.rows.get(task.fingerprint()):
                made[task.name] = earlier
                resumed += 1
            else:
                yield task

    on_progress(0, len(sources))
    with closing(run_batch(make_rows, unfinished_tasks(), jobs=jobs, scheduler=scheduler)) as batch:
        for outcome in batch:
            if outcome.value is None:
                skipped[outcome.task.name] = str(outcome.error)
            else:
                journal.add(outcome.task.fingerprint(), outcome.value)
                made[outcome.task.name] = outcome.value
            on_progress(len(made) + len(skipped), len(sources))
    on_progress(len(sources), len(sources))

    skipped = dict(sorted(skipped.items()))
    if not made:
        name, reason = next(iter(skipped.items()))
        raise InputError(f"no instance in {folder} gave any rows; the first, {name}: {reason}")
    ordered = [row for name in sorted(made) for row in made[name]]
    if rows == SOLUTIONS:
        table = pd.DataFrame(ordered)
    else:
        table = pd.concat(map(pd.DataFrame, ordered), ignore_index=True)
    table.attrs = {"method": method, "seed": seed, "skipped": skipped}
    written = write_dataset(output, table)
    journal.discard()
    return BuiltDataset(written, skipped, resumed)


def _check_options(rows: str, method: str, seed: int, limit: int | None) -> None:
    check_choice("the rows", rows, KINDS)
    check_choice("the method", method, list(SHORT_RUN))
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    if limit is not None and limit < 1:
        raise InputError(f"the limit must be at least 1, not {limit}")


def _load(source: Source, method: str, seed: int, rows: str) -> Task:
    solution = None if source.solution is None else source.solution.read_bytes()
    return Task(source.name, source.instance.read_bytes(), solution, method, seed, rows)
