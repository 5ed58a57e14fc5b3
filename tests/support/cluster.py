"""A real Dask scheduler and worker processes on loopback, for tests.

Use the `cluster` fixture (import it into the test module), or `running_cluster` for a cluster of
your own. Workers run in an empty folder, so relative paths of the test mean nothing to them.
"""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    """Has the scheduler's `address`, and the `scheduler` and `workers` processes."""

    def __init__(self, folder):
        self.folder = folder
        self.address = None
        self.scheduler = None
        self.workers = []

    def start_scheduler(self):
        contact = self.folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port", "0", "--scheduler-file", contact)
        self._wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def add_workers(self, count):
        """Start workers without a nanny, so that a killed one stays dead."""
        from distributed import Client

        for _ in range(count):
            worker = self._start("dask_worker", self.address, "--nthreads", "1", "--no-nanny")
            self.workers.append(worker)
        with Client(self.address, set_as_default=False) as client:
            self._wait_until(lambda: len(client.nthreads()) == len(self.workers))

    def kill_worker(self):
        worker = self.workers.pop(0)
        worker.kill()
        worker.wait()

    def stop(self):
        while self.workers:
            self.kill_worker()
        if self.scheduler is not None:
            self.scheduler.kill()
            self.scheduler.wait()

    def _start(self, program, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *arguments, *LOOPBACK]
        environment = {**os.environ, "TMPDIR": str(self.folder)}
        with (self.folder / "log.txt").open("a") as log:
            return subprocess.Popen(
                command, cwd=self.folder, env=environment, stdout=log, stderr=log
            )

    def _wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            crashed = any(each.poll() is not None for each in (self.scheduler, *self.workers))
            if crashed or time.monotonic() > deadline:
                pytest.fail(f"the cluster did not start:\n{(self.folder / 'log.txt').read_text()}")
            time.sleep(0.1)


@contextmanager
def running_cluster(folder, workers=2):
    pytest.importorskip("distributed")
    started = Cluster(folder)
    try:
        started.start_scheduler()
        started.add_workers(workers)
        yield started
    finally:
        started.stop()


@pytest.fixture
def cluster(tmp_path_factory):
    """A scheduler with two workers of one thread each."""
    with running_cluster(tmp_path_factory.mktemp("cluster")) as started:
        yield started
