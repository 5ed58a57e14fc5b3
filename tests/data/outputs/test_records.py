import csv
import io
import json

import pytest
from views import AWKWARD_IDS, OPERATORS, solved, timed_triangle, triangle, without_coordinates

from routelens.data import Instance
from routelens.data.outputs.geojson import cut_at_antimeridian, feature_collection
from routelens.data.outputs.records import solution_record, to_json
from routelens.data.outputs.stop_table import csv_bytes


def rows_of(view):
    return list(csv.DictReader(io.StringIO(csv_bytes(view).decode("utf-8-sig"), newline="")))


def test_the_csv_follows_each_route_with_load_and_distance_so_far():
    assert csv_bytes(solved(triangle())).decode().splitlines() == [
        "route,position,id,x,y,demand,load,distance,route_distance",
        "1,1,1,3,0,2,2,3,12",
        "1,2,2,3,4,3,5,7,12",
        "2,1,3,0,-5,4,4,5,10",
    ]


def test_the_csv_gives_clock_times_and_the_wait_for_a_window():
    times = [(row["arrival"], row["start"]) for row in rows_of(solved(timed_triangle()))]
    assert times == [("08:03", "09:00"), ("09:14", "09:14"), ("08:05", "08:05")]


def test_the_csv_lists_the_unserved_last_and_needs_no_coordinates():
    last = rows_of(solved(without_coordinates(), [[3], [1]]))[-1]
    assert (last["id"], last["route"]) == ("2", "")
    assert "x" not in last


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=SUM(A1)", "'=SUM(A1)"),
        ("+1+1", "'+1+1"),
        ("-1+1", "'-1+1"),
        ("@home", "'@home"),
        ("-7", "-7"),
        ('Café "Süd", 2', 'Café "Süd", 2'),
    ],
)
def test_ids_stay_text_in_a_spreadsheet(name, cell):
    assert rows_of(solved(triangle(ids=("depot", name, "b", "c"))))[0]["id"] == cell


def test_the_json_holds_ids_times_bounds_and_operators():
    named = solution_record(solved(triangle(ids=AWKWARD_IDS), [[2, 1]]))
    assert named["route_ids"] == [[AWKWARD_IDS[2], AWKWARD_IDS[1]]]
    assert named["unserved_ids"] == [AWKWARD_IDS[3]]

    timed = solution_record(solved(timed_triangle(), operators=OPERATORS, lower_bounds={"LB1": 9}))
    assert timed["arrivals"] == [[483, 554], [485]]
    assert timed["lower_bounds"] == {"LB1": 9}
    assert timed["operators"][0]["successes"] == 30


def test_json_has_null_for_what_is_not_a_number():
    assert json.loads(to_json({"a": [float("nan")], "b": float("inf")})) == {"a": [None], "b": None}


@pytest.mark.parametrize(("metric", "depot"), [("great-circle", [4.3, 50.3]), ("geo", [4.5, 50.5])])
def test_geojson_has_closed_routes_in_degrees_with_longitude_first(metric, depot):
    places = [(50.3, 4.3), (50.4, 4.1), (50.1, 4.2)]
    instance = Instance.from_coordinates(places, [0, 1, 1], 2, metric=metric)
    line, *points = feature_collection(solved(instance, [[2, 1]]))["features"]
    path = line["geometry"]["coordinates"]
    assert path[0] == path[-1] == pytest.approx(depot, abs=1e-4)
    assert [point["geometry"]["coordinates"] for point in points] == path[:-1]
    assert [point["properties"]["id"] for point in points] == ["depot", "2", "1"]


def test_a_route_across_the_antimeridian_is_cut_there():
    places = [(-16, 179), (-18, -179), (-20, -177)]
    instance = Instance.from_coordinates(places, [0, 1, 1], 2, metric="great-circle")
    assert feature_collection(solved(instance, [[1, 2]]))["features"][0]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[179, -16], [180, -17]],
            [[-180, -17], [-179, -18], [-177, -20], [-180, -17]],
            [[180, -17], [179, -16]],
        ],
    }


@pytest.mark.parametrize(
    ("longitudes", "parts"),
    [
        ([179, -180, 179], [[179, 180, 179]]),
        ([180, -179, 180], [[-180, -179, -180]]),
        ([180, -180], [[180, 180]]),
        ([179, 180, -179], [[179, 180], [-180, -179]]),
        ([-80, 80], [[-80, 80]]),
    ],
)
def test_a_stop_on_the_antimeridian_takes_the_side_of_its_legs(longitudes, parts):
    cut = cut_at_antimeridian([[longitude, 0] for longitude in longitudes])
    assert [[longitude for longitude, _ in part] for part in cut] == parts
