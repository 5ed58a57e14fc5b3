"""The queue, crashes, hang-ups and limits, on a real server whose workers follow a script."""

import json
import os
import signal
import socket
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path
from threading import Thread

import pytest

pytest.importorskip("fastapi")
pytest.importorskip("uvicorn")

from routelens.scripts.server import app, pool
from routelens.scripts.server.running import new_server
from routelens.scripts.server.settings import ServiceLimits, ServiceSettings

SCRIPTED = (sys.executable, str(Path(__file__).with_name("scripted_worker.py")))
PATIENCE = 60  # seconds; only a failing test waits that long


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


class RunningService:
    def __init__(self, port, workers):
        self.port, self.workers = port, workers

    def begin(self, content, method="POST", path="/", headers=None):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        body = json.dumps(content) if isinstance(content, dict) else content
        connection.request(method, path, body, headers or {})
        return connection

    def ask(self, *arguments, **keywords):
        return finish(self.begin(*arguments, **keywords))

    def health(self):
        return self.ask(None, "GET", "/health").status


def finish(connection):
    with closing(connection):
        response = connection.getresponse()
        response.content = json.loads(response.read())
        return response


@contextmanager
def running(command=SCRIPTED, **limits):
    settings = ServiceSettings(ServiceLimits(**{"queue": 1} | limits))
    workers = pool.WorkerPool(settings.limits, command)
    server = new_server(settings, workers)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        service = RunningService(listener.getsockname()[1], workers)
        thread = Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            yield service
        finally:
            server.should_exit = True
            thread.join(PATIENCE)


@pytest.fixture(scope="module")
def shared():
    with running(body_bytes=3 * 2**20, tasks=5) as service:
        yield service


@pytest.fixture
def service(shared):
    wait_until(lambda: shared.workers._admitted == 0)
    return shared


def begin_solving(service, action, mark):
    connection = service.begin({"do": action, "mark": str(mark)})
    wait_until(mark.exists)
    return connection


def test_a_full_queue_answers_503_while_health_answers_and_nothing_is_lost(service, tmp_path):
    first = begin_solving(service, "wait", tmp_path / "mark")
    queued = service.begin({"echo": "queued"})
    wait_until(lambda: service.workers._admitted == 2)
    turned_away = service.ask({})
    assert (turned_away.status, turned_away.headers["Retry-After"]) == (503, "5")
    assert service.health() == 200
    (tmp_path / "mark").unlink()
    assert (finish(first).status, finish(queued).content["echo"]) == (200, "queued")


def test_a_client_that_hangs_up_frees_its_worker(service, tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "STOPPING_SECONDS", PATIENCE)
    pid = service.ask({}).content["pid"]
    begin_solving(service, "wait", tmp_path / "mark").close()
    assert service.ask({"echo": "next"}).content == {"code": 0, "pid": pid, "echo": "next"}


def test_a_hang_up_is_noticed_after_bytes_that_follow_the_body(service, tmp_path, monkeypatch):
    monkeypatch.setattr(app, "LISTENING_SECONDS", 0.02)
    with closing(begin_solving(service, "wait", tmp_path / "mark")) as connection:
        connection.send(b"\r\n")
        assert service.health() == 200  # by now the service has seen those bytes
    assert service.ask({}).status == 200


def test_a_client_that_hangs_up_in_the_queue_is_not_solved(service, tmp_path):
    first = begin_solving(service, "wait", tmp_path / "mark")
    queued = service.begin({"mark": str(tmp_path / "unwanted")})
    wait_until(lambda: service.workers._admitted == 2)
    queued.close()
    wait_until(lambda: service.workers._admitted == 1)
    (tmp_path / "mark").unlink()
    assert finish(first).status == service.ask({}).status == 200
    assert not (tmp_path / "unwanted").exists()


def test_a_worker_that_does_not_give_up_is_replaced(service, tmp_path, monkeypatch):
    monkeypatch.setattr(pool, "STOPPING_SECONDS", 0.05)
    pid = service.ask({}).content["pid"]
    begin_solving(service, "hang", tmp_path / "mark").close()
    assert service.ask({}).content["pid"] != pid


@pytest.mark.parametrize("action", ["crash", "raise"])
def test_a_failed_solve_costs_one_request(service, action):
    failed = service.ask({"do": action, "echo": "52.123456"})
    assert (failed.status, failed.content["code"]) == (500, 1)
    assert "52.123456" not in failed.content["error"]
    assert service.ask({}).status == 200


def test_a_worker_that_dies_while_idle_costs_no_request(service):
    os.kill(service.ask({}).content["pid"], signal.SIGKILL)
    wait_until(lambda: all(worker.returncode for worker in list(service.workers._processes)))
    assert service.ask({}).status == 200


def test_a_large_body_reaches_its_worker_whole(service):
    text = "".join(map(str, range(400_000)))
    assert service.ask({"echo": text}).content["echo"] == text


@pytest.mark.parametrize(
    ("length", "beginning"), [(10**12, b""), (10**6, b'{"jobs": [{}, {}, {}, {}, {}, {')]
)
def test_a_request_past_a_limit_is_refused_before_the_rest_is_sent(service, length, beginning):
    refused = service.ask(beginning, headers={"Content-Length": length})
    assert (refused.status, refused.content["code"]) == (413, 4)


def test_a_client_that_reads_only_after_sending_everything_gets_its_refusal(service):
    assert service.ask(b" " * 30 * 2**20, headers={"Connection": "close"}).status == 413


def test_a_compressed_request_is_refused_as_such(service):
    assert service.ask(b"\x1f\x8b", headers={"Content-Encoding": "gzip"}).status == 415


def test_a_body_that_cannot_be_stored_gets_an_error_in_json(service, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    failed = service.ask(b" " * 2 * 2**20)
    assert (failed.status, failed.content["code"]) == (500, 1)


def test_a_body_of_unstated_length_is_held_to_the_limit_too(service):
    assert service.ask(b" " * 2**20 for _ in range(4)).status == 413


def test_stalled_clients_and_endless_solves_lose_their_places(tmp_path):
    with running(upload_seconds=0.2, seconds=0, grace_seconds=0.2) as service:
        assert service.ask(b"{", headers={"Content-Length": 9}).status == 408
        assert service.ask({"do": "hang"}).content["error"] == "the solve ran out of time"


def test_many_clients_get_their_own_answers_from_a_bounded_pool():
    with running(workers=2, queue=10) as service, ThreadPoolExecutor(10) as clients:
        answers = list(clients.map(lambda n: service.ask({"echo": n}).content, range(100)))
    assert [answer["echo"] for answer in answers] == list(range(100))
    assert len({answer["pid"] for answer in answers}) <= 2


def test_a_solver_that_does_not_start_is_not_healthy_and_keeps_nobody_waiting(monkeypatch):
    monkeypatch.setattr(pool, "RETRY_SECONDS", 0.2)
    with running(command=(sys.executable, "-S", "-c", "")) as service:
        assert service.ask({}).status == service.health() == 503
