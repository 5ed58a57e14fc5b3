"""The commands check, features, fetch and generate, and the help of all."""

import json
from pathlib import Path

import pytest

from routelens.data import read_instance
from routelens.features import FEATURES
from routelens.scripts.cli import COMMANDS

DEMO = Path(__file__).parents[3] / "examples" / "demo.vrp"
STOPS = "id,x,y,demand,earliest,latest\ndepot,0,0,0,0,99\na,3,0,2,0,5\nb,3,4,3,0,50\n"


@pytest.fixture
def stops_with(tmp_path):
    def write(routes):
        (tmp_path / "stops.csv").write_text(STOPS)
        (tmp_path / "a.sol").write_text(routes)
        return tmp_path / "stops.csv", tmp_path / "a.sol", "--capacity", 5

    return write


def test_the_help_lists_every_command_and_each_has_its_own(routelens):
    overview = routelens("--help").out
    for name in COMMANDS:
        assert f" {name} " in overview
        assert f"routelens {name}" in routelens(name, "--help").out
    assert routelens("sovle").status == 2


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)])
def test_the_help_is_whole_in_a_narrow_terminal_and_flags_take_no_value(
    routelens, monkeypatch, command
):
    monkeypatch.setenv("COLUMNS", "80")
    text = routelens(*command, "--help").out
    assert "\N{HORIZONTAL ELLIPSIS}" not in text
    assert "<bool>" not in text


def test_a_refusal_leaves_no_progress_bar(routelens, tmp_path):
    status, _, err = routelens("generate", "--customers", 5, "--depot", "roof", "--to", tmp_path)
    assert status == 2
    assert err.strip().startswith("Error: the depot must be")


def test_check_recomputes_the_cost_and_shows_arrivals(routelens, stops_with):
    status, out, _ = routelens("check", *stops_with("Route #1: 1 2\nCost 1"))
    assert status == 0
    assert "a (3), b (7)" in out
    assert "Feasible.  Cost 12" in out


@pytest.mark.parametrize(
    ("routes", "options", "violation"),
    [
        ("Route #1: 2 1", [], "late"),
        ("Route #1: 1 2", ["--capacity", 4], "capacity"),
        ("Route #1: 1\nRoute #2: 2", ["--vehicles", 1], "fleet"),
        ("Route #1: 1", [], "not served: stop 'b'"),
        ("Route #1: 1 2\nRoute #2: 9 -1", [], "not among the customers"),
    ],
)
def test_check_names_a_violation_and_exits_with_1(
    routelens, stops_with, routes, options, violation
):
    text = routelens("check", *stops_with(routes), *options)
    record = json.loads(routelens("check", *stops_with(routes), *options, "--json").out)
    assert text.status == 1
    assert violation in text.out
    assert not record["feasible"]
    assert violation in record["violations"][0]


@pytest.mark.parametrize("command", ["check", "features"])
def test_a_missing_or_malformed_solution_is_bad_input(routelens, stops_with, command):
    assert routelens(command, *stops_with("Route #1: one")).status == 2
    status, _, err = routelens(command, DEMO, "missing.sol")
    assert status == 2
    assert "missing.sol" in err


def test_features_lists_all_as_text_and_as_json(routelens, stops_with):
    arguments = stops_with("Route #1: 1 2")
    values = json.loads(routelens("features", *arguments, "--json").out)
    assert list(values) == list(FEATURES)
    assert values["I01"] == 2
    text = routelens("features", *arguments).out
    assert all(name in text for name in FEATURES)


def test_generate_repeats_with_a_seed_and_differs_between_seeds(routelens, tmp_path):
    def contents(folder, seed):
        to = tmp_path / folder
        routelens("generate", "--customers", 9, "--count", 3, "--seed", seed, "--to", to)
        return {read_instance(path).coordinates.tobytes() for path in to.iterdir()}

    first = contents("a", 1)
    assert len(first) == 3
    assert contents("b", 1) == first
    assert contents("c", 2).isdisjoint(first)


def test_the_demo_instance_is_one_of_ours(routelens, tmp_path):
    attributes = ["--depot", "centre", "--layout", "mixed", "--demand", 4, "--route-size", "12-16"]
    routelens("generate", "--customers", 200, "--seed", 3, *attributes, "--to", tmp_path)
    (made,) = map(read_instance, tmp_path.iterdir())
    assert (made.coordinates == read_instance(DEMO).coordinates).all()


def test_fetch_unpacks_a_set_from_an_archive(routelens, public_data, tmp_path):
    archive = public_data / "benchmarks" / "cvrplib.tar.gz"
    status, out, _ = routelens("fetch", "E", "--to", tmp_path, "--from", archive)
    assert (status, out) == (0, f"{tmp_path / 'E'}\n")
    assert len(list(tmp_path.glob("E/Instances/*.vrp"))) == 13


def test_fetch_refuses_what_is_no_archive(routelens, tmp_path):
    status, _, err = routelens("fetch", "E", "--to", tmp_path, "--from", DEMO)
    assert status == 2
    assert "archive" in err
    assert list(tmp_path.iterdir()) == []


def test_generate_draws_sizes_up_to_a_bound(routelens, tmp_path):
    routelens("generate", "--customers", 5, "--up-to", 50, "--count", 30, "--to", tmp_path)
    sizes = sorted(int(path.name[1:].split("_")[0]) for path in tmp_path.iterdir())
    assert 5 <= sizes[0] < 10 < sizes[15] < 25 < sizes[-1] <= 50
    status, _, err = routelens("generate", "--customers", 5, "--up-to", 4, "--to", tmp_path)
    assert (status, "below --customers" in err) == (2, True)
