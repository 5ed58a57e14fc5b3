"""Distances and travel times from tables of their own."""

import io
import math

import numpy as np
import pandas as pd
import pytest
from tables import read_noting, table

from routelens.data import InputError, Instance

STOPS = "id,name,demand\n007,Mill,2\nyard,Depot,0\nb,Bakery,3\n"
MATRIX = [[0, 1, 2.5], [3, 0, 4], [5, math.inf, 0]]  # yard, 007, b
SQUARE = ",b,yard,007\n007,4,3,0\nb,0,5,\nyard,2.5,0,1\n"
LEGS = "from,to,distance\nyard,007,1\nyard,b,2.5\n007,yard,3\n007,b,4\nb,yard,5\nb,007,inf\n"


@pytest.mark.parametrize(
    "text",
    [
        SQUARE,
        SQUARE.replace("007", "7"),
        SQUARE.replace("007", "Mill").replace("yard", "Depot").replace("b", "Bakery"),
        SQUARE.removeprefix(","),
        "Roads of March\n\nfrom/to" + SQUARE.replace("5,\n", "5,-\n").replace("3,0", "3,x"),
        SQUARE.replace(",", ";").replace(".", ","),
        SQUARE.replace(",", "\t"),
        ",b,yard,007,gone\n007,4,3,0,1\nb,0,5,,1\ngone,1,1,1,0\nyard,2.5,0,1,1\n",
        "b,yard,007\n0,5,inf\n2.5,0,1\n4,3,0\n",
        "0,3,4\n1,0,2.5\n,5,0\n",
        LEGS,
        LEGS.replace("yard,b", "Yard,B"),
        LEGS.replace("from,to,distance", "Origin,Destination,Length")
        + "b,gone,9\nb,b,0\nb,yard,5\n",
    ],
)
def test_spellings_of_one_matrix(tmp_path, text):
    instance, warnings = read_noting(tmp_path, STOPS, matrix=text)
    assert (instance.ids, instance.matrix.tolist()) == (("yard", "007", "b"), MATRIX)
    assert (instance.coordinates, warnings) == (None, "")
    assert "with 1 banned leg (no unit)" in instance.how_read[-1]


@pytest.mark.parametrize(
    "matrix",
    [
        pd.read_csv(io.StringIO(SQUARE), index_col=0),
        pd.read_csv(io.StringIO(SQUARE)),
        pd.read_csv(io.StringIO(LEGS)),
        np.array([[0, 3, 4], [1, 0, 2.5], [np.inf, 5, 0]]),
    ],
)
def test_matrices_beside_a_dataframe(matrix):
    instance = Instance.from_dataframe(pd.read_csv(io.StringIO(STOPS)), 9, matrix=matrix)
    assert instance.matrix.tolist() == MATRIX


def test_ids_that_are_numbers_are_not_taken_for_distances(tmp_path):
    stops, text = "id,demand\n0,0\n1,1\n2,1\n", ",2,0,1\n0,1,0,2\n1,2,1,0\n2,0,2,1\n"
    instance, _ = read_noting(tmp_path, stops, matrix=text)
    assert instance.matrix.tolist() == [[0, 2, 1], [1, 0, 2], [2, 1, 0]]


@pytest.mark.parametrize(
    "text",
    [",yard,007,b\nyard,0\n007,1,0\nb,2,4,0\n", "from,to,km\nyard,007,1\nyard,b,2\n007,b,4\n"],
)
def test_a_triangle_holds_both_ways(tmp_path, text):
    instance, warnings = read_noting(tmp_path, STOPS, matrix=text)
    assert instance.matrix.tolist() == [[0, 1, 2], [1, 0, 4], [2, 4, 0]]
    assert "one direction only" in warnings


def test_a_leg_without_a_row_is_banned_with_a_warning(tmp_path):
    instance, warnings = read_noting(tmp_path, STOPS, matrix=LEGS.replace("b,007,inf\n", ""))
    assert instance.matrix.tolist() == MATRIX
    assert "banned: 1, such as from 'b' to '007'" in warnings


TIMED = table("window", "7:00-19:00", "", "")
ROADS = ",depot,a,b\ndepot,0,{0},{0}\na,{0},0,{0}\nb,{0},{0},0\n"


@pytest.mark.parametrize(
    "durations", [ROADS.format(30), "seconds" + ROADS.format(1800), ROADS.format("0:30")]
)
def test_travel_times_come_into_the_unit_of_the_windows(tmp_path, durations):
    matrix = "distance (m)" + ROADS.format(18000)
    instance, warnings = read_noting(tmp_path, TIMED, matrix=matrix, durations=durations)
    assert (instance.durations[0, 1], instance.matrix[0, 1], warnings) == (30, 18000, "")
    assert (instance.distance_unit, instance.is_geographic) == ("m", True)


def test_one_table_of_legs_gives_both(tmp_path):
    pairs = [(a, b) for a in ("depot", "a", "b") for b in ("depot", "a", "b") if a != b]
    legs = "from,to,km,time (h)\n" + "".join(f"{a},{b},18,0.5\n" for a, b in pairs)
    instance, warnings = read_noting(tmp_path, TIMED, matrix=legs, speed=50)
    assert (instance.matrix[1, 2], instance.durations[1, 2]) == (18, 30)
    assert warnings == "the travel times are given, so the speed has no effect"


def test_an_unlikely_unit_is_warned_of(tmp_path):
    options = {"matrix": ROADS.format(18000), "durations": ROADS.format(30)}
    assert "times the straight lines" in read_noting(tmp_path, TIMED, **options)[1]
    slow = read_noting(tmp_path, TIMED, durations=ROADS.format(1800), allow_unserved=True)
    assert "read in minutes, the travel times come to" in slow[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SQUARE.replace(",b,", ",c,"), "there is no column for 'b'; the table has 'c'"),
        (SQUARE.replace("\nb,0,5,", ""), "there is no row for 'b'"),
        (SQUARE + "b,1,1,1\n", "there is more than one row for 'b'"),
        (SQUARE.replace("2.5", "2,5"), "line 4: there are more cells"),
        (SQUARE.replace("2.5,0,1", "2.5"), "line 4: expected 4 cells, not 2"),
        (SQUARE.replace("2.5", "far"), "line 4: 'far' .* is not a number"),
        (SQUARE.replace("2.5", "-1"), "line 4: '-1' is negative"),
        ("0,1\n1,0\n", "expected a square table"),
        (LEGS.replace("007", "8"), "there is no leg for '007'"),
        (LEGS + "b,yard,6\n", "line 6: the leg from 'b' to 'yard' comes again"),
        (LEGS.replace("\n", ",1\n").replace("ce,1", "ce,toll"), "the column 'toll' is none of"),
        (LEGS.replace("distance", "minutes"), "there is no column distance: .* --durations"),
    ],
)
def test_a_fault_is_named_with_the_file_of_the_matrix(tmp_path, text, message):
    with pytest.raises(InputError, match=rf"^[^:]*matrix\.csv: {message}"):
        read_noting(tmp_path, STOPS, matrix=text)


def test_an_empty_name_is_not_the_empty_corner(tmp_path):
    instance, _ = read_noting(tmp_path, STOPS.replace("Mill", ""), matrix=SQUARE)
    assert instance.matrix.tolist() == MATRIX


def test_a_missing_leg_names_the_labels_of_no_stop(tmp_path):
    _, warnings = read_noting(tmp_path, STOPS, matrix=LEGS.replace("007,b", "007,bb"))
    assert "from '007' to 'b'; the table has 'bb', which no stop has as its id" in warnings


def test_a_square_table_of_the_other_kind(tmp_path):
    with pytest.raises(InputError, match=r"durations\.csv: the table is in km.*--matrix"):
        read_noting(tmp_path, STOPS, durations="km" + SQUARE)
    assert "is in minutes" in read_noting(tmp_path, STOPS, matrix="minutes" + SQUARE)[1]


@pytest.mark.parametrize("column", ["max distance", "cost per km"])
def test_times_do_not_stand_in_for_the_kilometres_of_a_vehicle(tmp_path, column):
    with pytest.raises(InputError, match="only travel times are given"):
        read_noting(tmp_path, STOPS, durations=SQUARE, fleet=f"name,{column}\nvan,90\n")


def test_distances_are_checked_in_the_unit_that_they_take(tmp_path):
    miles = ",depot,a,b\ndepot,0,9,6\na,9,0,10\nb,6,10,0\n"
    _, warnings = read_noting(tmp_path, table("", "", "", ""), matrix=miles, speed="20mph")
    assert "taken to be in mi" in warnings
    assert "straight lines" not in warnings
