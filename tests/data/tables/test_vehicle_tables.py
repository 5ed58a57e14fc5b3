"""Tables of vehicles, and the options that stand in for one."""

import io
import math

import pandas as pd
import pytest
from tables import read_noting, table

from routelens.data import InputError, Instance, VehicleType, read_instance

STOPS = """id,type,lat,lon,weight (kg),volume (l),skills,earliest,latest
North,depot,52.2,5.0,,,,06:00,20:00
a,shop,52.1,5.1,200,500,COLD,08:00,12:00
South,depot,51.9,5.0,,,,06:00,
b,shop,52.05,4.9,300,,,,
"""
FLEET = """Our vehicles
Vehicle,Driver,Count,Capacity (t),Max volume (m3),Start,End,Fixed cost,Cost per mile,Time cost,\
Earliest,Latest,Max shift,Max distance,Max stops,Skills,Reload
,,-,-,-,,,€,€,€
Van,Kim,2,1.2,8,north,south,€45,1.609344,30,07:00,16:30,8h,150 km,20,"Cold, lift",yes
Bike,,unlimited,0.08,0,South,none,,,,,,,,,,"North; South"
Total,,2,,,,,,,,,,,,,,
"""
VAN = VehicleType(
    "Van",
    **{"count": 2, "capacity": 1200, "extra_capacities": {"volume": 8000}, "start": 0, "end": 3},
    **{"fixed_cost": 45, "time_cost": 30, "earliest": 420, "latest": 990, "max_shift": 480},
    **{"max_distance": 150, "max_stops": 20, "skills": ["Cold", "lift"], "reload": [0]},
    driver="Kim",
)
BIKE = VehicleType(
    "Bike", capacity=80, extra_capacities={"volume": 0}, start=3, open=True, reload=[0, 3]
)
PLAIN = table("", "", "", "")


def test_every_column_from_a_file_and_from_a_dataframe(tmp_path):
    from_file, warnings = read_noting(tmp_path, STOPS, None, fleet=FLEET, speed=40)
    stops, fleet = pd.read_csv(io.StringIO(STOPS)), pd.read_csv(io.StringIO(FLEET), skiprows=[0, 2])
    for instance in from_file, Instance.from_dataframe(stops, fleet=fleet, speed=40):
        assert instance.fleet == (VAN, BIKE)
        assert instance.ids == ("North", "a", "b", "South")
        assert instance.extra_demands["volume"].tolist() == [0, 500, 0, 0]
        assert instance.skills[1] == {"Cold"}
        assert (instance.load_unit, instance.distance_unit) == ("kg", "km")
    summary = "\n".join(from_file.how_read)
    assert warnings == "the vehicle in line 5 has no distance cost, so it is 1; write 0 for none"
    assert "volume = 'volume (l)'" in summary and "time cost (per hour)" in summary
    assert ", driver" in summary
    assert "Depots: 'North' in line 2, 'South' in line 4." in summary


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("north,south", "east,south", "line 4: its start 'east' is not a depot; .* 'North'"),
        ("north,south", "north,a", "line 4: its end 'a' is not a depot"),
        ("Driver", "Overtime", "the column 'Overtime' is not supported; .* --ignore Overtime"),
        ("Max stops", "Axles", "the column 'Axles' may be a limit or a cost"),
        ("Van,Kim,2,", "Van,Kim,,", "line 4: the count is empty"),
        ("Van,Kim,2,", "Van,Kim,1.5,", "line 4: .* whole number"),
        ("1.2,8,", ",8,", "line 4: the capacity is empty"),
        ("1.2,8,", "1.2,,", "line 4: the volume is empty"),
        (
            "Bike,,unlimited,0.08,0,South",
            "Van,,unlimited,0.08,0,north",
            "line 5: a second row is called 'Van'",
        ),
        ("8h", "8", "a longest shift of 8 has no unit"),
        ("07:00", "7", "line 4: '7' in the column 'Earliest' is not a clock time"),
        ("(t)", "(pallets)", "the column .* is in pallets, but the stops' load is in kg"),
        ("per mile", "per km (per 100)", "the column .* must be a cost per single unit"),
    ],
)
def test_a_fault_is_named_with_the_file_of_the_vehicles(tmp_path, old, new, message):
    with pytest.raises(InputError, match=rf"^[^:]*fleet\.csv: {message}"):
        read_noting(tmp_path, STOPS, None, fleet=FLEET.replace(old, new), speed=40)


def test_a_skill_that_no_vehicle_has_is_refused_unless_stops_may_be_left(tmp_path):
    stops = STOPS.replace("COLD", "crane")
    with pytest.raises(InputError, match=r"stops\.csv: line 3: .*'crane'.*--allow-unserved"):
        read_noting(tmp_path, stops, None, fleet=FLEET, speed=40)
    assert read_noting(tmp_path, stops, None, fleet=FLEET, speed=40, allow_unserved=True)


def test_columns_of_vehicles_can_be_named_and_ignored(tmp_path):
    fleet = "Wagen;Anzahl;Nutzlast;Pause\nLKW;3;7,5;30\n"
    columns = {"fleet.name": "Wagen", "fleet.count": "Anzahl", "fleet.capacity": "Nutzlast"}
    instance, _ = read_noting(tmp_path, PLAIN, None, fleet=fleet, columns=columns, ignore="Pause")
    assert instance.fleet == (VehicleType("LKW", count=3, capacity=7.5, start=0),)


def test_rows_without_a_count_are_warned_of(tmp_path):
    _, warnings = read_noting(tmp_path, PLAIN, None, fleet="name,capacity\nVan 1,5\nVan 2,5\n")
    assert "any number of them" in warnings


def test_the_fleet_may_say_which_rows_are_depots(tmp_path):
    stops = "id,x,y,demand\na,1,1,2\nwest,0,0,\neast,5,0,0\n"
    fleet = "name,count,capacity,start\nv,1,5,east\nw,1,5,west\n"
    instance, _ = read_noting(tmp_path, stops, None, fleet=fleet)
    assert [instance.ids[vehicle.start] for vehicle in instance.fleet] == ["east", "west"]


@pytest.mark.parametrize(
    ("stops", "hours", "expected"),
    [
        (table("window", "22:00-08:00", "01:00-03:00", ""), "00:30,06:00", (1470, 1800)),
        (table("window", "", "01:00-03:00", ""), "22:00,06:00", (1320, 1800)),
        (table("latest", "", "2026-03-10 03:00", ""), "2026-03-09 22:00,", (1320, None)),
    ],
)
def test_vehicles_and_stops_share_one_clock_past_midnight(tmp_path, stops, hours, expected):
    instance, _ = read_noting(tmp_path, stops, fleet=f"earliest,latest\n{hours}\n", speed=40)
    assert (instance.fleet[0].earliest, instance.fleet[0].latest) == expected
    assert instance.time_windows[1, 1] == 27 * 60


def test_a_cost_per_hour_needs_no_other_times(tmp_path):
    instance, _ = read_noting(tmp_path, PLAIN, fleet="name,cost per hour\nv,30\n", speed="40km/h")
    assert instance.arrays.time_costs[0] / instance.speed == pytest.approx(30 / 40)


@pytest.mark.parametrize(
    ("spaced", "joined"),
    [
        ("max miles", "MAXMILES"),
        ("max hours", "maxhours"),
        ("cost per mile", "costpermile"),
        ("km cost", "km_cost"),
        ("hourly rate", "hourlyrate"),
    ],
)
def test_a_heading_keeps_its_unit_without_spaces(tmp_path, spaced, joined):
    stops = "id,x (m),y (m),demand,service (min)\ndepot,0,0,,\na,500,0,1,5\n"
    first, second = (
        read_noting(tmp_path, stops, fleet=f"name,{heading}\nv,30\n", speed="30km/h")[0].fleet
        for heading in (spaced, joined)
    )
    assert first == second


def test_the_vehicles_alone_may_have_clock_times(tmp_path):
    stops = table("service (s)", 0, 600, 300)
    fleet = "start,end,time cost (per min)\n08:00,12:00,0.5\n"
    instance, warnings = read_noting(tmp_path, stops, fleet=fleet, speed=30)
    assert (instance.service_times.tolist(), instance.speed, warnings) == ([0, 10, 5], 0.5, "")
    assert (instance.fleet[0].latest, instance.fleet[0].time_cost) == (720, 30)


@pytest.mark.parametrize(
    ("stops", "shift", "longest", "speed"),
    [
        (PLAIN, "2h", 120, 0.5),
        (table("service (s)", 0, 600, 300), "1:30", 5400, 30 / 3600),
        (table("window", "7:00-19:00", "", ""), 450, 450, 0.5),
    ],
)
def test_open_routes_and_a_longest_shift_without_a_table(tmp_path, stops, shift, longest, speed):
    instance, _ = read_noting(tmp_path, stops, open=True, max_shift=shift, speed=30, vehicles=2)
    [vehicle] = instance.fleet
    assert (vehicle.open, vehicle.count, vehicle.capacity) == (True, 2, 10)
    assert (vehicle.max_shift, instance.speed) == pytest.approx((longest, speed))


@pytest.mark.parametrize(
    ("stops", "options", "message"),
    [
        (table("latest", "", 600, 700), {"max_shift": "8h"}, "the windows have none"),
        (PLAIN, {"max_shift": "long"}, "--max-shift takes a time"),
        (PLAIN, {"max_shift": "8h"}, "needs a --speed"),
        (PLAIN, {"max_shift": 90, "fleet": "name,max shift\nv,100\n"}, "leave out --max-shift"),
        (PLAIN, {"open": True, "fleet": "name,end\nv,depot\n"}, "leave out --open"),
        (PLAIN, {"fleet": "name,capacity\nv,5\n"}, "capacity is 10, but the fleet says"),
        (PLAIN, {"fleet": "name,capacity\n"}, "no vehicles below"),
    ],
)
def test_options_that_do_not_fit_are_refused(tmp_path, stops, options, message):
    with pytest.raises(InputError, match=message):
        read_noting(tmp_path, stops, **options)


def test_vehicle_types_name_the_further_loads_of_a_dataframe():
    stops = pd.DataFrame({"x": [0, 1], "y": 0, "Volume": [0, 2], "weight": [0, 7]})
    fleet = [VehicleType("van", capacity=9, extra_capacities={"Volume": math.inf})]
    instance = Instance.from_dataframe(stops, fleet=fleet)
    assert (instance.demands[1], instance.extra_demands["Volume"][1]) == (7, 2)


def test_a_vrplib_file_takes_a_fleet_and_open_routes(tmp_path):
    path, fleet = tmp_path / "small.vrp", tmp_path / "fleet.csv"
    path.write_text(
        "DIMENSION: 2\nCAPACITY: 5\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n"
        "DEMAND_SECTION\n1 0\n2 4\n"
    )
    fleet.write_text("name,count,capacity,latest\nlorry,1,9,50\n")
    assert read_instance(path, open=True, max_shift=6).fleet == (
        VehicleType("vehicle", capacity=5, start=0, open=True, max_shift=6),
    )
    assert read_instance(path, fleet=fleet).fleet == (
        VehicleType("lorry", count=1, capacity=9, start=0, latest=50),
    )
