"""Units, stops off the roads, and the shapes of routes."""

import pickle
from itertools import pairwise

import numpy as np
import pytest
from fake_osrm import instance_at, kilometres, town

from routelens.data import InputError, InputWarning, Solution, VehicleType, evaluate, with_roads
from routelens.data.roads.shapes import road_shapes

pytestmark = pytest.mark.filterwarnings("error::routelens.data.InputWarning")

PLACES = town(5)


@pytest.mark.parametrize(
    ("fields", "unit", "seconds"),
    [
        ({}, "min", 60),
        ({"clock_times": True}, "min", 60),
        ({"time_unit": "s"}, "s", 1),
        ({"time_unit": "h"}, "h", 3600),
    ],
)
def test_travel_times_are_in_the_unit_of_the_instance(osrm, fields, unit, seconds):
    instance = with_roads(instance_at(PLACES, **fields), osrm.url)
    assert instance.time_unit == unit
    np.testing.assert_allclose(instance.durations, kilometres(PLACES) * 100 / seconds)


@pytest.mark.parametrize(
    "fields", [{"service_times": [5] * 5}, {"fleet": [VehicleType(max_shift=480)]}]
)
def test_times_without_a_unit_are_minutes_with_a_warning(osrm, fields):
    with pytest.warns(InputWarning, match="read as minutes"):
        assert with_roads(instance_at(PLACES, **fields), osrm.url).time_unit == "min"


def test_an_instance_on_roads_is_geographic_can_be_stored_and_can_change_its_server(osrm):
    straight = instance_at(PLACES)
    instance = pickle.loads(pickle.dumps(with_roads(straight, osrm.url)))
    np.testing.assert_allclose(instance.plane(), straight.plane())
    assert instance.convention == "kilometres by road, exact"
    again = with_roads(instance, f"{osrm.url}/bike")
    assert again.how_read == (
        f"Roads: distances (km) and times from the OSRM server at {again.osrm}.",
    )


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"metric": "euclidean"}, "needs latitude and longitude"),
        ({"durations": np.ones((5, 5))}, "a matrix of its own"),
    ],
)
def test_what_cannot_take_roads_is_refused_without_a_request(osrm, fields, message):
    with pytest.raises(InputError, match=message):
        with_roads(instance_at(PLACES, **fields), osrm.url)
    assert osrm.requests == []


def test_too_many_stops_are_refused_without_a_request(osrm):
    with pytest.raises(InputError, match="exceed the limit of 10,000"):
        with_roads(instance_at(town(10_002)), osrm.url)
    assert osrm.requests == []


def test_the_field_alone_does_not_pass_straight_lines_for_roads(osrm):
    with pytest.raises(InputError, match="call with_roads"):
        instance_at(PLACES, osrm=osrm.url)


def test_stops_away_from_a_road_are_named_also_from_the_cache(osrm):
    osrm.snaps = {PLACES[1]: 500, PLACES[2]: 501, PLACES[4]: 5000}
    for _ in range(2):
        with pytest.warns(InputWarning, match=r"from stop 's2' \(501 m\), stop 's4' \(5 km\)\."):
            with_roads(instance_at(PLACES), osrm.url)


def test_a_stop_off_the_map_is_refused_before_the_table_is_fetched(osrm):
    osrm.snaps = {PLACES[0]: 5100, PLACES[3]: 96_300}
    with pytest.raises(InputError, match=r"depot 'yard' \(5.1 km\), stop 's3' \(96.3 km\)"):
        with_roads(instance_at(PLACES, allow_unserved=True), osrm.url)
    assert osrm.legs_sent == 5 + 2  # each of the two is also asked for alone


def test_unreachable_stops_are_named(osrm):
    osrm.no_way_to, osrm.no_way_from = {PLACES[2], PLACES[4]}, {PLACES[1]}
    names = "no road leads to stop 's2', stop 's4', nor back from stop 's1'"
    with pytest.raises(InputError, match=f"{names}.*--allow-unserved") as refusal:
        with_roads(instance_at(PLACES), osrm.url)
    assert refusal.value.node == 2
    for optional in ({"allow_unserved": True}, {"prizes": [0, 9, 9, None, 9]}):
        with pytest.warns(InputWarning, match=names):
            instance = with_roads(instance_at(PLACES, **optional), osrm.url)
        assert evaluate(instance, Solution([[3]])).feasible
        assert not evaluate(instance, Solution([[3, 2]])).feasible


def test_an_open_route_may_end_where_no_road_leads_back(osrm):
    osrm.no_way_from = {PLACES[2]}
    instance = with_roads(instance_at(PLACES, fleet=[VehicleType(open=True)]), osrm.url)
    assert instance.is_banned(2, range(5)).tolist() == [True, True, False, True, True]


def test_an_unreachable_depot_is_blamed_in_place_of_all_stops(osrm):
    osrm.no_way_to = {PLACES[0]}
    with pytest.raises(InputError, match="no stop can be served by road from the depot 'yard'"):
        with_roads(instance_at(PLACES), osrm.url)


@pytest.mark.parametrize("most_places", [2, 3, 200])
def test_each_leg_of_a_route_gets_its_own_shape(osrm, most_places):
    instance = with_roads(instance_at(PLACES), osrm.url)
    osrm.most_places, route = most_places, [0, 3, 1, 4, 2, 0]
    shapes = road_shapes(instance, [route])
    assert list(shapes) == list(pairwise(route))
    for (origin, target), shape in shapes.items():
        corner = (PLACES[origin][0], PLACES[target][1])
        np.testing.assert_array_equal(shape, [PLACES[origin], corner, PLACES[target]])


def test_a_banned_leg_has_no_shape(osrm):
    osrm.no_way_to = {PLACES[1]}
    with pytest.warns(InputWarning):
        instance = with_roads(instance_at(PLACES, allow_unserved=True), osrm.url)
    assert list(road_shapes(instance, [[0, 2, 1, 3, 0], [0]])) == [(0, 2), (1, 3), (3, 0)]
