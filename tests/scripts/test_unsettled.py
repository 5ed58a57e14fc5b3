"""One run names all that is unsettled, with a command that works and that a mapping can keep."""

import json
import shlex
from pathlib import Path

import openpyxl
import pytest

from routelens.data import InputError, read_instance

TABLES = {
    "orders.csv": "Beleg,Kisten,height,status,Art\nB-1,4,2,open,uitladen\nB-2,5,3,open,delivery\n",
    "fleet.csv": "plate,Nutzlast,height,status\nP1,9,3,ready\nP2,9,3,in repair\n",
    "legs.csv": "a,b,Weg\nhub,B-1,1\nhub,B-2,2\nB-1,hub,3\nB-1,B-2,4\nB-2,hub,5\nB-2,B-1,6\n",
}
COMMAND = ["solve", "orders.csv", "--fleet", "fleet.csv", "--matrix", "legs.csv"]
SHORT = ["--max-iterations", "20", "--json"]
PLAIN = "id,x,y,Kisten,height\ndepot,0,0,,\na,3,4,2,1\n"


@pytest.fixture(autouse=True)
def tables(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in (TABLES | {"plain.csv": PLAIN}).items():
        Path(name).write_text(text)


def corrected(err):
    program, *arguments = shlex.split(err.splitlines()[-1])
    assert program == "routelens"
    return arguments


def test_one_run_names_everything_and_a_mapping_keeps_the_answers(routelens):
    status, out, err = routelens(*COMMAND, *SHORT, "--mapping", "map.txt")
    assert (status, out, Path("map.txt").exists()) == (2, "", False)
    for part in ("legs.from=a", "legs.distance=Weg", "stops.height", "fleet.height", "--depot hub"):
        assert part in err.splitlines()[-1]
    assert "--ignore Nutzlast" not in err

    status, out, err = routelens(*corrected(err))
    assert status == 0 and "Mapping: saved" in err
    plan = json.loads(out)
    assert (plan["route_vehicles"], plan["cost"]) == (["P1"], 10)

    Path("orders.csv").write_text("Beleg,Kisten,Art\nB-1,4,delivery\nB-2,5,delivery\n")
    saved = Path("map.txt").read_text()
    status, out, err = routelens(*COMMAND, *SHORT, "--mapping", "map.txt", "--depot", "hub")
    assert (status, json.loads(out)["cost"], Path("map.txt").read_text()) == (0, 10, saved)


def test_check_prints_its_own_command(routelens):
    Path("a.sol").write_text("Route #1: 1\n")
    _, _, err = routelens("check", "plain.csv", "a.sol", "--capacity", 5)
    assert routelens(*corrected(err)).status == 0


def test_what_only_the_user_knows_is_in_capitals_and_a_key_stays_hidden(routelens):
    Path("far.csv").write_text("lat,lon,demand,due,height\n52,5,1,09:00,2\n52.1,5,1,09:00,2\n")
    _, _, err = routelens("solve", "far.csv")
    assert err.endswith("far.csv --capacity Q --ignore height --depot LAT,LON --speed SPEED\n")
    _, _, err = routelens("solve", "far.csv", "--osrm=http://127.0.0.1:1/?api_key=s3cret")
    assert "s3cret" not in err and "put your key back" in err


def test_a_faulty_cell_is_named_beside_the_questions(routelens):
    Path("plain.csv").write_text(PLAIN.replace("3,4", "3,north"))
    _, _, err = routelens("solve", "plain.csv", "--capacity", 5)
    assert "3 things are unsettled" in err and "'north' in the column 'y'" in err
    assert "correct the tables" in err


def test_sheets_under_other_names_are_asked_about(routelens):
    book = openpyxl.Workbook()
    sheets = {
        "Monday": [["x", "y", "qty"], [0, 0], [3, 4, 2]],
        "Our trucks": [["id", "capacity"], ["T", 5]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("day.xlsx")
    _, _, err = routelens("solve", "day.xlsx", *SHORT)
    assert corrected(err)[-4:] == ["--column", "sheet=Monday", "--column", "fleet.sheet=Our trucks"]
    assert json.loads(routelens(*corrected(err)).out)["route_vehicles"] == ["T"]


@pytest.mark.parametrize(
    "text",
    [
        "--column 'demand=Kisten' --ignore height\n",
        "# ours\ncolumn demand = Kisten\n\nignore height\nignore gone since May\n",
        "demand=height\n--ignore Kisten\n--column demand=Kisten\n--ignore=height\n",
    ],
)
def test_a_mapping_may_be_written_by_hand(text):
    Path("map.txt").write_text(text)
    assert read_instance("plain.csv", capacity=5, mapping="map.txt").demands.tolist() == [0, 2]


def test_options_go_before_the_mapping():
    Path("map.txt").write_text("--column demand=Kisten\n--ignore height\n")
    options = {"columns": {"demand": "height"}, "ignore": ["Kisten"]}
    assert read_instance("plain.csv", capacity=5, mapping="map.txt", **options).demands[1] == 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("--speed 30\n", "map.txt: line 1: expected --column"),
        ("\n--column demand\n", "map.txt: line 2: --column takes ROLE=HEADING"),
        ("# routelens mapping, version 2\n", "upgrade routelens"),
        ("--column demand=Crates\n", "there is no column 'Crates'"),
    ],
)
def test_a_faulty_mapping_is_refused(text, message):
    Path("map.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        read_instance("plain.csv", capacity=5, mapping="map.txt")


def test_a_mapping_that_is_missing_and_gets_no_choices_is_refused(routelens):
    Path("plain.csv").write_text("x,y\n0,0\n1,1\n")
    status, _, err = routelens("solve", "plain.csv", "--mapping", "mpa.txt")
    assert status == 2 and "mpa.txt: no such file" in err
