import os
import socket
import sys
from contextlib import closing
from itertools import count, islice

import pytest
from cluster import running_cluster

from routelens.data import InputError
from routelens.learning.batch import cluster as on_dask
from routelens.learning.batch import run_batch
from routelens.learning.batch.outcomes import WORKER_DIED

# Tasks are lambdas and local functions, which reach a worker by value: it cannot import this file.


def by_task(outcomes):
    return {outcome.task: (outcome.value, outcome.error) for outcome in outcomes}


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failing_task_is_reported_and_the_batch_goes_on(jobs):
    outcomes = by_task(run_batch(lambda number: 6 // number, [3, 0, 2, 1], jobs=jobs))
    assert outcomes.pop(0) == (None, "ZeroDivisionError: division by zero")
    assert outcomes == {3: (2, None), 2: (3, None), 1: (6, None)}


def test_tasks_are_drawn_only_as_workers_become_free_and_get_one_thread(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "8")
    tasks = count()
    with closing(run_batch(lambda _: os.getenv("OMP_NUM_THREADS"), tasks, jobs=2)) as outcomes:
        assert [outcome.value for outcome in islice(outcomes, 5)] == ["1"] * 5
    assert next(tasks) <= 5 + 2


def test_a_killed_worker_is_replaced_and_only_a_deadly_task_fails(tmp_path):
    killed_before = tmp_path / "killed"

    def work(task):
        if task == "deadly" or (task == "unlucky" and not killed_before.exists()):
            killed_before.touch()
            os._exit(9)
        return task.upper()

    assert by_task(run_batch(work, ["unlucky", "deadly", "last"], jobs=2)) == {
        "unlucky": ("UNLUCKY", None),
        "deadly": (None, WORKER_DIED),
        "last": ("LAST", None),
    }


@pytest.mark.slow
def test_a_cluster_outlives_a_worker_and_says_when_workers_or_scheduler_are_gone(
    tmp_path, monkeypatch
):
    with running_cluster(tmp_path) as cluster:
        tasks = iter(range(30))
        outcomes = run_batch(lambda number: 60 // number, tasks, scheduler=cluster.address)
        finished = [next(outcomes)]
        assert tasks.__length_hint__() == 30 - 4
        cluster.kill_worker()
        results = by_task([*finished, *outcomes])
        assert "ZeroDivisionError" in results.pop(0)[1]
        assert results == {number: (60 // number, None) for number in range(1, 30)}

        unfinished = run_batch(abs, count(), scheduler=cluster.address)
        next(unfinished)
        cluster.kill_worker()
        monkeypatch.setattr(on_dask, "WAIT_FOR_WORKERS_SECONDS", 0.3)
        with pytest.raises(InputError, match="has no workers"):
            list(run_batch(abs, [1], scheduler=cluster.address))

        monkeypatch.undo()
        cluster.stop()
        with pytest.raises(InputError, match="lost the connection"):
            list(unfinished)


def test_a_missing_scheduler_or_extra_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(on_dask, "CONNECT_SECONDS", 0.2)
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{not_listening.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at {address}"):
            list(run_batch(abs, [1], scheduler=address))
        monkeypatch.setitem(sys.modules, "distributed", None)
        with pytest.raises(InputError, match=r'pip install -e "\.\[cluster\]"'):
            list(run_batch(abs, [1], scheduler=address))


def test_zero_jobs_are_refused():
    with pytest.raises(InputError, match="at least 1"):
        run_batch(abs, [1], jobs=0)
