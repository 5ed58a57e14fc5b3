"""`routelens compare`: tables, tests and a plot from benchmark results."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from ...data import InputError
from ...data.common.files import check_writable
from ..benchmark.comparison import Comparison, compare
from ..benchmark.results import read_results
from ..benchmark.tables import print_instances, print_pairs, print_summaries
from ..console import inform, out, print_json
from ..options import AsJson


def command(
    results: Annotated[
        Path, typer.Argument(metavar="FILE.csv", help="The output of `routelens bench`.")
    ],
    baseline: Annotated[
        str | None,
        typer.Option(metavar="SOLVER", help="Test the solvers against this one only."),
    ] = None,
    per_instance: Annotated[
        bool, typer.Option("--per-instance", help="Add a table of the gaps on each instance.")
    ] = False,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="The plot: .png, .svg or .pdf. Default: a .png beside the results."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Compare benchmark results: gaps, wins, ties and losses, a Wilcoxon test, and a plot."""
    from ..benchmark.plot import check_format, save_plot

    if not results.is_file():
        raise InputError(f"{results}: no such file")
    records = read_results(results)
    if not records:
        raise InputError(f"{results} holds no runs")
    solvers = sorted({record.solver for record in records})
    if baseline is not None and baseline not in solvers:
        raise InputError(f"{results} has no solver '{baseline}', only {', '.join(solvers)}")
    plot = plot or results.with_suffix(".png")
    check_format(plot)
    check_writable(plot)

    comparisons = compare(records)
    if as_json:
        print_json({"comparisons": [_as_dict(each, baseline) for each in comparisons]})
    else:
        for comparison in comparisons:
            print_summaries(comparison)
            print_pairs(comparison.pairs(baseline))
            if per_instance:
                print_instances(comparison)
            out.print()
    save_plot(comparisons, plot)
    inform(f"Wrote {plot}")


def _as_dict(comparison: Comparison, baseline: str | None) -> dict[str, Any]:
    return {
        "budget": comparison.budget,
        "objective": comparison.objective,
        "solvers": [asdict(summary) for summary in comparison.summaries],
        "sets": {name: list(map(asdict, each)) for name, each in comparison.by_set().items()},
        "pairs": [asdict(pair) for pair in comparison.pairs(baseline)],
    }
