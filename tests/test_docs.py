"""The manual's snippets run, as far as they need no download."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def snippets(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_python_snippets_end_with_a_feasible_result(page):
    names = {}
    for snippet in snippets(page, "python"):
        exec(snippet, names)
    assert names["result"].feasible


def test_the_readmes_first_command(routelens):
    (line,) = (line for line in snippets("README.md", "sh")[0].splitlines() if "routelens" in line)
    assert routelens(*shlex.split(line, comments=True)[1:]).status == 0
    assert "Gouda" in Path("routes.csv").read_text(encoding="utf-8")
    assert "Gouda" in Path("routes.html").read_text(encoding="utf-8")
