"""`routelens vroom`, and VROOM's JSON in `solve` and `check`."""

import io
import json

import fake_osrm
import openpyxl
import pytest
from vroom_days import answer_to, day_at, small_day, steps

from routelens.data.vroom.generator import generate_day
from routelens.scripts.commands import vroom

DAY = json.dumps(small_day())


@pytest.fixture
def day_file(tmp_path):
    (path := tmp_path / "day.json").write_text(DAY)
    return path


def test_the_request_comes_from_a_file_the_argument_or_the_input(routelens, day_file, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(DAY.encode())))
    for arguments in (["-i", day_file], [DAY], [], ["-t4", "-x", 9, "--limit=0.5", DAY]):
        outcome = routelens("vroom", *arguments)
        summary = json.loads(outcome.out)["summary"]
        assert (outcome.status, summary["cost"]) == (0, 450)
        assert list(summary["computing_times"]) == ["loading", "solving", "routing"]


def test_the_output_file_gets_the_answer_or_the_error(routelens, tmp_path):
    output = tmp_path / "answer.json"
    for request, code in ((DAY, 0), ("{", 2)):
        outcome = routelens("vroom", request, "-o", output)
        assert (outcome.status, outcome.out) == (code, "")
        assert json.loads(output.read_text())["code"] == code


def test_the_request_is_not_overwritten(routelens, day_file):
    assert routelens("vroom", "-i", day_file, "-o", day_file).status == 2
    assert day_file.read_text() == DAY


@pytest.mark.parametrize(
    "flags", [("-l", "soon"), ("-l", "nan"), ("-t", 0), ("-x", -1), ("-r", "ors"), ("-i", "none")]
)
def test_a_bad_flag_is_answered_in_json(routelens, flags):
    outcome = routelens("vroom", DAY, *flags)
    answer = json.loads(outcome.out)
    assert outcome.status == answer["code"] == 2
    assert answer["error"] in outcome.err


def test_a_crash_has_code_1(routelens, monkeypatch):
    monkeypatch.setattr(vroom, "answer_request", lambda *_: 1 / 0)
    outcome = routelens("vroom", DAY)
    assert outcome.status == json.loads(outcome.out)["code"] == 1


def test_plan_mode_and_warnings(routelens):
    day = small_day({"steps": steps("job 2")}, {"time_window": [0, 9]})
    outcome = routelens("vroom", "-c", json.dumps(day))
    assert json.loads(outcome.out)["summary"]["unassigned"] == 1
    assert "'time_window'" in outcome.err


def test_geometry_comes_from_the_server_that_the_flags_name(routelens):
    day = json.dumps(day_at(fake_osrm.town(5)))
    assert routelens("vroom", day).status == 3
    with fake_osrm.serving() as osrm:
        port = osrm.url.rpartition(":")[2]
        outcome = routelens("vroom", day, "-g", "-a", "car:127.0.0.1", "-p", f"bike:1,car:{port}")
    assert json.loads(outcome.out)["routes"][0]["geometry"]


def test_solve_gives_a_request_the_workbook_and_the_report(routelens, day_file, tmp_path):
    day = generate_day(12, "all")
    day["jobs"][0]["description"] = "Bakery"
    day_file.write_text(json.dumps(day))
    plan, report = tmp_path / "plan.xlsx", tmp_path / "plan.html"
    options = ["--max-iterations", 300, "--output", plan, "--report", report, "--json"]
    solved = routelens("solve", day_file, *options)
    assert solved.status == 0
    assert "Bakery" in report.read_text(encoding="utf-8")
    assert len(openpyxl.load_workbook(plan).sheetnames) > 1
    checked = routelens("check", day_file, plan, "--json")
    assert json.loads(checked.out)["cost"] == json.loads(solved.out)["cost"]


def test_check_reads_an_answer_in_vrooms_json(routelens, day_file, tmp_path):
    day = generate_day(12, "shipments+breaks+depots")
    day_file.write_text(json.dumps(day))
    (path := tmp_path / "answer.json").write_text(json.dumps(answer := answer_to(day)))
    outcome = routelens("check", day_file, path, "--json")
    assert (outcome.status, json.loads(outcome.out)["cost"]) == (0, answer["summary"]["cost"])


def test_check_warns_that_an_answer_cannot_tell_vehicles_with_one_id_apart(
    routelens, day_file, tmp_path
):
    day = small_day(vehicles=[{"id": 7, "start_index": index} for index in (0, 3)])
    day_file.write_text(json.dumps(day))
    (path := tmp_path / "answer.json").write_text(json.dumps(answer_to(day)))
    assert "share an id" in routelens("check", day_file, path).err


def test_solve_takes_the_roads_of_a_request_from_osrm(routelens, day_file):
    day_file.write_text(json.dumps(day_at(fake_osrm.town(5))))
    assert "--osrm" in routelens("solve", day_file).err
    with fake_osrm.serving() as osrm:
        assert routelens("solve", day_file, "--osrm", osrm.url, "--max-iterations", 9).status == 0


@pytest.mark.parametrize("option", [("--capacity", 5), ("--speed", 30), ("--open",)])
def test_solve_refuses_options_that_a_request_settles_itself(routelens, day_file, option):
    outcome = routelens("solve", day_file, *option)
    assert outcome.status == 2
    assert option[0] in outcome.err
