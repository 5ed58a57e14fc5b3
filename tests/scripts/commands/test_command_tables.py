"""What solve, check and features say about a table, and the plans that they take."""

import json

import pytest

HEADER = "Shop,lat,lon,Kisten,priority,Unloading minutes\n"
ROWS = ["a,-33.90,151.1,4,1,10\n", "b,-33.95,151.2,5,2,10\n", "c,-33.80,151.0,3,1,10\n"]
OPTIONS = [
    *("--capacity", 9, "--column", "demand=Kisten", "--ignore", "priority"),
    *("--depot", "-33.87,151.2", "--speed", "20mph"),
]


@pytest.fixture(autouse=True)
def stops(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "stops.csv").write_text(HEADER + "".join(ROWS))
    (tmp_path / "sorted.csv").write_text(HEADER + "".join(ROWS[1:] + ROWS[:1]))
    (tmp_path / "a.sol").write_text("Route #1: 1 2\nRoute #2: 3")


@pytest.mark.parametrize(
    "command", [("solve", "--max-iterations", 9), ("check", "a.sol"), ("features", "a.sol")]
)
def test_each_command_says_how_it_read_the_table_and_keeps_its_json_pure(routelens, command):
    name, *arguments = command
    status, out, err = routelens(name, "stops.csv", *arguments, "--capacity", 5, *OPTIONS, "--json")
    assert status == 0 and json.loads(out)
    assert "demand = 'Kisten', service = 'Unloading minutes' (minutes)" in err
    assert "on the plan: 'priority'.\nDepot: added at -33.87, 151.2.\nSpeed: 20 mph" in err
    assert "Warning: --capacity is given 2 times" in err


@pytest.mark.parametrize("plan", ["plan.csv", "plan.json"])
def test_a_saved_plan_holds_for_the_table_in_another_order(routelens, plan):
    def run(*arguments):
        status, out, err = routelens(*arguments, *OPTIONS, "--json")
        assert status == 0, err
        return json.loads(out), err

    solved, _ = run("solve", "stops.csv", "--max-iterations", 50, "--output", plan)
    checked, err = run("check", "sorted.csv", plan)
    assert checked["route_ids"] == solved["route_ids"]
    assert ("disagree" in err) == (plan == "plan.json")
    resumed, _ = run("solve", "sorted.csv", "--initial", plan, "--max-iterations", 0)
    assert resumed["cost"] == pytest.approx(solved["cost"])


@pytest.mark.parametrize("option", [("--column", "Kisten"), ("--column", "demand=priority")])
def test_a_bad_column_option_is_refused_in_one_line(routelens, option):
    status, out, err = routelens("solve", "stops.csv", *OPTIONS, *option, "--capacity", 9)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert "--column" in err
