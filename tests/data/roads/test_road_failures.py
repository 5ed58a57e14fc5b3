"""A server that fails or answers nonsense gives an error that says so."""

import copy
import logging
import pickle

import pytest
from fake_osrm import instance_at, serving, town

from routelens.data import InputError, with_roads
from routelens.data.roads import connection
from routelens.data.roads.shapes import road_shapes


def fetch(url):
    return with_roads(instance_at(town(3)), url)


def sending(content, status=200, headers=()):
    return lambda handler, _: handler.send(content, status, headers)


def changing(**keys):
    return lambda handler, answer: handler.send(answer | keys)


def without(key):
    return lambda handler, answer: handler.send({k: v for k, v in answer.items() if k != key})


def hanging_up(handler, _):
    pass


def silent(handler, _):
    handler.server.osrm.closing.wait(10)


def trickling(handler, _):
    handler.send(b"", headers={"Content-Length": 1000})
    for _ in range(1000):
        if handler.server.osrm.closing.wait(0.01):
            return
        handler.wfile.write(b" ")


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (sending(b"<html>Welcome\x1b[2J"), r"not answer as OSRM does.*200 and '<html>Welcome\\x1b"),
        (sending(b"Not found", 404), "HTTP status 404"),
        (sending(b""), "not answer as OSRM does"),
        (sending([1, 2]), "not answer as OSRM does"),
        (sending(b"[" * 100_000), "not answer as OSRM does"),
        (sending({"code": "InvalidQuery", "message": "Bad"}, 400), "'InvalidQuery: Bad'"),
        (without("distances"), "it lacks 'distances'"),
        (without("destinations"), "it lacks 'destinations'"),
        (changing(durations=None), "malformed"),
        (changing(durations=[[0, 1]]), "does not have 1 by 3 legs"),
        (changing(distances=[[0, 1, 2], [3]]), "malformed"),
        (changing(distances=[[0, "12", 2]]), "not a number"),
        (changing(distances=[[0, True, 2]]), "not a number"),
        (changing(distances=[[0, float("nan"), 2]]), "not a number"),
        (changing(distances=[[0, -500, 2]]), "negative or endless"),
        (changing(durations=[[0, 1e300, 2]]), "negative or endless"),
        (changing(durations=[[0, 10**400, 2]]), "malformed"),
        (changing(sources=[]), "does not locate every place"),
        (changing(sources=[{"distance": None}]), "does not locate every place"),
    ],
)
def test_nonsense_is_refused_at_once_and_not_cached(osrm, cache_folder, fault, message):
    osrm.faults = [fault]
    with pytest.raises(InputError, match=f"the OSRM server at {osrm.url} .*{message}"):
        fetch(osrm.url)
    assert len(osrm.requests) == 1
    assert not cache_folder.exists()


@pytest.mark.parametrize(
    "routes",
    [
        [],
        [{"legs": []}],
        [{"legs": [{"steps": []}]}],
        [{"legs": [{"steps": [{"geometry": "encoded"}]}]}],
        [{"legs": [{"steps": [{"geometry": {"coordinates": [[24, 600]]}}]}]}],
    ],
)
def test_nonsense_for_a_shape_is_refused(osrm, routes):
    instance = fetch(osrm.url)
    osrm.faults = [changing(routes=routes)]
    with pytest.raises(InputError, match="asked for a route, and its answer cannot be used"):
        road_shapes(instance, [[0, 1]])


def test_a_slightly_negative_leg_is_zero(osrm):
    osrm.faults = [changing(distances=[[-0.6] * 3])]
    assert fetch(osrm.url).matrix[0].tolist() == [0, 0, 0]


def test_passing_failures_are_tried_again(osrm, pauses):
    busy = sending(b"", 429, {"Retry-After": 86400})
    osrm.faults = [hanging_up, sending(b"", 503), None, busy]
    assert fetch(osrm.url).matrix.shape == (3, 3)
    assert pauses == [2, 30]


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (sending(b"", 502), "HTTP status 502"),
        (hanging_up, "breaks off"),
        (sending(b"{", headers={"Content-Length": 99}), "breaks off"),
        (silent, "no answer came within 0.1 s.*ROUTELENS_OSRM_TIMEOUT"),
        (trickling, "no answer came within 0.1 s"),
    ],
)
def test_lasting_failures_end_after_three_attempts(osrm, pauses, monkeypatch, fault, message):
    if fault in (silent, trickling):
        monkeypatch.setenv("ROUTELENS_OSRM_TIMEOUT", "0.1")
    osrm.faults = [fault] * 5
    with pytest.raises(InputError, match=f"failed 3 times: .*{message}"):
        fetch(osrm.url)
    assert (len(osrm.faults), pauses) == (2, [2])


def test_an_endless_answer_is_cut_off(osrm, monkeypatch):
    monkeypatch.setattr(connection, "MAX_ANSWER_BYTES", 2**20)
    osrm.faults = [sending(b" " * 2**21)]
    with pytest.raises(InputError, match="sends over 1 MB"):
        fetch(osrm.url)


def test_https_to_a_plain_server_is_explained(osrm):
    with pytest.raises(InputError, match="try http://"):
        fetch(osrm.url.replace("http", "https"))


def test_stops_are_sent_to_the_given_server_only(osrm, monkeypatch):
    with serving() as other:
        monkeypatch.setenv("http_proxy", other.url)
        osrm.faults = [sending(b"", 302, {"Location": f"{other.url}/table/v1/driving/1,2"})]
        with pytest.raises(InputError, match=f"redirects to '{other.url}'"):
            fetch(osrm.url)
        assert other.requests == []


def test_a_path_and_a_password_are_used_and_the_password_is_never_shown(osrm):
    seen = []

    def noting(handler, answer):
        seen.append((handler.path[:15], handler.headers["Authorization"]))
        handler.send(answer)

    url = osrm.url.replace("//", "//me:secret@") + "/car/"
    osrm.faults = [noting]
    assert "secret" not in str(fetch(url).how_read)
    assert seen == [("/car/table/v1/d", "Basic bWU6c2VjcmV0")]
    osrm.stop()
    with pytest.raises(InputError, match=f"at {osrm.url}/car failed"):
        with_roads(instance_at(town(4)), url)


@pytest.mark.parametrize(
    "form",
    [
        *(
            "",
            "{host}",
            "ftp://{host}",
            "{host}?key=secret",
            "http://me:se#secret@{host}",
            "http://{host}?key=a@secret#b",
            "http://",
            "http://127.0.0.1:port",
            "http://[::1",
        ),
        *("http://{host}/table/v1/driving", "http://me:secret@{host}?fallback_speed=9"),
    ],
)
def test_a_malformed_address_is_refused_without_a_request(osrm, form):
    with pytest.raises(InputError, match="--osrm takes a server's address") as refusal:
        fetch(form.format(host=osrm.url.removeprefix("http://")))
    assert "secret" not in str(refusal.value)
    assert osrm.requests == []


@pytest.mark.parametrize("variable", ["ROUTELENS_OSRM_TIMEOUT", "ROUTELENS_OSRM_CACHE_DAYS"])
def test_a_bad_setting_is_named(osrm, monkeypatch, variable):
    monkeypatch.setenv(variable, "soon")
    with pytest.raises(InputError, match=f"{variable} must be a number"):
        fetch(osrm.url)


KEY = "s3cr%2Bet"


def test_a_key_is_sent_with_each_request_and_is_never_shown_or_stored(osrm, cache_folder, caplog):
    paths = []

    def noting(handler, answer):
        paths.append(handler.path)
        handler.send(answer)

    osrm.faults = [noting] * 9
    with caplog.at_level(logging.DEBUG):
        instance = fetch(f"{osrm.url}/car/?api_key={KEY}")
        road_shapes(copy.deepcopy(instance), [[0, 1]])
    assert len(paths) == 3
    assert all(path.startswith("/car/") and path.endswith(f"&api_key={KEY}") for path in paths)
    assert instance.osrm == f"{osrm.url}/car" and "api_key=***" in caplog.text
    stored = [path.read_bytes() for path in cache_folder.rglob("*.npz")]
    assert "s3cr" not in str([vars(instance), pickle.dumps(instance), stored, caplog.text])
    assert "9 of 9 legs were cached" in fetch(f"{osrm.url}/car?api_key=renewed").how_read[0]


@pytest.mark.parametrize(
    "fault",
    [
        lambda handler, _: handler.send(f"No such page: {handler.path[-30:]}".encode(), 404),
        lambda handler, _: handler.send(b"", 302, {"Location": f"/login?next={handler.path}"}),
        sending({"code": "InvalidKey", "message": "s3cr+et has expired"}, 400),
        sending(b"x" * 54 + b"s3cr%2bet", 403),
        hanging_up,
    ],
)
def test_no_error_repeats_the_key(osrm, fault):
    osrm.faults = [fault] * 3
    with pytest.raises(InputError, match=f"the OSRM server at {osrm.url} ") as refusal:
        fetch(f"{osrm.url}?api_key={KEY}")
    assert "s3cr" not in str(refusal.value) and refusal.value.__context__ is None


@pytest.mark.parametrize("message", ["for coordinate {}", "for any coordinate."])
def test_a_place_without_a_road_is_named(osrm, message):
    places = town(6)
    osrm.no_segment = {places[4]: f"Could not find a matching segment {message}"}
    with pytest.raises(InputError, match="finds no road near stop 's4'") as refusal:
        with_roads(instance_at(places), osrm.url)
    assert refusal.value.node == 4
