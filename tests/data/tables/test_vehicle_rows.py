"""Exports of a fleet: a row for each vehicle, with its driver, home, break and speed."""

from dataclasses import replace

import openpyxl
import pandas as pd
import pytest
from tables import asked, noting, read_noting, table

from routelens.data import Break, InputError, Instance, VehicleType
from routelens.data.model.declarations import Unit
from routelens.data.model.fleet import LIMITS
from routelens.solver import solve

STOPS = "id,x,y,demand\ndepot,0,0,\na,0,10,6\nb,10,0,6\nc,-10,0,6\n"
TIMED = table("window", "06:00-20:00", "", "")


def fleet_of(folder, fleet, stops=STOPS, **options):
    return read_noting(folder, stops, None, fleet=fleet, **options)[0].fleet


@pytest.mark.parametrize(
    "heading",
    [
        "truck_id",
        "VehicleNo",
        "Unit #",
        "Licence plate",
        "Reg. No",
        "VIN",
        "Driver",
        "courier_name",
    ],
)
def test_a_row_that_identifies_a_vehicle_is_one_vehicle(tmp_path, heading):
    fleet = fleet_of(tmp_path, f"type,{heading},capacity\nvan,R7,10\nvan,R9,10\n")
    assert [(vehicle.name, vehicle.count) for vehicle in fleet] == [("R7", 1), ("R9", 1)]


def test_a_named_van_drives_one_route(tmp_path):
    fleet = "plate,capacity,eur_per_km\nP1,6,1\nP2,6,2\nP3,6,4\n"
    instance, _ = read_noting(tmp_path, STOPS, None, fleet=fleet)
    assert solve(instance, max_iterations=50).cost == pytest.approx(20 * (1 + 2 + 4))


@pytest.mark.parametrize(
    ("fleet", "rows", "expected"),
    [
        ("vehicle_type_id,capacity\n1,10\n2,12", None, [("1", None), ("2", None)]),
        ("truck,No. of trucks,capacity\nbig,2,12", None, [("big", 2)]),
        ("id,count,capacity\nA,4,10", None, [("A", 4)]),
        ("id,capacity\nA,10", "types", [("A", None)]),
        ("type,capacity\nvan,10\nvan,10", "vehicles", [("van 1", 1), ("van 2", 1)]),
        ("id,available,capacity\nA,yes,20\nB,no,20", None, [("A", 1), ("B", 0)]),
    ],
)
def test_the_count_or_the_user_decides(tmp_path, fleet, rows, expected):
    assert [(v.name, v.count) for v in fleet_of(tmp_path, fleet, fleet_rows=rows)] == expected


@pytest.mark.parametrize(
    ("fleet", "answers"),
    [
        ("type,capacity\nvan,10\nvan,10", "--fleet-rows vehicles"),
        ("type,Qty,capacity\nvan,3,10", "--column fleet.count=Qty"),
        ("vehicle_number,capacity\n25,10", "--column fleet.count=vehicle_number"),
        (
            "id,capacity,State\nA,20,ready\nB,20,in repair",
            "--column 'fleet.skip (in repair)=State'",
        ),
    ],
)
def test_what_is_unsure_about_the_number_of_vehicles_is_asked(tmp_path, fleet, answers):
    assert asked(tmp_path, STOPS, None, fleet=fleet)[1] == answers


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("FixedCostGBP,diesel_cost_per_km", "30,2", {"fixed_cost": 30, "distance_cost": 2}),
        ("Daily rate (€),€/km", "30,2", {"fixed_cost": 30, "distance_cost": 2}),
        ("fuel cost per km,toll cost per km", "2,0.5", {"distance_cost": 2.5}),
        ("driver_wage_per_hour", "21", {"time_cost": 21}),
        ("Max hrs/day,max_drops_per_route", "8,20", {"max_shift": 480, "max_stops": 20}),
        ("shift_start_time,shift_end_time", "07:00,15:00", {"earliest": 420, "latest": 900}),
        ("Shift", "07:00-15:00", {"earliest": 420, "latest": 900}),
        ("driver,speed factor", "Ann,80%", {"driver": "Ann", "speed_factor": 0.8}),
        ("avg_speed_kmh", "15", {"speed_factor": 0.5}),
        ("break", "0:45", {"breaks": [Break(45)]}),
        ("break,break window", "30,11:00-13:00", {"breaks": [Break(30, [(660, 780)])]}),
        ("Lunch (h),lunch_from,lunch_to", "1,11:00,13:00", {"breaks": [Break(60, [(660, 780)])]}),
        ("break,break start,break end", "30,11:00,13:00", {"breaks": [Break(30, [(660, 750)])]}),
        ("lunch", "12:00-12:30", {"breaks": [Break(30, [(720, 720)])]}),
    ],
)
def test_headings_are_read_by_their_words(tmp_path, headings, cells, expected):
    text = f"name,count,capacity,{headings}\nvan,2,10,{cells}\n"
    plain = VehicleType("van", count=2, capacity=10, start=0)
    assert fleet_of(tmp_path, text, TIMED, speed="30km/h") == (replace(plain, **expected),)


@pytest.mark.parametrize("limit", LIMITS.values(), ids=LIMITS)
def test_every_limit_of_the_model_has_a_column_with_units(tmp_path, limit):
    unit, expected = {
        Unit.DURATION: (" (h)", 4200),
        Unit.DISTANCE: (" (mi)", 70 * 1.609344),
        Unit.COUNT: ("", 70),
    }[limit.unit]
    [vehicle] = fleet_of(tmp_path, f"capacity,{limit.role}{unit}\n10,70\n", TIMED, speed=30)
    assert getattr(vehicle, limit.name) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("break window", "11:00-13:00", "says when a break starts, but not how long"),
        ("break,break window", ",11:00-13:00\nbike,9,5,", "line 2: the break has a window, but no"),
        ("break", "yes", "a break needs its length"),
        ("speed factor", "0", "line 2: .* speed factor"),
        ("fixed_cost_eur,cost_per_km_usd", "1,1", "different money"),
        ("cost per km,fuel cost per km", "2,1", "both give the distance cost"),
        ("overtime cost per hour", "30", "is not supported"),
        ("max distance (nm)", "30", "is in 'nm', which cannot be converted"),
        ("start x,start y", "1,2", "these places have x and y, but the stops have latitude"),
    ],
)
def test_a_fault_is_blamed_on_the_vehicles(tmp_path, headings, cells, message):
    with pytest.raises(InputError, match=rf"^[^:]*fleet\.csv: .*{message}"):
        fleet_of(tmp_path, f"name,capacity,{headings}\nvan,10,{cells}\n", TIMED, speed=30)


@pytest.mark.parametrize(
    "fleet",
    [
        "id,capacity,Home X,Home Y,end_x,end_y\nA,20,1,2,,\nB,20,5,5,1,2\n",
        'id,capacity,start,end\nA,20,"1,2",\nB,20,"5,5","1,2"\n',
    ],
)
def test_vehicles_start_and_end_at_coordinates(tmp_path, fleet):
    instance, warnings = read_noting(tmp_path, STOPS.replace("depot,0,0,\n", ""), None, fleet=fleet)
    assert (instance.ids, warnings) == (("A start", "a", "b", "c", "B start"), "")
    assert instance.coordinates[[0, 4]].tolist() == [[1, 2], [5, 5]]
    assert [(vehicle.start, vehicle.end) for vehicle in instance.fleet] == [(0, None), (4, 0)]


def test_a_vehicle_from_home_fetches_the_orders_that_name_a_depot(tmp_path):
    fleet = "id,capacity,home x,home y\nA,20,1,2\n"
    _, warnings = read_noting(tmp_path, STOPS, None, fleet=fleet)
    assert "leave with their goods on board" in warnings
    stops = "id,x,y,demand,from depot\ndepot,0,0,,\na,0,10,6,depot\n"
    instance, warnings = read_noting(tmp_path, stops, None, fleet=fleet)
    assert (instance.fleet[0].reload, instance.loading_depots[1]) == ((0,), (0,))
    assert "load at 'depot'" in warnings


@pytest.mark.parametrize(
    ("heading", "cells", "allowed"),
    [
        ("vehicle", ("A", "b; C"), [{"A"}, {"B", "C"}]),
        ("Goes on", ("reefer", "any"), [{"C"}, set()]),
        ("Required truck type", ("box", "reefer/box"), [{"A", "B"}, {"A", "B", "C"}]),
        ("assigned_to", ("Ann", ""), [{"A"}, set()]),
        ("banned_vehicles", ("box", ""), [{"C"}, set()]),
    ],
)
def test_a_column_that_names_vehicles_types_or_drivers_binds_its_stops(
    tmp_path, heading, cells, allowed
):
    fleet = "id,type,driver,capacity\nA,box,Ann,9\nB,box,Bo,9\nC,reefer,Cy,9\n"
    instance, warnings = read_noting(tmp_path, table(heading, "", *cells), None, fleet=fleet)
    assert (list(instance.allowed_vehicles[1:]), warnings) == (allowed, "")


def test_vehicles_with_numbers_need_a_heading_that_speaks_of_them(tmp_path):
    text, fleet = table("vehicles,floor", ",", "1;2,2", "2,1"), "id,capacity\n1,9\n2,9\n"
    instance, _ = read_noting(tmp_path, text, None, fleet=fleet)
    assert instance.allowed_vehicles[1:] == ({"1", "2"}, {"2"})


def test_types_of_stops_that_are_those_of_vehicles_are_warned_of(tmp_path):
    text, fleet = table("type", "depot", "cold", "dry"), "name,count,capacity\ncold,1,9\ndry,1,9\n"
    assert "--column 'allowed vehicles=type'" in read_noting(tmp_path, text, None, fleet=fleet)[1]
    instance, _ = read_noting(
        tmp_path, text, None, fleet=fleet, columns={"allowed vehicles": "type"}
    )
    assert instance.allowed_vehicles[1:] == ({"cold"}, {"dry"})


def test_the_option_counts_the_vehicles_of_a_single_row(tmp_path):
    assert fleet_of(tmp_path, "id,capacity\nvan,10\n", vehicles=3)[0].count == 3


def test_vehicles_in_python_can_be_chosen_too():
    stops = pd.DataFrame({"x": [0, 1], "y": 0, "demand": [0, 2], "truck": ["", "big"]})
    fleet = [VehicleType("big", capacity=9), VehicleType("small", capacity=5)]
    assert Instance.from_dataframe(stops, fleet=fleet).allowed_vehicles[1] == {"big"}


def test_a_wish_or_a_typo_does_not_pass_for_a_choice_of_vehicles(tmp_path):
    fleet = "id,capacity\nK1,9\nK2,9\n"
    _, answers = asked(tmp_path, table("preferred van", "", "K1", "K2"), None, fleet=fleet)
    assert answers == "--column 'allowed vehicles=preferred van'"
    with pytest.raises(InputError, match="line 4: 'K3' in the column 'van' is not a vehicle"):
        read_noting(tmp_path, table("van", "", "K1", "K3"), None, fleet=fleet)


@pytest.mark.parametrize(
    ("vehicles", "message"),
    [
        ([[f"V{number}", None, 9] for number in range(1001)], "1,001 vehicle types exceed"),
        ([[f"V{number}", "unlimited", 9] for number in range(501)], "1,002 vehicle types, with"),
        ([["van", 2, 9]], "row 2: there are several depots"),
    ],
)
def test_a_fault_of_the_whole_fleet_is_blamed_on_its_sheet(tmp_path, vehicles, message):
    book = openpyxl.Workbook()
    stops = [["id", "x", "y", "demand"], ["Depot 1", 0, 0], ["Depot 2", 5, 5], ["a", 1, 1, 2]]
    for name, rows in {
        "Stops": stops,
        "Vehicles": [["name", "count", "capacity"], *vehicles],
    }.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "day.xlsx")
    with pytest.raises(InputError, match=rf"^[^:]*day\.xlsx, sheet 'Vehicles': {message}"):
        noting(tmp_path / "day.xlsx")
