"""From a feature of your own to a guided solve. Run it with `python examples/own_feature.py`.

It writes the folder `model`, `shap.png`, `routes.png` and `routes.csv` into the current folder.
"""

# ruff: noqa: T201
from pathlib import Path

import matplotlib.pyplot as plt
import shap

from routelens.data import read_instance
from routelens.learning import explain, load_model, read_dataset, train
from routelens.solver import solve

# The bundled XML100 data set has two rows an instance. A tenth of them keeps this quick.
table = read_dataset()
table = table[table["instance"].isin(table["instance"].unique()[::10])].copy()

# An idea: routes should be narrow for how far they reach. S01 is their width and S05 their depth.
table["slenderness"] = table["S05"] / table["S01"]
print(train(table, "model", extra_features=["slenderness"]))

# Does the model use it? Look at rows that it was not trained on.
model = load_model("model")
held_out = read_dataset("model/held-out.parquet")
shap.plots.beeswarm(model.shap(held_out), max_display=15, show=False)
plt.savefig("shap.png", bbox_inches="tight")

# `explain` says where the feature ranks, and writes this model's guidance for the solver.
print(explain("model")["solutions"])
instance = read_instance(Path(__file__).with_name("demo.vrp"))
result = solve(instance, guidance="model/guidance.json", max_iterations=5000, seed=1)
print(result)
result.plot().figure.savefig("routes.png")
result.save("routes.csv")
