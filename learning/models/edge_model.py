"""Which edges of a good solution are not in the optimum? Train that model, and explain it."""

import numpy as np
import pandas as pd
from lightgbm import LGBMClassifier
from sklearn.metrics import roc_auc_score

from ...data import InputError
from ...data.files import check_writable, write_atomically
from ...data.geometry import Floats
from ..datasets.edges import EDGE_FEATURES, RANK
from ..datasets.table import read_rows, split_by_instance, write_dataset
from ..explanations import plots
from ..explanations.attribution import Attribution
from ..explanations.findings import describe_edges
from ..formats import EDGES
from ..results import Explanation
from .folder import EdgeFiles
from .model import Model

EXPLAINED_EDGES = 5000
DOUBTED_SHARE = 0.1


def train_edges(table: pd.DataFrame, files: EdgeFiles, seed: int) -> pd.DataFrame:
    """Return the scores of the model, and those of neighbour rank alone."""
    training, held_out = split_by_instance(table, seed)
    if training["wrong"].nunique() < 2 or held_out["wrong"].nunique() < 2:
        raise InputError("the table needs right and wrong edges on both sides of the split")
    check_writable(files.model)

    booster = edge_booster(seed).fit(_values(training), training["wrong"])
    doubts = {
        "lightgbm": booster.booster_.predict(_values(held_out)),
        "rank-alone": held_out[RANK].to_numpy(),
    }
    scores = pd.DataFrame({"model": name, **_score(held_out, doubts[name])} for name in doubts)

    files.retire_model()
    write_dataset(files.held_out, held_out)
    write_atomically(files.metrics, scores.round(4).to_csv(index=False, lineterminator="\n"))
    Model.from_lightgbm(booster.booster_, _values(training)).write(files.model)
    return scores


def edge_booster(seed: int) -> LGBMClassifier:
    return LGBMClassifier(max_depth=6, random_state=seed, n_jobs=1, verbose=-1)


def explain_edges(files: EdgeFiles) -> Explanation:
    """Compute SHAP values on held-out edges, and write a plot, a table and a summary."""
    model = Model.read(files.model, list(EDGE_FEATURES))
    table = read_rows(files.held_out, EDGES)
    check_writable(files.summary)

    sample = table.sample(min(len(table), EXPLAINED_EDGES), random_state=0)
    attribution = Attribution.of(model, _values(sample))
    importance = attribution.table(model, EDGE_FEATURES)
    sentences = describe_edges(importance, table["wrong"].mean(), table["instance"].nunique())

    write_atomically(files.importance, importance.round(6).to_csv(lineterminator="\n"))
    write_atomically(files.summary, "\n".join(sentences) + "\n")
    plots.beeswarm(
        files.beeswarm_plot,
        attribution,
        "What makes an edge look wrong",
        axis_label="SHAP value (log-odds of not being in the optimum)",
    )
    return Explanation(importance=importance, sentences=sentences)


def _values(table: pd.DataFrame) -> pd.DataFrame:
    return table[list(EDGE_FEATURES)].astype("float32")  # as the stored trees read them


def _score(table: pd.DataFrame, doubts: Floats) -> dict[str, float]:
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
