"""`routelens reproduce` at a tiny scale, on small instances that bear the paper's names."""

import re
import shutil
from dataclasses import replace

import pandas as pd
import pytest
from scipy.stats import wilcoxon

from routelens.data import generate, write_instance, write_solution
from routelens.scripts.benchmark import runs
from routelens.scripts.benchmark.planning import Budget
from routelens.scripts.benchmark.selection import LISTED
from routelens.scripts.cli import run
from routelens.scripts.reproduction import page, paper
from routelens.scripts.reproduction.experiments import Experiment
from routelens.scripts.reproduction.scales import SCALES
from routelens.solver import solve

TINY = replace(
    SCALES["quick"],
    dataset_instances=10,
    xml_budget=Budget(12, in_iterations=True),
    x_budget=Budget(3, in_iterations=True),
    restart_patience=4,
    every=10,
)


@pytest.fixture(scope="module")
def sets(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sets")
    for title, tables, customers in (("XML", (8, 9), 40), ("X", (6, 7), 8)):
        for seed, name in enumerate(paper.instance_names(*tables)[:: TINY.every]):
            instance = generate(customers, seed=seed, demand="50-100", route_size="3-5")
            best = solve(instance, method="sisr", max_iterations=20_000)
            write_instance(folder / title / "Instances" / f"{name}.vrp", instance)
            write_solution(folder / title / "Solutions" / f"{name}.sol", best.solution, best.cost)
    return folder


@pytest.fixture(scope="module")
def output(sets, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reproduction")
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(SCALES, "quick", TINY)
        assert run(["reproduce", "--sets", str(sets), "--output", str(folder)]) == 0
        yield folder


@pytest.mark.slow
def test_the_page_shows_every_table_and_figure(output):
    linked = set(re.findall(r'(?:href|src)="([\w.-]+)"', (output / "index.html").read_text()))
    assert linked == {file.name for file in output.glob("*.*")} - {"index.html"}
    assert {f"table-{number}.csv" for number in (1, *range(4, 11))} <= linked
    assert {f"figure-{number}.png" for number in (2, 3, 7, 8, 10, 11, 12)} <= linked


@pytest.mark.slow
def test_the_tables_follow_from_the_runs(output):
    rows = pd.read_csv(output / "quick" / "runs.csv").query("set == 'XML'")
    gaps = rows.groupby(["solver", "instance"])["gap"]
    table = pd.read_csv(output / "table-4.csv", index_col="method")
    assert {"mns-ts", "ms", "guided-ms", "control"} <= set(table.index)
    for method, row in table.iterrows():
        assert row["mean_gap"] == pytest.approx(gaps.mean()[method].mean())
        assert row["best_max_gap"] == pytest.approx(gaps.min()[method].max())
    assert table["paper_mean_gap"].dropna().tolist() == [2.06, 0.83, 0.78]

    first = pd.read_csv(output / "table-8.csv", index_col="instance").loc["XML100_1111_02"]
    assert first["ms_best_gap"] == pytest.approx(gaps.min()["ms", "XML100_1111_02"])
    assert (first["paper_ms_mean_cost"], first["stored_ms_mean_cost"]) == (38459, 38374)
    on_x = pd.read_csv(output / "table-7-summary.csv", index_col="method")
    assert on_x.loc["filo", "source"] == "published figures only"
    assert on_x["mean_gap"].dropna().index.tolist() == ["guided-ms"]


@pytest.mark.slow
def test_a_control_restarts_at_the_guided_runs_mean_threshold(output):
    rows = pd.read_csv(output / "quick" / "runs.csv").query("set == 'XML'")
    thresholds = rows.groupby("solver")["restart_threshold"].mean()
    assert thresholds["control"] == round(thresholds["guided-ms"])
    assert thresholds["control-learned"] == round(thresholds["guided-ms-learned"])


@pytest.mark.slow
def test_it_resumes_and_repeats_what_failed(sets, output, tmp_path, routelens, monkeypatch):
    shutil.copytree(output / "quick", tmp_path / "quick")
    results = tmp_path / "quick" / "runs.csv"
    results.write_text("".join(results.read_text().splitlines(keepends=True)[:-3]))
    monkeypatch.setattr(page, "save_figures", lambda *arguments: None)
    command = "reproduce", "--sets", sets, "--output", tmp_path
    with monkeypatch.context() as patch:
        patch.setattr(runs, "_solve_with_ours", lambda run: 1 / 0)
        status, _, err = routelens(*command)
    assert status == 1
    assert err.startswith("This will take about 1 minute") and "Training" not in err
    assert "3 runs found no solution" in (tmp_path / "index.html").read_text()

    status, _, err = routelens(*command)
    assert status == 0 and "The set X: 3 of 20 runs to do" in err
    for table in output.glob("*.csv"):
        assert (tmp_path / table.name).read_text() == table.read_text()


def test_the_forecast_at_the_papers_scale_adds_up_the_time_limits(sets, tmp_path):
    scale = replace(SCALES["paper"], every=TINY.every, peers=())
    relinked = set(paper.instance_names(8, 9)[:: TINY.every]) & set(paper.instance_names(10))
    seconds_a_seed = (7 * 10 + 2 * len(relinked)) * 60 + 10 * 8 * 2.4
    assert Experiment(sets, scale, tmp_path).seconds_left() == pytest.approx(5 * seconds_a_seed)


def test_a_missing_set_is_named_before_any_work(routelens, tmp_path):
    status, _, err = routelens("reproduce", "--sets", tmp_path, "--output", tmp_path / "out")
    assert status == 2 and "routelens fetch XML" in err
    assert not list(tmp_path.glob("out/*"))


@pytest.mark.parametrize(("summary", "tables"), [(4, (8, 9)), (5, (10,)), (7, (6, 7))])
def test_the_published_rows_add_up_to_the_published_summaries(summary, tables):
    gaps = paper.published_instances(*tables).groupby("method")["mean_gap"]
    for method, row in paper.published_summary(summary).iterrows():
        assert gaps.mean()[method] == pytest.approx(row["mean_gap"], abs=0.011)
        assert gaps.max()[method] == row["max_gap"]


def test_the_published_rows_give_the_papers_verdict():
    costs = paper.published_instances(8, 9).pivot(
        index="instance", columns="method", values="mean_cost"
    )
    assert wilcoxon(costs["guided-ms"], costs["ms"], alternative="less").pvalue < 1e-8


def test_the_subsets_of_bench_are_the_papers_instances():
    assert LISTED["paper"]["XML"] == paper.instance_names(8, 9)
    assert LISTED["paper-relinking"]["XML"] == paper.instance_names(10)
    assert {record.instance for record in paper.stored_runs().records} <= {*LISTED["paper"]["XML"]}
