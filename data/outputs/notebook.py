"""The routes as objects of pandas and matplotlib, which load only when they are asked for."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..instance import Instance
from ..model.solution import Solution
from .stop_table import stop_table
from .view import SolutionView

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


def routes_dataframe(instance: Instance, solution: Solution) -> DataFrame:
    """Return a row per stop in visiting order, with the columns of the routes CSV.

    Unserved stops come last, and their `route` and `position` are missing.
    """
    from pandas import DataFrame

    columns, rows = stop_table(SolutionView(instance, solution))
    counts = {"route", "position", "trip"}.intersection(columns)
    if any(isinstance(name, str) for name in solution.names or ()):
        counts.remove("route")
    return DataFrame(rows, columns=columns).astype(dict.fromkeys(counts, "Int64"))


def plot_routes(instance: Instance, solution: Solution, ax: Axes | None = None) -> Axes:
    """Draw the routes on `ax`, or else on a new pyplot figure, and return the axes."""
    from .picture import draw_routes

    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(7, 7.4), layout="constrained")
    draw_routes(ax, SolutionView(instance, solution))
    return ax
