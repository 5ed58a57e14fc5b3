"""Batches on a Dask cluster."""

import time
import uuid
from collections.abc import Callable, Generator, Iterator
from functools import partial
from itertools import islice
from queue import Empty, SimpleQueue
from typing import Any

from ...data import InputError
from ...data.common.errors import how_to_install
from .outcomes import WORKER_DIED, Outcome, attempt, describe

CONNECT_SECONDS = 10.0
WAIT_FOR_WORKERS_SECONDS = 120.0


def on_cluster[Task, Value](
    function: Callable[[Task], Value], tasks: Iterator[Task], address: str
) -> Generator[Outcome[Task, Value]]:
    running: dict[Any, Task] = {}
    finished: SimpleQueue[Any] = SimpleQueue()
    submitted = 0
    with _connect(address) as client:
        while True:
            # Two tasks a thread hide the network's delay; workers may join or leave at any time.
            room = max(2 * _count_threads(client, address) - len(running), 0)
            for task in islice(tasks, room):
                # As a partial, the task is opaque: Dask would search plain arguments for keys.
                call = partial(attempt, function, task)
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
            f"a scheduler needs dask.distributed. {how_to_install('cluster')}"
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
    except CancelledError, OSError:
        raise _lost(address) from None
    except Exception as unpicklable:
        return None, describe(unpicklable)
    return value, error


def _lost(address: str) -> InputError:
    return InputError(f"lost the connection to the Dask scheduler at {address}")
