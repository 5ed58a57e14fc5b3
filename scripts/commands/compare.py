"""`routelens compare`: tables, tests and a plot from benchmark results."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

from ...data import InputError
from ...data.common.files import check_writable
from ..benchmark.comparison import Comparison, compare
from ..benchmark.results import RunRecord, read_results
from ..benchmark.tables import (
    print_groups,
    print_instances,
    print_pairs,
    print_spreads,
    print_summaries,
)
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
    size_groups: Annotated[
        str | None,
        typer.Option(
            metavar="N,N",
            help="Add a table of the gaps by size. 200,500 makes the groups of up to 200, "
            "201 to 500, and over 500 customers.",
        ),
    ] = None,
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

    limits = None if size_groups is None else _parse_limits(size_groups)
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
        print_json({"comparisons": [_as_dict(each, baseline, limits) for each in comparisons]})
    else:
        for comparison in comparisons:
            print_summaries(comparison)
            print_spreads(comparison)
            if limits:
                print_groups(comparison, "Customers", comparison.by_size(limits))
            print_pairs(comparison.pairs(baseline))
            if per_instance:
                print_instances(comparison)
            out.print()
    save_plot(comparisons, plot)
    inform(f"Wrote {plot}")


def _parse_limits(text: str) -> list[int]:
    parts = [part.strip() for part in text.split(",")]
    if not all(part.isdecimal() and len(part) < 10 and int(part) > 0 for part in parts):
        raise InputError(f"--size-groups takes numbers of customers, such as 200,500, not {text!r}")
    return sorted(set(map(int, parts)))


def _as_dict(
    comparison: Comparison, baseline: str | None, limits: list[int] | None
) -> dict[str, Any]:
    def summaries(runs: list[RunRecord]) -> list[dict[str, Any]]:
        return [asdict(summary) for summary in comparison.summaries_of(runs)]

    sizes = comparison.by_size(limits) if limits else {}
    return {
        "budget": comparison.budget,
        "objective": comparison.objective,
        "solvers": summaries(comparison.records),
        "spreads": {
            each.solver: {
                name: asdict(spread) for name, spread in comparison.spreads(each.solver).items()
            }
            for each in comparison.summaries
        },
        "sets": {name: summaries(runs) for name, runs in comparison.by_set().items()},
        "sizes": {name: summaries(runs) for name, runs in sizes.items()},
        "pairs": [asdict(pair) for pair in comparison.pairs(baseline)],
    }
