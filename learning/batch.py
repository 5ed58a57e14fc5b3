"""Run many independent tasks, on this machine's cores or on a Dask cluster."""

from __future__ import annotations

import os
import signal
import threading
import time
import uuid
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from ..data import InputError

Task = TypeVar("Task")
Value = TypeVar("Value")

CONNECT_SECONDS = 10.0
WAIT_FOR_WORKERS_SECONDS = 120.0
WORKER_DIED = "the worker process died (killed, crashed or out of memory)"
ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)


@dataclass(frozen=True)
class Outcome(Generic[Task, Value]):
    """A finished task, with the function's value or else why there is none."""

    task: Task
    value: Value | None
    error: str | None


def run_batch(
    function: Callable[[Task], Value],
    tasks: Iterable[Task],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    isolate: bool = False,
) -> Generator[Outcome[Task, Value], None, None]:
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
    isolate
        Use a worker process even for one job, for functions that may crash or ignore Ctrl-C.

    Raises
    ------
    InputError
        If Dask is not installed, or the cluster cannot be reached or has no workers.
    """
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    if scheduler is not None:
        return _on_cluster(function, iter(tasks), scheduler)
    if jobs > 1 or isolate:
        return _in_processes(function, iter(tasks), jobs)
    return _in_this_process(function, iter(tasks))


def _attempt(function: Callable[[Task], Value], task: Task) -> tuple[Value | None, str | None]:
    try:
        return function(task), None
    except Exception as error:
        return None, _describe(error)


def _describe(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"


def _in_this_process(
    function: Callable[[Task], Value], tasks: Iterator[Task]
) -> Generator[Outcome[Task, Value], None, None]:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        for task in tasks:
            yield Outcome(task, *_attempt(function, task))


def _in_processes(
    function: Callable[[Task], Value], tasks: Iterator[Task], jobs: int
) -> Generator[Outcome[Task, Value], None, None]:
    """Give each job a pool of one process, so that a death costs only that process's task."""
    from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

    new_pool = partial(
        ProcessPoolExecutor, 1, initializer=_follow, initargs=(os.getpid(),), env=ONE_THREAD
    )
    pools = [new_pool() for _ in range(jobs)]
    running: dict[Future[Any], tuple[int, Task, bool]] = {}

    def start(job: int, task: Task, is_retry: bool = False) -> None:
        try:
            future = pools[job].submit(_attempt, function, task)
        except BrokenProcessPool:
            pools[job] = new_pool()
            future = pools[job].submit(_attempt, function, task)
        running[future] = job, task, is_retry

    try:
        for job, task in enumerate(islice(tasks, jobs)):
            start(job, task)
        while running:
            future = wait(running, return_when=FIRST_COMPLETED).done.pop()
            job, task, was_retry = running.pop(future)
            try:
                value, error = future.result()
            except BrokenProcessPool:
                if not was_retry:
                    start(job, task, is_retry=True)
                    continue
                value, error = None, WORKER_DIED
            except Exception as unpicklable:
                value, error = None, _describe(unpicklable)
            yield Outcome(task, value, error)
            for following in islice(tasks, 1):
                start(job, following)
    finally:
        for pool in pools:
            pool.shutdown(kill_workers=bool(running))


def _follow(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end this worker if the parent is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _on_cluster(
    function: Callable[[Task], Value], tasks: Iterator[Task], address: str
) -> Generator[Outcome[Task, Value], None, None]:
    running: dict[Any, Task] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    submitted = 0
    with _connect(address) as client:
        while True:
            # Two tasks a thread hide the network's delay; workers may join or leave at any time.
            room = max(2 * _count_threads(client, address) - len(running), 0)
            for task in islice(tasks, room):
                # As a partial, the task is opaque: Dask would search plain arguments for keys.
                call = partial(_attempt, function, task)
                key = f"routelens-{uuid.uuid4().hex}"
                future = client.submit(call, key=key, priority=-submitted)
                future.add_done_callback(finished.put)
                running[future] = task
                submitted += 1
            if not running:
                return
            try:
                future = finished.get(timeout=2)
            except Empty:
                continue
            yield Outcome(running.pop(future), *_collect(future, address))


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs dask.distributed: install routelens with its 'cluster' extra"
        ) from None
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


def _count_threads(client: Any, address: str) -> int:
    """Count the workers' threads, waiting a while if there are none."""
    deadline = time.monotonic() + WAIT_FOR_WORKERS_SECONDS
    while time.monotonic() < deadline:
        try:
            threads: int = sum(client.nthreads().values())
        except Exception:  # Dask's error depends on how far the client is in closing down.
            raise _lost(address) from None
        if threads:
            return threads
        time.sleep(0.2)
    raise InputError(
        f"the Dask scheduler at {address} has no workers: start some with `dask worker {address}`"
    )


def _collect(future: Any, address: str) -> tuple[Any, str | None]:
    from distributed import CancelledError, KilledWorker

    try:
        value, error = future.result()
    except KilledWorker:
        return None, WORKER_DIED
    except (CancelledError, OSError):
        raise _lost(address) from None
    except Exception as unpicklable:
        return None, _describe(unpicklable)
    return value, error


def _lost(address: str) -> InputError:
    return InputError(f"lost the connection to the Dask scheduler at {address}")
