"""The limits hold however a request is cut into chunks."""

import json

import pytest

from routelens.data.vroom.generator import generate_day
from routelens.scripts.server.scanner import RequestScanner
from routelens.scripts.server.settings import RequestRefused, ServiceLimits, ServiceSettings


def scanned(text, chunk_size, **limits):
    scanner = RequestScanner(ServiceLimits(**limits))
    for start in range(0, len(text), chunk_size):
        scanner.feed(text[start : start + chunk_size])
    return scanner


@pytest.mark.parametrize("chunk_size", [1, 2, 3, 7, 64, 10**6])
def test_counts_and_options_do_not_depend_on_the_chunks(chunk_size):
    options = {"g": True, "note": ['}]"\\', {"jobs": [{}]}], "l": 2}
    day = {"note": '"jobs": [{' * 30 + "\\", "options": options} | generate_day(9, "all")
    day["jobs"][0]["description"] = '\\"[[[{{{' * 20
    text = json.dumps(day).replace('"shipments"', '"\\u0073hipments"').encode()
    scanner = scanned(text, chunk_size, nesting=7)
    assert (scanner.tasks, scanner.vehicles, scanner.size) == (9, len(day["vehicles"]), len(text))
    assert json.loads(scanner.options) == options


@pytest.mark.parametrize(
    ("beginning", "status", "cause"),
    [
        (b'{"jobs": [{}, {}], "shipments": [{', 413, "3 tasks"),
        (b'{"vehicles": [{}, {}, {', 413, "2 vehicles"),
        (b'{"a": ' + b"[" * 32, 400, "32 levels"),
        (b'{"a": "' + b"x" * 9000, 413, "MB"),
        (b'{"options": {"a": "' + b"x" * 5000, 413, "of options"),
    ],
)
def test_a_request_is_refused_as_soon_as_it_passes_a_limit(beginning, status, cause):
    with pytest.raises(RequestRefused, match=cause) as refusal:
        scanned(beginning, 100, tasks=3, vehicles=2, body_bytes=8000)
    assert refusal.value.status == status


@pytest.mark.parametrize(
    "options",
    [b'{"t": 33}', b'{"l": 301}', b'{"l": "nan"}', b'{"t": 0}', b'{"g": 7}', b"[1]", b"{"],
)
def test_bad_options_and_those_above_the_limits_are_refused(options):
    with pytest.raises(RequestRefused) as refusal:
        ServiceSettings().for_request(options)
    assert refusal.value.status == 400


@pytest.mark.parametrize(
    ("text", "effort"),
    [(b"{}", 5), (b'{"options": [ ]}', 5), (b'{"options": {"x": 1}, "options": {"x": 2}}', 1)],
)
def test_options_may_be_missing_an_empty_list_or_repeated(text, effort):
    assert ServiceSettings().for_request(scanned(text, 5).options).effort == effort


def test_options_choose_the_flags_but_never_a_routing_server():
    options = {"g": "true", "c": None, "t": 4, "x": 9, "l": 2, "a": "car:other", "servers": {}}
    chosen = ServiceSettings(servers={"car": "ours"}).for_request(json.dumps(options).encode())
    assert (chosen.geometry, chosen.plan_mode, chosen.threads) == (True, False, 4)
    assert (chosen.effort, chosen.limit, chosen.servers) == (5, 2, {"car": "ours"})
