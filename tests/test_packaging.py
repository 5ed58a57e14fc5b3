"""What is in the source tree is what gets installed."""

import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGES = [marker.parent.name for marker in ROOT.glob("*/__init__.py")]


def test_the_wheel_holds_every_file_of_the_packages_and_no_other(tmp_path):
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, tmp_path)
    for name in (*PACKAGES, "examples"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns(".*", "*.pyc"))
    sources = {
        f"routelens/{path.relative_to(tmp_path).as_posix()}"
        for name in PACKAGES
        for path in (tmp_path / name).rglob("*")
        if path.is_file()
    }
    (tmp_path / "data" / "__pycache__").mkdir(exist_ok=True)
    (tmp_path / "data" / "__pycache__" / "stale.pyc").touch()

    build = "from setuptools.build_meta import build_wheel; build_wheel('dist')"
    subprocess.run([sys.executable, "-c", build], cwd=tmp_path, check=True)
    (wheel,) = tmp_path.glob("dist/*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == sources
