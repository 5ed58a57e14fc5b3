"""Where numba's private parts are not as we expect, kernels are compiled by plain `numba.njit`."""

import ast
import re
import sys
import threading
from pathlib import Path
from typing import NamedTuple

import numba
import numpy as np
import pytest
from numba.core.compiler import CompileResult

from routelens.data import generate
from routelens.solver import solve
from routelens.solver.compilation import compiler, deferred
from routelens.solver.compilation.compiler import SlowKernelsWarning, kernel, why_not_cached
from routelens.solver.compilation.internals import dispatchers, pipelines
from routelens.solver.compilation.references import by_reference

pytestmark = pytest.mark.skipif(compiler.INTERPRETED, reason="nothing is compiled")

ROOT = Path(__file__).parents[3]
INTERNALS = ROOT / "solver/compilation/internals"
PUBLIC = {
    "numba.core.event",
    "numba.extending.intrinsic",
    "numba.extending.typeof_impl",
    "numba.types",
}


@by_reference
class Tally(NamedTuple):
    counts: np.ndarray
    step: int


def new_kernel(offset=0):
    """Return a kernel that nothing has compiled yet. It counts its calls, and returns -1."""

    @deferred.inlined
    def difference(one: int, other: int):
        return one - other + offset

    @kernel
    def count(tally):
        tally.counts[0] += tally.step
        return difference(tally.counts[1], tally.counts[2])

    return count


def new_tally():
    return Tally(np.array([0, 3, 4], np.uint32), 1)


@pytest.fixture(autouse=True)
def own_state(tmp_path, monkeypatch):
    monkeypatch.setattr(compiler, "_fallen_back", threading.Event())
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))


def fail(*args, **keywords):
    raise TypeError("takes other arguments now")


def block_import(patch):
    patch.delitem(sys.modules, dispatchers.__name__)
    patch.delitem(sys.modules, pipelines.__name__)
    patch.setitem(sys.modules, "numba.core.codegen", None)


def break_loading(patch):
    new_kernel()(new_tally())
    patch.setattr(CompileResult, "_rebuild", fail)


CHANGES = {
    "an import": block_import,
    "a base class": lambda patch: patch.setattr(dispatchers, "JITCodeLibrary", object),
    "a constructor": lambda patch: patch.setattr(dispatchers._WideningDispatcher, "__init__", fail),
    "compiling": lambda patch: patch.setattr(pipelines._DeferredLibrary, "finalize", fail),
    "saving": lambda patch: patch.setattr(CompileResult, "_reduce", fail),
    "loading": break_loading,
}


@pytest.mark.parametrize("change", CHANGES)
def test_kernels_run_once_each_and_warn_once_after_a_change_to(change, monkeypatch):
    CHANGES[change](monkeypatch)
    tally = new_tally()
    with pytest.warns(SlowKernelsWarning, match=f"numba {numba.__version__}") as caught:
        assert [new_kernel()(tally), new_kernel()(tally)] == [-1, -1]
    assert len(caught) == 1
    assert tally.counts[0] == 2
    assert "cannot store" in why_not_cached()


@pytest.mark.slow
def test_the_fallback_finds_the_same_routes(monkeypatch):
    monkeypatch.undo()  # the real cache
    monkeypatch.setattr(compiler, "_fallen_back", threading.Event())
    instance = generate(30, seed=1)
    usual = solve(instance, method="sisr", max_iterations=200)
    monkeypatch.setattr(compiler._Kernel, "for_python", property(fail))
    with pytest.warns(SlowKernelsWarning) as caught:
        plain = solve(instance, method="sisr", max_iterations=200)
    assert len(caught) == 1
    assert plain.feasible and plain.routes == usual.routes


def test_the_fallback_neither_stores_nor_loads_machine_code(tmp_path, monkeypatch):
    block_import(monkeypatch)
    with pytest.warns(SlowKernelsWarning):
        assert [new_kernel(offset)(new_tally()) for offset in (0, 10)] == [-1, 9]
    assert list(tmp_path.iterdir()) == []


def test_a_fault_in_a_kernel_is_reported_and_is_no_reason_to_fall_back():
    @kernel
    def misspelt(tally):
        return tally.stepp

    @kernel
    def raises(tally):
        tally.counts[0] += 1
        raise ValueError

    tally = new_tally()
    with pytest.raises(numba.TypingError, match="stepp"):
        misspelt(tally)
    with pytest.raises(ValueError):
        raises(tally)
    assert tally.counts[0] == 1
    assert why_not_cached() is None


def test_only_the_internals_import_private_parts_of_numba():
    found = set()
    for package in ("data", "features", "solver", "learning", "scripts"):
        for path in (ROOT / package).rglob("*.py"):
            source = path.read_text(encoding="utf-8")
            if re.search("numba|llvmlite", source) and any(map(is_private, names_used(source))):
                found.add(path.parent)
    assert found == {INTERNALS}


def names_used(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Attribute):
            yield ast.unparse(node)


def is_private(name):
    library, *parts = name.split(".")
    is_at_the_top = len(parts) <= 1 and set(parts) <= {*numba.__all__, "__version__", "config"}
    return library in ("numba", "llvmlite") and not is_at_the_top and name not in PUBLIC
