"""Which edges of a good solution are not in the optimum? Train that model, and explain it."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
from lightgbm import LGBMClassifier
from numpy.typing import NDArray
from sklearn.metrics import roc_auc_score

from ..data import InputError
from ..data.files import check_writable, write_atomically
from . import plots
from .attribution import Attribution
from .edge_features import EDGE_FEATURES, RANK
from .findings import describe_edges
from .folder import ModelFolder
from .model import Model
from .table import read_edges, split_by_instance, write_dataset

EXPLAINED_EDGES = 5000
DOUBTED_SHARE = 0.1


@dataclass(frozen=True)
class EdgeExplanation:
    """What the edge model learned."""

    importance: pd.DataFrame  # a row for each feature, by falling mean absolute SHAP value
    sentences: list[str]


def train_edges(dataset: str | Path, output: str | Path, *, seed: int = 0) -> pd.DataFrame:
    """Train on the edges of 70% of a table's instances, and score on the others.

    Parameters
    ----------
    dataset
        A table from `build_dataset` with ``edges=True``.
    output
        The folder for the scores, the model and the held-out rows. `explain_edges` reads it.
    seed
        Fixes the split and the model.

    Returns
    -------
    pandas.DataFrame
        A row for the model and one for neighbour rank alone: the AUC, and the share of wrong edges
        among the tenth that it doubts most.
    """
    training, held_out = split_by_instance(read_edges(dataset), seed)
    if training["wrong"].nunique() < 2 or held_out["wrong"].nunique() < 2:
        raise InputError(f"{dataset} needs right and wrong edges on both sides of the split")
    folder = ModelFolder(output)
    check_writable(folder.edge_model)

    booster = edge_booster(seed).fit(_values(training), training["wrong"])
    doubts = {
        "lightgbm": booster.booster_.predict(_values(held_out)),
        "rank-alone": held_out[RANK].to_numpy(),
    }
    scores = pd.DataFrame({"model": name, **_score(held_out, doubts[name])} for name in doubts)

    # The model goes first and comes last, so that `explain` never reads a mix of two trainings.
    folder.edge_model.unlink(missing_ok=True)
    write_dataset(folder.held_out_edges, held_out)
    write_atomically(folder.edge_metrics, scores.round(4).to_csv(index=False, lineterminator="\n"))
    Model.from_lightgbm(booster.booster_, _values(training)).write(folder.edge_model)
    return scores


def edge_booster(seed: int) -> LGBMClassifier:
    return LGBMClassifier(max_depth=6, random_state=seed, n_jobs=1, verbose=-1)


def explain_edges(model_folder: str | Path) -> EdgeExplanation:
    """Compute SHAP values on held-out edges, and write a plot, a table and a summary.

    Returns
    -------
    EdgeExplanation
        With the table ``importance`` and plain ``sentences``.
    """
    folder = ModelFolder(model_folder)
    model = Model.read(folder.edge_model, list(EDGE_FEATURES))
    table = read_edges(folder.held_out_edges)
    check_writable(folder.edge_summary)

    sample = table.sample(min(len(table), EXPLAINED_EDGES), random_state=0)
    attribution = Attribution.of(model, _values(sample))
    importance = pd.DataFrame(
        {
            "meaning": EDGE_FEATURES,
            "shap": attribution.importance(),
            "direction": attribution.direction(),
            "impurity": {name: seen.impurity_importance for name, seen in model.inputs.items()},
        },
        index=attribution.importance().index.rename("feature"),
    )
    sentences = describe_edges(importance, table["wrong"].mean(), table["instance"].nunique())

    write_atomically(folder.edge_importance, importance.round(6).to_csv(lineterminator="\n"))
    write_atomically(folder.edge_summary, "\n".join(sentences) + "\n")
    plots.beeswarm(
        folder.edge_plot,
        attribution,
        "What makes an edge look wrong",
        axis_label="SHAP value (log-odds of not being in the optimum)",
    )
    return EdgeExplanation(importance, sentences)


def _values(table: pd.DataFrame) -> pd.DataFrame:
    return table[list(EDGE_FEATURES)].astype("float32")  # as the stored trees read them


def _score(table: pd.DataFrame, doubts: NDArray[np.float64]) -> dict[str, float]:
    wrong = table["wrong"].to_numpy()
    doubted = doubts >= np.quantile(doubts, 1 - DOUBTED_SHARE)
    return {
        "auc": roc_auc_score(wrong, doubts),
        "wrong_of_doubted": wrong[doubted].mean(),
        "wrong_of_all": wrong.mean(),
        "edges": len(table),
        "instances": table["instance"].nunique(),
        "mean_gap": table.groupby("instance")["gap"].first().mean(),
    }
