"""Batches on this machine."""

import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import partial
from itertools import islice
from typing import Any

from .outcomes import WORKER_DIED, Outcome, attempt, describe

ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"), "1"
)


def in_this_process[Task, Value](
    function: Callable[[Task], Value], tasks: Iterator[Task]
) -> Generator[Outcome[Task, Value]]:
    from threadpoolctl import threadpool_limits

    with threadpool_limits(1):
        for task in tasks:
            yield Outcome(task, *attempt(function, task))


def in_processes[Task, Value](
    function: Callable[[Task], Value], tasks: Iterator[Task], jobs: int
) -> Generator[Outcome[Task, Value]]:
    """Give each job a pool of one process, so that a death costs only that process's task."""
    from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

    new_pool = partial(
        ProcessPoolExecutor, 1, initializer=_follow, initargs=(os.getpid(),), env=ONE_THREAD
    )
    pools = [new_pool() for _ in range(jobs)]
    running: dict[Future[Any], tuple[int, Task, bool]] = {}

    def start(job: int, task: Task, is_retry: bool = False) -> None:
        try:
            future = pools[job].submit(attempt, function, task)
        except BrokenProcessPool:
            pools[job] = new_pool()
            future = pools[job].submit(attempt, function, task)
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
                value, error = None, describe(unpicklable)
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
