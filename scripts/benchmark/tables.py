"""A comparison as tables in the terminal."""

from collections import Counter
from dataclasses import astuple

from rich import box
from rich.segment import Segments
from rich.table import Table

from ...data.common.errors import counted
from ..console import out, printable
from .comparison import (
    SIGNIFICANCE,
    Comparison,
    SolverPair,
    best_run,
    group_by,
    instance_of,
    mean_of,
)
from .results import RunRecord

PROBLEMS_LISTED = 10
WIDTH_OF_FILES = 1000


def print_summaries(comparison: Comparison) -> None:
    """Print the gap table, and then whatever went wrong or limits its meaning."""
    counts_fleet = comparison.objective == "vehicles-first"
    fleet_heading = ["Best fleet"] if counts_fleet else []
    table = _table(
        ["Solver"], ["Runs", "Unsolved", "Mean gap", "Optima", *fleet_heading, "Time", "Restarts"]
    )
    for summary in comparison.summaries:
        table.add_row(
            printable(summary.solver),
            str(summary.runs),
            str(sum(summary.problems.values())),
            _number(summary.mean_gap, "{:z.3f}%"),
            str(summary.optima),
            *([str(summary.fleet_matches)] if counts_fleet else []),
            _number(summary.mean_seconds, "{:.2f} s"),
            _number(summary.mean_restarts, "{:.1f}"),
        )
    out.print(printable(comparison.title), style="bold")
    _print(table)
    if len(sets := comparison.by_set()) > 1:
        print_groups(comparison, "Set", sets)
    _print_problems(comparison.records)
    if not comparison.is_balanced:
        _note("The solvers did not all solve the same runs, so their mean gaps do not compare.")
    if comparison.unreferenced:
        _note(
            f"Instances without a reference cost: {comparison.unreferenced}. "
            "Their gaps are to the best of these runs."
        )


def print_pairs(pairs: list[SolverPair]) -> None:
    if not pairs:
        return
    table = _table(["Solver", "Against"], ["Gap ratio", "Wins", "Ties", "Losses", "p", ""])
    for pair in pairs:
        table.add_row(
            printable(pair.solver),
            printable(pair.against),
            _number(pair.gap_ratio, "{:.2f}"),
            *map(str, (pair.wins, pair.ties, pair.losses)),
            _number(pair.p_value, "{:.3g}"),
            "better" if pair.is_significant else "",
        )
    _print(table)
    _note(
        "Each instance counts once, by the mean of its seeds. "
        f"A solver is marked better if a one-tailed Wilcoxon test gives p < {SIGNIFICANCE}."
    )


def print_instances(comparison: Comparison) -> None:
    """Print each solver's mean gap on each instance, and its best if there are several seeds."""
    solvers = [summary.solver for summary in comparison.summaries]
    columns = {"": _gap_cell} | ({", best": _best_cell} if _has_several_seeds(comparison) else {})
    headings = [printable(solver) + suffix for solver in solvers for suffix in columns]
    table = _table(["Instance"], ["Reference", *headings])
    instances = group_by(comparison.records, instance_of).values()
    has_sets = len({run.set for run in comparison.records}) > 1  # which may share names
    for runs in sorted(instances, key=lambda runs: (runs[0].customers or 0, runs[0].instance)):
        by_solver = group_by(runs, lambda run: run.solver)
        reference = _number(runs[0].reference, "{:.8g}")
        if comparison.objective == "vehicles-first":
            reference += _number(runs[0].reference_vehicles, " ({} veh.)")
        cells = [cell(by_solver.get(name, [])) for name in solvers for cell in columns.values()]
        name = f"{runs[0].set}/{runs[0].instance}".lstrip("/") if has_sets else runs[0].instance
        table.add_row(printable(name), reference, *cells)
    _print(table)


def print_spreads(comparison: Comparison) -> None:
    """Print the statistics of the instances' gaps, for the mean and the best of the seeds."""
    table = _table(["Solver", "Gap on an instance"], ["Minimum", "Mean", "Median", "Maximum"])
    for summary in comparison.summaries:
        for name, spread in comparison.spreads(summary.solver).items():
            if name == "mean" or _has_several_seeds(comparison):
                gaps = (f"{gap:z.3f}%" for gap in astuple(spread))
                table.add_row(printable(summary.solver), f"{name} of the seeds", *gaps)
    _print(table)


def print_groups(comparison: Comparison, heading: str, groups: dict[str, list[RunRecord]]) -> None:
    """Print each solver's mean gap on each group of instances."""
    solvers = [summary.solver for summary in comparison.summaries]
    table = _table([heading], ["Instances", *map(printable, solvers)])
    for name, runs in groups.items():
        cells = [_gap_cell([run for run in runs if run.solver == solver]) for solver in solvers]
        table.add_row(printable(name) or "-", str(len(group_by(runs, instance_of))), *cells)
    _print(table)


def _has_several_seeds(comparison: Comparison) -> bool:
    return len({run.seed for run in comparison.records}) > 1


def _best_cell(runs: list[RunRecord]) -> str:
    solved = [run for run in runs if run.status == "ok"]
    return _gap_cell([best_run(solved)] if solved else [])


def _gap_cell(runs: list[RunRecord]) -> str:
    problems = Counter(run.status for run in runs if run.status != "ok")
    parts = [f"{count} {status}" for status, count in problems.items()]
    if (gap := mean_of(run.gap for run in runs)) is not None:
        vehicles = mean_of(run.vehicles for run in runs)
        fleet = f" ({vehicles:.4g} veh.)" if runs[0].objective == "vehicles-first" else ""
        parts.insert(0, f"{gap:z.3f}%{fleet}")
    return ", ".join(parts) or "-"


def _print_problems(records: list[RunRecord]) -> None:
    unsolved = (record for record in records if record.status != "ok")
    kinds = list(group_by(unsolved, lambda run: (run.solver, run.status, run.message)).values())
    for first, *others in kinds[:PROBLEMS_LISTED]:
        where = first.instance + (f" and {len(others)} more" if others else "")
        _note(f"{first.solver}: {first.status} on {where}: {first.message}", style="yellow")
    if unlisted := sum(map(len, kinds[PROBLEMS_LISTED:])):
        _note(
            f"The results file explains {counted(unlisted, 'more unsolved run')}.", style="yellow"
        )


def _table(names: list[str], numbers: list[str]) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for heading in names:
        table.add_column(heading, overflow="fold")
    for heading in numbers:
        table.add_column(heading, justify="right", overflow="fold")
    return table


def _print(table: Table) -> None:
    """Fold long names to fit a terminal, but never in a file or a pipe."""
    options = out.options if out.is_terminal else out.options.update(width=WIDTH_OF_FILES)
    out.print(Segments(out.render(table, options)), crop=False)


def _note(text: str, style: str = "dim") -> None:
    out.print(printable(text), style=style, soft_wrap=True)


def _number(value: float | None, template: str) -> str:
    return "-" if value is None else template.format(value)
