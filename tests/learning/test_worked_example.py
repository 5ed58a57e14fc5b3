import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
from matplotlib.image import imread

ROOT = Path(__file__).parents[2]
EXAMPLE = ROOT / "examples" / "own_feature.py"


@pytest.mark.slow
def test_the_example_goes_from_an_own_feature_to_guided_routes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    names = runpy.run_path(str(EXAMPLE))
    plt.close("all")
    assert "slenderness ranks" in capsys.readouterr().out
    assert names["result"].feasible
    assert all(imread(name).std() > 0.05 for name in ("shap.png", "routes.png"))
    assert Path("routes.csv").read_text().count("\n") > names["instance"].num_customers


def test_the_manual_quotes_the_example():
    page = (ROOT / "docs" / "learning.md").read_text(encoding="utf-8")
    quoted = page.split("```py\n")[1].split("```")[0].splitlines()
    assert set(quoted) <= set(EXAMPLE.read_text(encoding="utf-8").splitlines())
