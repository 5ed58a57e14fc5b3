"""Gives each run cores of its own, where the system can pin a process (Linux).

A core is claimed by locking a file. That works between unrelated processes, such as Dask
workers or two benchmarks, and a claim ends with its process, however that dies.
"""

import os
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

CAN_PIN = hasattr(os, "sched_setaffinity")


def count_cores() -> int:
    return len(os.sched_getaffinity(0)) if CAN_PIN else os.cpu_count() or 1


@contextmanager
def own_cores(count: int) -> Iterator[None]:
    """Wait for `count` free cores; confine this thread, and whatever it starts, to them."""
    if not CAN_PIN:
        yield
        return
    allowed = sorted(os.sched_getaffinity(0))
    with ExitStack() as claims:
        os.sched_setaffinity(0, _claim(min(count, len(allowed)), allowed, claims))
        try:
            yield
        finally:
            os.sched_setaffinity(0, allowed)


def _claim(count: int, allowed: list[int], claims: ExitStack) -> list[int]:
    import fcntl

    folder = Path(tempfile.gettempdir()) / f"routelens-cores-{os.getuid()}"
    folder.mkdir(mode=0o700, exist_ok=True)
    while True:
        with ExitStack() as attempt, (folder / "turn").open("a") as turn:
            # One claimant at a time, and all its cores or none, so that two never block each other.
            fcntl.flock(turn, fcntl.LOCK_EX)
            cores = []
            for core in allowed:
                lock = (folder / str(core)).open("a")
                try:
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    lock.close()
                    continue
                attempt.enter_context(lock)
                cores.append(core)
                if len(cores) == count:
                    claims.enter_context(attempt.pop_all())
                    return cores
        time.sleep(0.05)
