"""Files as users write them give the known optimum, or a refusal that names the cause."""

import csv
import json
import shlex

import pytest


@pytest.fixture
def samples(public_data):
    folder = public_data / "inputs"
    with (folder / "expected.csv").open() as table:
        return [
            row | {"arguments": [folder / row["file"], *row["options"].split()]}
            for row in csv.DictReader(table)
        ]


def test_each_good_file_gives_its_optimum(routelens, samples):
    optima, found = {}, {}
    for sample in samples:
        if sample["optimal_cost"]:
            run = routelens("solve", *sample["arguments"], "--max-iterations", 2000, "--json")
            optima[sample["file"]] = pytest.approx(float(sample["optimal_cost"]), abs=1e-6)
            found[sample["file"]] = json.loads(run.out)["cost"] if run.status == 0 else run.err
    assert optima
    assert found == optima


def test_each_bad_file_is_refused_in_one_line(routelens, samples):
    refusals = [sample for sample in samples if sample["refusal_names"]]
    assert refusals
    for sample in refusals:
        status, out, err = routelens("solve", *sample["arguments"])
        assert (status, out, len(err.splitlines())) == (2, "", 1), sample["file"]
        assert sample["refusal_names"] in err.replace(sample["file"], "").lower()


@pytest.mark.parametrize(("kind", "count"), [("faults", 15), ("fleets", 17), ("orders", 17)])
def test_each_case_gives_its_optimum(routelens, public_data, monkeypatch, kind, count):
    folder = public_data / "inputs" / kind
    with (folder / "expected.csv").open() as table:
        cases = list(csv.DictReader(table))
    optima, found = {}, {}
    for case in cases:
        monkeypatch.chdir(folder / case["folder"])
        run = routelens(
            "solve", *shlex.split(case["arguments"]), "--max-iterations", 2000, "--json"
        )
        is_named = case["messages_name"] in run.err.lower().replace(case["folder"], "")
        if not case["optimal_cost"]:  # a warning or a refusal must name the cause
            optima[case["folder"]], found[case["folder"]] = 2, run.status if is_named else run.err
            continue
        optima[case["folder"]] = pytest.approx(float(case["optimal_cost"]), abs=1e-6)
        is_done = run.status == 0 and is_named
        found[case["folder"]] = json.loads(run.out)["cost"] if is_done else run.err
    assert len(optima) == count
    assert found == optima
