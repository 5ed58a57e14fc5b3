import runpy
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.image import imread


def test_the_example_goes_from_an_own_feature_to_guided_routes(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    names = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "own_feature.py"))
    plt.close("all")
    assert "slenderness ranks" in capsys.readouterr().out
    assert names["result"].feasible
    assert all(imread(name).std() > 0.05 for name in ("shap.png", "routes.png"))
    assert Path("routes.csv").read_text().count("\n") > names["instance"].num_customers
