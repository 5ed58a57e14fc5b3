"""A comparison as a picture: the spread of the gaps, and the mean gap against time."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter
from numpy.typing import NDArray

from ...data import InputError
from ...data.common.files import atomic_path
from ..console import printable
from .comparison import Comparison, mean_of
from .results import RunRecord

FORMATS = ("png", "svg", "pdf")
SHARES_OF_LIMIT = np.geomspace(0.01, 1, 100)
SMALL_GAP = 0.1  # percent; no axis magnifies less than this
MARKERS = "osD^v"
STYLE: Any = {
    "text.parse_math": False,  # a dollar sign in a name is just that
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "0.92",
}


def check_format(path: Path) -> str:
    if (suffix := path.suffix.lower().lstrip(".")) not in FORMATS:
        raise InputError(f"{path}: a plot's name must end in .png, .svg or .pdf")
    return suffix


def save_plot(comparisons: Sequence[Comparison], path: Path) -> None:
    """Draw one row of two panels for each comparison."""
    solvers = dict.fromkeys(each.solver for group in comparisons for each in group.summaries)
    looks = {
        solver: {"color": f"C{index % 10}", "marker": MARKERS[index % len(MARKERS)]}
        for index, solver in enumerate(solvers)
    }
    with matplotlib.rc_context(STYLE):
        figure = Figure(figsize=(12, 4.5 * len(comparisons)), layout="constrained")
        rows = figure.subfigures(len(comparisons), squeeze=False)[:, 0]
        for row, comparison in zip(rows, comparisons, strict=True):
            row.suptitle(printable(comparison.title), fontweight="bold")
            spread, progress = row.subplots(1, 2)
            _draw_spread(spread, comparison, looks)
            _draw_progress(progress, comparison, looks)
        with atomic_path(path) as temporary:
            figure.savefig(temporary, format=check_format(path), dpi=130)


def mean_progress(runs: Sequence[RunRecord]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Mean seconds and mean gap at equal shares of each run's limit, once all have a solution."""
    curves = []
    for run in runs:
        if not (run.trace and run.time_limit and run.reference):
            return np.empty(0), np.empty(0)
        times, costs = np.array(run.trace).T
        latest = np.searchsorted(times, SHARES_OF_LIMIT * run.time_limit, side="right") - 1
        curves.append(np.where(latest >= 0, 100 * (costs[latest] / run.reference - 1), np.nan))
    gaps = np.mean(curves, axis=0)
    seconds = SHARES_OF_LIMIT * (mean_of(run.time_limit for run in runs) or 0)
    return seconds[np.isfinite(gaps)], gaps[np.isfinite(gaps)]


def _draw_spread(axes: Axes, comparison: Comparison, looks: dict[str, Any]) -> None:
    labels = []
    for row, summary in enumerate(comparison.summaries):
        unsolved = sum(summary.problems.values())
        labels.append(printable(summary.solver) + (f"\n({unsolved} unsolved)" if unsolved else ""))
        if summary.mean_gap is None:
            continue
        gaps = [run.gap for run in comparison.runs_of(summary.solver) if run.gap is not None]
        heights = row + np.random.default_rng(0).uniform(-0.2, 0.2, len(gaps))
        axes.scatter(gaps, heights, s=18, alpha=0.55, linewidths=0, **looks[summary.solver])
        axes.vlines(summary.mean_gap, row - 0.28, row + 0.28, color="black")
        axes.text(summary.mean_gap, row - 0.31, f"{summary.mean_gap:z.2f}%", ha="center", size=9)
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -0.6)
    left, right = axes.get_xlim()
    axes.set_xlim(min(left, -SMALL_GAP / 10), max(right, SMALL_GAP))
    axes.set(title="Each run, and the mean", xlabel="Gap (%)")
    axes.grid(axis="x")


def _draw_progress(axes: Axes, comparison: Comparison, looks: dict[str, Any]) -> None:
    axes.set(title="Gap against time", xlabel="Mean time (s)", ylabel="Mean gap (%)")
    axes.grid()
    final_gaps = []
    for summary in comparison.summaries:
        if summary.mean_gap is None:
            continue
        runs = [run for run in comparison.runs_of(summary.solver) if run.gap is not None]
        look = looks[summary.solver]
        axes.plot(*mean_progress(runs), color=look["color"])
        seconds = mean_of(run.seconds for run in runs) or 0
        axes.plot(seconds, summary.mean_gap, linestyle="", label=printable(summary.solver), **look)
        final_gaps.append(summary.mean_gap)
    if not final_gaps:
        return
    axes.set_xscale("log")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda seconds, _: f"{seconds:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    latest = axes.dataLim.x1
    axes.set_xlim(min(max(axes.dataLim.x0, latest / 200), latest / 10), latest * 1.4)
    # The first solutions are so poor that they would flatten the differences that matter.
    worst = max(SMALL_GAP, *final_gaps)
    top = max(1.2 * worst, min(axes.dataLim.y1, 3 * worst))
    axes.set_ylim(min(0, *final_gaps) - 0.03 * top, top)
    axes.legend(edgecolor="0.8")
