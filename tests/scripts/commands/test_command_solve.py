import json
import signal
import subprocess
import sys
import time
from unittest.mock import Mock

import pytest
import vrplib

from routelens.data import InputError, evaluate, generate, read_solution, write_instance
from routelens.data.outputs import saving
from routelens.scripts import cli
from routelens.scripts.commands.solve import SHORTEST_SEARCH
from routelens.solver import compile_method, solve

QUICK = ("--method", "sisr", "--max-iterations", 500)
INSTANCE = generate(30, seed=1, route_size="5-8")
DELIVERIES = """id,lat,lon,demand,earliest,latest
depot,50.0,4.0,0,08:00,18:00
north,50.1,4.0,1,08:00,08:15
south,49.9,4.0,1,08:00,08:15
"""


@pytest.fixture
def instance_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_instance(tmp_path / "town.vrp", INSTANCE)
    return tmp_path / "town.vrp"


@pytest.fixture
def deliveries(tmp_path):
    (tmp_path / "stops.csv").write_text(DELIVERIES)
    return (tmp_path / "stops.csv", "--capacity", 5, "--speed", 60, "--max-iterations", 50)


def test_json_is_all_of_standard_output_and_the_files_agree_with_it(routelens, instance_file):
    files = ("--output", "a.sol", "--output", "new/a.json", "--output", "a.csv")
    status, out, err = routelens("solve", instance_file, *QUICK, "--json", *files)
    result = json.loads(out)
    assert status == 0
    assert {"instance", "method", "rounding", "seed", "seconds", "restarts"} <= set(result)
    assert (result["feasible"], result["iterations"]) == (True, 500)
    assert vrplib.read_solution("a.sol") == {"routes": result["routes"], "cost": result["cost"]}
    assert evaluate(INSTANCE, read_solution("new/a.json")).cost == result["cost"]
    assert len(instance_file.with_name("a.csv").read_text().splitlines()) == 31
    assert INSTANCE.convention in err


@pytest.mark.parametrize("workers", ["1", "2", "all"])
def test_a_seed_fixes_the_routes(routelens, instance_file, workers):
    command = ("solve", instance_file, *QUICK, "--seed", 7, "--workers", workers, "--json")
    first, second = (json.loads(routelens(*command).out) for _ in range(2))
    assert first["routes"] == second["routes"]
    assert workers in ("all", str(first["workers"]))


@pytest.mark.parametrize(
    ("start_up", "compiling", "left"), [(300, 0, 700), (0, 300, 1000), (2000, 0, SHORTEST_SEARCH)]
)
def test_the_time_limit_covers_start_up_but_not_compiling(
    instance_file, capsys, monkeypatch, start_up, compiling, left
):
    def slow_compilation(method, on_compile):
        if compiling:
            on_compile()
        return compiling + compile_method(method)

    watched_solve = Mock(wraps=solve)
    monkeypatch.setattr("routelens.solver.compile_method", slow_compilation)
    monkeypatch.setattr("routelens.solver.solve", watched_solve)
    arguments = ["solve", str(instance_file), *map(str, QUICK), "--time-limit", "1000"]
    cli.run(arguments, started=time.monotonic() - start_up - compiling)
    assert watched_solve.call_args.kwargs["time_limit"] == pytest.approx(left, rel=0.05)
    assert ("Compiling sisr" in capsys.readouterr().err) == bool(compiling)


def test_without_a_limit_one_is_chosen_and_shown(instance_file, capsys):
    cli.run(["solve", str(instance_file), "--method", "sisr", "--json"], time.monotonic() - 500)
    out, err = capsys.readouterr()
    assert f"time limit {json.loads(out)['time_limit']:g} s" in err


def test_a_solution_can_be_improved_in_place(routelens, instance_file):
    routelens("solve", instance_file, *QUICK, "--output", "best.sol")
    before = evaluate(INSTANCE, read_solution("best.sol")).cost
    again = ("--max-iterations", 1, "--initial", "best.sol", "--output", "best.sol")
    assert routelens("solve", instance_file, "--method", "sisr", *again).status == 0
    assert evaluate(INSTANCE, read_solution("best.sol")).cost <= before


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--output", "town.vrp"], "overwrite"),
        (["--output", "link.csv"], "overwrite"),
        (["--output", "a.xls"], ".geojson"),
        (["--output", "a.geojson"], "latitude"),
        (["--output", "town.vrp/a.sol"], "cannot write"),
        (["--plot", "a.txt"], ".png"),
        (["--report", "a.png"], ".html"),
        (["--time-limit", "nan"], "--time-limit"),
        (["--workers", "many"], "--workers"),
        (["--method", "magic"], "magic"),
        (["--method", "sisr", "--operators", "random"], "alns"),
        (["--operators", "magic"], "magic"),
        (["--guidance", "missing.json"], "missing.json"),
        (["--initial", "missing.sol"], "missing.sol"),
    ],
)
def test_bad_options_are_refused_before_anything_runs(routelens, instance_file, arguments, cause):
    instance_file.with_name("link.csv").symlink_to(instance_file)
    status, out, err = routelens("solve", instance_file, *arguments)
    assert (status, out) == (2, "")
    assert len(err.splitlines()) == 1
    assert cause in err


def test_a_failed_save_loses_nothing_else(routelens, instance_file, monkeypatch):
    def full_disk(*_):
        raise InputError("no space left")

    monkeypatch.setattr(saving, "sol_text", full_disk)
    files = ("--output", "a.sol", "--output", "a.json")
    status, out, err = routelens("solve", instance_file, *QUICK, *files)
    assert status == 2
    assert "no space left" in err
    assert f"Cost {evaluate(INSTANCE, read_solution('a.json')).cost:g}" in out


@pytest.mark.parametrize("request_to_stop", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.slow
def test_a_long_run_saves_as_it_goes_and_a_signal_keeps_the_best(instance_file, request_to_stop):
    compile_method("sisr")
    saved = instance_file.with_name("best.sol")
    command = [sys.executable, "-m", "routelens.scripts", "solve", instance_file, "--json"]
    command += ["--method", "sisr", "--time-limit", "120", "--output", saved]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        while process.poll() is None and not saved.exists():
            time.sleep(0.05)
        checkpoint = evaluate(INSTANCE, read_solution(saved))
        process.send_signal(request_to_stop)
        process.send_signal(request_to_stop)
        result = json.loads(process.communicate()[0])
    assert process.returncode == 130
    assert result["interrupted"]
    assert checkpoint.feasible
    assert evaluate(INSTANCE, read_solution(saved)).cost == result["cost"] <= checkpoint.cost


def test_clock_times_are_shown_and_operators_only_to_those_who_name_alns(
    routelens, deliveries, tmp_path
):
    status, out, _ = routelens("solve", *deliveries, "--output", tmp_path / "map.geojson")
    assert status == 0
    assert "north (08:11)" in out
    assert "Successes" not in out
    assert "Successes" in routelens("solve", *deliveries, "--method", "alns").out
    assert json.loads((tmp_path / "map.geojson").read_text())["type"] == "FeatureCollection"


def test_operators_can_be_chosen_by_name(routelens, deliveries):
    offered = json.loads(routelens("solve", *deliveries, "--json").out)["operators"]
    chosen = list({operator["kind"]: operator["name"] for operator in offered}.values())
    out = routelens("solve", *deliveries, "--json", "--operators", ",".join(chosen)).out
    assert [operator["name"] for operator in json.loads(out)["operators"]] == chosen


def test_without_a_feasible_solution_the_unserved_are_named(routelens, deliveries):
    status, out, err = routelens("solve", *deliveries, "--vehicles", 1, "--json")
    (unserved,) = json.loads(out)["unserved_ids"]
    assert status == 1
    assert unserved in err
