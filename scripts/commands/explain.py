"""`routelens explain`: what the trained models learned, and guidance for the solver."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich import box
from rich.table import Column, Table

from ... import learning
from ..console import err, inform, out, printable

if TYPE_CHECKING:
    import pandas as pd

FEATURES_SHOWN = 10
FIGURES = {"shap": ("SHAP", ".3f"), "impurity": ("Impurity", ".3f"), "anova_f": ("ANOVA F", ".1f")}


def command(
    model_dir: Annotated[
        Path, typer.Argument(metavar="MODEL_DIR", help="A folder that `routelens train` wrote.")
    ],
    dependence: Annotated[
        list[str] | None,
        typer.Option(
            metavar="A,B",
            help="In dependence.png, show the SHAP values of feature A, coloured by feature B. "
            "Repeat the option for more pairs.",
        ),
    ] = None,
) -> None:
    """Explain the trained models with SHAP values, and write guidance for the solver.

    The plots, importance.csv, summary.txt and guidance.json go into MODEL_DIR. The files of an
    edge model begin with "edge-", those of a model of settings with "settings-", and those of a
    model of pairs with "pair-".
    """
    pairs: list[Any] = [tuple(map(str.strip, text.split(","))) for text in dependence or ()]
    with err.status("Computing SHAP values"):
        explanations = learning.explain(model_dir, dependence=pairs)
    for rows, explanation in explanations.items():
        out.print(f"\nThe model of {rows}", style="bold")
        _show(explanation.importance, explanation.sentences)
    inform(f"Wrote the plots and tables to {model_dir}.")
    if any(found.guides and found.beats_chance for found in explanations.values()):
        inform(f"Next: routelens solve INSTANCE --guidance {model_dir / 'guidance.json'}")


def _show(importance: "pd.DataFrame", sentences: list[str]) -> None:
    shown = {column: style for column, style in FIGURES.items() if column in importance}
    figures = (Column(title, justify="right") for title, _ in shown.values())
    table = Table(
        "", "Feature", *figures, box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, 1)
    )
    for name, row in importance.head(FEATURES_SHOWN).iterrows():
        cells = (format(row[column], digits) for column, (_, digits) in shown.items())
        table.add_row(printable(name), row["meaning"], *cells)
    out.print(table)
    for sentence in sentences:
        out.print(printable(sentence), soft_wrap=True)
