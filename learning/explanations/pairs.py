"""Explains the model of pairs: what makes two stops consecutive. Exports its trees for `alns`."""

from typing import Any

import numpy as np
import pandas as pd

from ...data import InputError
from ...solver.guidance import NOISE_KEYS
from ...solver.pairs.features import DAY_FEATURES, PAIR_FEATURES
from ..datasets.tables import numbers
from ..models.folder import ModelFiles
from ..models.model import Model
from ..models.trees import LEAF
from . import plots
from .attribution import Attribution
from .findings import Explanation, ranking
from .guidance import update_guidance

EXPLAINED_PAIRS, FEATURES_NAMED = 5000, 6


def explain(model: Model, held_out: pd.DataFrame, files: ModelFiles) -> Explanation:
    sample = held_out.sample(min(len(held_out), EXPLAINED_PAIRS), random_state=0)
    truth = sample["consecutive"].to_numpy()
    attribution = Attribution(model, numbers(sample, model.features), truth)
    plots.beeswarm(
        files.beeswarm_plot,
        attribution,
        "What makes two stops consecutive",
        axis_label="SHAP value (log-odds that a good plan drives from one to the other)",
    )
    share = np.average(held_out["consecutive"], weights=held_out["weight"])
    sentences = [
        f"The plans drive between {share:.1%} of the held-out pairs of neighbouring stops.",
        *ranking(attribution, FEATURES_NAMED, "consecutive stops"),
    ]
    if model.extra_features:
        sentences.append(
            "A solve cannot work out your extra features, so this model is not in the guidance."
        )
    else:
        verdict = {NOISE_KEYS["pairs"]: not attribution.beats_chance}
        update_guidance(files.guidance, {"pairs": _for_solver(model)} | verdict)
        linear = Model.read(files.control_model, PAIR_FEATURES)
        update_guidance(files.control_guidance, {"pairs": _for_solver(linear)})
    return Explanation(
        importance=attribution.table(),
        sentences=sentences,
        beats_chance=attribution.beats_chance,
        guides=not model.extra_features,
    )


def _for_solver(model: Model) -> dict[str, Any]:
    """Return the fields of `PairTrees`."""
    record: dict[str, list[Any]] = {"roots": [], "rights": [], "features": [], "values": []}
    for tree in model.trees:
        root = len(record["values"])
        record["roots"].append(root)
        for node, (feature, threshold, left, right, value, _) in enumerate(zip(*tree, strict=True)):
            if left not in (LEAF, node + 1):
                raise InputError("the model of pairs has been edited; `routelens train` writes it")
            record["rights"].append(0 if left == LEAF else root + right)
            record["features"].append(max(feature, 0))
            record["values"].append(round(value, 5) if left == LEAF else threshold)
    return record | {"seen": {name: list(model.inputs[name][:2]) for name in DAY_FEATURES}}
