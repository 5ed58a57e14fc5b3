import io

import pandas as pd
import pytest
from tables import read_noting, table

from routelens.data import InputError, InputWarning, Instance

FOREIGN = "Filiale;Nord;Ost;Kisten;Dauer;Sequence\nKiel;54,3;10,1;4;600;1\nPlön;54,2;10,4;5;300;2\n"
ROLES = {"name": "Filiale", "lat": "Nord", "lon": "ost", "demand": "Kisten", "service (s)": "Dauer"}
OPTIONS = {"columns": ROLES, "ignore": ["Sequence"], "depot": (54.1, 10.2), "speed": 36}


def rows(*lines, headings="name,x,y,demand"):
    return "\n".join([headings, *lines])


def test_the_user_says_what_the_columns_are_and_is_told_how_they_were_read(tmp_path):
    frame = pd.read_csv(io.StringIO(FOREIGN), sep=";", decimal=",")
    from_file, warnings = read_noting(tmp_path, FOREIGN, **OPTIONS)
    assert warnings == ""
    for instance in from_file, Instance.from_dataframe(frame, 10, **OPTIONS):
        assert instance.ids == ("depot", "Kiel", "Plön")
        assert instance.coordinates.tolist() == [[54.1, 10.2], [54.3, 10.1], [54.2, 10.4]]
        assert instance.demands.tolist() == [0, 4, 5]
        assert (instance.service_times.tolist(), instance.speed) == ([0, 600, 300], 0.01)
        assert instance.how_read == (
            "Columns: name = 'Filiale', latitude = 'Nord' (degrees), longitude = 'Ost' (degrees), "
            "demand = 'Kisten', service = 'Dauer' (seconds).",
            "Carried along to the outputs, with no effect on the plan: 'Sequence'.",
            "Depot: added at 54.1, 10.2.",
            "Speed: 36 km/h.",
        )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"ignore": []}, "'Sequence' looks like .* --column ROLE=Sequence.* --ignore Sequence"),
        ({"ignore": ["Seq"]}, "--ignore: there is no column 'Seq', only 'Filiale'"),
        ({"ignore": ["Sequence", "Kisten"]}, "both --column and --ignore"),
        ({"columns": ROLES | {"sequence": "Sequence"}}, "'sequence' is not a role"),
        ({"columns": ROLES | {"latitude": "Ost"}}, "the role latitude twice"),
        ({"columns": ROLES | {"depot": "Kisten"}}, "must hold yes or no"),
        ({"depot": None}, "line 2: .* --depot ID"),
        ({"depot": "Lübeck"}, "neither a stop's id"),
        ({"depot": "Kiel"}, "line 2: the depot's demand must be 0"),
        ({"depot": "154.1,10"}, "--depot: the depot has a latitude of 154.1"),
    ],
)
def test_options_that_do_not_fit_are_refused(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        read_noting(tmp_path, FOREIGN, **OPTIONS | options)


def test_options_for_tables_are_refused_for_other_formats(tmp_path):
    with pytest.raises(InputError, match="for tables of stops only"):
        read_noting(tmp_path, "DIMENSION: 3", depot="1")


def test_an_unknown_column_is_named_and_numbers_in_it_are_warned_of(tmp_path):
    text = table("ventana,colour,zip", ",,", "156,red,3511", "211,blue,3512")
    instance, warnings = read_noting(tmp_path, text)
    assert instance.how_read[1].endswith("no effect on the plan: 'ventana', 'colour', 'zip'.")
    assert warnings.startswith("the column 'ventana'") and "\n" not in warnings
    assert read_noting(tmp_path, text, ignore="ventana")[1] == ""
    with pytest.warns(InputWarning, match="ventana") as caught:
        Instance.from_dataframe(pd.read_csv(io.StringIO(text)), 10)
    assert caught[0].filename == __file__


def test_a_known_heading_goes_before_a_prefixed_one(tmp_path):
    text = table("order_code,customer_lat,order_amount", "x,1,", "y,2,80", "z,3,90")
    instance, _ = read_noting(tmp_path, text)
    assert (instance.ids[1], instance.coordinates[1, 0], instance.demands[1]) == ("a", 52.1, 2)


def test_two_places_in_a_row_are_not_guessed_between(tmp_path):
    text = rows("1,1,2,2", "3,3,4,4", headings="shop_lat,shop_lon,home_lat,home_lon")
    with pytest.raises(InputError, match="each row has two places"):
        read_noting(tmp_path, text, None)
    chosen, _ = read_noting(tmp_path, text, None, columns={"lat": "home_lat", "lon": "home_lon"})
    assert chosen.coordinates.tolist() == [[2, 2], [4, 4]]


def test_a_capacity_column_takes_the_unit_of_the_demands(tmp_path):
    text = rows("0,0,0,1.5", "1,1,900,", headings="x,y,weight (kg),capacity (t)")
    assert read_noting(tmp_path, text, None)[0].capacity == 1500


def test_a_table_needs_demands_only_with_a_capacity(tmp_path):
    text = rows("a,0,0", "Home Depot,1,1", "Washington DC,2,0", headings="City,x,y")
    instance, _ = read_noting(tmp_path, text, None)
    assert (instance.ids[0], instance.demands.tolist()) == ("a", [0, 0, 0])
    with pytest.raises(InputError, match="--column demand=HEADING, or give no capacity"):
        read_noting(tmp_path, text, 5)


@pytest.mark.parametrize(
    ("text", "choice", "depot"),
    [
        (rows("a,0,0,1", "Main Depot,1,1,"), None, "Main Depot"),
        (rows("a,0,0,1", "DEPOT_1,1,1,0"), None, "DEPOT_1"),
        (rows("Depot Cafe,0,0,1", "Central warehouse,1,1,0"), None, "Central warehouse"),
        (rows("yard,0,0,0", "Home Depot,1,1,0", "Depot Road,2,2,0"), None, "yard"),
        (rows("a,0,0,0,no", "b,1,1,0,TRUE", headings="id,x,y,qty,Is Depot?"), None, "b"),
        (rows("Depot 2,0,0,0,0", "b,1,1,0,1", headings="id,x,y,qty,depot"), None, "b"),
        (rows("a,0,0,1,shop", "b,1,1,0,Warehouse", headings="id,x,y,qty,node_type"), None, "b"),
        (rows("depot,0,0,0", "Bus depot cafe,1,1,0"), None, "depot"),
        (rows("a,0,0,0", "Yard,1,1,0"), "yard", "Yard"),
        (rows("a,0,0,0", '"1,2",1,1,0'), "1,2", "1,2"),
        (rows("a,0,0,1"), "-1.5, 2", "depot"),
    ],
)
def test_the_depot_is_found(tmp_path, text, choice, depot):
    instance, warnings = read_noting(tmp_path, text, depot=choice)
    assert (instance.ids[0], warnings) == (depot, "")


@pytest.mark.parametrize(
    "text",
    [
        rows("depot,0,0,0", "Depot 2,1,1,0", "a,2,2,1"),
        rows("Warehouse A,0,0,0", "Warehouse B,1,1,0", "a,2,2,1"),
        rows("b,0,0,0,1", "c,1,1,0,1", "a,2,2,1,0", headings="id,x,y,qty,is_depot"),
        rows("0,0,,depot", "2,2,1,shop", "1,1,,depot", headings="x,y,qty,type"),
    ],
)
def test_several_depots_each_get_vehicles(tmp_path, text):
    instance, warnings = read_noting(tmp_path, text)
    assert (instance.coordinates[:, 0].tolist(), warnings) == ([0, 2, 1], "")
    assert [(v.start, v.end, v.capacity) for v in instance.fleet] == [(0, None, 10), (2, None, 10)]
    assert instance.how_read[1].startswith("Depots: ")


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        (rows("Depot 1,0,0,", "Depot 2,1,1,", "a,2,2,1"), "Depot 1"),
        (rows("a,2,2,1", "depot,0,0,0"), "5,5"),
    ],
)
def test_a_depot_beside_the_one_given_is_refused(tmp_path, text, choice):
    with pytest.raises(InputError, match="line 3: this is a second depot"):
        read_noting(tmp_path, text, depot=choice)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("c,5.05,52.02,1", "'c' lies 6,"),
        ("c,5.05,52.02,1", "are latitude and longitude swapped?"),
        ("c,52.02,-5.05,1", "check the latitude and longitude"),
        ("Depot 2,52.02,5.05,1", "line 5 ('Depot 2') might be a depot"),
        ("Hub,52.02,5.05,0", "line 5 ('Hub') might be a depot"),
    ],
)
def test_a_doubtful_row_is_warned_of(tmp_path, line, message):
    assert message in read_noting(tmp_path, table("", "", "", "") + line)[1]


def test_degrees_under_x_and_y_are_warned_of_and_can_be_named(tmp_path):
    text = rows("a,5.121,52.091,0", "b,5.387,52.156,1")
    assert "--column lon=x" in read_noting(tmp_path, text)[1]
    instance, warnings = read_noting(tmp_path, text, columns={"lon": "x", "lat": "y"})
    assert (instance.metric, instance.coordinates[0, 0], warnings) == ("great-circle", 52.091, "")


@pytest.mark.parametrize(
    ("heading", "cells", "options"),
    [
        ('"lat, lon"', ['"52.0, 5.5"', '"52.1,5.25"'], {}),
        ("lng/lat", ["5.5 52.0", '"(5,25; 52,1)"'], {}),
        ('"Position (lat, long)"', ['"52,0, 5,5"', '"52.1°N, 5.25°E"'], {}),
        ("GPS", ["52.0/5.5", "52.1 5.25"], {"columns": {"latlon": "GPS"}}),
    ],
)
def test_both_coordinates_in_one_column(tmp_path, heading, cells, options):
    text = rows(f"a,{cells[0]},0", f"b,{cells[1]},1", headings=f"id,{heading},demand")
    instance, _ = read_noting(tmp_path, text, **options)
    assert instance.coordinates.tolist() == [[52, 5.5], [52.1, 5.25]]
    assert (instance.metric, instance.own_columns) == ("great-circle", None)


def test_the_order_of_two_coordinates_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match="--column latlon=HEADING"):
        read_noting(tmp_path, rows("a,52 5,0", "b,52 6,1", headings="id,GPS,demand"))
