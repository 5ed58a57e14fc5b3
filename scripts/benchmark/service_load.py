"""The service's overhead on a warm request, and its answers and memory under many clients.

Run it on an idle machine, with the extras `server` and `bench`:

    python -m routelens.scripts.benchmark.service_load

It starts a service of its own on the loopback address, and stops it again.
"""

import re
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from functools import partial
from http import HTTPStatus
from http.client import HTTPConnection, HTTPException
from statistics import median, quantiles
from threading import Thread

import msgspec
import psutil
import typer

from ...data.vroom.answer import Json
from ...data.vroom.generator import KINDS, generate_day
from ..console import out
from ..server.pool import ALL_STARTED

WARM_TASKS = 50
SIZES = (5, 10, 20, 50)
STAGES = 5  # memory is read after each
IDS_A_REQUEST = 1000
LOST_AFTER = 120  # seconds


def main(requests: int = 1000, clients: int = 20, workers: int = 2, warm: int = 60) -> None:
    """Print the overhead, then the wrong answers and the memory after each fifth of the load.

    The overhead is timed on `warm` requests. The exit status is 1 if an answer is lost or wrong.
    """
    failures = 0
    with _service(workers) as (process, port):
        _measure_overhead(port, max(warm, 2))
        with ThreadPoolExecutor(clients) as threads:
            for stage in range(STAGES):
                numbers = range(stage * requests // STAGES, (stage + 1) * requests // STAGES)
                started = time.monotonic()
                wrong = list(threads.map(partial(_is_answered, port), numbers)).count(False)
                out.print(
                    f"{numbers.stop} requests: {wrong} of the last {len(numbers)} lost or wrong, "
                    f"in {time.monotonic() - started:.1f} s; memory in MB: {_megabytes(process)}",
                    soft_wrap=True,
                )
                failures += wrong
    if failures:
        raise typer.Exit(1)


@contextmanager
def _service(workers: int) -> Iterator[tuple[psutil.Process, int]]:
    command = [sys.executable, "-P", "-m", "routelens.scripts", "serve", "--port", "0"]
    with subprocess.Popen([*command, f"--workers={workers}"], stderr=subprocess.PIPE) as process:
        try:
            assert process.stderr
            log = ""  # A worker that is still starting would slow the requests that are timed.
            while ALL_STARTED not in log:
                log += (line := process.stderr.readline().decode())
                if not line or "ERROR" in line:
                    raise RuntimeError(f"the service did not start: {log}")
            [port] = re.findall(r"127\.0\.0\.1:(\d+)", log)
            # Unless it is read, the log fills the pipe.
            Thread(target=process.stderr.read, daemon=True).start()
            yield psutil.Process(process.pid), int(port)
        finally:
            process.terminate()
            process.wait()


def _post(port: int, body: bytes) -> tuple[int, Json]:
    with closing(HTTPConnection("127.0.0.1", port, timeout=LOST_AFTER)) as connection:
        connection.request("POST", "/", body)
        response = connection.getresponse()
        return response.status, msgspec.json.decode(response.read())


def _measure_overhead(port: int, requests: int) -> None:
    """With a time limit of 0 the solver only builds its first routes, so the rest is overhead."""
    for kind in ("plain", "all"):
        body = msgspec.json.encode(generate_day(WARM_TASKS, kind) | {"options": {"l": 0}})
        whole, outside = [], []
        for _ in range(2 * requests):  # the first half warms every worker
            started = time.perf_counter()
            _, answer = _post(port, body)
            whole.append(1000 * (time.perf_counter() - started))
            outside.append(whole[-1] - sum(answer["summary"]["computing_times"].values()))
        whole, outside = whole[requests:], outside[requests:]
        most = quantiles(whole, n=20, method="inclusive")[-1]
        out.print(
            f"{WARM_TASKS} tasks, {kind}, no search: median {median(whole):.1f} ms, 95% under "
            f"{most:.1f} ms; {median(outside):.1f} ms are HTTP and the pool",
            soft_wrap=True,
        )


def _is_answered(port: int, number: int) -> bool:
    """Send a day whose ids no other request has. Some are for plan mode, and some are faulty."""
    day = generate_day(SIZES[number % len(SIZES)], KINDS[number // len(SIZES) % len(KINDS)], number)
    ends = [shipment[end] for shipment in day["shipments"] for end in ("pickup", "delivery")]
    tasks = [*day["jobs"], *ends]
    for task in tasks:
        task["id"] += number * IDS_A_REQUEST
    day["options"] = {"x": 1, "c": number % 7 == 0}
    if is_faulty := number % 11 == 0:
        day["jobs"].append(day["jobs"][0])
    try:
        status, answer = _post(port, msgspec.json.encode(day))
    except OSError, HTTPException, msgspec.DecodeError:
        return False
    if is_faulty:
        return status == HTTPStatus.BAD_REQUEST and f"job {tasks[0]['id']} " in answer["error"]
    steps = [step for route in answer.get("routes", ()) for step in route["steps"] if "job" in step]
    answered = sorted(task["id"] for task in (*steps, *answer.get("unassigned", ())))
    return status == HTTPStatus.OK and answered == sorted(task["id"] for task in tasks)


def _megabytes(service: psutil.Process) -> str:
    sizes = [each.memory_info().rss >> 20 for each in (service, *service.children())]
    return f"service {sizes[0]}, workers {sizes[1:]}"


if __name__ == "__main__":
    typer.run(main)
