"""`routelens explain`: what the trained models learned, and guidance for the solver."""

from pathlib import Path
from typing import Annotated

import typer
from rich import box
from rich.table import Column, Table

from ... import learning
from ..console import err, inform, out

FEATURES_SHOWN = 10


def command(
    model_dir: Annotated[Path, typer.Argument(help="A folder that `routelens train` wrote.")],
) -> None:
    """Explain the trained models with SHAP values, and write guidance for the solver.

    The plots, importance.csv, summary.txt and guidance.json go into MODEL_DIR.
    """
    with err.status("Computing SHAP values"):
        explanation = learning.explain(model_dir)

    figures = (Column(name, justify="right") for name in ("SHAP", "Impurity", "ANOVA F"))
    table = Table(
        "", "Feature", *figures, box=box.SIMPLE_HEAD, pad_edge=False, padding=(0, 0, 0, 1)
    )
    for row in explanation.importance.head(FEATURES_SHOWN).itertuples():
        table.add_row(
            row.Index, row.meaning, f"{row.shap:.3f}", f"{row.impurity:.3f}", f"{row.anova_f:.1f}"
        )
    out.print(table)
    for sentence in explanation.sentences:
        out.print(sentence)
    weights = ", ".join(f"{name} {weight:+.2f}" for name, weight in explanation.weights.items())
    out.print(f"Guidance weights: {weights}")
    inform(
        f"Wrote the plots and tables to {model_dir}. "
        f"Next: routelens solve INSTANCE --guidance {model_dir / 'guidance.json'}"
    )
