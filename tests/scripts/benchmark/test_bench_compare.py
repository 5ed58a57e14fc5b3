import json
from dataclasses import replace

import numpy as np
import pytest

from routelens.data import InputError
from routelens.scripts.benchmark.comparison import compare
from routelens.scripts.benchmark.plot import mean_progress
from routelens.scripts.benchmark.results import RunRecord, read_results, write_results


def run(solver, instance, cost, **changes):
    record = RunRecord(instance=str(instance), solver=solver, seed=1, budget="1 s", reference=100.0)
    record = replace(record, objective="distance", time_limit=1.0, seconds=1.0, vehicles=3)
    return replace(record, **{"cost": cost, "status": "ok"} | changes)


def pair_of(records, solver="a"):
    (comparison,) = compare(records)
    return next(pair for pair in comparison.pairs() if pair.solver == solver)


def test_seven_wins_in_seven_are_significant_one_way_only():
    records = [run("a", size, 100.0 + size) for size in range(8)]
    records += [run("b", size, 100.0 + 2 * size) for size in range(8)]
    pair = pair_of(records)
    assert (pair.wins, pair.ties, pair.losses, pair.gap_ratio) == (7, 1, 0, 0.5)
    assert pair.p_value == pytest.approx(1 / 2**7)
    assert pair.is_significant
    assert pair_of(records, "b").p_value == 1
    assert not pair_of([record for record in records if record.instance != "7"]).is_significant
    best = compare(records)[0].summaries[0]
    assert (best.solver, best.mean_gap, best.optima) == ("a", 3.5, 1)


def test_seeds_add_no_evidence_and_each_instance_weighs_the_same():
    records = [run("a", 0, 101.0, seed=seed) for seed in range(9)] + [run("a", 1, 105.0)]
    records += [run("b", 0, 102.0, seed=seed) for seed in range(9)] + [run("b", 1, 102.0)]
    pair = pair_of(records)
    assert (pair.wins, pair.ties, pair.losses, pair.gap_ratio) == (1, 0, 1, 1.5)
    assert not pair.is_significant


def test_equal_solvers_are_rarely_told_apart():
    """Each suits some instances better, so the seeds of one instance agree with each other."""
    random, trials, told_apart = np.random.default_rng(0), 200, 0
    for _ in range(trials):
        gaps = 5 + random.normal(0, 0.5, (2, 10, 1)) + random.normal(0, 0.2, (2, 10, 5))
        records = [
            run("ab"[solver], instance, 100 + gap, seed=seed)
            for (solver, instance, seed), gap in np.ndenumerate(gaps)
        ]
        told_apart += any(pair.is_significant for pair in compare(records)[0].pairs())
    assert told_apart <= 0.05 * trials  # the two one-tailed tests allow 2.5% on average


def test_compare_shows_the_gap_on_each_set(routelens, tmp_path):
    records = [run("a", size, 100.0 + size, set="XY"[size // 2]) for size in range(4)]
    records += [run("b", 0, 104.0, set="X"), run("b", 1, None, set="X", status="failed")]
    write_results(tmp_path / "runs.csv", records)
    printed = routelens("compare", tmp_path / "runs.csv").out
    lines = [" ".join(line.split()) for line in printed.splitlines()]
    assert {"X 2 0.500% 4.000%, 1 failed", "Y 2 2.500% -"} <= set(lines)
    (comparison,) = compare(records)
    summaries = comparison.summaries_of(comparison.by_set()["X"])
    assert [(each.solver, each.mean_gap) for each in summaries] == [("a", 0.5), ("b", 4)]


def test_a_file_from_before_the_column_of_sets_opens(tmp_path):
    path = tmp_path / "runs.csv"
    write_results(path, [run("a", 0, 101.0, set="X")])
    path.write_text(path.read_text().replace(",set,", ",").replace(",X,", ","))
    assert read_results(path, to_extend=True) == [run("a", 0, 101.0)]


def test_a_failure_is_a_loss_and_an_unsupported_instance_is_no_pair():
    records = [run("b", instance, 110.0) for instance in range(4)]
    records += [
        run("a", 0, 101.0),
        run("a", 1, None, status="failed"),
        run("a", 2, None, status="unsupported"),
    ]
    pair = pair_of(records)
    assert (pair.wins, pair.ties, pair.losses, pair.gap_ratio) == (1, 0, 1, 0.1)
    (comparison,) = compare(records)
    assert comparison.summaries[0].problems == {"failed": 1, "unsupported": 1}
    assert not comparison.is_balanced


def test_with_vehicles_first_the_fleet_decides():
    goal = {"objective": "vehicles-first", "reference_vehicles": 3}
    records = [run("a", 0, 100.004, **goal), run("b", 0, 90.0, vehicles=4, **goal)]
    assert pair_of(records).wins == 1
    summaries = compare(records)[0].summaries
    assert [(s.solver, s.optima, s.fleet_matches) for s in summaries] == [("a", 1, 1), ("b", 0, 0)]


def test_budgets_stay_apart_and_the_best_run_stands_in_for_a_missing_reference():
    records = [run("a", 0, 50.0, reference=None), run("b", 0, 55.0, reference=None)]
    short, long = compare([*records, run("a", 0, 100.0, budget="9 s")])
    assert [summary.mean_gap for summary in short.summaries] == [0, 10]
    assert (short.unreferenced, long.unreferenced, long.pairs()) == (1, 0, [])


def test_the_mean_curve_starts_once_every_run_has_a_solution():
    early = run("a", 0, 102.0, trace=((0.0, 110.0), (0.9, 102.0)))
    late = run("a", 1, 104.0, trace=((1.5, 104.0),), time_limit=3.0)
    seconds, gaps = mean_progress([early, late])
    assert (seconds[0], seconds[-1]) == pytest.approx((1, 2), rel=0.05)
    assert (gaps[0], gaps[-1]) == pytest.approx((7, 3))


def test_a_file_cut_anywhere_gives_its_whole_lines(tmp_path):
    path = tmp_path / "runs.csv"
    records = [run("a", '\'é, "b"', 101.5, trace=((0.5, 101.5),)), run("@b", "-1", 1e9)]
    write_results(path, records)
    content = path.read_bytes()
    for length in range(len(content) + 1):
        path.write_bytes(content[:length])
        whole_runs = max(content[: length + 1].count(b"\n") - 1, 0)
        assert read_results(path) == records[:whole_runs]


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"format_version": 2}, "upgrade"), ({"seed": "x"}, "line 2: 'seed'"), ({}, "needs a cost")],
)
def test_a_newer_or_damaged_file_is_refused(tmp_path, change, cause):
    write_results(tmp_path / "runs.csv", [run("a", 0, None, **change)])
    with pytest.raises(InputError, match=cause):
        read_results(tmp_path / "runs.csv")


def test_compare_prints_tables_and_draws_with_names_as_text(routelens, tmp_path):
    odd = "[red]$\\frac$"
    path = tmp_path / "runs.csv"
    crash = run("b", "other", None, status="failed", message="out of memory")
    write_results(path, [run(odd, "[/x]", 101.0), run("b", "[/x]", 102.0), crash])

    outcome = routelens("compare", path, "--per-instance")
    assert outcome.status == 0
    for text in (odd, "[/x]", "1.000%", "0.50", "b: failed on other: out of memory"):
        assert text in outcome.out
    assert path.with_suffix(".png").read_bytes().startswith(b"\x89PNG")

    outcome = routelens("compare", path, "--json", "--baseline", "b", "--plot", tmp_path / "p.svg")
    (pair,) = json.loads(outcome.out)["comparisons"][0]["pairs"]
    assert (pair["solver"], pair["wins"]) == (odd, 1)
    assert "no solver 'c'" in routelens("compare", path, "--baseline", "c").err
    assert routelens("compare", tmp_path / "missing.csv").status == 2


def test_the_spread_over_instances_by_the_mean_and_the_best_seed(routelens, tmp_path):
    costs = {100: (101.0, 103.0), 200: (100.0, 100.0), 201: (106.0, 108.0)}
    records = [
        run("a", size, cost, seed=seed, customers=size)
        for size, seeds in costs.items()
        for seed, cost in enumerate(seeds)
    ]
    write_results(tmp_path / "runs.csv", records)
    options = "compare", tmp_path / "runs.csv", "--size-groups", "200"
    (found,) = json.loads(routelens(*options, "--json").out)["comparisons"]
    assert found["spreads"]["a"]["mean"] == {"minimum": 0, "mean": 3, "median": 2, "maximum": 7}
    assert list(found["spreads"]["a"]["best"].values()) == pytest.approx([0, 7 / 3, 1, 6])
    gaps = {name: summaries[0]["mean_gap"] for name, summaries in found["sizes"].items()}
    assert gaps == {"1 to 200": 1, "over 200": 7}

    lines = [line.split() for line in routelens(*options, "--per-instance").out.splitlines()]
    assert ["over", "200", "1", "7.000%"] in lines
    assert ["201", "100", "7.000%", "6.000%"] in lines
    assert routelens(*options[:3], "small").status == 2
