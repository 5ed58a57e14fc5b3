"""Files as users write them give the known optimum, or a refusal that names the cause."""

import csv
import json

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
