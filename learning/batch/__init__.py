"""Run many independent tasks, on this machine's cores or on a Dask cluster."""

from collections.abc import Callable, Generator, Iterable

from ...data import InputError
from .cluster import on_cluster
from .local import in_processes, in_this_process
from .outcomes import Outcome


def run_batch[Task, Value](
    function: Callable[[Task], Value],
    tasks: Iterable[Task],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
) -> Generator[Outcome[Task, Value]]:
    """Apply `function` to every task, and yield the outcomes as they finish.

    A task that raises, or that kills its worker again and again, gives an outcome with an
    error, and the batch goes on. Closing the generator abandons the unfinished tasks.

    Parameters
    ----------
    function
        Must be picklable, and importable by the workers.
    tasks
        Drawn in order, and only as workers become free. Workers may not share our files, so a
        task carries its data and never a path.
    jobs
        The number of local processes, each with one thread. Ignored on a cluster.
    scheduler
        The address of a `dask.distributed` scheduler, such as ``tcp://host:8786``.

    Raises
    ------
    InputError
        If Dask is not installed, or the cluster cannot be reached or has no workers.
    """
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    if scheduler is not None:
        return on_cluster(function, iter(tasks), scheduler)
    if jobs > 1:
        return in_processes(function, iter(tasks), jobs)
    return in_this_process(function, iter(tasks))
