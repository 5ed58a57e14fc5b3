"""Train and explain the local models: which edges are wrong, and which swaps are cheap."""

from pathlib import Path

import numpy as np
import pandas as pd
from lightgbm import LGBMClassifier
from sklearn.metrics import roc_auc_score

from ..data import InputError
from ..data.files import check_writable, write_atomically
from ..data.geometry import Floats
from . import plots
from .attribution import Attribution
from .findings import describe_local
from .folder import ModelFiles
from .local_kinds import LocalKind
from .model import Model
from .results import Explanation
from .table import read_dataset, split_by_instance, write_dataset

EXPLAINED_ROWS = 5000
TOP_SHARE = 0.1


def train_local(
    kind: LocalKind, table: pd.DataFrame, folder: str | Path, seed: int
) -> pd.DataFrame:
    """Return the scores of the model, and of neighbour rank alone."""
    training, held_out = split_by_instance(table, seed)
    if training[kind.label].nunique() < 2 or held_out[kind.label].nunique() < 2:
        raise InputError(
            f"on both sides of the split, some {kind.noun}s must be {kind.label} and some not"
        )
    files = ModelFiles(folder, kind)
    check_writable(files.model)

    booster = local_booster(kind, seed).fit(_values(kind, training), training[kind.label]).booster_
    ratings = {
        "lightgbm": booster.predict(_values(kind, held_out)),
        "rank-alone": kind.rank_sign * held_out[kind.rank].to_numpy(),
    }
    scores = pd.DataFrame(
        {"model": name, **_score(kind, held_out, rating)} for name, rating in ratings.items()
    )

    files.retire_model()
    write_dataset(files.held_out, held_out)
    write_atomically(files.metrics, scores.round(4).to_csv(index=False, lineterminator="\n"))
    Model.from_lightgbm(booster, _values(kind, training)).write(files.model)
    return scores


def local_booster(kind: LocalKind, seed: int) -> LGBMClassifier:
    return LGBMClassifier(**kind.booster, random_state=seed, n_jobs=1, verbose=-1)


def read_local_model(kind: LocalKind, folder: str | Path) -> Model:
    return Model.read(ModelFiles(folder, kind).model, list(kind.features))


def explain_local(kind: LocalKind, folder: str | Path) -> Explanation:
    """Compute SHAP values on held-out rows, and write a plot, a table and a summary."""
    files, model = ModelFiles(folder, kind), read_local_model(kind, folder)
    table = read_dataset(files.held_out)
    check_writable(files.summary)

    sample = table.sample(min(len(table), EXPLAINED_ROWS), random_state=0)
    attribution = Attribution.of(model, _values(kind, sample))
    importance = attribution.table(model, kind.features)
    sentences = describe_local(
        kind, importance, table[kind.label].mean(), table["instance"].nunique()
    )

    write_atomically(files.importance, importance.round(6).to_csv(lineterminator="\n"))
    write_atomically(files.summary, "\n".join(sentences) + "\n")
    plots.beeswarm(
        files.beeswarm_plot,
        attribution,
        f"What makes {kind.noun}s look {kind.label}",
        axis_label=f"SHAP value (log-odds of being {kind.label})",
    )
    return Explanation(importance=importance, sentences=sentences)


def _values(kind: LocalKind, table: pd.DataFrame) -> pd.DataFrame:
    return table[list(kind.features)].astype("float32")  # as the stored trees read them


def _score(kind: LocalKind, table: pd.DataFrame, ratings: Floats) -> dict[str, float]:
    truth = table[kind.label].to_numpy()
    return {
        "auc": roc_auc_score(truth, ratings),
        "share_of_top_tenth": truth[ratings >= np.quantile(ratings, 1 - TOP_SHARE)].mean(),
        "share_of_all": truth.mean(),
        "rows": len(table),
        "instances": table["instance"].nunique(),
        "mean_gap": table.groupby("instance")["gap"].first().mean(),
    }
