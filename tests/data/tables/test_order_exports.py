"""Exports of orders, in which the cells say what the headings leave open."""

import io

import pandas as pd
import pytest
from tables import asked, read_noting, table

from routelens.data import InputError, Instance, read_solution

SQUARE = "km,Y,P,Q\nY,0,1,2\nP,3,0,4\nQ,5,6,0\n"


@pytest.mark.parametrize(
    "heading", ["Order No", "Order #", "consignment_ref", "Work order", "Beleg"]
)
def test_orders_have_their_own_ids_where_names_repeat(tmp_path, heading):
    text = f"Customer name,{heading},x,y,qty\nDepot,D-0,0,0,\nMill,K-17,1,1,2\nMill,K-18,1,1,3\n"
    instance, warnings = read_noting(tmp_path, text)
    assert (instance.ids, warnings) == (("D-0", "K-17", "K-18"), "")
    assert instance.own_columns == {"Customer name": ("Depot", "Mill", "Mill")}


def test_a_plan_that_names_the_customers_opens_beside_order_numbers(tmp_path):
    instance, _ = read_noting(
        tmp_path, "name,Order No,x,y\ndepot,,0,0\nMill,71,1,1\nInn,72,2,1\n", None
    )
    (tmp_path / "plan.csv").write_text("route,id\n1,Inn\n1,Mill\n")
    assert instance.ids == ("depot", "71", "72")
    assert list(read_solution(tmp_path / "plan.csv", instance).routes[0]) == [2, 1]


def test_a_name_may_repeat_and_an_order_is_asked_about(tmp_path):
    text = "shop,x,y\ndepot,0,0\nMill,1,1\nMill,2,1\n"
    instance, warnings = read_noting(tmp_path, text, None)
    assert instance.ids == ("depot", "Mill", "Mill (2)") and "becomes 'Mill (2)'" in warnings
    assert asked(tmp_path, text.replace("shop", "order_id"), None)[1] == "--column name=order_id"


@pytest.mark.parametrize(
    ("heading", "cell"), [("delivery_day", "2"), ("Delivery (days)", "2"), ("customer_km", "4")]
)
def test_a_unit_of_another_kind_makes_a_vague_heading_no_demand(tmp_path, heading, cell):
    text = f"x,y,{heading},weight\n0,0,,\n1,1,{cell},7\n"
    assert read_noting(tmp_path, text)[0].demands.tolist() == [0, 7]


@pytest.mark.parametrize(
    "headings",
    [
        "slot_opens_at,slot_closes_at,Job duration (min)",
        "Requested Delivery Start,Requested Delivery End,avg_unloading_minutes",
        "startOfWindow,arrive_by_time,stop_min",
        "tw_begin,tw_until,load_minutes",
    ],
)
def test_headings_of_times_are_put_together_from_words(tmp_path, headings):
    text = table(headings, "06:00,,", "08:00,12:00,15", ",,")
    instance, warnings = read_noting(tmp_path, text, speed=30)
    assert (instance.time_windows[1].tolist(), instance.service_times[1]) == ([480, 720], 15)
    assert warnings == ""


@pytest.mark.parametrize("heading", ["actual_start_time", "unloading (min per pallet)"])
def test_a_record_or_a_rate_is_not_taken_for_a_time(tmp_path, heading):
    assert asked(tmp_path, table(heading, "", "5", "7"))[1].startswith("--ignore")


@pytest.mark.parametrize("far_end", [1790000000, 2147483647, 9999999999])
def test_unix_times_may_have_a_far_end(tmp_path, far_end):
    rows = f"1760400000,{far_end}", "1760403600,1760407200", "1760403600,1760409000"
    instance, _ = read_noting(tmp_path, table("earliest,latest", *rows), speed="36km/h")
    assert (instance.time_unit, instance.speed) == ("s", 0.01)


def test_degrees_under_x_and_y_with_a_depot_as_latitude_and_longitude(tmp_path):
    text = "x,y,demand\n5.1214,52.0907,1\n5.3878,52.1561,1\n"
    assert asked(tmp_path, text, depot="52.1,5.2")[1] == "--column lon=x --column lat=y"


def test_words_of_priority_matter_only_if_stops_may_be_left_out(tmp_path):
    text = table("priority", "", "vip", "express")
    assert read_noting(tmp_path, text)[0].priorities is None
    _, answers = asked(tmp_path, text, allow_unserved=True)
    assert answers == "--column 'priority (express < vip)=priority'"
    columns = {"priority (vip < express)": "priority"}
    instance, _ = read_noting(tmp_path, text, allow_unserved=True, columns=columns)
    assert instance.priorities.tolist() == [0, 0, 1]


@pytest.mark.parametrize(
    ("heading", "cells", "columns"),
    [
        ("type", ("Pick-up", "shop"), {"is pickup (pick-up)": "type"}),
        ("Job", ("Collection", "Drop off"), None),
        ("what", ("return", "delivery"), None),
        ("P/D", ("P", "D"), None),
        ("Art", ("Abholung", "Lieferung"), None),
        ("is_return", ("1", "0"), None),
        ("Pickup?", ("yes", "no"), None),
        ("flow", ("hin", "her"), {"is pickup (hin)": "flow"}),
    ],
)
def test_a_marked_row_is_a_pickup(tmp_path, heading, cells, columns):
    instance, warnings = read_noting(tmp_path, table(heading, "", *cells), columns=columns)
    assert (instance.demands.tolist(), instance.returns.tolist()) == ([0, 0, 3], [0, 2, 0])
    assert warnings == ""


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("type", ("pickup", "shop")),
        ("leg", ("uitladen", "delivery")),
        ("leg", ("inbound", "outbound")),
        ("is_delivery", ("0", "1")),
        ("movement", ("take", "bring")),
    ],
)
def test_words_that_may_mark_pickups_are_asked_about(tmp_path, heading, cells):
    text = table(heading, "", *cells)
    assert asked(tmp_path, text)[1] == f"--column 'is pickup ({cells[0]})={heading}'"
    assert read_noting(tmp_path, text, columns={"is pickup (none)": heading})[0].returns is None


@pytest.mark.parametrize(("heading", "word"), [("type", "weighbridge"), ("what", "EV charger")])
def test_rows_that_may_be_no_customers(tmp_path, heading, word):
    text = table(heading, "", "shop", "cafe") + f"c,52.02,5.02,0,{word}\n"
    assert asked(tmp_path, text)[1] == f"--column 'skip ({word})={heading}'"
    for words, customers in ((word, 2), ("none", 3)):
        instance, warnings = read_noting(tmp_path, text, columns={f"skip ({words})": heading})
        assert (instance.num_customers, warnings) == (customers, "")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        ("job,from_x,from_y,to_x,to_y,qty\nA,1,2,3,4,5\n", None),
        ("job,Sender X,Sender Y,Receiver X,Receiver Y,qty\nA,1,2,3,4,5\n", None),
        ("job,x,y,pickup_x,pickup_y,qty\nA,3,4,1,2,5\n", None),
        ("job,a,b,qty\nA,1 2,3 4,5\n", {"origin xy": "a", "xy": "b"}),
        ("Shipment no,x,y,qty,action\nA,1,2,5,pickup\nA,3,4,5,dropoff\n", None),
    ],
)
def test_a_shipment_in_one_row_or_in_two(tmp_path, text, columns):
    options = {"columns": columns, "depot": (0, 0)}
    frame = pd.read_csv(io.StringIO(text))
    for instance in (
        read_noting(tmp_path, text, **options)[0],
        Instance.from_dataframe(frame, 10, **options),
    ):
        assert instance.ids[1:] in (("A pickup", "A delivery"), ("1", "2"))
        assert instance.coordinates.tolist() == [[0, 0], [1, 2], [3, 4]]
        assert (instance.demands.tolist(), instance.pickup_of.tolist()) == ([0, 5, -5], [0, 0, 1])


def test_each_end_of_a_shipment_has_its_own_times(tmp_path):
    text = (
        "id,origin_x,origin_y,dest_x,dest_y,qty,pickup_earliest,latest,load_time,unload_time,prize\n"
        "depot,0,0,,,,,,,,\nA,1,2,3,4,5,10,90,7,8,50\nB,,,5,5,1,,80,,6,\n"
    )
    instance, _ = read_noting(tmp_path, text)
    assert instance.ids == ("depot", "A pickup", "A delivery", "B")
    assert instance.time_windows[1:].clip(max=99).tolist() == [[10, 99], [0, 90], [0, 80]]
    assert instance.service_times.tolist() == [0, 7, 8, 6]
    assert instance.prizes[1:3].sum() == 50


def test_a_faulty_origin_is_named_by_its_own_heading(tmp_path):
    with pytest.raises(InputError, match="line 2: 'n/a' in the column 'from_x'"):
        read_noting(tmp_path, "from_x,from_y,to_x,to_y,qty\nn/a,2,3,4,5\n1,1,2,2,1\n", depot=(0, 0))


def test_a_word_for_pickups_may_be_spelled_in_several_ways(tmp_path):
    text = table("leg", "", "Retrait", "retrait") + "c,52.02,5.02,1,delivery\n"
    assert asked(tmp_path, text)[1] == "--column 'is pickup (retrait)=leg'"


def test_one_origin_for_all_is_the_depot(tmp_path):
    instance, _ = read_noting(tmp_path, "id,origin_x,origin_y,x,y,qty\nA,7,7,3,4,5\nB,7,7,1,1,2\n")
    assert (instance.ids, instance.pickup_of) == (("depot", "A", "B"), None)
    assert instance.coordinates[0].tolist() == [7, 7]


def test_a_second_place_or_an_origin_without_one_is_asked_about(tmp_path):
    text = "id,store_x,store_y,drop_x,drop_y\nA,1,2,3,4\nB,2,2,3,5\n"
    assert "'origin x=store_x'" in asked(tmp_path, text, None, depot=(0, 0))[1]
    assert "where each order is collected" in asked(tmp_path, table("origin", "", "Ely", "Rye"))[0]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("id,Postcode,qty\ndepot,Y,\na,Q,1\nb,q,2\nc,P,3\n", {"matrix": SQUARE}),
        ("location_id,order_id,qty\nQ,a,1\nQ,b,2\nP,c,3\n", {"matrix": SQUARE, "depot": "Y"}),
        ("id,zone,qty\na,Q,1\nb,Q,2\nc,P,3\n", {"matrix": SQUARE, "depots": "id,opens\nY,0\n"}),
        (
            "id,matrix_index,qty\ndepot,0,\na,2,1\nb,2,2\nc,1,3\n",
            {"matrix": "0,1,2\n3,0,4\n5,6,0\n"},
        ),
        (
            "id,site,qty\ndepot,Y,\na,Q,1\nb,Q,2\nc,P,3\n",
            {"matrix": pd.read_csv(io.StringIO(SQUARE), index_col=0)},
        ),
    ],
)
def test_orders_share_a_place_in_the_matrix(tmp_path, text, options):
    instance, _ = read_noting(tmp_path, text, **options)
    assert instance.ids[1:] == ("a", "b", "c")
    assert instance.matrix.tolist() == [[0, 2, 2, 1], [5, 0, 0, 6], [5, 0, 0, 6], [3, 4, 4, 0]]


def test_shipments_between_places_of_a_matrix(tmp_path):
    instance, _ = read_noting(
        tmp_path, "id,from,to,qty\nA,P,Q,1\nB,Y,P,2\n", matrix=SQUARE, depot="Y"
    )
    assert instance.ids == ("Y", "A pickup", "A delivery", "B")
    assert instance.matrix[0].tolist() == [0, 1, 2, 1]


def test_ids_that_fit_the_matrix_by_chance_are_asked_about(tmp_path):
    text, matrix = "no,location_id,qty\n0,0,\n1,2,1\n2,2,1\n", ",0,1,2\n0,0,1,2\n1,3,0,4\n2,5,6,0\n"
    assert asked(tmp_path, text, matrix=matrix)[1] == "--column place=location_id"


def test_a_place_that_the_matrix_lacks_is_named(tmp_path):
    with pytest.raises(InputError, match=r"matrix\.csv: there is no column for 'R'"):
        read_noting(tmp_path, "id,site,qty\ndepot,Y,\na,Q,1\nb,Q,2\nc,R,3\n", matrix=SQUARE)


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("from_node,to_node,road_km", None),
        ("StartLocationID,EndLocationID,TravelDistance", None),
        ("von,nach,Weg", {"legs.from": "von", "legs.to": "nach", "legs.distance": "Weg"}),
        ("von,nach,Weg", {"from": "von", "matrix.to": "nach", "distance (km)": "Weg"}),
    ],
)
def test_legs_under_other_headings(tmp_path, headings, columns):
    legs = f"{headings}\nY,P,1\nY,Q,2\nP,Y,3\nP,Q,4\nQ,Y,5\nQ,P,6\n"
    instance, _ = read_noting(tmp_path, "id,qty\nY,0\nP,1\nQ,1\n", matrix=legs, columns=columns)
    assert instance.matrix.tolist() == [[0, 1, 2], [3, 0, 4], [5, 6, 0]]
