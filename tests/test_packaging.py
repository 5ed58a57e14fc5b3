"""What is in the source tree is what gets installed."""

import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[1]
SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]
NOT_INSTALLED = {"build", "dist", "docs", "examples", "results", "tests"}


def source_files():
    tops = [marker.parent for marker in ROOT.glob("*/__init__.py")]
    return {
        path
        for top in tops
        if top.name not in NOT_INSTALLED
        for path in top.rglob("*")
        if path.is_file() and "__pycache__" not in path.parts and not path.name.startswith(".")
    }


def test_every_package_is_listed_and_every_listed_package_exists():
    folders = {path.parent for path in source_files() if path.suffix == ".py"}
    packages = {".".join(["routelens", *folder.relative_to(ROOT).parts]) for folder in folders}
    assert packages == set(SETTINGS["packages"])


def test_every_data_file_is_listed():
    listed = {
        path
        for package, patterns in SETTINGS["package-data"].items()
        for pattern in patterns
        for path in ROOT.joinpath(*package.split(".")[1:]).glob(pattern)
    }
    assert listed == {path for path in source_files() if path.suffix != ".py"}
