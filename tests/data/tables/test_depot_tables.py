"""Depots in a table of their own, and the depot from which each order leaves."""

import io

import openpyxl
import pandas as pd
import pytest
from tables import asked, noting, read_noting

from routelens.data import InputError, Instance

ORDERS = "ref,x,y,qty,due\na,1,1,4,12:00\nb,8,1,5,\n"
DEPOTS = """DC code;DC name;x;y;opens;closes;loading time (h)
W;West;0;0,5;06:00;18:00;0,25
E;East;9;0;07:00;;
"""
ROWS = """id,type,x,y,demand,{}
north,depot,0,9,,
south,depot,0,0,,
a,shop,1,1,4,{}
b,shop,1,8,5,{}
"""


def test_depots_from_a_file_a_dataframe_and_a_sheet(tmp_path):
    frames = (
        pd.read_csv(io.StringIO(ORDERS)),
        pd.read_csv(io.StringIO(DEPOTS), sep=";", decimal=","),
    )
    book = openpyxl.Workbook()
    for name, frame in zip(("Stops", "Depots"), frames, strict=True):
        sheet = book.create_sheet(name)
        for row in [
            list(frame),
            *frame.astype(object).where(frame.notna(), None).to_numpy().tolist(),
        ]:
            sheet.append(row)
    book.save(tmp_path / "day.xlsx")
    for instance in (
        read_noting(tmp_path, ORDERS, depots=DEPOTS, speed=30)[0],
        Instance.from_dataframe(frames[0], 10, depots=frames[1], speed=30),
        noting(tmp_path / "day.xlsx", capacity=10, speed=30)[0],
    ):
        assert (instance.ids, instance.depots) == (("W", "a", "b", "E"), (0, 3))
        assert instance.coordinates[[0, 3]].tolist() == [[0, 0.5], [9, 0]]
        assert instance.time_windows[[0, 1]].tolist() == [[360, 1080], [0, 720]]
        assert instance.service_times.tolist() == [15, 0, 0, 0]


def test_vehicles_name_their_depot_under_any_heading(tmp_path):
    fleet = "type,stationed at,count,capacity\nvan,East,2,9\nvan,W,1,9\n"
    instance, _ = read_noting(tmp_path, ORDERS, None, depots=DEPOTS, fleet=fleet, speed=30)
    assert [(v.name, v.start) for v in instance.fleet] == [("van at East", 3), ("van at W", 0)]


@pytest.mark.parametrize(
    ("depots", "message"),
    [
        ("id,x,y\nW,0,0\nW,1,1\n", "line 3: the depot 'W' is given twice"),
        ("id,x,y\nW,0,\nE,1,1\n", "line 2: the column 'y' is empty"),
        ("id,lat,lon\nW,50,5\n", "these places have latitude and longitude, but the stops"),
        ("id,x,y,opens,closes\nW,0,0,06:00,noon\n", "line 2: 'noon' .* is not a clock time"),
        ("id,x,y,loading time\nW,0,0,-5\n", "line 2: .* service time of -5"),
        ("id,x,y,capacity\nW,0,0,8\n", "the column 'capacity' limits what leaves a depot"),
        ("id,x,y,max trucks\nW,0,0,8\n", "the column 'max trucks' looks like a constraint"),
    ],
)
def test_a_fault_is_blamed_on_the_depots(tmp_path, depots, message):
    with pytest.raises(InputError, match=rf"^[^:]*depots\.csv: {message}"):
        read_noting(tmp_path, ORDERS, depots=depots, speed=30)


def test_a_depot_that_could_hold_every_order_may_have_a_capacity(tmp_path):
    assert read_noting(tmp_path, ORDERS, depots="id,x,y,capacity\nW,0,0,9\n", speed=30)


@pytest.mark.parametrize(
    "heading", ["depot", "Fulfilment centre", "ships_from", "site", "Standort"]
)
def test_a_column_of_depots_binds_each_order_to_its_own(tmp_path, heading):
    instance, warnings = read_noting(tmp_path, ROWS.format(heading, "South", "north"))
    assert (instance.loading_depots, warnings) == (((), (3,), (0,), ()), "")


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y,demand,supplied by\nLeeds,0,9,0,\nYork,0,0,0,\na,1,1,4,York\nb,1,8,5,Leeds\n",
        "no,type,x,y,demand,served by\n1,depot,0,9,,\n2,depot,0,0,,\n3,c,1,1,4,2\n4,c,1,8,5,1\n",
        "id,type,x,y,qty,hub\np,depot,0,9,,H1\nq,depot,0,0,,H2\na,c,1,1,4,H2\nb,c,1,8,5,H1\n",
        "id,x,y,qty,depot_x,depot_y\nb,1,8,5,0,9\na,1,1,4,0,0\n",
        "id,from_x,from_y,to_x,to_y,qty\nDepot N,,,0,9,\nDepot "
        "S,,,0,0,\na,0,0,1,1,4\nb,0,9,1,8,5\n",
    ],
)
def test_other_ways_to_give_each_order_its_depot(tmp_path, text):
    instance, warnings = read_noting(tmp_path, text)
    points = instance.coordinates.tolist()
    depot_of = {points[stop][1]: points[instance.loading_depots[stop][0]] for stop in (1, 2)}
    assert (depot_of, instance.num_depots, warnings) == ({1: [0, 0], 8: [0, 9]}, 2, "")


def test_an_order_may_have_several_depots_or_any(tmp_path):
    instance, _ = read_noting(tmp_path, ROWS.format("warehouse", "north; south", ""))
    assert instance.loading_depots == ((), (0, 3), (), ())


def test_names_of_depots_that_may_mean_something_else(tmp_path):
    _, answers = asked(tmp_path, ROWS.format("nearest hub", "south", "north"))
    assert answers == "--column 'from depot=nearest hub'"
    assert "that no table gives" in asked(tmp_path, ROWS.format("plant", "P1", "P2"))[0]
    instance, warnings = read_noting(tmp_path, ROWS.format("county", "south", "north"))
    assert instance.loading_depots is None and "any depot may serve any stop" in warnings
    with pytest.raises(InputError, match="line 5: 'nroth' in the column 'hub' is not a depot"):
        read_noting(tmp_path, ROWS.format("hub", "south", "nroth"))
