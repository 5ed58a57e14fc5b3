import shutil
import signal
import subprocess
import sys

import pandas as pd
import pytest
from cluster import running_cluster

from routelens.data import (
    InputError,
    Solution,
    evaluate,
    generate,
    read_instance,
    write_instance,
    write_solution,
)
from routelens.features import FEATURES, extract
from routelens.learning import build_dataset, read_dataset
from routelens.learning.datasets import journal
from routelens.solver import solve

COUNT = 10
KILLED_CLIENT = """
import os, signal, sys
from routelens.learning import build_dataset

def die_midway(done, total):
    if done == 4:
        os.kill(os.getpid(), signal.SIGKILL)

build_dataset(sys.argv[1], sys.argv[2], scheduler=sys.argv[3], on_progress=die_midway)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("instances")
    for seed in range(COUNT):
        write_instance(folder / f"made-{seed}.vrp", generate(25, seed=seed))
    (folder / "broken.vrp").write_text("DIMENSION : many\n")
    return folder


@pytest.fixture(scope="module")
def local(folder, tmp_path_factory):
    return build_dataset(folder, tmp_path_factory.mktemp("local") / "table.parquet")


def assert_same(path, local):
    table = read_dataset(path)
    pd.testing.assert_frame_equal(table, local.table, check_exact=True)
    assert table.attrs["skipped"] == local.skipped


def test_each_instance_gets_a_best_found_row_and_a_worse_one(local):
    assert list(local.table["label"]) == ["best-found", "near-optimal"] * COUNT
    best, near = (local.table.iloc[start::2].set_index("instance") for start in (0, 1))
    assert (best["gap"] == 0).all()
    assert (near["cost"] > best["cost"]).all()
    assert list(near["gap"]) == pytest.approx(list(100 * (near["cost"] / best["cost"] - 1)))
    assert local.table[list(FEATURES)].notna().all(axis=None)


def test_a_failing_instance_is_recorded_by_its_own_name(local):
    assert list(local.skipped) == ["broken"]
    assert local.skipped["broken"].startswith("broken.vrp")
    assert "10 used, 1 skipped" in repr(local)


@pytest.mark.slow
def test_the_seed_fixes_the_table_whatever_the_jobs(folder, local, tmp_path):
    build_dataset(folder, tmp_path / "two.parquet", jobs=2)
    assert_same(tmp_path / "two.parquet", local)


def stop_after(count):
    def stop(done, total):
        if done == count:
            raise KeyboardInterrupt

    return stop


def test_a_build_resumes_past_a_torn_line(folder, local, tmp_path):
    output, partial = tmp_path / "table.parquet", tmp_path / "table.parquet.partial"
    with pytest.raises(KeyboardInterrupt):
        build_dataset(folder, output, on_progress=stop_after(9))
    partial.write_bytes(partial.read_bytes()[:-30])
    assert build_dataset(folder, output).resumed == 7  # one is broken, and one was torn
    assert_same(output, local)
    assert not partial.exists()


def test_rows_of_another_seed_are_not_resumed(folder, local, tmp_path):
    with pytest.raises(KeyboardInterrupt):
        build_dataset(folder, tmp_path / "t.parquet", limit=3, on_progress=stop_after(2))
    other = build_dataset(folder, tmp_path / "t.parquet", limit=3, seed=1)
    assert other.resumed == 0
    assert len(other.table) / 2 + len(other.skipped) == 3
    same_instances = local.table[local.table["instance"].isin(other.table["instance"])]
    assert list(other.table["cost"]) != list(same_instances["cost"])


def test_rows_from_before_an_upgrade_are_redone(folder, tmp_path, monkeypatch):
    with pytest.raises(KeyboardInterrupt):
        build_dataset(folder, tmp_path / "t.parquet", limit=3, on_progress=stop_after(3))
    monkeypatch.setattr(journal, "CODE", "upgraded")
    with pytest.warns(UserWarning, match="another version of routelens"):
        assert build_dataset(folder, tmp_path / "t.parquet", limit=3).resumed == 0


@pytest.mark.parametrize("source", ["features/a.py", "solver/sisr/a.py", "learning/datasets/a.py"])
def test_any_change_to_the_code_behind_the_rows_is_an_upgrade(tmp_path, source):
    (tmp_path / source).parent.mkdir(parents=True)
    (tmp_path / source).write_text("LIMIT = 1")
    before = journal.code_digest(tmp_path)
    (tmp_path / source).write_text("LIMIT = 2")
    assert journal.code_digest(tmp_path) != before


def test_solution_files_are_checked(folder, tmp_path, routelens):
    instance = read_instance(folder / "made-0.vrp")
    good = solve(instance, method="sisr", max_iterations=50_000).solution
    poor = Solution([[customer] for customer in range(1, 26)])
    solutions = {"good": good, "poor": poor, "incomplete": Solution([[1]])}
    for part in ("Instances", "Solutions"):
        (tmp_path / part).mkdir()
    for name, solution in solutions.items():
        shutil.copy(folder / "made-0.vrp", tmp_path / f"Instances/{name}.vrp")
        cost = evaluate(instance, solution).cost
        write_solution(tmp_path / f"Solutions/{name}.sol", solution, cost)

    status, out, err = routelens("dataset", tmp_path, "--output", tmp_path / "t.parquet")
    assert status == 0
    assert "1 used, 2 skipped" in out
    assert "incomplete: the solution file is defective" in err
    assert "poor: the solution file is not optimal" in err
    row = read_dataset(tmp_path / "t.parquet").iloc[0]
    assert (row["instance"], row["label"], row["source"]) == ("good", "optimal", "solution file")
    assert row["S15"] == pytest.approx(extract(instance, good)["S15"], rel=1e-6)


def test_a_fetched_set_has_its_own_rounding(folder, tmp_path):
    whole = {}
    for name in ("Golden", "mine"):  # the costs of Golden are published without rounding
        (tmp_path / name / "Instances").mkdir(parents=True)
        shutil.copy(folder / "made-0.vrp", tmp_path / name / "Instances")
        costs = build_dataset(tmp_path / name, tmp_path / "t.parquet").table["cost"]
        whole[name] = (costs % 1 == 0).all()
    assert whole == {"Golden": False, "mine": True}


def test_bad_input_is_named_before_any_work(folder, tmp_path):
    with pytest.raises(InputError, match=r"no \.vrp file"):
        build_dataset(tmp_path, tmp_path / "t.parquet")
    with pytest.raises(InputError, match=r"method must be one of .* not 'magic'"):
        build_dataset(folder, tmp_path / "t.parquet", method="magic")
    shutil.copy(folder / "broken.vrp", tmp_path)
    with pytest.raises(InputError, match="gave any rows"):
        build_dataset(tmp_path, tmp_path / "t.parquet")


@pytest.fixture(scope="module")
def two_workers(tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        yield cluster


@pytest.mark.slow
def test_a_cluster_gives_the_local_table(folder, local, two_workers, tmp_path, routelens):
    output = tmp_path / "t.parquet"
    outcome = routelens("dataset", folder, "--output", output, "--scheduler", two_workers.address)
    assert outcome.status == 0
    assert_same(output, local)


@pytest.mark.slow
def test_a_killed_client_goes_on_when_started_again(folder, local, two_workers, tmp_path):
    output = tmp_path / "t.parquet"
    killed = subprocess.run(
        [sys.executable, "-c", KILLED_CLIENT, folder, output, two_workers.address]
    )
    assert killed.returncode == -signal.SIGKILL
    assert not output.exists()
    assert build_dataset(folder, output, scheduler=two_workers.address).resumed >= 3
    assert_same(output, local)


def test_a_killed_worker_loses_nothing(folder, local, two_workers, tmp_path):
    def kill_midway(done, total):
        if done == 3:
            two_workers.kill_worker()

    output = tmp_path / "t.parquet"
    build_dataset(folder, output, scheduler=two_workers.address, on_progress=kill_midway)
    assert len(two_workers.workers) == 1
    assert_same(output, local)
