"""Plans that were edited, or that are older than the orders and the fleet."""

import json
from pathlib import Path

import openpyxl
import pytest

from routelens.data import (
    InputError,
    Solution,
    read_instance,
    read_solution,
    write_solution,
)

STOPS = "id,x,y,demand\ndepot,0,0,\n01,10,0,2\n02,20,0,2\n03,0,10,2\n04,0,20,2\n05,-10,0,2\n"
FLEET = "name,count,capacity,reload\nbike,1,2,\nvan,2,6,yes\n"
PLAN = Solution([[5], [2, 3], [4, 1]], [0, 1, 1])  # poor, so that a search would change it
PROBLEM = ["stops.csv", "--fleet", "fleet.csv"]


@pytest.fixture(autouse=True)
def instance(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("stops.csv").write_text(STOPS)
    Path("fleet.csv").write_text(FLEET)
    instance = read_instance("stops.csv", fleet="fleet.csv")
    for suffix in "xlsx", "csv", "json":
        write_solution(f"plan.{suffix}", PLAN, instance=instance)
    return instance


@pytest.fixture
def mend(routelens):
    def run(plan, *options):
        outcome = routelens(
            "solve", *PROBLEM, "--initial", plan, "--max-iterations", 300, "--json", *options
        )
        assert outcome.status == 0, outcome.err
        return json.loads(outcome.out), outcome.err

    return run


def edit(change):
    book = openpyxl.load_workbook("plan.xlsx")
    change(book)
    book.save("plan.xlsx")


def row_of(sheet, name):
    return next(cell.row for cell in sheet["B"] if cell.value == name)


def insert(sheet, before, *ids):
    for name in ids:
        sheet.insert_rows(row := row_of(sheet, before))
        sheet.cell(row, 2, name)


def test_an_edited_workbook_is_costed_and_drawn(routelens):
    def change(book):
        del book["Route 1"]
        insert(book["Route 3"], "01", 5, "depot")  # typed as a number, and then a reload

    edit(change)
    run = routelens(
        "check", *PROBLEM, "plan.xlsx", "--json", "--report", "r.html", "--plot", "r.svg"
    )
    record = json.loads(run.out)
    assert (run.status, record["route_ids"]) == (0, [["02", "03"], ["04", "05", "01"]])
    assert record["reloads"][1][0]["position"] == 2
    assert record["cost"] == pytest.approx(30 + 500**0.5 + 30 + 500**0.5 + 20)
    assert "05" in Path("r.html").read_text(encoding="utf-8") and Path("r.svg").exists()


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "json"])
def test_a_route_keeps_its_name_through_check_and_replanning(routelens, mend, suffix):
    def change(book):
        insert(book["Route 3"], "01", "05")
        del book["Route 1"]
        book["Route 2"].title = "North"

    edit(change)
    checked = routelens("check", *PROBLEM, "plan.xlsx", "--output", f"checked.{suffix}")
    assert checked.status == 0 and "Warning" not in checked.err
    Path("stops.csv").write_text(STOPS + "06,-1,-1,2\n")
    record, _ = mend(f"checked.{suffix}", "--keep", "order")
    routes = dict(zip(record["route_names"], record["route_ids"], strict=True))
    assert {"02", "03"} <= {*routes["North"]} and {"04", "05", "01"} <= {*routes[3]}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda book: book["Route 2"].cell(2, 2, "lorry"), "no vehicle type 'lorry'"),
        (lambda book: book["Route 2"].cell(2, 2, ""), "route 2 needs a vehicle"),
        (lambda book: insert(book["Route 2"], "02", "09"), "no stop with the id '09'"),
        (lambda book: book["Route 2"].delete_cols(2), "sheet 'Route 2': there is no column 'ID'"),
        (lambda book: book["Summary"].cell(book["Summary"].max_row, 2, 2), "version 2 is newer"),
    ],
)
def test_an_unclear_workbook_is_refused(instance, change, message):
    edit(change)
    with pytest.raises(InputError, match=message):
        read_solution("plan.xlsx", instance)


def test_the_csv_saved_as_a_workbook(instance):
    book = openpyxl.Workbook()
    for line in Path("plan.csv").read_text().splitlines():
        book.active.append([int(cell) if cell.isdecimal() else cell for cell in line.split(",")])
    book.save("routes.xlsx")
    assert read_solution("routes.xlsx", instance) == PLAN


@pytest.mark.parametrize("plan", ["plan.xlsx", "plan.csv", "plan.json"])
def test_a_late_order_and_a_cancelled_one_leave_the_rest_in_order(mend, plan):
    Path("stops.csv").write_text(
        STOPS.replace("05,-10,0,2", "06,19,1,4").replace("03,0,10,2\n", "")
    )
    record, said = mend(plan, "--keep", "order")
    routes = [[stop for stop in route if stop != "06"] for route in record["route_ids"]]
    assert sorted(routes) == [["02"], ["04", "01"]]
    assert record["changes"]["cancelled"] == ["05", "03"]
    assert [change["id"] for change in record["changes"]["added"]] == ["06"]
    assert record["changes"]["moved"] == []
    assert "taken out: '05', '03'" in said and "Added: stop '06'" in said
    assert record["route_names"] == [2, 3] and "Warning" not in said


def test_a_vehicle_that_is_gone_frees_only_its_own_stops(mend):
    Path("fleet.csv").write_text(FLEET.replace("bike,1,2,\n", ""))
    record, said = mend("plan.xlsx", "--keep", "vehicles")
    assert sorted(sorted({*route} - {"05"}) for route in record["route_ids"]) == [
        ["01", "04"],
        ["02", "03"],
    ]
    assert [(each["id"], each["from"]) for each in record["changes"]["moved"]] == [("05", 1)]
    assert "among the vehicles, and taken out: 'bike'" in said


def test_without_keep_the_plan_is_improved_and_the_moves_are_named(mend):
    record, said = mend("plan.csv", "--report", "plan.html")
    assert "Moved to another vehicle" in Path("plan.html").read_text(encoding="utf-8")
    assert record["cost"] < 100 and record["changes"]["moved"]
    assert "Moved to another vehicle" in said


def test_too_much_work_is_refused_or_left_by_priority(routelens):
    Path("stops.csv").write_text(
        "id,x,y,demand,priority\ndepot,0,0\na,1,0,4,1\nb,2,0,2\nc,3,0,2\nd,1,1,9\n"
    )
    problem = ["stops.csv", "--capacity", 4, "--vehicles", 1, "--max-iterations", 300, "--json"]
    refused = routelens("solve", *problem)
    assert refused.status == 2 and "--allow-unserved" in refused.err
    run = routelens("solve", *problem, "--allow-unserved")
    record = json.loads(run.out)
    assert (run.status, record["route_ids"]) == (0, [["a"]])
    assert record["unserved_reasons"] == ["no room", "no room", "too heavy"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--keep", "order"], "add --initial"),
        (["--initial", "other.csv"], "the plan of another problem"),
        (["--output", "fleet.csv"], "would overwrite an input"),
    ],
)
def test_what_cannot_be_meant_is_refused(routelens, options, message):
    Path("other.csv").write_text("route,id\n1,x\n")
    run = routelens("solve", *PROBLEM, *options)
    assert run.status == 2 and message in run.err


def test_the_vehicles_of_a_closed_depot_are_lost(routelens):
    Path("two.csv").write_text(STOPS + "depot 2,0,25,\n")
    options = ["--capacity", 4, "--max-iterations", 200]
    assert routelens("solve", "two.csv", *options, "--output", "two.json").status == 0
    run = routelens("solve", "stops.csv", *options, "--initial", "two.json", "--json")
    assert json.loads(run.out)["changes"]["lost_vehicles"] == ["vehicle at depot 2"]


def test_an_edited_start_and_a_forgotten_fleet_are_warned_of(routelens):
    Path("two.csv").write_text(STOPS + "depot 2,0,25,\n")
    Path("edit.csv").write_text("route,id,vehicle,route_from\n4,01,vehicle at depot,depot 2\n")
    run = routelens("check", "two.csv", "edit.csv", "--capacity", 4)
    assert "route 4 begins with depot 'depot 2'" in run.err
    assert "no fleet is given" in routelens("check", "stops.csv", "plan.csv", "--capacity", 6).err


def test_a_stop_that_stands_twice_renumbers_nothing(mend):
    Path("edit.csv").write_text("route,id,vehicle\n1,01,van\n1,02,van\n2,01,van\n2,03,van\n")
    record, said = mend("edit.csv", "--keep", "order")
    assert "kept only in the first place: stop '01'" in said
    assert record["route_names"][:2] == [1, 2]


def test_check_points_to_allow_unserved(routelens):
    Path("edit.csv").write_text("route,id,vehicle\n1,01,van\n")
    assert "--allow-unserved" in routelens("check", *PROBLEM, "edit.csv").err


def test_a_hold_that_cannot_be_met_is_named(routelens):
    Path("fleet.csv").write_text("name,count,capacity\nbike,9,2\nvan,2,2\n")
    options = ["--initial", "plan.csv", "--keep", "vehicles", "--max-iterations", 100]
    run = routelens("solve", *PROBLEM, *options)
    assert run.status == 1
    assert "--keep vehicles may be the cause" in run.err


def test_geojson_is_refused_as_a_plan(routelens):
    Path("map.geojson").write_text('{"type": "FeatureCollection", "features": []}')
    assert "GeoJSON is for maps" in routelens("check", *PROBLEM, "map.geojson").err


def test_both_ends_of_an_unserved_request_say_why(routelens):
    Path("pair.csv").write_text("id,x,y,demand,deliver to\ndepot,0,0,,\np,1,1,9,q\nq,2,2,,\n")
    run = routelens("solve", "pair.csv", "--capacity", 4, "--allow-unserved", "--max-iterations", 9)
    assert "q (too heavy: it goes with p)" in run.out


def test_the_home_of_a_vehicle_that_is_gone_is_no_cancelled_stop(mend):
    fleet = "id,driver,capacity,start x,start y\nV1,Anna,10,5,5\n"
    Path("fleet.csv").write_text(fleet + "V2,Ben,10,-5,-5\n")
    instance = read_instance("stops.csv", fleet="fleet.csv")
    write_solution("plan.xlsx", Solution([[1, 2], [3, 4, 5]], [0, 1]), instance=instance)
    Path("fleet.csv").write_text(fleet)
    record, _ = mend("plan.xlsx")
    assert (record["changes"]["cancelled"], record["changes"]["lost_vehicles"]) == ([], ["V2"])
    assert (record["route_vehicles"], record["route_drivers"]) == (["V1"], ["Anna"])
