"""`routelens explain`: what the trained models learned, and guidance for the solver."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich import box
from rich.table import Column, Table

from ... import learning
from ...learning.folder import ModelFolder
from ..console import err, inform, out

if TYPE_CHECKING:
    import pandas as pd

FEATURES_SHOWN = 10
FIGURES = {"shap": ("SHAP", ".3f"), "impurity": ("Impurity", ".3f"), "anova_f": ("ANOVA F", ".1f")}


def command(
    model_dir: Annotated[Path, typer.Argument(help="A folder that `routelens train` wrote.")],
) -> None:
    """Explain the trained models with SHAP values, and write guidance for the solver.

    The plots, importance.csv, summary.txt and guidance.json go into MODEL_DIR. The files of an
    edge model begin with "edge-".
    """
    folder = ModelFolder(model_dir)
    if folder.edge_model.exists():
        with err.status("Computing SHAP values of edges"):
            edges = learning.explain_edges(model_dir)
        _show(edges.importance, edges.sentences)
        if not folder.model.exists():
            inform(f"Wrote the plot and tables to {model_dir}.")
            return

    with err.status("Computing SHAP values"):
        explanation = learning.explain(model_dir)
    _show(explanation.importance, explanation.sentences)
    weights = ", ".join(f"{name} {weight:+.2f}" for name, weight in explanation.weights.items())
    out.print(f"Guidance weights: {weights}")
    inform(
        f"Wrote the plots and tables to {model_dir}. "
        f"Next: routelens solve INSTANCE --guidance {folder.guidance}"
    )


def _show(importance: "pd.DataFrame", sentences: list[str]) -> None:
    shown = {column: style for column, style in FIGURES.items() if column in importance}
    figures = (Column(title, justify="right") for title, _ in shown.values())
    table = Table(
        "", "Feature", *figures, box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, 1)
    )
    for name, row in importance.head(FEATURES_SHOWN).iterrows():
        cells = (format(row[column], digits) for column, (_, digits) in shown.items())
        table.add_row(name, row["meaning"], *cells)
    out.print(table)
    for sentence in sentences:
        out.print(sentence)
