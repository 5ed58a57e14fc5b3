"""What routelens takes in time and memory beside its search.

Run it on an idle Linux machine. It takes about four minutes:

    python -m routelens.scripts.benchmark.overheads
"""

import os
import subprocess
import sys
import time
import timeit
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import typer

from ...data import generate, read_instance, write_day, write_instance, write_solution
from ...data.outputs.view import SolutionView
from ..console import out

ROUTELENS = sys.executable, "-P", "-m", "routelens.scripts"
SMALLEST_PROGRAM = "import numba\n@numba.njit(cache=True)\ndef one(): return 1\none()\n"
REPEATS = 7


class Usage(NamedTuple):
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def main(customers: int = 100_000, seconds: float = 60, empty_cache: bool = True) -> None:
    """Print a line for each measurement. The options are the largest size and the longest run."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        if empty_cache:  # numba's own variable wins over ROUTELENS_CACHE
            os.environ["NUMBA_CACHE_DIR"] = str(folder / "cache")
        # Commands come first, because a child's peak memory starts at that of its parent.
        for lines in (
            _start_up(folder),
            _solves(folder, customers, seconds),
            _workbooks(folder, customers // 10),
            _features(customers),
        ):
            for line in lines:
                out.print(line, soft_wrap=True)


def _start_up(folder: Path) -> Iterator[str]:
    for method in ("guided", "alns"):
        yield f"Compiling {method}: {_usage(*ROUTELENS, 'compile', method)}"
    write_instance(instance := folder / "small.vrp", generate(200, seed=1))
    (program := folder / "smallest.py").write_text(SMALLEST_PROGRAM)
    commands = (*ROUTELENS, "solve", instance, "--max-iterations", 1), (sys.executable, program)
    runs = [[_usage(*command).seconds for command in commands] for _ in range(1 + REPEATS)]
    ours, least = np.median(runs[1:], axis=0)  # the first run fills the program's cache
    yield f"One iteration on 200 customers: {ours:.2f} s. The smallest numba program: {least:.2f} s"


def _solves(folder: Path, customers: int, seconds: float) -> Iterator[str]:
    write_instance(large := folder / "large.vrp", generate(customers, seed=1))
    write_day(day := folder / "day.vrp", min(customers, 1000), seed=1)
    for name, path in ((f"guided, {customers:,} customers", large), ("alns, a day", day)):
        solve = *ROUTELENS, "solve", path, "--output", folder / "plan.sol"
        for limit in (seconds / 6, seconds):
            yield f"{name}, a limit of {limit:g} s: {_usage(*solve, '--time-limit', limit)}"


def _workbooks(folder: Path, stops: int) -> Iterator[str]:
    import pandas as pd

    from ...solver import solve
    from ..outputs.report import write_report

    rng, ids = np.random.default_rng(1), ["depot", *(f"S{stop}" for stop in range(stops))]
    table = pd.DataFrame(rng.uniform((52, 4), (52.2, 4.3), (len(ids), 2)), columns=["lat", "lon"])
    hours = rng.integers(8, 15, stops)
    table["id"], table["demand"] = ids, [0] + [1] * stops
    table["time window"] = ["06:00-22:00", *(f"{hour}:00-{hour + 3}:00" for hour in hours)]
    for column in ("address", "phone", "notes"):
        table[column] = [f"The {column} of {each}" for each in ids]
    table.to_excel(orders := folder / "orders.xlsx", index=False)

    instance = read_instance(orders, capacity=25, speed="40km/h")
    plan = solve(instance, max_iterations=stops).solution
    steps = {
        "Reading a workbook": lambda: read_instance(orders, capacity=25, speed="40km/h"),
        "Saving a workbook": lambda: write_solution(folder / "plan.xlsx", plan, instance=instance),
        "Saving the report": lambda: write_report(
            folder / "plan.html", SolutionView(instance, plan)
        ),
    }
    for name, step in steps.items():
        yield f"{name}, {stops:,} stops on {len(plan.routes)} routes: {_seconds(step, 3):.2f} s"


def _features(customers: int) -> Iterator[str]:
    from ...features import extract
    from ...solver import solve

    for size in (100, customers):
        instance = generate(size, seed=1)
        step = partial(extract, instance, solve(instance, max_iterations=1).solution)
        yield f"The 31 features, {size:,} customers: {1000 * _seconds(step, REPEATS):.2f} ms"


def _usage(*command: object) -> Usage:
    started, quiet = time.perf_counter(), subprocess.DEVNULL
    with subprocess.Popen([str(word) for word in command], stdout=quiet, stderr=quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise subprocess.CalledProcessError(os.waitstatus_to_exitcode(status), process.args)
    return Usage(time.perf_counter() - started, usage.ru_maxrss / 1024)


def _seconds(step: Callable[[], object], repeats: int) -> float:
    return median(timeit.repeat(step, "gc.enable()", number=1, repeat=repeats))


if __name__ == "__main__":
    typer.run(main)
