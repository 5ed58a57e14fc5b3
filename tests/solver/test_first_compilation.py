"""Threads may call `solve` while a method is still compiling."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numba
import pytest

from routelens.data import generate
from routelens.solver import compile_method, methods, solve
from routelens.solver.compilation.compiler import INTERPRETED, watch_compilation

pytestmark = pytest.mark.skipif(INTERPRETED, reason="nothing is compiled")

PATIENCE = 120


def compile_something():
    return numba.njit(lambda number: number + 1)(1)


def test_threads_that_solve_during_the_first_compilation_wait_for_it(monkeypatch):
    warm_ups, arrived, begun = [], threading.Semaphore(0), threading.Event()

    class Uncompiled(methods.SEARCHES["sisr"]):
        @classmethod
        def warm_up(cls):
            warm_ups.append(compile_something())
            super().warm_up()

    def hold_the_compiler():
        begun.set()
        assert all(arrived.acquire(timeout=PATIENCE) for _ in range(3))

    def solve_meanwhile(instance):
        assert begun.wait(PATIENCE)
        arrived.release()
        return solve(instance, method="sisr", max_iterations=50).routes

    monkeypatch.setitem(methods.SEARCHES, "sisr", Uncompiled)
    instance = generate(20, seed=0)
    with ThreadPoolExecutor(3) as threads:
        found = threads.map(solve_meanwhile, [instance] * 3)
        assert compile_method("sisr", hold_the_compiler) > 0
    assert list(found) == [solve(instance, method="sisr", max_iterations=50).routes] * 3
    assert len(warm_ups) == 1


def test_the_end_of_a_compilation_that_began_unwatched_is_ignored():
    with watch_compilation() as compilation:
        numba.core.event.end_event("numba:compile")
    assert compilation.seconds == 0
