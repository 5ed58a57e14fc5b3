"""`routelens compile`, what a solve says about compiling, and what a compiled solve loads."""

import subprocess
import sys
from pathlib import Path

import numba
import pytest

from routelens.solver import compile_method, methods
from routelens.solver.compilation.compiler import INTERPRETED, kernel

pytestmark = pytest.mark.skipif(INTERPRETED, reason="nothing is compiled")

DEMO = Path(__file__).parents[3] / "examples" / "demo.vrp"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    """An empty cache, and a `sisr` that has one small kernel left to compile."""
    compile_method("sisr")

    class Uncompiled(methods.SEARCHES["sisr"]):
        @classmethod
        def warm_up(cls):
            kernel(lambda number: number + 1)(1)

    monkeypatch.setitem(methods.SEARCHES, "sisr", Uncompiled)
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setenv("ROUTELENS_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_method_is_compiled_once(routelens, cache):
    first = routelens("compile", "sisr")
    assert (first.status, first.out[:16]) == (0, "Compiled sisr in")
    assert len(list(cache.rglob("*.nbc"))) == 1
    methods._warm.discard(methods.SEARCHES["sisr"])
    assert routelens("compile", "sisr") == (0, "sisr is already compiled.\n", "")


def test_every_method_is_compiled_by_default(routelens, monkeypatch):
    asked = []
    monkeypatch.setattr(
        "routelens.scripts.commands.compile.compile_method", lambda name, _: asked.append(name)
    )
    assert routelens("compile").status == 0
    assert ["auto", *asked] == list(methods.METHODS)


def test_an_unknown_method_is_refused_before_any_is_compiled(routelens, cache):
    outcome = routelens("compile", "sisr", "alsn")
    assert outcome.status == 2 and "unknown method 'alsn'" in outcome.err
    assert not cache.exists()


def test_compiling_ahead_is_refused_if_nothing_can_be_saved(routelens, cache):
    cache.write_text("a file in the way")  # permissions would not stop root
    outcome = routelens("compile", "sisr")
    assert outcome.status == 2
    assert str(cache) in outcome.err and "ROUTELENS_CACHE" in outcome.err


@pytest.mark.parametrize("writable", [True, False])
def test_a_solve_says_that_it_compiles_once_only_if_that_is_so(routelens, cache, writable):
    if not writable:
        cache.write_text("a file in the way")
    outcome = routelens("solve", DEMO, "--method", "sisr", "--max-iterations", 1)
    assert outcome.status == 0
    assert ("happens once" in outcome.err) == writable
    assert ("in every run" in outcome.err) != writable


def test_a_compiled_solve_loads_neither_numbas_compiler_nor_a_large_library():
    compile_method("guided")
    script = (
        "import sys; from routelens.scripts.cli import run;"
        "assert run(['solve', sys.argv[1], '--max-iterations', '1']) == 0; print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, DEMO], text=True).split()
    compiler = {"numba.np.arraymath", "numba.np.linalg", "scipy.linalg"}
    libraries = {"jinja2", "lightgbm", "matplotlib", "pandas", "requests", "scipy.spatial"}
    assert "routelens.solver.guided" in loaded
    assert (compiler | libraries).isdisjoint(loaded)
