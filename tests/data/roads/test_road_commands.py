"""`--osrm` from a table of stops to the files, on the command line and from Python."""

import json
import subprocess
import sys
import time
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from fake_osrm import kilometres

from routelens.data import InputWarning, Instance, read_instance
from routelens.scripts.commands import solve as solve_command
from routelens.solver import solve

PLACES = [(60.10, 24.8), (60.12, 24.9), (60.15, 24.85)]
QUICK = ("--max-iterations", 20)


@pytest.fixture
def stops(tmp_path):
    def write(**columns):
        table = pd.DataFrame(PLACES, columns=["lat", "lon"]).assign(name=["depot", "Mill", "Inn"])
        table.assign(**columns).to_csv(tmp_path / "stops.csv", index=False)
        return tmp_path / "stops.csv"

    return write


def line_of(path):
    return json.loads(path.read_text())["features"][0]["geometry"]["coordinates"]


def test_solve_and_check_agree_with_the_server_and_the_files_follow_it(routelens, osrm, stops):
    table = stops(earliest=["08:00"] * 3, latest=["17:00"] * 3, service=[0, 10, 10])
    plan, lines, picture, page = (
        table.with_suffix(s) for s in (".json", ".geojson", ".png", ".html")
    )
    files = ("--output", plan, "--output", lines, "--plot", picture, "--report", page)
    outcome = routelens("solve", table, "--osrm", osrm.url, *QUICK, *files)
    assert outcome.status == 0, outcome.err
    assert "Fetching roads" in outcome.err
    assert "Warning" not in outcome.err
    assert osrm.requests == ["table", "table", "route"]

    record = json.loads(plan.read_text())
    nodes = [0, *record["routes"][0], 0]
    driven = kilometres(PLACES)[nodes[:-1], nodes[1:]].sum()
    assert record["distance"] == pytest.approx(driven)
    assert record["returns"] == pytest.approx([480 + 20 + driven * 100 / 60])
    assert [PLACES[nodes[1]][1], PLACES[0][0]] in line_of(lines)

    checked = routelens("check", table, plan, "--osrm", osrm.url, "--json")
    assert json.loads(checked.out)["cost"] == record["cost"]
    assert "9 of 9 legs were cached" in checked.err
    assert "Fetching roads" not in checked.err


def test_python_follows_the_roads_too(osrm, stops, tmp_path):
    instance = Instance.from_dataframe(pd.read_csv(stops()), osrm=osrm.url)
    result = solve(instance, max_iterations=20)
    assert "latitude" in result.to_dataframe()
    assert "route" not in osrm.requests
    result.save(tmp_path / "routes.geojson")
    assert [PLACES[result.routes[0][0]][1], PLACES[0][0]] in line_of(tmp_path / "routes.geojson")
    from matplotlib.figure import Figure

    drawn = result.plot(Figure().subplots()).collections
    assert max(len(line) for lines in drawn[:2] for line in lines.get_segments()) > 4


@pytest.mark.parametrize(
    ("columns", "seconds"),
    [
        ({"latest (h)": [9, 9, 9], "service (min)": [0, 5, 5]}, 3600),
        ({"latest (s)": [9000] * 3}, 1),
        ({"earliest": ["2026-03-09 08:00"] * 3}, 60),
    ],
)
def test_travel_times_take_the_unit_of_the_table(osrm, stops, columns, seconds):
    instance = read_instance(stops(**columns), osrm=osrm.url)
    np.testing.assert_allclose(instance.durations, kilometres(PLACES) * 100 / seconds)


def test_windows_in_hours_of_the_day_are_not_taken_for_minutes(osrm, stops):
    with pytest.warns(InputWarning, match="read as hours"):
        read_instance(stops(**{"latest": [17] * 3, "service (min)": [5] * 3}), osrm=osrm.url)


def test_only_the_roads_decide_whether_a_window_can_be_met(routelens, osrm, stops):
    table = stops(earliest=["08:00"] * 3, latest=["17:00", "08:02", "17:00"])
    slow = routelens("solve", table, "--osrm", osrm.url, *QUICK)
    assert slow.status == 2
    assert "line 3: stop 'Mill' cannot be reached in time" in slow.err
    osrm.metres_a_second = 100
    fast = routelens("solve", table, "--osrm", osrm.url, "--speed", "5km/h", *QUICK)
    assert fast.status == 0
    assert "--speed is not used" in fast.err


def test_a_stop_off_the_map_is_named_with_its_line(routelens, osrm, stops):
    osrm.snaps[PLACES[0]] = 96_000
    outcome = routelens("solve", stops(name=["Mill", "Inn", "depot"]), "--osrm", osrm.url)
    assert outcome.status == 2
    assert "line 2: the server's map has no road within 5 km of stop 'Mill' (96 km)" in outcome.err


def test_a_fleet_at_two_depots_leaves_an_unreachable_stop_unserved(routelens, osrm, tmp_path):
    (tmp_path / "stops.csv").write_text(
        "name,type,lat,lon\nIsle,,60.2,24.8\nWest,depot,60.1,24.8\nEast,depot,60.1,24.9\n"
        "Mill,,60.11,24.9\n"
    )
    (tmp_path / "vans.csv").write_text("name,start,max shift (h)\nw,West,8\ne,East,8\n")
    osrm.no_way_to = {(60.2, 24.8)}
    problem = (tmp_path / "stops.csv", "--fleet", tmp_path / "vans.csv", "--osrm", osrm.url)
    assert "line 2: no road leads to stop 'Isle'" in routelens("solve", *problem).err
    outcome = routelens("solve", *problem, "--allow-unserved", "--json", *QUICK)
    plan = json.loads(outcome.out)
    assert (outcome.status, plan["unserved_ids"], plan["route_from"]) == (0, ["Isle"], ["East"])
    assert plan["distance"] == pytest.approx(1.3 + 1.11)
    assert plan["returns"] == pytest.approx([2410 / 10 / 60])


@pytest.mark.parametrize("option", ["--matrix", "--durations"])
def test_a_matrix_beside_the_roads_is_refused(routelens, osrm, stops, tmp_path, option):
    (tmp_path / "legs.csv").write_text("0,9,9\n9,0,9\n9,9,0\n")
    outcome = routelens("solve", stops(), "--osrm", osrm.url, option, tmp_path / "legs.csv")
    assert (outcome.status, osrm.requests) == (2, [])
    assert "a matrix of its own" in outcome.err


def test_a_bad_table_is_refused_before_any_request(routelens, osrm, stops):
    outcome = routelens("solve", stops(id=["depot", "Inn", "Inn"], name="Inn"), "--osrm", osrm.url)
    assert (outcome.status, osrm.requests) == (2, [])
    assert "'Inn' is used twice" in outcome.err


def test_a_server_that_is_down_gives_no_plan(routelens, osrm, stops):
    osrm.stop()
    outcome = routelens("solve", stops(), "--osrm", osrm.url)
    assert (outcome.status, outcome.out) == (2, "")
    assert f"the OSRM server at {osrm.url} failed 3 times" in outcome.err


def test_without_shapes_the_plan_is_saved_and_nothing_is_drawn_straight(
    routelens, osrm, stops, tmp_path, monkeypatch
):
    class AtOnce(solve_command.Checkpoints):
        def __init__(self, save):
            self.consider = lambda progress: save(progress.solution())

    monkeypatch.setattr(solve_command, "Checkpoints", AtOnce)
    osrm.faults = [None, None] + [lambda handler, _: handler.send(b"", 404)] * 9
    folder = tmp_path / "out"
    files = ("--output", folder / "a.geojson", "--output", folder / "a.csv")
    outcome = routelens("solve", stops(), "--osrm", osrm.url, *QUICK, *files)
    assert outcome.status == 2
    assert "a.geojson was not saved: the OSRM server" in outcome.err
    assert [path.name for path in folder.iterdir()] == ["a.csv"]
    assert osrm.requests.count("route") == 1


def test_waiting_is_outside_the_time_limit(routelens, osrm, stops, monkeypatch):
    waits = []

    def after_an_hour(handler, answer):
        waits.append(3600)
        handler.send(answer)

    clock = SimpleNamespace(monotonic=lambda: time.monotonic() + sum(waits))
    monkeypatch.setattr(solve_command, "time", clock)
    osrm.faults = [after_an_hour]
    outcome = routelens("solve", stops(), "--osrm", osrm.url, *QUICK, "--json")
    assert waits
    assert 0 < json.loads(outcome.out)["seconds"] < 3600


@pytest.mark.slow
def test_without_the_option_no_socket_is_opened_and_no_http_library_loaded(stops, tmp_path):
    arguments = ["solve", stops(), *QUICK, "--output", tmp_path / "routes.geojson"]
    script = (
        "import sys; events = set(); sys.addaudithook(lambda event, _: events.add(event));"
        "from routelens.scripts.cli import run; assert run(sys.argv[1:]) == 0;"
        "print(*events, *sys.modules)"
    )
    command = [sys.executable, "-c", script, *map(str, arguments)]
    seen = set(subprocess.check_output(command, text=True).split())
    assert "routelens.data.roads.shapes" in seen
    assert not seen & {"socket.connect", "socket.getaddrinfo", "requests", "urllib3", "http.client"}


def test_a_key_in_the_address_reaches_no_output(routelens, osrm, stops, tmp_path):
    files = [tmp_path / f"plan.{suffix}" for suffix in ("json", "geojson", "csv", "html")]
    outputs = [word for path in files[:-1] for word in ("--output", path)]
    address = ("--osrm", f"{osrm.url}?api_key=s3cret")
    outcome = routelens("solve", stops(), *address, *QUICK, *outputs, "--report", files[-1])
    assert outcome.status == 0, outcome.err
    refusal = routelens("solve", stops(breaks=[1, 2, 3]), *address)
    assert refusal.status == 2
    assert "s3cret" not in str([outcome, refusal, *(path.read_bytes() for path in files)])
