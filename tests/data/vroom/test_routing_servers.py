"""Travel times, distances and geometry from OSRM servers."""

import fake_osrm
import polyline
import pytest
from fake_osrm import metres, town
from vroom_days import SECONDS, answer_to, day_at, steps

from routelens.data import InputError
from routelens.data.vroom.routing import routing_servers

PLACES = town(3)
ROUND_TRIP = list(zip(PLACES, [*PLACES[1:], PLACES[0]], strict=True))


@pytest.fixture
def osrm():
    with fake_osrm.serving() as server:
        yield server


def planned(osrm, day=None, **settings):
    day = day or day_at(PLACES)
    day["vehicles"][0]["steps"] = steps("job 1, job 2")
    return answer_to(day, plan_mode=True, **{"servers": {"car": osrm.url}} | settings)


def with_durations(day):
    day["vehicles"][0] |= {"start_index": 0, "end_index": 0}
    for job in day["jobs"]:
        job["location_index"] = job["id"]
    return day | {"matrices": {"car": {"durations": SECONDS}}}


@pytest.mark.parametrize(
    ("hosts", "ports", "servers"),
    [
        ([], [], {}),
        (["osrm"], [], {"car": "http://osrm:5000"}),
        ([], ["bike:5001"], {"bike": "http://127.0.0.1:5001"}),
        (["car:osrm/routed-car"], ["car:443"], {"car": "https://osrm:443/routed-car"}),
        (["http://a:1", "bike:https://b"], [], {"car": "http://a:1", "bike": "https://b"}),
    ],
)
def test_flags_become_addresses(hosts, ports, servers):
    assert routing_servers("osrm", hosts, ports) == servers


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("valhalla", [], []), "'valhalla' is not supported"),
        (("osrm", [], ["car:x"]), "a port must be a number"),
        (("osrm", ["car:osrm:5000"], []), "its host and its port apart"),
        (("osrm", ["http://a"], ["80"]), "in that URL"),
    ],
)
def test_bad_flags_are_refused(flags, cause):
    with pytest.raises(InputError, match=cause):
        routing_servers(*flags)


@pytest.mark.parametrize("profile", ["car", "driving-car"])
def test_legs_and_geometry_follow_the_roads(osrm, profile):
    [route] = planned(osrm, day_at(PLACES, profile=profile), geometry=True)["routes"]
    assert route["distance"] == sum(int(metres(*leg) + 0.5) for leg in ROUND_TRIP)
    assert route["duration"] == sum(int(metres(*leg) / 10 + 0.5) for leg in ROUND_TRIP)
    corners = [point for a, b in ROUND_TRIP for point in (a, (a[0], b[1]))]
    assert route["geometry"] == polyline.encode([*corners, PLACES[0]])


def test_each_profile_asks_its_own_server(osrm):
    day = day_at(PLACES)
    day["jobs"].append({"id": 3, "location": day["jobs"][0]["location"]})
    day["vehicles"].append(day["vehicles"][0] | {"profile": "bike", "steps": steps("job 3")})
    with fake_osrm.serving() as slow:
        slow.metres_a_second = 2
        car, bike = planned(osrm, day, servers={"car": osrm.url, "bike": slow.url})["routes"]
    speeds = [route["distance"] / route["duration"] for route in (car, bike)]
    assert speeds == pytest.approx([10, 2], rel=0.01)


def test_beside_durations_the_server_is_asked_only_for_distances_that_are_needed(osrm):
    assert "distance" not in planned(osrm, with_durations(day_at(PLACES)))["summary"]
    assert osrm.requests == []
    summary = planned(osrm, with_durations(day_at(PLACES, max_distance=10)))["summary"]
    assert (summary["duration"], summary["violations"]) == (450, [{"cause": "max_distance"}])


def test_a_route_that_stays_on_one_spot_is_still_a_line(osrm):
    [route] = planned(osrm, day_at(PLACES[:1] * 3), geometry=True)["routes"]
    assert len(polyline.decode(route["geometry"])) == 2


def test_there_is_no_default_server(osrm):
    answer = planned(osrm, servers={})
    assert answer["code"] == 3
    assert "-a PROFILE:HOST" in answer["error"]


def test_a_failing_server_is_a_routing_error(osrm):
    osrm.faults = [lambda handler, _: handler.send({"code": "InvalidQuery"}, 400)]
    assert planned(osrm)["code"] == 3


def test_a_place_without_a_road_is_named(osrm):
    osrm.no_way_to.add(PLACES[2])
    answer = planned(osrm)
    assert answer["code"] == 3
    assert "no road to job 2" in answer["error"]


def test_a_place_far_from_any_road_gets_a_warning_and_then_an_error(osrm):
    osrm.snaps[PLACES[1]] = 900
    assert "0.9 km from job 1" in planned(osrm)["warnings"][0]
    osrm.snaps[PLACES[1]] = 90_000
    assert planned(osrm)["code"] == 3


def test_coordinates_that_are_not_on_earth_are_bad_input(osrm):
    assert planned(osrm, day_at([(100, 5), *PLACES[1:]]))["code"] == 2
    assert osrm.requests == []
