"""`routelens train`: fit the classifiers, and score them on held-out instances."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.table import Column, Table

from ... import learning
from ...data.common.errors import how_to_install
from ...learning.formats import EDGES, PAIRS, SETTINGS
from ..console import inform, out, progress_bar, warn
from ..options import printed_warnings

if TYPE_CHECKING:
    import pandas as pd


def command(
    output: Annotated[
        Path, typer.Option(metavar="MODEL_DIR", help="The folder for the models and their scores.")
    ],
    dataset: Annotated[
        Path | None,
        typer.Argument(
            metavar="[DATASET]",
            help="A table from `routelens dataset`. Default: the bundled XML100 table.",
        ),
    ] = None,
    extra_features: Annotated[
        list[str] | None,
        typer.Option(
            "--extra-feature",
            metavar="COLUMN",
            help="Also learn from this column, which you added to the table. "
            "Repeat the option for more columns.",
        ),
    ] = None,
    test_on: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.parquet",
            help="Also score the models on a second table, such as one from another solver. "
            "Instances that were trained on are left out.",
        ),
    ] = None,
    seed: Annotated[
        int, typer.Option(min=0, metavar="N", help="The same seed gives the same split and models.")
    ] = 0,
) -> None:
    """Train models on a table, and score them on the 30% of its instances that are held out.

    A table of solutions trains several classifiers, which judge one solution at a time, and a
    pairwise model, which picks the optimal one of two solutions. A table of any other kind
    trains a model of its own, which can share MODEL_DIR with the others.
    """
    with printed_warnings(), progress_bar("Training", None) as update:
        scores = learning.train(
            dataset,
            output,
            extra_features=extra_features,
            test_on=test_on,
            seed=seed,
            on_progress=update,
        )
    if scores.rows == EDGES:
        _show_edge_scores(scores.classifiers)
    elif scores.rows in (SETTINGS, PAIRS):
        out.print(str(scores), soft_wrap=True)
    else:
        _show_classifiers(scores.classifiers)
    for place, table in ("held-out instances", scores.by_gap), ("other table", scores.transfer):
        if table is not None:
            _show_by_gap(f"By gap, on the {place}", table)
    inform(f"Wrote the models and scores to {output}. Next: routelens explain {output}")


def _show_edge_scores(scores: "pd.DataFrame") -> None:
    held_out = next(scores.itertuples())
    out.print(
        f"Wrong or not? {held_out.edges:,} edges of {held_out.instances:,} held-out instances, "
        f"mean gap {held_out.mean_gap:.2f}%",
        style="bold",
    )
    table = _table("Model", "AUC", "Wrong, of the tenth rated worst", "Wrong, of all")
    for row in scores.itertuples():
        shares = f"{row.wrong_of_doubted:.1%}", f"{row.wrong_of_all:.1%}"
        table.add_row(row.model, f"{row.auc:.3f}", *shares)
    out.print(table)


def _show_classifiers(scores: "pd.DataFrame") -> None:
    if "xgboost" not in scores["model"].to_numpy():
        warn(f"XGBoost is left out, as it is not installed. {how_to_install('xgboost')}")
    instances, gap = scores["instances"].iloc[0], scores["mean_gap"].iloc[0]
    out.print(
        f"Optimal or not? {instances:,} held-out instances, mean gap {gap:.2f}%", style="bold"
    )
    table = _table("Model", "Precision", "Recall", "F1", "AUC")
    for name, row in scores.set_index("model").iterrows():
        table.add_row(
            name, *(f"{value:.3f}" for value in row[["precision", "recall", "f1", "auc"]])
        )
    out.print(table)


def _show_by_gap(title: str, scores: "pd.DataFrame") -> None:
    out.print(title, style="bold")
    table = _table("Gaps", "Instances", "Mean gap", "Gradient boosting F1", "Pairs right")
    single, pairwise = (rows.itertuples() for _, rows in scores.groupby("model", sort=False))
    for one, two in zip(single, pairwise, strict=True):
        figures = f"{one.mean_gap:.2f}%", f"{one.f1:.3f}", f"{two.accuracy:.1%}"
        table.add_row(one.gaps, f"{one.instances:,}", *figures)
    out.print(table)


def _table(first: str, *figures: str) -> Table:
    return Table(first, *(Column(name, justify="right") for name in figures), box=box.SIMPLE_HEAD)
