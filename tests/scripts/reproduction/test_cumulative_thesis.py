"""The example that reproduces the cumulative thesis's Table 2."""

import runpy
import sys
from pathlib import Path

import pandas as pd
import pytest

from routelens.data import generate, write_instance

EXAMPLE = Path(__file__).parents[3] / "examples" / "cumulative_thesis.py"


@pytest.fixture
def table_for(tmp_path, monkeypatch):
    def run(folder):
        output = tmp_path / "table.csv"
        arguments = [EXAMPLE, folder, "--iterations", 20, "--output", output]
        monkeypatch.setattr(sys, "argv", list(map(str, arguments)))
        runpy.run_path(str(EXAMPLE), run_name="__main__")
        return pd.read_csv(output, index_col="instance")

    return run


def test_our_figures_stand_beside_the_published_ones(table_for, tmp_path):
    for number in (1, 2, 3, 4, 5, 11, 12):
        write_instance(tmp_path / f"CMT{number}.vrp", generate(20, seed=number, route_size="8-12"))
    table = table_for(tmp_path)
    assert table.loc["Average", "thesis_best"] == 4624.52
    assert (table["our_best_thesis_operators"] >= table["our_bound"]).all()


def test_the_bounds_are_those_of_the_thesis(table_for, public_data):
    table = table_for(public_data / "benchmarks" / "cmt").drop("Average")
    assert table.loc["CMT4", "our_bound"] == 3680.25  # the thesis prints the smaller of the two
    others = table.drop("CMT4")
    assert others["our_bound"].tolist() == pytest.approx(others["thesis_bound"].tolist(), abs=0.02)


def test_a_missing_instance_is_named(table_for, tmp_path):
    with pytest.raises(SystemExit, match=r"CMT1\.vrp"):
        table_for(tmp_path)
