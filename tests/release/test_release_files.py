"""What users stored with a pinned release opens with the same content."""

import json
import shutil
from pathlib import Path

import pytest
from stored_files import STOPS_OPTIONS, content_of

RELEASES = {
    path.parent: json.loads(path.read_text())
    for path in sorted(Path(__file__).parent.glob("*/contents.json"))
}
STORED = [
    pytest.param(folder, kind, id=f"{folder.name}-{kind}")
    for folder, contents in RELEASES.items()
    for kind in contents
]


def assert_holds(now, was, where):
    """`now` has all that `was` had. It may have further keys."""
    if isinstance(was, dict):
        for key, value in was.items():
            assert key in now, f"{where} lost {key}"
            assert_holds(now[key], value, f"{where}.{key}")
    elif isinstance(was, list):
        assert len(now) == len(was), where
        for index, pair in enumerate(zip(now, was, strict=True)):
            assert_holds(*pair, f"{where}[{index}]")
    elif isinstance(was, float):
        assert now == pytest.approx(was, rel=1e-9, abs=1e-6, nan_ok=True), where
    else:
        assert now == was, where


@pytest.fixture
def run(folder, routelens, tmp_path, monkeypatch):
    """Run a command in a copy of the release's files."""
    monkeypatch.chdir(shutil.copytree(folder / "files", tmp_path / "files"))

    def printed_by(*arguments):
        outcome = routelens(*arguments)
        assert outcome.status == 0, outcome.err
        return outcome.out

    return printed_by


@pytest.mark.parametrize(("folder", "kind"), STORED)
def test_a_stored_file_opens_with_the_same_content(folder, kind, run):
    assert_holds(content_of(kind, run), RELEASES[folder][kind], kind)


@pytest.mark.parametrize("folder", RELEASES, ids=lambda folder: folder.name)
def test_a_routes_csv_holds_the_same_plan_as_the_json_beside_it(folder, run):
    checked = json.loads(run("check", "stops.csv", "routes.csv", *STOPS_OPTIONS, "--json"))
    assert_holds(checked, RELEASES[folder]["json_plan_of_a_table"], "routes.csv")
