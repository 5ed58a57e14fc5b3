import os
import subprocess
import sys
import tempfile
import threading
from dataclasses import replace

import pytest
from cluster import running_cluster

from routelens.data import (
    Solution,
    evaluate,
    generate,
    read_solution,
    write_instance,
    write_solution,
)
from routelens.scripts.benchmark import runs
from routelens.scripts.benchmark.cores import CAN_PIN, count_cores, own_cores
from routelens.scripts.benchmark.peers import PEERS
from routelens.scripts.benchmark.results import HEADER, read_results
from routelens.solver import solve

ALONE = Solution([customer] for customer in range(1, 13))


@pytest.fixture(autouse=True)
def workplace(tmp_path, monkeypatch):
    """A folder `set` of two instances; and claims on cores that no real benchmark competes for."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    for seed, name in enumerate(["first", "=second"]):
        instance = generate(12, seed=seed)
        write_instance(tmp_path / f"set/{name}.vrp", instance)
        write_solution(tmp_path / f"set/{name}.sol", ALONE, evaluate(instance, ALONE).cost)


@pytest.fixture
def output(tmp_path):
    return tmp_path / "runs.csv"


@pytest.fixture
def bench(routelens, output):
    def invoke(*options, solvers="sisr", limit=0.05):
        common = ["--output", output, "--solvers", solvers, "--time-limit", limit]
        return routelens("bench", "set", *common, *options)

    return invoke


def test_each_run_is_costed_and_recorded(bench, output):
    outcome = bench()
    assert outcome.status == 0
    assert "Mean gap" in outcome.out
    records = read_results(output)
    assert {record.instance for record in records} == {"first", "=second"}
    assert "\n'=second," in output.read_text()
    for record in records:
        assert (record.status, record.cores, record.customers) == ("ok", 1, 12)
        assert record.gap == pytest.approx(100 * (record.cost / record.reference - 1))
        assert record.gap < 0
        assert record.vehicles < 12
        assert record.trace[-1][1] == record.cost


def test_each_runs_solution_can_be_kept(bench, output, tmp_path):
    bench("--solutions", "kept", "--seeds", 2, solvers="sisr:guidance=off")
    first = [record for record in read_results(output) if record.instance == "first"]
    kept = sorted((tmp_path / "kept").glob("first_sisr-guidance=off_*.sol"))
    costs = [evaluate(generate(12, seed=0), read_solution(path)).cost for path in kept]
    assert costs == [record.cost for record in first] and len(costs) == 2


def test_a_rerun_does_only_what_is_missing(bench, output):
    bench()
    whole = output.read_text()
    assert "0 runs to do" in bench().err
    assert output.read_text() == whole

    output.write_text(whole[:-3])
    assert "1 run to do" in bench().err
    assert output.read_text().splitlines()[:2] == whole.splitlines()[:2]
    assert "6 runs to do" in bench("--seeds", 2, solvers="sisr,sisr:guidance=off").err
    assert "2 runs to do" in bench(limit=0.02).err
    assert len(read_results(output)) == len(output.read_text().splitlines()) - 1 == 10


def test_an_interruption_keeps_the_finished_runs(bench, output, monkeypatch):
    real = runs._prepare

    def interrupt_the_second(run):
        if read_results(output):
            raise KeyboardInterrupt
        return real(run)

    monkeypatch.setattr(runs, "_prepare", interrupt_the_second)
    assert bench().status == 130
    assert [record.status for record in read_results(output)] == ["ok"]


def test_failures_are_recorded_and_stay_until_retried(bench, output, tmp_path, monkeypatch):
    def misbehave(run):
        if run.record.instance == "first":
            raise MemoryError("too large")
        return Solution([[1, 2]]), run.record

    (tmp_path / "set/broken.vrp").write_text("DIMENSION : many\n")
    write_instance(tmp_path / "set/timed.vrp", replace(generate(12, seed=0), max_duration=1e6))
    with monkeypatch.context() as patch:
        patch.setattr(runs, "_solve_with_ours", misbehave)
        outcome = bench()
    statuses = {"broken": "failed", "first": "failed", "=second": "infeasible"}
    statuses["timed"] = "unsupported"
    assert {record.instance: record.status for record in read_results(output)} == statuses
    assert "MemoryError: too large" in outcome.out
    assert "0 runs to do" in bench().err

    write_instance(tmp_path / "set/broken.vrp", generate(12, seed=5))
    bench("--retry-failed")
    statuses |= {"broken": "ok", "first": "ok"}
    assert sorted((r.instance, r.status) for r in read_results(output)) == sorted(statuses.items())


def test_the_status_tells_when_no_run_succeeded(bench, monkeypatch):
    monkeypatch.setattr(runs, "_solve_with_ours", lambda run: 1 / 0)
    for outcome in (bench(), bench()):  # the second only finds the failures in the file
        assert outcome.status == 1
        assert "no run ended with a feasible solution" in outcome.err


def test_an_iteration_budget_gives_the_routes_of_solve(routelens, output, monkeypatch):
    common = "bench", "set", "--output", output, "--max-iterations", 30, "--solvers"
    assert routelens(*common, "ms:restart_patience=4,ms:time_factor=0.5").status == 0
    records = {r.solver: r for r in read_results(output) if r.instance == "first"}
    early = records["ms:restart_patience=4"]
    assert (early.budget, early.iterations, early.restart_threshold) == ("30 iterations", 30, 4)
    half = solve(generate(12, seed=0), method="ms", max_iterations=15, seed=1)
    halved = records["ms:time_factor=0.5"]
    assert (halved.iterations, halved.cost) == (15, half.cost)

    monkeypatch.setitem(PEERS, "hgs", replace(PEERS["hgs"], modules=()))
    assert "hgs needs a time limit" in routelens(*common, "hgs").err


def test_a_run_can_stop_at_the_reference(bench, output):
    assert bench("--stop-at-reference", limit=1000).status == 0
    assert [record.iterations for record in read_results(output)] == [0, 0]  # savings beat ALONE


def hang(instance, seconds, seed):
    threading.Event().wait()


def test_a_peer_that_overruns_is_a_failure_and_the_benchmark_goes_on(bench, output, monkeypatch):
    monkeypatch.setattr(runs, "OVERRUN_SECONDS", 0.2)
    monkeypatch.setitem(PEERS, "hgs", replace(PEERS["hgs"], modules=(), solve=hang))
    outcome = bench(solvers="hgs,sisr")
    assert outcome.status == 0
    assert "it overran" in outcome.out
    statuses = [(record.solver, record.status) for record in read_results(output)]
    assert statuses == [("hgs", "failed"), ("sisr", "ok")] * 2


def test_bad_requests_are_refused_and_touch_nothing(bench, output, monkeypatch):
    output.write_text("my,own\n1,2")
    monkeypatch.setitem(PEERS, "hgs", replace(PEERS["hgs"], modules=("not_installed",)))
    for outcome, cause in [
        (bench(), "not a results file"),
        (bench(solvers="hgs"), 'pip install -e ".[bench]"'),
        (bench(limit=0), "positive"),
        (bench("--seconds-per-customer", 1), "not both"),
    ]:
        assert outcome.status == 2
        assert cause in outcome.err
    assert output.read_text() == "my,own\n1,2"


def test_a_column_that_the_user_added_is_never_lost(bench, output):
    annotated = f"note,{HEADER}"
    output.write_text(annotated)
    assert "would lose the column 'note'" in bench().err
    assert output.read_text() == annotated


@pytest.mark.slow
def test_bench_runs_on_a_cluster(bench, output, tmp_path_factory):
    with running_cluster(tmp_path_factory.mktemp("cluster")) as cluster:
        assert bench("--scheduler", cluster.address, "--seeds", 2).status == 0
        assert [record.status for record in read_results(output)] == ["ok"] * 4
        cluster.kill_worker()
        assert "2 runs to do" in bench("--scheduler", cluster.address, "--seeds", 3).err
    assert [record.status for record in read_results(output)] == ["ok"] * 6


@pytest.mark.skipif(not CAN_PIN, reason="this system cannot pin a process")
def test_a_run_and_its_children_have_their_cores_to_themselves():
    allowed = os.sched_getaffinity(0)
    with own_cores(1):
        count = [sys.executable, "-c", "import os; print(len(os.sched_getaffinity(0)))"]
        assert subprocess.check_output(count).strip() == b"1"
    assert os.sched_getaffinity(0) == allowed

    got_a_core = threading.Event()

    def claim():
        with own_cores(1):
            got_a_core.set()

    with own_cores(count_cores()):
        threading.Thread(target=claim).start()
        assert not got_a_core.wait(0.2)
    assert got_a_core.wait(30)


def test_a_trace_is_short_and_keeps_its_ends():
    history = [(step / 100, 20_000 - step) for step in range(1, 10_001)]
    trace = runs.thin_out(history)
    assert (trace[0], trace[-1]) == (history[0], history[-1])
    assert 30 < len(trace) < 70
    assert runs.thin_out(history[:1]) == (history[0],)
    assert runs.thin_out([]) == ()
