"""Kernels that run as plain Python behave as the compiled ones do."""

import dataclasses
import json
import math
import os
import subprocess
import sys

import numpy as np
import pytest

from routelens.data import generate
from routelens.solver import METHODS, solve
from routelens.solver.compilation.interpreter import interpreted


def short_solves():
    """The routes of runs so short that a different step would show."""
    plain = generate(20, seed=1)
    windows = [(0, 20_000)] + [(100 * node, 3000 + 100 * node) for node in range(20)]
    runs = [(plain, method) for method in METHODS if method != "auto"]
    runs.append((dataclasses.replace(plain, time_windows=windows), "alns"))
    return [
        solve(instance, method=method, max_iterations=1 if "ms" in method else 10).routes
        for instance, method in runs
    ]


@pytest.mark.slow
def test_every_method_finds_the_same_routes_without_the_compiler():
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    command = [sys.executable, "-W", "error::RuntimeWarning", __file__]
    finished = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    assert json.loads(finished.stdout) == short_solves()


def test_fields_are_attributes_and_arithmetic_is_numbas():
    @interpreted
    def shrink(routes):
        routes[1] = routes[0]
        routes[1].size += 2
        return routes[1], routes[0].size - 5, 1 / routes[0].load, routes.size

    routes = np.array([(3, 0), (0, 1)], [("size", "u4"), ("load", "f8")])
    record, difference, quotient, count = shrink(routes)
    assert routes.tolist() == [(3, 0), (5, 0)]
    assert (record["size"], difference, quotient, count) == (5, -2, math.inf, 2)


if __name__ == "__main__":
    json.dump(short_solves(), sys.stdout)
