"""`routelens serve` in a process of its own, with the real solver and real clients."""

import json
import re
import signal
import socket
import subprocess
import sys
import time
from types import SimpleNamespace

import fake_osrm
import polyline
import pytest
import requests
from vroom_days import SECONDS, answer_to, comparable, day_at, small_day, steps

from routelens.data.vroom.generator import generate_day
from routelens.scripts.commands import serve

TOKEN, ORIGIN = "open-sesame", "http://planner.example"
PLACES = fake_osrm.town(4)
PATIENCE = 600  # seconds; the first start may have to compile the solver


@pytest.fixture(scope="module")
def service(tmp_path_factory):
    pytest.importorskip("fastapi")
    pytest.importorskip("uvicorn")
    log = tmp_path_factory.mktemp("service") / "log"
    command = [sys.executable, "-P", "-m", "routelens.scripts", "serve", "--port", "0"]
    command += ["--workers", "1", "--token", TOKEN, "--allow-origin", ORIGIN]
    with (
        fake_osrm.serving() as osrm,
        log.open("wb") as stream,
        subprocess.Popen([*command, "-a", osrm.url], stderr=stream, stdout=stream) as process,
        requests.Session() as session,
    ):
        try:
            deadline = time.monotonic() + PATIENCE
            while "ready" not in log.read_text():
                assert process.poll() is None and time.monotonic() < deadline, log.read_text()
                time.sleep(0.05)
            url = re.search(r"http://127\.0\.0\.1:\d+", log.read_text())[0]
            session.trust_env, session.headers["Authorization"] = False, f"Bearer {TOKEN}"
            yield SimpleNamespace(url=url, http=session, process=process, log=log, osrm=osrm)
        finally:
            process.kill()


@pytest.mark.parametrize("path", ["/", "/optimization"])
def test_the_service_answers_as_the_command_does(service, path):
    day = generate_day(10, "all")
    response = service.http.post(service.url + path, json=day)
    assert response.status_code == 200
    assert comparable(response.json()) == comparable(answer_to(day))


def test_options_choose_plan_mode(service):
    day = small_day({"steps": steps("job 2")}, options={"c": True})
    assert service.http.post(service.url, json=day).json()["summary"]["unassigned"] == 1


@pytest.mark.parametrize(
    ("body", "status", "code"),
    [
        ("", 400, 2),
        (json.dumps(small_day(options={"l": 10**6})), 400, 2),
        (json.dumps(day_at(PLACES, profile="bike")), 500, 3),
        (json.dumps({"jobs": [{}] * 5001}), 413, 4),
    ],
    ids=["empty", "too long a solve", "no routing server", "too many tasks"],
)
def test_errors_have_the_statuses_of_vroom_express(service, body, status, code):
    response = service.http.post(service.url, body)
    assert (response.status_code, response.json()["code"]) == (status, code)


def test_the_client_of_openrouteservice_works_unchanged(service, monkeypatch):
    ors = pytest.importorskip("openrouteservice")
    from openrouteservice.optimization import Job, Shipment, ShipmentStep, Vehicle

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    client = ors.Client(key=TOKEN, base_url=service.url)
    depot, *stops = (list(place[::-1]) for place in PLACES)
    answer = client.optimization(
        jobs=[Job(1, location=stops[0], amount=[1])],
        shipments=[Shipment(ShipmentStep(2, stops[1]), ShipmentStep(3, stops[2]), [1], [], 0)],
        vehicles=[Vehicle(1, start=depot, end=depot, capacity=[2])],
        geometry=True,
    )
    assert (answer["summary"]["amount"], answer["unassigned"]) == ([2], [])
    assert polyline.decode(answer["routes"][0]["geometry"])[0] == pytest.approx(PLACES[0], abs=1e-5)

    vehicles = [Vehicle(1, start_index=0, end_index=0)]
    answer = client.optimization(jobs=[Job(1, location_index=2)], vehicles=vehicles, matrix=SECONDS)
    assert answer["summary"]["cost"] == 400


@pytest.mark.parametrize("given", [None, "Bearer", "Bearer wrong", "é"])
def test_a_solve_needs_the_token_and_health_does_not(service, given):
    headers = {"Authorization": given}
    assert service.http.post(service.url, json=small_day(), headers=headers).status_code == 401
    assert service.http.get(service.url + "/health", headers=headers).status_code == 200


def test_only_the_named_origin_may_call_from_a_browser(service):
    for origin, allowed in ((ORIGIN, ORIGIN), ("http://other.example", None)):
        headers = {"Origin": origin, "Access-Control-Request-Method": "POST"}
        response = service.http.options(service.url, headers=headers)
        assert response.headers.get("Access-Control-Allow-Origin") == allowed


def test_the_openapi_page_states_the_keys_and_the_limits(service):
    assert "openapi.json" in service.http.get(service.url + "/docs").text
    response = service.http.get(service.url + "/openapi.json")
    document = response.json()
    schemas = document["components"]["schemas"]
    assert set(re.findall(r"#/components/schemas/(\w+)", response.text)) == set(schemas)
    assert "speed_factor" in schemas["VroomVehicle"]["properties"]
    assert "5,000 tasks" in document["info"]["description"]
    example = document["paths"]["/"]["post"]["requestBody"]["content"]["application/json"]
    assert service.http.post(service.url, json=example["example"]).status_code == 200


def test_the_log_holds_no_addresses_or_coordinates(service):
    day = day_at([(60.123456, 24.9), (60.123456, 24.8)])
    service.osrm.no_way_to.add((60.123456, 24.8))
    day["jobs"][0] |= {"description": "Mill Lane", "time_window": "Mill Lane"}
    assert "60.123456" in service.http.post(service.url + "/?Mill", json=day).json()["error"]
    _, _, log = service.log.read_text().partition("ready")
    assert "status=500 tasks=1 vehicles=1" in log
    assert not re.search(r"60\.12|Mill|127\.0|sesame", log)


def test_sigterm_lets_a_running_solve_finish(service):
    """This ends the shared service, so it comes after the other tests that use it."""

    def terminate_and_answer(handler, answer):
        service.process.send_signal(signal.SIGTERM)
        time.sleep(0.3)
        handler.send(answer)

    service.osrm.faults.append(terminate_and_answer)
    assert service.http.post(service.url, json=day_at(PLACES)).json()["summary"]["routes"] == 1
    assert service.process.wait(PATIENCE) == 0


def test_without_the_extra_the_command_says_what_to_install(routelens, monkeypatch):
    monkeypatch.setattr(serve, "find_spec", lambda _: None)
    outcome = routelens("serve", "--port", 0)
    assert outcome.status == 2
    assert 'pip install -e ".[server]"' in outcome.err


def test_a_port_that_is_taken_is_named(routelens):
    pytest.importorskip("fastapi")
    with socket.create_server(("127.0.0.1", 0)) as taken:
        outcome = routelens("serve", "--port", port := taken.getsockname()[1])
    assert outcome.status == 2
    assert f"cannot listen on port {port}" in outcome.err
