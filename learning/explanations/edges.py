"""Explains the model of edges: which features show that an edge is not in the optimum."""

import pandas as pd

from ..datasets.tables import numbers
from ..models.folder import ModelFiles
from ..models.model import Model
from . import plots
from .attribution import Attribution
from .findings import Explanation, caveats, ranking

EXPLAINED_EDGES = 5000


def explain(model: Model, held_out: pd.DataFrame, files: ModelFiles) -> Explanation:
    sample = held_out.sample(min(len(held_out), EXPLAINED_EDGES), random_state=0)
    attribution = Attribution(model, numbers(sample, model.features), sample["wrong"].to_numpy())
    plots.beeswarm(
        files.beeswarm_plot,
        attribution,
        "What makes an edge look wrong",
        axis_label="SHAP value (log-odds of not being in the optimum)",
    )
    sentences = [
        f"{held_out['wrong'].mean():.0%} of the held-out edges are wrong: the optimum lacks them.",
        *ranking(attribution, 4, "a wrong edge"),
        *caveats(held_out),
    ]
    return Explanation(
        importance=attribution.table(),
        sentences=sentences,
        beats_chance=attribution.beats_chance,
        guides=False,
    )
