"""Headings and words that no list holds, read by what the cells show."""

import openpyxl
import pytest
from tables import asked, read_noting

from routelens.data import InputError, read_instance

STOPS = "id,x,y,demand\ndepot,0,0,\na,0,10,6\nb,10,0,6\n"
DEPOTS = "site,x,y\n{},0,0\n{},20,0\n"


def orders(heading, *cells):
    rows = (f"o{row},{row + 1},5,2,{cell}\n" for row, cell in enumerate(cells))
    return f"id,x,y,demand,{heading}\n" + "".join(rows)


def with_depot(heading, *cells):
    return orders(heading, *cells) + "depot,0,0,,\n"


@pytest.mark.parametrize(
    ("headings", "first", "second", "count"),
    [
        ("Lorry", "K-11", "K-12", 1),
        ("Vehicle name", "Van 1", "Van 2", 1),
        ("Truck", "AB12 CDE", "B-XY 123", 1),
        ("chassis_no", "WX", "WY", 1),
        ("Registration mark", "AB12", "CD34", 1),
        ("Vehicle,Type", "Anna,van", "Berta,van", 1),
        ("vehicle", "van", "truck", None),
        ("Truck", "7.5T", "18T", None),
        ("vehicle", "Sprinter 314", "Atego 1224", None),
        ("name", "T1", "T2", None),
        ("model", "T5", "T6", None),
        ("vehicle,type", "small van,van", "big van,van", None),
        ("name,Contract ID", "van,C100", "truck,C200", None),
    ],
)
def test_the_cells_tell_vehicles_from_types(tmp_path, headings, first, second, count):
    fleet = f"{headings},capacity\n{first},10\n{second},10\n"
    instance, _ = read_noting(tmp_path, STOPS, None, fleet=fleet)
    assert [vehicle.count for vehicle in instance.fleet] == [count, count]


def test_numbers_that_count_up_are_no_counts(tmp_path):
    fleet = "Vehicle Number,capacity\n11,9\n12,9\n13,9\n"
    instance, _ = read_noting(tmp_path, STOPS, None, fleet=fleet)
    assert [(v.name, v.count) for v in instance.fleet] == [("11", 1), ("12", 1), ("13", 1)]


@pytest.mark.parametrize(
    ("fleet", "answers"),
    [
        ("vid,capacity\nK1,9\nK2,9", "--column fleet.name=vid --fleet-rows vehicles"),
        ("id,capacity,In service\nA,20,yes\nB,9,no", "--column 'fleet.skip (no)=In service'"),
        ("id,capacity,Off road\nA,20,no\nB,9,yes", "--column 'fleet.skip (yes)=Off road'"),
        ("id,capacity,status\nA,9,OK\nB,9,VOR\nC,9,OK", "--column 'fleet.skip (VOR)=status'"),
        ("name,capacity,Diesel/km\nvan,9,2", "--column 'fleet.distance cost=Diesel/km'"),
    ],
)
def test_the_suggested_answer_keeps_what_a_vehicle_column_says(tmp_path, fleet, answers):
    assert asked(tmp_path, STOPS, None, fleet=fleet)[1] == answers


@pytest.mark.parametrize(
    ("load", "limit", "capacity"),
    [
        ("Tonnage", "Payload (kg)", 9),
        ("Demand (kL)", "capacity (L)", 9),
        ("weighttons", "capacitykg", 9),
        ("box_weight", "capacity_kg", 9000),
        ("weight of parcels", "capacity_kg", 9000),
        ("volume_pallets", "capacity (pallets)", 9000),
        ("load (per day)", "load (per day)", 9000),
        ("demand (kg per week)", "demand (kg per week)", 9000),
        ("Weight (Kg)", "capacity (kG)", 9000),
    ],
)
def test_units_in_other_spellings(tmp_path, load, limit, capacity):
    stops, fleet = STOPS.replace("demand", load), f"name,{limit}\nvan,9000\n"
    instance, _ = read_noting(tmp_path, stops, None, fleet=fleet)
    assert instance.capacity == pytest.approx(capacity)


@pytest.mark.parametrize("unit", ["'000 kg", "thousand lbs", "fl oz", "cu in", "in cwt"])
def test_a_word_before_a_known_unit_is_not_dropped(tmp_path, unit):
    stops = STOPS.replace("demand", f"demand ({unit})")
    text, answers = asked(tmp_path, stops, None, fleet="name,capacity (kg)\nvan,9\n")
    assert "cannot be converted" in text
    assert "demand (UNIT)" in answers


@pytest.mark.parametrize(
    ("heading", "names", "cells"),
    [
        ("site", "AB", "ABB"),
        ("site_id", "12", "122"),
        ("Supplier", ("north", "south"), ("north", "south", "suoth")),
    ],
)
def test_a_column_that_may_name_the_depots_is_asked_about(tmp_path, heading, names, cells):
    answers = asked(tmp_path, orders(heading, *cells), depots=DEPOTS.format(*names))[1]
    assert answers == f"--column 'from depot={heading}'"


def test_depots_of_an_unknown_type(tmp_path):
    stops = "id,type,x,y,demand\nP,factory,0,0,\nQ,factory,9,0,\na,shop,1,1,2\nb,shop,2,2,2\n"
    assert asked(tmp_path, stops)[1] == "--column 'depot (factory)=type'"
    stops = orders("Site", "east", "west") + "east,0,0,,\nwest,9,0,,\n"
    instance, _ = read_noting(tmp_path, stops)
    bound = dict(zip(instance.ids, instance.loading_depots, strict=True))
    assert [instance.ids[depot] for depot in (*bound["o0"], *bound["o1"])] == ["east", "west"]


@pytest.mark.parametrize(
    ("heading", "pickup", "delivery"),
    [
        ("C/D", "C", "D"),
        ("Reason", "Collection of empties", "Delivery of goods"),
        ("freight_type", "pickup", "delivery"),
    ],
)
def test_words_that_may_mark_pickups(tmp_path, heading, pickup, delivery):
    answers = asked(tmp_path, with_depot(heading, pickup, delivery, delivery))[1]
    assert answers == f"--column 'is pickup ({pickup})={heading}'"


def test_two_unknown_kinds_of_row_are_warned_of(tmp_path):
    stops = with_depot("Mode", "bring", "take away", "bring")
    assert "divides the stops into 'bring' and 'take away'" in read_noting(tmp_path, stops)[1]


@pytest.mark.parametrize("word", ["truck stop", "hub"])
def test_a_row_without_a_load_is_not_visited_in_silence(tmp_path, word):
    stops = orders("type", "customer", "customer") + f"d,0,0,,depot\nz,3,3,0,{word}\n"
    assert "line 5" in read_noting(tmp_path, stops)[1]


def test_levels_of_service_do_not_stop_a_run(tmp_path):
    instance, warnings = read_noting(tmp_path, with_depot("service_level", "economy", "next day"))
    assert (instance.priorities, warnings) == (None, "")


def test_places_in_headings_of_one_word(tmp_path):
    stops = "id,pickupx,pickupy,x,y,demand\nA,1,2,3,4,5\n"
    assert read_noting(tmp_path, stops, depot=(0, 0))[0].ids[1:] == ("A pickup", "A delivery")


def test_a_lone_d_among_legs_is_no_time_in_days(tmp_path):
    stops, legs = (
        "id,demand\ndepot,\na,1\n",
        "from,to,d\ndepot,a,4\na,depot,5\na,a,0\ndepot,depot,0\n",
    )
    assert asked(tmp_path, stops, matrix=legs)[1] == "--column legs.distance=d"


def test_unknown_headings_above_a_depot_without_numbers(tmp_path):
    stops, legs = "Auftrag,Kisten\ndepot,\na,1\n", ",depot,a\ndepot,0,4\na,5,0\n"
    assert asked(tmp_path, stops, matrix=legs)[1] == "--column demand=Kisten"


def test_a_page_of_notes_is_not_suggested_as_the_table(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "export.xlsx"
    book.active["A1"], sheet = "Exported on Monday", book.create_sheet("Data")
    for line in STOPS.splitlines():
        sheet.append(line.split(","))
    book.save(path)
    with pytest.raises(InputError, match=r"--column sheet=Data$"):
        read_instance(path, capacity=9)
    with pytest.raises(InputError, match=r"--column fleet\.sheet=Data$"):
        read_noting(tmp_path, STOPS, fleet=path)
