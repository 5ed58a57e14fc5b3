"""VROOM as a peer of `bench`, and runs that leave stops out."""

import json

import pytest
import typer
from vroom_days import rank, vroom_answer

from routelens.data import evaluate, read_instance
from routelens.data.vroom.generator import KINDS, generate_day
from routelens.scripts.benchmark import vroom_comparison
from routelens.scripts.benchmark.comparison import compare
from routelens.scripts.benchmark.peers import PEERS
from routelens.scripts.benchmark.results import RunRecord, read_results


@pytest.mark.parametrize("kind", KINDS)
def test_the_peer_gets_from_our_instance_the_day_that_the_request_stated(kind, tmp_path):
    day = generate_day(7, kind, seed=3)
    _, unassigned, cost = rank(vroom_answer(day))
    (path := tmp_path / "day.json").write_text(json.dumps(day))
    instance = read_instance(path)
    assert PEERS["vroom"].refusal(instance) is None
    judged = evaluate(instance, PEERS["vroom"].solve(instance, 60, 1)[0])
    assert (judged.feasible, len(judged.unserved)) == (True, unassigned)
    assert judged.cost == pytest.approx(cost, abs=3)  # VROOM rounds the cost of each route


def test_bench_runs_a_folder_of_requests_and_records_what_is_left_out(routelens, tmp_path):
    pytest.importorskip("vroom")
    (tmp_path / "day.json").write_text(json.dumps(generate_day(8, "scarce")))
    options = ["--solvers", "auto,vroom", "--time-limit", 0.2, "--output", tmp_path / "runs.csv"]
    assert routelens("bench", tmp_path, *options).status == 0
    runs = read_results(tmp_path / "runs.csv")
    assert [(run.status, bool(run.shortfall)) for run in runs] == [("ok", True)] * 2


def test_a_cheaper_run_that_serves_less_loses_and_has_no_gap():
    common = {"instance": "day", "seed": 1, "budget": "1 s", "status": "ok", "vehicles": 1}
    runs = [
        RunRecord(solver="more", cost=90.0, shortfall="9 3", **common),
        RunRecord(solver="less", cost=50.0, shortfall="10 1", **common),
    ]
    [comparison] = compare(runs)
    assert [(each.mean_gap, each.optima) for each in comparison.summaries] == [(0, 1), (None, 0)]
    assert [(pair.solver, pair.wins) for pair in comparison.pairs()] == [("more", 1), ("less", 0)]


def test_the_comparison_prints_each_day_and_the_means_and_resumes(capsys, monkeypatch, tmp_path):
    pytest.importorskip("vroom")
    monkeypatch.setattr(vroom_comparison, "DAYS", {8: (5, 9.0, ("plain", "all"))})
    vroom_comparison.main(output=(path := tmp_path / "results.jsonl"))
    printed = capsys.readouterr().out
    assert "8 | all |" in printed
    assert "All days, at 0.1 of the time" in printed

    first, second = path.read_text().splitlines()
    path.write_text(first)
    vroom_comparison.main(output=path)
    kept, again = path.read_text().splitlines()
    assert (kept, json.loads(again)[0]) == (first, json.loads(second)[0])
    assert capsys.readouterr().out.splitlines()[:2] == printed.splitlines()[:2]


def test_the_comparison_does_not_overwrite_another_file(tmp_path):
    (path := tmp_path / "day.json").write_text("{}")
    with pytest.raises(typer.Exit):
        vroom_comparison.main(output=path)
    assert path.read_text() == "{}"
