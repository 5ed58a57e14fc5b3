"""Against the real osrm-routed, on central Helsinki. `.ci/with-osrm` starts it."""

import json
import os
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import requests

from routelens.data import InputError, InputWarning, Instance
from routelens.data.model.geometry import measure

DEPOT = (60.1699, 24.9384)
SERVICE_MINUTES = 3


@pytest.fixture(scope="module")
def url():
    if not os.environ.get("ROUTELENS_TEST_OSRM"):
        pytest.skip("ROUTELENS_TEST_OSRM does not name an OSRM server with central Helsinki")
    return os.environ["ROUTELENS_TEST_OSRM"]


@pytest.fixture(scope="module")
def own_leg(url):
    """The server's kilometres and minutes for one leg, from its route service, not its table."""
    with requests.Session() as session:
        session.trust_env = False
        session.headers["Connection"] = "close"  # or the server hangs up on the 513th request

        def ask(origin, target):
            points = ";".join(f"{east},{north}" for north, east in (origin, target))
            answer = session.get(f"{url}/route/v1/driving/{points}?overview=false", timeout=30)
            routes = answer.json().get("routes")
            return routes and (routes[0]["distance"] / 1000, routes[0]["duration"] / 60)

        yield ask


@pytest.fixture(scope="module")
def places(url, own_leg):
    """Random places with a way there and back, and others: the map's edge cuts many streets."""
    rng, served, cut_off = np.random.default_rng(0), [], []
    for place in rng.uniform((60.165, 24.936), (60.178, 24.953), (600, 2)).round(6).tolist():
        (served if own_leg(DEPOT, place) and own_leg(place, DEPOT) else cut_off).append(place)
    # Between two places at one point of a road, the route service may drive a needless loop.
    by_point = {road_point(url, place): place for place in served}
    return [*by_point.values()][:300], cut_off


def road_point(url, place):
    with requests.Session() as session:
        session.trust_env = False
        answer = session.get(f"{url}/nearest/v1/driving/{place[1]},{place[0]}", timeout=30)
    return tuple(answer.json()["waypoints"][0]["location"])


def table_of(places):
    table = pd.DataFrame([DEPOT, *places], columns=["lat", "lon"])
    return table.assign(id=["depot", *(f"order {number + 1}" for number in range(len(places)))])


def test_300_stops_agree_with_the_servers_own_legs(routelens, url, own_leg, places, tmp_path):
    served = places[0]
    table = table_of(served).assign(
        demand=[0] + [1] * 300,
        service=[0] + [SERVICE_MINUTES] * 300,
        earliest="08:00",
        latest="16:00",
    )
    table.to_csv(tmp_path / "stops.csv", index=False)
    outcome = routelens(
        *("solve", tmp_path / "stops.csv", "--capacity", 40, "--osrm", url, "--json"),
        *("--max-iterations", 500, "--output", tmp_path / "routes.geojson"),
    )
    assert outcome.status == 0, outcome.err
    plan = json.loads(outcome.out)
    features = json.loads((tmp_path / "routes.geojson").read_text())["features"]
    assert sorted(stop for route in plan["routes"] for stop in route) == list(range(1, 301))

    total = 0
    for number, route in enumerate(plan["routes"]):
        path = [DEPOT, *(served[stop - 1] for stop in route), DEPOT]
        kilometres, minutes = np.array([own_leg(*leg) for leg in pairwise(path)]).T
        arrivals = 480 + minutes.cumsum() + SERVICE_MINUTES * np.arange(len(minutes))
        reported = [*plan["arrivals"][number], plan["returns"][number]]
        assert reported == pytest.approx(arrivals, abs=1 / 60)
        line = features[number]
        assert line["properties"]["distance"] == pytest.approx(kilometres.sum(), abs=0.01)
        # Without its steps from the road to each stop, the line is as long as the drive.
        points = [point[::-1] for point in line["geometry"]["coordinates"]]
        on_road = np.array([point for point in points if point not in [*served, list(DEPOT)]])
        drawn = measure("great-circle", on_road[:-1], on_road[1:]).sum()
        assert drawn == pytest.approx(kilometres.sum(), rel=0.01)
        total += kilometres.sum()
    assert plan["distance"] == pytest.approx(total, rel=0.001)


def test_stops_beyond_the_map_are_warned_of_or_refused(url, places):
    near = table_of([places[0][0], (60.19, 24.945)])
    with pytest.warns(InputWarning) as warnings:
        Instance.from_dataframe(near, osrm=url, allow_unserved=True)
    assert any("over 500 m from stop 'order 2'" in str(each.message) for each in warnings)
    with pytest.raises(InputError, match=r"no road within 5 km of stop 'order 2' \(9\d"):
        Instance.from_dataframe(table_of([places[0][0], (61.0, 24.46)]), osrm=url)


def test_unreachable_stops_are_named(url, places):
    served, cut_off = places
    with pytest.raises(InputError, match=r"no road leads (to|back from) stop 'order 3'\."):
        Instance.from_dataframe(table_of([*served[:2], cut_off[0]]), osrm=url)
