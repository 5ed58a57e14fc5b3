"""Imports run one way, and solving loads nothing that it does not need."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LAYERS = ["data", "features", "solver", "learning", "scripts"]
HEAVY = {"jinja2", "lightgbm", "matplotlib", "pandas", "pyarrow", "shap", "sklearn", "xgboost"}


def imported_names(path):
    """The full name of everything that a file imports, inside its functions too."""
    package = ".".join(["routelens", *path.parent.relative_to(ROOT).parts])
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{module}.{alias.name}" for alias in node.names)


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


@pytest.mark.parametrize("module", ["routelens.solver", "routelens.scripts.commands.solve"])
def test_solving_loads_no_learning_or_plotting_library(module):
    assert libraries_loaded_by(module) & HEAVY == set()


def test_features_need_no_compiler():
    assert libraries_loaded_by("routelens.features") & {"numba", *HEAVY} == set()
