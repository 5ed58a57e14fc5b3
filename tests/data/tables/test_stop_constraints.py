"""The columns of stops beyond one demand and one window."""

import math

import pytest
from tables import read_noting, table

from routelens.data import InputError


def stops(headings, *rows):
    lines = [
        f"{name},{x},0,{row}" for x, (name, row) in enumerate(zip("abcd", rows, strict=False), 1)
    ]
    return "\n".join([f"id,x,y,{headings}", "depot,0,0", *lines])


@pytest.mark.parametrize(
    ("headings", "fleet"),
    [
        ("demand,volume", "capacity,volume\n9,8"),
        ("weight,volume", "Volume capacity,Max weight\n8,9"),
        ("weight (kg),volume (m³)", "capacity (m3),capacity (kg)\n8,9"),
        ("demand,Kisten", "payload,kisten\n9,8"),
        ("order_weight,pallets", "capacity,pallets,phone\n9,8,555"),
    ],
)
def test_a_further_load_is_matched_to_its_capacity(tmp_path, headings, fleet):
    instance, _ = read_noting(tmp_path, stops(headings, "1,2", "3,"), None, fleet=fleet)
    assert instance.arrays.deliveries.tolist() == [[0, 0], [1, 2], [3, 0]]
    assert instance.arrays.capacities.tolist() == [[9, 8]]


def test_the_load_without_a_column_of_its_own_has_the_capacity(tmp_path):
    text = stops("volume,weight,pickup,pickup volume", "1,2,,", ",,4,5")
    instance, _ = read_noting(tmp_path, text, None, fleet="capacity,volume\n9,8")
    assert instance.arrays.deliveries.tolist() == [[0, 0], [2, 1], [0, 0]]
    assert instance.arrays.returns.tolist() == [[0, 0], [0, 0], [4, 5]]


def test_a_pickup_among_equal_loads_must_name_its_own(tmp_path):
    with pytest.raises(InputError, match="'pickup' must say which load"):
        read_noting(
            tmp_path, stops("weight,volume,pickup", "1,2,3"), None, fleet="weight,volume\n9,8"
        )


def test_a_load_that_nobody_ordered_needs_no_capacity(tmp_path):
    fleet = "capacity,pallets\n9,8"
    assert not read_noting(tmp_path, stops("demand,pallets", "1,"), None, fleet=fleet)[
        0
    ].extra_loads


@pytest.mark.parametrize("depot", [None, (9, 9)])
@pytest.mark.parametrize("rows", [(",,", "4,,a"), ("-4,,", "4,,A"), ("4,,", ",4,a")])
def test_a_pickup_with_its_delivery(tmp_path, rows, depot):
    text = stops("demand,pickup,deliver to", *rows, "1,2,")
    instance, _ = read_noting(
        tmp_path, text.replace("depot,0,0\n", "") if depot else text, depot=depot
    )
    assert instance.pickup_of.tolist() == [0, 2, 0, 0]
    assert (instance.demands.tolist(), instance.returns.tolist()) == ([0, -4, 4, 1], [0, 0, 0, 2])


def test_a_pickup_in_the_first_row(tmp_path):
    text = "id,x,y,demand,deliver to\na,1,0,3,b\ndepot,0,0,,\nb,2,0,,\n"
    assert read_noting(tmp_path, text)[0].pickup_of.tolist() == [0, 0, 1]


def test_prizes_priorities_and_release_times(tmp_path):
    text = stops("demand,prize,priority,release (h),latest (min)", "1,€ 20,high,1.5,600", "1,,,,")
    instance, _ = read_noting(tmp_path, text)
    assert instance.prizes[1:].tolist() == [20, math.inf]
    assert (instance.priorities.tolist(), instance.release_times.tolist()) == (
        [0, 1, 0],
        [0, 90, 0],
    )
    assert "priority (only with --allow-unserved or --now)" in instance.how_read[0]


def test_priorities_in_unknown_words_are_said_to_be_unused(tmp_path):
    instance, _ = read_noting(tmp_path, stops("demand,priority", "1,gold", "1,silver"))
    assert instance.priorities is None and "priority (not used" in instance.how_read[0]


@pytest.mark.parametrize(
    "cell",
    [
        "08:00-12:00; 14:00-17:00",
        '"14:00 - 17:00, 8:00 - 12:00"',
        "8am-12pm and 2pm-5pm",
        "08:00-12:00 / 14:00-17:00",
        "08:00-12:00 14:00-17:00",
        "\"[('8:00', '12:00'), ('14:00', '17:00')]\"",
    ],
)
def test_several_windows(tmp_path, cell):
    instance, _ = read_noting(tmp_path, table("time window", "7:00-", "9:00-10:00", cell), speed=40)
    assert instance.arrays.windows_of(1) == [[540, 600]]
    assert instance.arrays.windows_of(2) == [[480, 720], [840, 1020]]


@pytest.mark.parametrize(
    ("heading", "cells", "unit"),
    [
        ("demand", ("5 kg", "1200kg"), "kg"),
        ("demand", ("5 kg", "1.2 t"), "kg"),
        ("weight (kg)", ("5", "1.2 t"), "kg"),
        ("demand", ("5 crates", "1200 Crates"), "crates"),
    ],
)
def test_units_in_the_cells(tmp_path, heading, cells, unit):
    instance, _ = read_noting(tmp_path, stops(heading, *cells), 2000)
    assert (instance.demands.tolist(), instance.load_unit) == ([0, 5, 1200], unit)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (stops("demand", "500", "1.2 t"), "line 3: '500' .* needs a unit"),
        (stops("demand", "5 kg", "2 pallets"), "line 4: '2 pallets' .* cannot be converted to kg"),
        (stops("demand", "5k"), "line 3: '5k' .* is not a number"),
        (stops("demand,volume", "1,1"), "further load needs .* --fleet"),
        (stops("demand,deliver to", "1,Mr Lee"), "line 3: 'Mr Lee' .* not the id of another stop"),
        (stops("demand,deliver to", "1,c", "1,c", ","), "line 4: a second pickup goes to 'c'"),
        (stops("demand,prize", "1,$5", "1,£5"), "use one currency"),
        (stops("demand,latest,release (h)", "1,600,2"), "'latest' has none"),
        (stops("demand,break", "1,30"), "'break' looks like a constraint"),
    ],
)
def test_what_would_be_a_guess_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_noting(tmp_path, text, 2000)
