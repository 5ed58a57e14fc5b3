"""The paper's figures, drawn from our results."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...data.common.files import atomic_path, write_atomically
from ...learning.datasets.solutions import is_reference, near_optimal_gaps
from ...learning.explanations.plots import BLUE, GREY, RED
from ..benchmark.comparison import Comparison
from ..benchmark.plot import STYLE
from .experiments import MAIN_METHODS, RELINKING_METHODS, Comparisons
from .models import LearnedModel
from .paper import published_instances
from .tables import instance_figures

_GREEN = "#168260"
_MOST_DOTS = 2000
_IMPORTANCES = {
    "shap": "Mean |SHAP value|",
    "anova_f": "ANOVA F-value",
    "impurity": "Impurity importance",
}


def save_figures(output: Path, model: LearnedModel, runs: Comparisons, stored: Comparison) -> None:
    main = {
        f"Ours, {runs.main.budget}": (BLUE, instance_figures(runs.main)),
        f"Stored, {stored.budget}": (_GREEN, instance_figures(stored)),
        "Paper, 60 s": (GREY, published_instances(8, 9)),
    }
    relinking = {
        f"Ours, {runs.relinking.budget}": (BLUE, instance_figures(runs.relinking)),
        "Paper, 60 s": (GREY, published_instances(10)),
    }
    with matplotlib.rc_context(STYLE):
        figures = {
            "2": _gap_histogram(model.rows),
            "3-importance": _importance_bars(model.importance, ["shap"]),
            "7": _gap_boxes(list(MAIN_METHODS), main),
            "8": _gap_boxes(RELINKING_METHODS, relinking),
            "10": _feature_space(model.rows),
            "11": _importance_bars(model.importance, ["anova_f", "impurity"]),
        }
        for name, figure in figures.items():
            with atomic_path(output / f"figure-{name}.png") as temporary:
                figure.savefig(temporary, format="png", dpi=120)
    for name, plot in (("3", model.files.beeswarm_plot), ("12", model.files.dependence_plot)):
        write_atomically(output / f"figure-{name}.png", plot.read_bytes())


def _gap_histogram(rows: pd.DataFrame) -> Figure:
    gaps = near_optimal_gaps(rows)
    figure = Figure(figsize=(8, 3.6), layout="constrained")
    axes = figure.subplots()
    axes.hist(gaps, bins=np.arange(0, gaps.max() + 0.25, 0.25).tolist(), color=BLUE, rwidth=0.9)
    axes.axvline(gaps.mean(), color=RED, label=f"Mean: {gaps.mean():.2f}%")
    axes.set(xlabel="Gap to the optimum (%)", ylabel="Instances")
    axes.legend(frameon=False)
    return figure


def _importance_bars(importance: pd.DataFrame, measures: Sequence[str]) -> Figure:
    figure = Figure(figsize=(5 * len(measures), 6.4), layout="constrained")
    for place, measure in enumerate(measures, start=1):
        ranked = importance[measure].sort_values()
        axes = figure.add_subplot(1, len(measures), place)
        axes.barh(ranked.index, ranked, color=BLUE)
        axes.set(xlabel=_IMPORTANCES[measure], ylim=(-0.6, len(ranked) - 0.4))
        axes.grid(axis="x")
    return figure


def _feature_space(rows: pd.DataFrame) -> Figure:
    """The dots are shuffled, so that neither class lies on top of the other."""
    dots = rows.sample(min(len(rows), _MOST_DOTS), random_state=0)
    figure = Figure(figsize=(7, 6))
    axes: Any = figure.add_axes((0, 0.04, 0.95, 0.96), projection="3d")
    colours = np.where(is_reference(dots), RED, BLUE)
    axes.scatter(dots["S06"], dots["S08"], dots["S18"], c=colours, s=7, alpha=0.6, linewidths=0)
    axes.set(xlabel="S06", ylabel="S08", zlabel="S18")
    _legend(figure, {"Optimal": RED, "Near-optimal": BLUE}, "upper left")
    return figure


def _gap_boxes(methods: Sequence[str], sources: Mapping[str, tuple[str, pd.DataFrame]]) -> Figure:
    """For each method, a box of the instances' mean gaps from each source that has them."""
    figure = Figure(figsize=(11, 4.4), layout="constrained")
    axes = figure.subplots()
    for place, method in enumerate(methods):
        boxes = [
            (colour, gaps)
            for colour, figures in sources.values()
            if len(gaps := figures.loc[figures["method"] == method, "mean_gap"].dropna())
        ]
        for index, (colour, gaps) in enumerate(boxes):
            axes.boxplot(
                gaps,
                positions=[place + 0.27 * (index - (len(boxes) - 1) / 2)],
                widths=0.22,
                patch_artist=True,
                showmeans=True,
                boxprops={"facecolor": colour},
                medianprops={"color": "black"},
                meanprops={"marker": "D", "markerfacecolor": "white", "markeredgecolor": "black"},
                flierprops={"markersize": 3},
            )
    axes.set_xticks(range(len(methods)), methods)
    axes.set(ylabel="Gap, mean of the seeds (%)", xlim=(-0.5, len(methods) - 0.5))
    axes.grid(axis="y")
    _legend(figure, {name: colour for name, (colour, _) in sources.items()}, "outside upper center")
    return figure


def _legend(figure: Figure, colours: Mapping[str, str], place: Any) -> None:
    patches = [Patch(color=colour, label=label) for label, colour in colours.items()]
    figure.legend(handles=patches, loc=place, ncols=len(patches), frameon=False)
