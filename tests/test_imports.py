"""Imports run one way, class names are unique, and solving loads only what it needs."""

import ast
import re
import subprocess
import sys
from collections import defaultdict
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["data", "features", "solver", "learning", "scripts"]
HEAVY = {"jinja2", "lightgbm", "matplotlib", "pandas", "pyarrow", "shap", "sklearn"}
HEAVY |= {"xgboost", "xlsxwriter"}


def imported_names(path, root=ROOT):
    """The full name of everything that a file imports, inside its functions too."""
    package = ".".join(["routelens", *path.parent.relative_to(root).parts])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


@cache
def import_graph(root):
    """Each module's imports of the others, those for type checking too."""
    files = {
        ".".join(["routelens", *path.relative_to(root).with_suffix("").parts]): path
        for layer in LAYERS
        for path in (root / layer).rglob("*.py")
    }
    modules = {name.removesuffix(".__init__"): path for name, path in files.items()}

    def module_of(name):
        return name if name in modules else name.rpartition(".")[0]

    return {
        name: set(map(module_of, imported_names(path, root))) & modules.keys()
        for name, path in modules.items()
    }


def folder_graph(modules):
    """The imports between the files and folders that stand side by side in any one folder."""
    graph = defaultdict(set)
    for name, imports in modules.items():
        for other in imports:
            ours, theirs = name.split("."), other.split(".")
            for depth in range(1, min(len(ours), len(theirs)) + 1):
                if ours[:depth] != theirs[:depth]:
                    graph[".".join(ours[:depth])].add(".".join(theirs[:depth]))
                    break
    return graph


def circle_in(graph):
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def libraries_loaded_by(module):
    script = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True)
    return {name.partition(".")[0] for name in loaded.split()}


@pytest.mark.parametrize("layer", LAYERS)
def test_a_package_imports_only_from_those_before_it(layer):
    allowed = LAYERS[: LAYERS.index(layer) + 1]
    files = list((ROOT / layer).rglob("*.py"))
    backwards = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in files
        for name in imported_names(path)
        if name.startswith("routelens.") and name.split(".")[1] not in allowed
    ]
    assert files
    assert backwards == []


def test_no_modules_import_each_other_in_a_circle():
    assert circle_in(import_graph(ROOT)) is None


def test_no_folders_import_each_other_in_a_circle():
    assert circle_in(folder_graph(import_graph(ROOT))) is None


def test_a_circle_of_folders_is_found_where_the_modules_have_none():
    modules = {"top.a.one": {"top.b.one"}, "top.b.one": set(), "top.b.two": {"top.a.one"}}
    assert circle_in(modules) is None
    assert set(circle_in(folder_graph(modules))) == {"top.a", "top.b"}


def test_no_two_classes_share_a_name():
    files = defaultdict(list)
    for path in (path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")):
        for name in re.findall(r"^class (\w+)", path.read_text(encoding="utf-8"), re.MULTILINE):
            files[name].append(path.relative_to(ROOT).as_posix())
    assert {name: paths for name, paths in files.items() if len(paths) > 1} == {}


def test_a_circle_is_found_through_type_checking_and_late_imports(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/a.py").write_text("if TYPE_CHECKING:\n    from .b import B")
    (tmp_path / "data/b.py").write_text("def late():\n    from . import a")
    assert set(circle_in(import_graph(tmp_path))) == {"routelens.data.a", "routelens.data.b"}


def test_the_model_imports_only_itself_and_what_is_common():
    imported = {
        other.split(".")[2]
        for name, others in import_graph(ROOT).items()
        if name.startswith("routelens.data.model")
        for other in others
    }
    assert imported == {"model", "common"}


@pytest.mark.parametrize("module", ["routelens.solver", "routelens.scripts.commands.solve"])
def test_solving_loads_no_learning_or_plotting_library(module):
    assert libraries_loaded_by(module) & HEAVY == set()


def test_features_need_no_compiler():
    assert libraries_loaded_by("routelens.features") & {"numba", *HEAVY} == set()
