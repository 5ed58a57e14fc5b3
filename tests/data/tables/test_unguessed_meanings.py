"""Columns and cells whose plain reading would give a wrong plan."""

import numpy as np
import pandas as pd
import pytest
from tables import read_noting, table

from routelens.data import InputError, Instance, VehicleType

PLAIN = table("", "", "", "")
ENDS = "id,type,x,y,demand\nyard,depot,0,0,\na,shop,1,1,2\nhome,end,2,2,0\n"


@pytest.mark.parametrize(
    ("headings", "cells", "message"),
    [
        ("fixed cost (per hour)", "5", "is per hour, but a fixed cost"),
        ("distance cost (€/min)", "5", "is per min, but a distance cost"),
        ("time cost (per km)", "5", "is per km, but a time cost"),
        ("fixed cost,cost per km", "£5,€1", "different money"),
        ("fixed cost (£),distance cost (pence per km)", "5,40", "different money"),
        ("tail lift", "x", "--ignore 'tail lift'"),
        ("status", "in repair\nbike,1,ready", "--ignore status"),
    ],
)
def test_vehicle_columns_that_are_refused(tmp_path, headings, cells, message):
    with pytest.raises(InputError, match=message):
        read_noting(tmp_path, PLAIN, fleet=f"name,count,{headings}\nvan,1,{cells}\n", speed=30)


def test_the_columns_of_a_vehicle_share_one_unit_of_length(tmp_path):
    fleet = "name,max distance (km),cost per mile,fixed cost (EUR/day)\nvan,99,€1.609344,5\n"
    instance, warnings = read_noting(tmp_path, "x,y,demand\n0,0,0\n3,4,1\n", fleet=fleet)
    assert instance.fleet[0].distance_cost == pytest.approx(1)
    assert "taken to be in km" in warnings


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (table("unit", "", "kg", "pallets"), "several units"),
        (table("deliver to", "", "depot", ""), "line 3: what goes to a depot"),
        (table("deliver to", "a", "", ""), "line 2: what comes from a depot"),
        (table("deliver to", "", "b", "a"), "is a delivery and also a pickup"),
        (ENDS.replace("end", "break"), "line 4: .* a break is no stop"),
    ],
)
def test_stops_that_are_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_noting(tmp_path, text)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (table("status", "", "new", "Cancelled"), {}, "marks stops as cancelled"),
        (table("cancelled", "", "no", "yes"), {}, "marks stops as cancelled"),
        (table("prize", "0", "9", "0"), {}, "a prize of 0, as in line 4"),
        (table("prize", "", "9", "9"), {"objective": "vehicles-first"}, "no prize is large enough"),
        (ENDS, {}, "line 4 ('home') might be a depot"),
    ],
)
def test_stops_that_are_warned_of(tmp_path, text, options, message):
    assert message in read_noting(tmp_path, text, **options)[1]


def test_a_row_of_the_type_end_is_the_depot_of_a_vehicle_that_names_it(tmp_path):
    instance, warnings = read_noting(tmp_path, ENDS, fleet="name,start,end\nvan,yard,home\n")
    assert (instance.ids[instance.fleet[0].end], warnings) == ("home", "")


def test_ticks_under_the_name_of_a_skill(tmp_path):
    text, fleet = table("Tail lift", "", "yes", "no"), "name,skills\nvan,tail lift\n"
    with pytest.raises(InputError, match="named after a skill"):
        read_noting(tmp_path, text, fleet=fleet)
    assert read_noting(tmp_path, text, fleet=fleet, ignore=["Tail lift"])[0].skills is None


@pytest.mark.parametrize("heading", ["priority (1=highest)", "Priority (1 is top)"])
def test_a_heading_may_put_the_smallest_priority_first(tmp_path, heading):
    instance, _ = read_noting(tmp_path, table(heading, "0", "1", "3"), allow_unserved=True)
    assert instance.priorities.tolist() == [0, 3, 1]
    assert "smaller matters more" in instance.how_read[0]


@pytest.mark.parametrize("collection", [list, tuple, np.array])
def test_collections_in_the_cells_of_a_dataframe(collection):
    stops = pd.DataFrame({"x": [0, 1], "y": [0, 1]})
    stops["skills"] = [collection([]), collection(["cold", "lift"])]
    stops["window"] = [collection(["07:00", "18:00"]), collection(["08:00", "09:00"])]
    instance = Instance.from_dataframe(stops, fleet=[VehicleType(skills="cold, lift")], speed=30)
    assert instance.skills == (set(), {"cold", "lift"})
    assert instance.time_windows[1].tolist() == [480, 540]
