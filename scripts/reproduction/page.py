"""Writes a reproduction's tables and figures, and the page that shows them."""

from collections.abc import Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ...data.common.files import write_atomically
from ...learning.datasets.solutions import near_optimal_gaps
from ..benchmark.comparison import SIGNIFICANCE
from ..benchmark.results import RunRecord
from .experiments import MAIN_METHODS, Comparisons
from .figures import save_figures
from .models import LearnedModel
from .paper import stored_runs
from .scales import Scale
from .tables import ResultTable, make_tables


def write_reproduction(
    output: Path, scale: Scale, models: Mapping[str, LearnedModel], runs: Comparisons
) -> None:
    stored = stored_runs()
    tables = make_tables(models, runs, stored)
    for name, table in tables.items():
        text = table.rows.to_csv(float_format="%.8g", lineterminator="\n")
        write_atomically(output / f"{name}.csv", text)
    save_figures(output, models["mns-ts"], runs, stored)

    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["cell"] = _cell
    page = templates.get_template("page.html").render(
        version=metadata.version("routelens"),
        scale=scale,
        tables={name: _layout(table) for name, table in tables.items()},
        frames={name: table.rows for name, table in tables.items()},
        methods=MAIN_METHODS,
        model=models["mns-ts"],
        dataset_gaps=near_optimal_gaps(models["mns-ts"].rows),
        stored=stored,
        significance=SIGNIFICANCE,
        lower_references=_lower_references(tables),
        unsolved=unsolved_runs(runs),
    )
    write_atomically(output / "index.html", page)


def unsolved_runs(runs: Comparisons) -> list[RunRecord]:
    records = {run.key: run for comparison in runs for run in comparison.records}
    return [run for run in records.values() if run.status != "ok"]


def _layout(table: ResultTable) -> dict[str, Any]:
    """Say how many columns each group spans, and which columns begin a group."""
    groups: list[dict[str, Any]] = []
    columns = []
    for column in table.shown:
        if begins := not groups or groups[-1]["name"] != column.group:
            groups.append({"name": column.group, "span": 0})
        groups[-1]["span"] += 1
        classes = ["begins"] * begins + ["published"] * column.name.startswith("paper_")
        columns.append(column._asdict() | {"classes": " ".join(classes)})
    rows = table.rows.to_dict("index")
    return {"first": table.rows.index.name, "groups": groups, "columns": columns, "rows": rows}


def _cell(value: Any, style: str = "z.2f") -> str:
    return "" if pd.isna(value) else format(value, style)


def _lower_references(tables: Mapping[str, ResultTable]) -> dict[str, Any]:
    """The X instances for which the paper prints a lower best-known cost than the set has."""
    rows = pd.concat([tables["table-6"].rows, tables["table-7"].rows])
    return rows[rows["paper_reference"] < rows["reference"]].to_dict("index")
