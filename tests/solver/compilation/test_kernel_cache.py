"""The machine code on disk is used when it is right, and only then."""

import importlib
import os
import shutil
import sys
import time

import numba
import pytest

from routelens.solver.compilation.compiler import INTERPRETED, watch_compilation
from routelens.solver.compilation.internals.cache import LONG_UNUSED

pytestmark = pytest.mark.skipif(INTERPRETED, reason="nothing is compiled")

SOURCES = {
    "entry.py": """
from typing import NamedTuple
from routelens.solver.compilation.compiler import kernel
from .parts import constants
from .parts.callee import scaled

class Pair(NamedTuple):
    first: int; second: int

@kernel
def entry(pair):
    return scaled(pair.first) + constants.OFFSET
""",
    "parts/callee.py": """
from routelens.solver.compilation.compiler import inlined
from .constants import FACTOR

@inlined
def scaled(number, extra=0):
    'Scale it.'
    return number * FACTOR + extra
""",
    "parts/constants.py": "FACTOR = 10\nOFFSET = 1\n",
}


class Method:
    """A tiny package of kernels. Each run imports it anew, as another process would."""

    def __init__(self, tree, cache):
        self.tree, self.cache = tree, cache
        for name, source in SOURCES.items():
            (tree / "toy" / name).parent.mkdir(parents=True, exist_ok=True)
            (tree / "toy" / name).write_text(source)

    def edit(self, name, old, new):
        path = self.tree / "toy" / name
        path.write_text(path.read_text().replace(old, new))

    def run(self):
        """Return the kernel's answer, and whether anything was compiled for it."""
        with pytest.MonkeyPatch.context() as patch, watch_compilation() as compilation:
            patch.setenv("ROUTELENS_CACHE", str(self.cache))
            patch.setattr(sys, "dont_write_bytecode", True)
            patch.syspath_prepend(self.tree)
            try:
                module = importlib.import_module("toy.entry")
                return module.entry(module.Pair(2, 3)), compilation.seconds > 0
            finally:
                for name in [name for name in sys.modules if name.split(".")[0] == "toy"]:
                    del sys.modules[name]

    def files(self):
        return list(self.cache.rglob("*.nbc"))


@pytest.fixture
def method(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    return Method(tmp_path / "tree", tmp_path / "cache")


def age(path, seconds=LONG_UNUSED + 60):
    then = time.time() - seconds
    os.utime(path, (then, then))


def test_the_cache_outlives_a_move_new_file_times_and_a_comment(method, tmp_path):
    assert method.run() == (21, True)
    method.tree = shutil.copytree(method.tree, tmp_path / "moved", copy_function=shutil.copy)
    method.edit("parts/callee.py", "@inlined", "# A remark.\n@inlined")
    method.edit("parts/callee.py", "Scale it", "Multiply it")
    assert method.run() == (21, False)


@pytest.mark.parametrize(
    ("name", "old", "new", "answer"),
    [
        ("parts/callee.py", "number * FACTOR", "number + FACTOR", 13),
        ("parts/callee.py", "extra=0", "extra=5", 26),
        ("parts/constants.py", "FACTOR = 10", "FACTOR = 20", 41),
        ("parts/constants.py", "OFFSET = 1", "OFFSET = 2", 22),
        ("entry.py", "first: int; second: int", "second: int; first: int", 31),
    ],
)
def test_a_change_to_anything_that_a_kernel_reaches_is_compiled(method, name, old, new, answer):
    method.run()
    method.edit(name, old, new)
    assert method.run() == (answer, True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:900] + bytes([content[900] ^ 1]) + content[901:],
    ],
    ids=["empty", "cut short", "one bit"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(method, damage):
    method.run()
    (path,) = method.files()
    path.write_bytes(damage(path.read_bytes()))
    assert method.run() == (21, True)
    assert method.run() == (21, False)


def test_a_file_that_can_be_neither_read_nor_written_costs_only_time(method):
    method.run()
    (path,) = method.files()
    path.unlink()
    path.mkdir()  # permissions would not stop root
    assert method.run() == (21, True)


def test_swapping_the_fields_of_a_tuple_that_is_passed_by_reference_is_compiled(method):
    decorator = "from routelens.solver.compilation.references import by_reference\n@by_reference"
    method.edit("entry.py", "class Pair", f"{decorator}\nclass Pair")
    assert method.run() == (21, True)
    method.edit("entry.py", "first: int; second: int", "second: int; first: int")
    assert method.run() == (31, True)


def test_a_cache_folder_that_cannot_be_made_costs_only_time(method):
    method.cache.write_text("a file in the way")
    assert method.run() == (21, True)


def test_only_our_own_long_unused_folders_are_deleted(method, tmp_path):
    root = method.cache / "kernels"
    unused, recent, foreign = root / ("a" * 16), root / ("b" * 16), root / "notes"
    linked = tmp_path / "linked"
    for folder in (unused, recent, foreign, linked):
        folder.mkdir(parents=True)
        (folder / "content").touch()
        age(folder, LONG_UNUSED - 60 if folder == recent else LONG_UNUSED + 60)
    (root / ("c" * 16)).symlink_to(linked)
    os.utime(root / ("c" * 16), (0, 0), follow_symlinks=False)
    method.run()
    assert not unused.exists()
    assert all((folder / "content").exists() for folder in (recent, foreign, linked))


def test_an_old_cache_that_is_still_right_is_used_and_kept(method, tmp_path):
    method.run()
    method.cache = method.cache.rename(tmp_path / "found-later")
    (path,) = method.files()
    age(path)
    age(path.parent)
    assert method.run() == (21, False)
    assert min(path.stat().st_mtime, path.parent.stat().st_mtime) > time.time() - LONG_UNUSED


def test_a_new_version_of_a_kernel_replaces_those_long_unused(method):
    method.run()
    (first,) = method.files()
    method.edit("parts/constants.py", "10", "20")
    method.run()
    assert first in method.files()
    age(first)
    method.edit("parts/constants.py", "20", "30")
    method.run()
    assert first not in method.files() and len(method.files()) == 2


def test_numbas_own_setting_chooses_the_place_and_its_other_content_stays(method, tmp_path):
    numba.config.CACHE_DIR = str(tmp_path / "numba")
    (foreign := tmp_path / "numba" / ("a" * 16)).mkdir(parents=True)
    age(foreign)
    method.run()
    assert foreign.exists() and not method.files()
    assert len(list(tmp_path.glob("numba/routelens/*/*.nbc"))) == 1


def test_code_that_checks_bounds_is_kept_apart(method, tmp_path, monkeypatch):
    method.run()
    method.cache = method.cache.rename(tmp_path / "found-later")
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", not numba.config.BOUNDSCHECK)
    assert method.run() == (21, True)
