"""Loads meet their capacities in one unit, or not at all."""

import pytest
from tables import asked, read_noting

from routelens.data import InputError


def orders(headings, cells):
    return f"id,x,y,{headings}\ndepot,0,0\na,1,1,{cells}\n"


@pytest.mark.parametrize(
    ("load", "amount", "capacity", "limit", "share"),
    [
        ("Weight (MT)", 3, "capacity (kg)", 12000, 1 / 4),
        ("gross_weight_metric_tons", 3, "PayloadKG", 12000, 1 / 4),
        ("mass (lbs)", 1000, "max weight (t)", 0.90718474, 1 / 2),
        ("weight (short tons)", 1, "capacity_lb", 8000, 1 / 4),
        ("Weight (100 kg)", 3, "capacity (kg)", 1200, 1 / 4),
        ("Volume (US gal)", 10, "capacity (l)", 75.70823568, 1 / 2),
        ("parcel_volume_cm3", 5000, "Cargo volume (l)", 20, 1 / 4),
        ("Cube (cu ft)", 100, "capacity_m3", 5.6633693184, 1 / 2),
        ("Volume (gal)", 10, "capacity (gallons)", 40, 1 / 4),
        ("Volume (bbl)", 10, "capacity (bbl)", 40, 1 / 4),
        ("package_weight", 3, "capacity_kg", 12, 1 / 4),
        ("crate_weight", 3, "max_kg", 12, 1 / 4),
        ("Pallet count", 3, "Pallet spaces", 12, 1 / 4),
        ("Load,UoM", "3,tonnes", "capacity,capacity_unit", "12000,kg", 1 / 4),
        ("demand (approx)", 3, "capacity (kg)", 12, 1 / 4),
    ],
)
def test_units_are_converted(tmp_path, load, amount, capacity, limit, share):
    fleet = f"name,{capacity}\nvan,{limit}\n"
    instance, warnings = read_noting(tmp_path, orders(load, amount), None, fleet=fleet)
    assert (instance.demands[1] / instance.capacity, warnings) == (pytest.approx(share), "")


def test_tons_beside_kilograms_are_metric_and_said_to_be(tmp_path):
    fleet = "name,capacity (kg)\nvan,9000\n"
    with pytest.raises(InputError, match=r"demand of 12, above the vehicle capacity of 9.*metric"):
        read_noting(tmp_path, orders("weight_tons", 12), None, fleet=fleet)


@pytest.mark.parametrize(
    ("load", "capacity", "message", "answers"),
    [
        ("qty (gal)", "capacity (l)", "US gal or imp gal", "--column 'demand (US gal)=qty (gal)'"),
        ("kg", "capacity", "", None),
        (
            "load (lb)",
            "payload (tons)",
            "US tons",
            "--column 'fleet.capacity (US tons)=payload (tons)'",
        ),
        ("load (cwt)", "capacity (kg)", "is in 'cwt'", "--column 'demand (UNIT)=load (cwt)'"),
        ("weight_stone", "capacity_kg", "is in 'stone'", "--column 'demand (UNIT)=weight_stone'"),
        ("weight", "capacity (m3)", "is in m³, but the stops' load is in weight", ""),
        ("pallets", "max weight", "counts pallets, but .* counts weight", ""),
    ],
)
def test_units_that_cannot_be_converted_are_asked_about(tmp_path, load, capacity, message, answers):
    text, fleet = orders(load, 3), f"name,{capacity}\nvan,9000\n"
    if answers is None:
        assert "only one of the two states" in read_noting(tmp_path, text, None, fleet=fleet)[1]
        return
    with pytest.raises(InputError, match=message):
        read_noting(tmp_path, text, None, fleet=fleet)
    assert asked(tmp_path, text, None, fleet=fleet)[1] == answers


def test_the_user_can_say_how_much_a_unit_is(tmp_path):
    options = {"fleet": "name,capacity (kg)\nvan,900\n", "columns": {"demand (25 kg)": "Sacks"}}
    instance, _ = read_noting(tmp_path, orders("Sacks", 3), None, **options)
    assert (instance.demands[1], instance.load_unit) == (75, "kg")


@pytest.mark.parametrize(
    ("headings", "cells", "fleet", "answers"),
    [
        ("Kisten", "3", "capacity\nvan,9", "--column demand=Kisten"),
        ("weight", "3", "Nutzlast\nvan,9", "--column fleet.capacity=Nutzlast"),
        ("demand", "3", "max weight,max volume\nvan,9,9", "--column 'fleet.capacity=max weight'"),
        ("litres", "3", "fuel capacity\nvan,9", "--column 'fleet.capacity=fuel capacity'"),
        ("quantity", "3", "quantity,capacity\nvan,2,9", "--column fleet.count=quantity"),
        (
            "weight,Inhalt",
            "3,2",
            "weight,Max cube\nvan,9,8",
            "--column demand.volume=Inhalt --column 'fleet.capacity.volume=Max cube'",
        ),
        (
            "Kisten",
            "3",
            "Nutzlast\nvan,9",
            "--column demand.nutzlast=Kisten --column fleet.capacity.nutzlast=Nutzlast",
        ),
        ("weight,volume", "3,2", "weight\nvan,9", "--ignore volume"),
    ],
)
def test_no_answer_drops_a_capacity(tmp_path, headings, cells, fleet, answers):
    assert asked(tmp_path, orders(headings, cells), None, fleet=f"name,{fleet}\n")[1] == answers


def test_a_further_load_can_be_named_in_both_tables(tmp_path):
    columns = {"demand.space": "Inhalt", "fleet.capacity.space": "Raum"}
    fleet = "name,capacity,Raum\nvan,9,8\n"
    instance, _ = read_noting(
        tmp_path, orders("demand,Inhalt", "3,2"), None, fleet=fleet, columns=columns
    )
    assert instance.arrays.deliveries[1].tolist() == [3, 2]
    assert instance.arrays.capacities.tolist() == [[9, 8]]


def test_a_capacity_for_a_load_that_no_order_has_is_warned_of(tmp_path):
    fleet = "name,capacity_kg,capacity_m3\nvan,9,8\n"
    instance, warnings = read_noting(tmp_path, orders("weight", 3), None, fleet=fleet)
    assert (instance.capacity, instance.extra_loads) == (9, ())
    assert "'capacity_m3' is a capacity, but the stops have no such load" in warnings
