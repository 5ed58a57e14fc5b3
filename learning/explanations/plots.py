"""The pictures that `explain` draws.

Those of `shap.plots` would change the caller's pyplot figure and numpy's global random state.
"""

import math
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from numpy.typing import NDArray

from ...data.common.files import atomic_path
from .attribution import Attribution

BLUE, RED, GREY = "#1f77d0", "#e0304f", "#9aa0a6"
LOW_TO_HIGH = LinearSegmentedColormap.from_list("low-high", [BLUE, "#b9a6cf", RED]).with_extremes(
    bad=GREY
)
SHAP_LABEL = "SHAP value (log-odds of being optimal)"
SWARM_FEATURES = 12


def importance_bars(path: Path, attribution: Attribution, importance: pd.DataFrame) -> None:
    """Three measures of importance side by side, in the order of the first."""
    titles = {
        "shap": "Mean |SHAP value|",
        "impurity": "Impurity importance",
        "anova_f": "ANOVA F-value",
    }
    figure = Figure(figsize=(11, 8), layout="constrained")
    figure.suptitle("How much each feature matters", weight="bold")
    labels = [_label(attribution, name) for name in importance.index]
    for axes, (column, title) in zip(
        figure.subplots(1, 3, sharey=True), titles.items(), strict=True
    ):
        axes.barh(labels, importance[column], color=BLUE)
        axes.set(title=title, ylim=(len(labels) - 0.4, -0.6), xlim=(0, None))
        axes.grid(axis="x", alpha=0.3)
        axes.tick_params(axis="y", length=0)
        _tidy(axes)
    _save(figure, path)


def beeswarm(
    path: Path,
    attribution: Attribution,
    title: str,
    colour_label: str = "Value of the feature",
    axis_label: str = SHAP_LABEL,
) -> None:
    """A dot for each row and each of the most important features."""
    names = attribution.importance().index[:SWARM_FEATURES]
    figure = Figure(figsize=(10, 5.6), layout="constrained")
    figure.suptitle(title, weight="bold")
    axes = figure.subplots()
    axes.axvline(0, color=GREY, linewidth=0.8, zorder=0)
    for row, name in enumerate(names):
        shap = attribution.shap[name].to_numpy()
        _dots(axes, shap, row + _swarm_offsets(shap), attribution.values[name])
    axes.set_yticks(range(len(names)), [_label(attribution, name) for name in names])
    axes.set(xlabel=axis_label, ylim=(len(names) - 0.4, -0.6))
    axes.tick_params(axis="y", length=0)
    _tidy(axes)
    axes.spines["left"].set_visible(False)
    _colour_bar(figure, axes, colour_label)
    _save(figure, path)


def dependence(path: Path, attribution: Attribution, pairs: Sequence[tuple[str, str]] = ()) -> None:
    """For each pair, the first feature's SHAP value against its value, coloured by the second.

    The default is the two features of the guidance and the two strongest others.
    """
    if not pairs:
        ranking = attribution.importance().index
        shown = ranking[ranking.isin({"S19", "S20", *ranking.drop(["S19", "S20"])[:2]})]
        pairs = [(name, _strongest_partner(attribution, name)) for name in shown]
    columns = min(len(pairs), 2)
    rows = math.ceil(len(pairs) / columns)
    layout = ConstrainedLayoutEngine(wspace=0.06, hspace=0.06)
    figure = Figure(figsize=(6 * columns, 0.5 + 4 * rows), layout=layout)
    figure.suptitle("How a feature's value moves the prediction", weight="bold")
    for place, (name, partner) in enumerate(pairs, start=1):
        axes = figure.add_subplot(rows, columns, place)
        axes.axhline(0, color=GREY, linewidth=0.8, zorder=0)
        _dots(axes, attribution.values[name], attribution.shap[name], attribution.values[partner])
        axes.set(xlabel=_label(attribution, name), ylabel="SHAP value (log-odds)")
        _tidy(axes)
        _colour_bar(figure, axes, _label(attribution, partner))
    _save(figure, path)


def effects(path: Path, signed: pd.DataFrame, meanings: dict[str, str]) -> None:
    """A cell for each feature and setting: the mean |SHAP value|, signed by its direction."""
    figure = Figure(figsize=(12, 7.5), layout="constrained")
    figure.suptitle("Which features call for which settings", weight="bold")
    axes, reach = figure.subplots(), float(signed.abs().max(axis=None)) or 1.0
    colours = LinearSegmentedColormap.from_list("lowers-raises", [BLUE, "white", RED])
    image = axes.imshow(signed, cmap=colours, vmin=-reach, vmax=reach, aspect="auto")
    axes.set_xticks(range(signed.shape[1]), signed.columns, rotation=40, ha="right")
    axes.set_yticks(range(len(signed)), [meanings[name] for name in signed.index])
    label = "Mean |SHAP value| in the setting's logarithm; red if the feature raises it"
    figure.colorbar(image, ax=axes, aspect=40, pad=0.02, label=label)
    _save(figure, path)


def _strongest_partner(attribution: Attribution, name: str) -> str:
    """The feature that best accounts for the scatter of SHAP values at equal values of `name`."""
    ranks = attribution.values.rank(pct=True)
    slices = np.ceil(20 * ranks[name])
    shap, others = attribution.shap[name], ranks.drop(columns=name)
    residual = shap - shap.groupby(slices).transform("mean")
    covariances = others.mul(residual, axis=0).groupby(slices).sum()
    return str(covariances.abs().sum().idxmax())


def _swarm_offsets(positions: NDArray[np.float64]) -> NDArray[np.float64]:
    """Vertical offsets that spread the dots wider where they crowd."""
    counts, edges = np.histogram(positions.round(9), bins=80)
    crowding = np.interp(positions, (edges[:-1] + edges[1:]) / 2, counts / counts.max())
    return 0.42 * crowding**0.7 * np.random.default_rng(0).uniform(-1, 1, len(positions))


def _dots(axes: Axes, x: NDArray | pd.Series, y: NDArray | pd.Series, colour_by: pd.Series) -> None:
    """Colour by rank, so that outliers do not wash out the rest; shuffle, so no class is on top."""
    order = np.random.default_rng(0).permutation(len(x))
    colours = LOW_TO_HIGH(colour_by.rank(pct=True).to_numpy()[order])
    size = 6 if len(x) > 1000 else 18
    axes.scatter(np.asarray(x)[order], np.asarray(y)[order], size, colours, alpha=0.7, linewidths=0)


def _colour_bar(figure: Figure, axes: Axes, label: str) -> None:
    bar = figure.colorbar(ScalarMappable(cmap=LOW_TO_HIGH), ax=axes, aspect=40, pad=0.02)
    bar.set_ticks([0, 1], labels=["low", "high"])
    bar.set_label(label, labelpad=-16, size=9)
    bar.ax.tick_params(length=0)
    bar.ax.spines["outline"].set_visible(False)


def _label(attribution: Attribution, name: str) -> str:
    return attribution.label(name).replace("$", r"\$")  # or it would start a formula


def _tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.set_axisbelow(True)


def _save(figure: Figure, path: Path) -> None:
    with atomic_path(path) as temporary:
        figure.savefig(temporary, format="png", dpi=120)
