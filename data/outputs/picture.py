"""The picture of `--plot`: the routes, and beside them the operators if there are any."""

import warnings
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from ..common.errors import counted
from ..common.files import atomic_path
from .layout import PALETTE, Layout, lay_out
from .view import SolutionView
from .wording import (
    describe_cost,
    describe_route,
    describe_vehicles,
    headline,
    printable,
    road_credit,
)

INK, MUTED, RULE, ALARM = "#1b2433", "#636e80", "#d5dae3", "#cc3d3d"
POINTS_PER_PIXEL = 0.75
MOST_CUSTOMERS_NAMED = 40
MOST_LEGEND_LINES = 12


def write_picture(path: Path, view: SolutionView) -> None:
    figure = draw(view)
    with atomic_path(path) as temporary, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # ids in any script
        figure.savefig(temporary, format=path.suffix[1:].lower(), dpi=150)


def draw(view: SolutionView) -> Figure:
    padded = ConstrainedLayoutEngine(w_pad=0.15, h_pad=0.15)
    has_panels = view.operators and not view.routes_only
    figure = Figure(figsize=(14 if has_panels else 8, 8.4), layout=padded)
    if has_panels:
        routes, outcomes, weights = figure.subplots(1, 3, width_ratios=[8, 2.6, 1.8])
        _draw_operators(outcomes, weights, view)
    else:
        routes = figure.subplots()
    draw_routes(routes, view)
    return figure


def draw_routes(axes: Axes, view: SolutionView) -> None:
    title = printable(view.instance.name)
    axes.set_title(title, loc="left", pad=24, size=15, weight="bold", color=INK, parse_math=False)
    axes.text(0, 1.012, headline(view), transform=axes.transAxes, color=MUTED)
    layout = lay_out(view)
    points, line = layout.points, layout.line * POINTS_PER_PIXEL
    trips = [trip for route in view.routes for trip in route.trips]
    colours = np.repeat(layout.colours, [len(route.trips) for route in view.routes])
    if layout.show_legs:
        legs = [layout.path(leg) for route in view.routes for leg in route.depot_legs]
        faint = np.repeat(layout.colours, [len(route.depot_legs) for route in view.routes])
        axes.add_collection(LineCollection(legs, colors=faint, lw=0.6 * line, alpha=0.3))
    # Repeating a point makes a trip of one stop visible where no dots are drawn.
    segments = [layout.path([trip[0], *trip]) for trip in trips]
    axes.add_collection(LineCollection(segments, colors=colours, lw=line, capstyle="round"))
    if layout.dot and trips:
        dots = np.repeat(colours, [len(trip) for trip in trips])
        area = (layout.dot * POINTS_PER_PIXEL) ** 2
        x, y = points[np.concatenate(trips)].T
        axes.scatter(x, y, s=area, c=dots, linewidths=0, zorder=3)
    depots = points[list(view.instance.depots)]
    axes.plot(*depots.T, "s", ms=10, color=INK, mec="white", zorder=4, label="depot")
    if unserved := list(view.evaluation.unserved):
        size = min(4 * layout.line, 7)
        axes.plot(
            *points[unserved].T,
            "x",
            ms=size,
            mew=size / 3.5,
            color=ALARM,
            zorder=4,
            label="unserved",
        )
    if view.has_fleet:
        _list_vehicles(axes, view, layout)
    elif unserved:
        axes.legend(loc="upper right")
    if view.instance.num_customers <= MOST_CUSTOMERS_NAMED:
        _annotate(axes, view, layout)
    if layout.estimated:
        note = "There are no coordinates: positions are estimated from the distances."
        axes.text(0, -0.02, note, transform=axes.transAxes, color=MUTED, size=9)
    if credit := road_credit(view):
        axes.text(1, -0.02, credit, transform=axes.transAxes, color=MUTED, size=8, ha="right")
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.03)
    axes.set_axis_off()


def _list_vehicles(axes: Axes, view: SolutionView, layout: Layout) -> None:
    """A legend under the map, with a line for each route or, of many, for each vehicle type."""
    if len(view.routes) <= MOST_LEGEND_LINES:
        lines = [f"{route.name}: {describe_route(view, route)}" for route in view.routes]
        colours = layout.colours
    else:
        lines = describe_vehicles(view)
        if (others := len(lines) - MOST_LEGEND_LINES) > 0:
            lines[MOST_LEGEND_LINES:] = [f"and {counted(others, 'more vehicle type')}"]
        colours = ["none"] * len(lines)
    handles = [
        Line2D([], [], color=colour, lw=3, label=printable(line))
        for line, colour in zip(lines, colours, strict=True)
    ]
    if view.evaluation.unserved:
        handles.append(axes.lines[-1])
    if not handles:
        return
    legend = axes.legend(
        handles=handles,
        title=describe_cost(view),
        loc="upper left",
        bbox_to_anchor=(0, -0.03),
        alignment="left",
        frameon=False,
        fontsize=9,
    )
    for text in legend.get_texts():
        text.set(parse_math=False, color=INK)


def _annotate(axes: Axes, view: SolutionView, layout: Layout) -> None:
    """Name each stop, and put each route's number on the leg by which it leaves the depot."""
    halo = [withStroke(linewidth=2.5, foreground="white")]
    for name, point in zip(view.ids, layout.points, strict=True):
        label = axes.annotate(printable(name)[:24], point, (6, 5), textcoords="offset points")
        label.set(size=8, color=MUTED, parse_math=False, path_effects=halo, zorder=5)
    for route, colour in zip(view.routes, layout.colours, strict=True):
        leg = layout.path(route.path[:2])
        x, y = (np.interp(2 / 3, np.linspace(0, 1, len(leg)), axis) for axis in leg.T)
        disc = {"boxstyle": "circle,pad=0.25", "color": colour}
        number = axes.text(x, y, printable(route.badge), ha="center", va="center", bbox=disc)
        number.set(size=7, color="white", weight="bold", parse_math=False)


def _draw_operators(outcomes: Axes, weights: Axes, view: SolutionView) -> None:
    operators = view.operators
    rows = -np.arange(len(operators))
    outcomes.barh(rows, [each.uses for each in operators], color=RULE, label="uses")
    outcomes.barh(rows, [each.successes for each in operators], color=PALETTE[0], label="successes")
    outcomes.set_yticks(rows, [f"{each.name}\n{each.kind}" for each in operators])
    outcomes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, frameon=False, borderpad=0)
    weights.barh(rows, [each.weight for each in operators], color=PALETTE[1], label="final weight")
    weights.set_yticks([])
    weights.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False, borderpad=0)
    for axes in (outcomes, weights):
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(RULE)
        axes.tick_params(color=RULE, labelcolor=INK, labelsize=9)
        axes.locator_params(axis="x", nbins=3)
        axes.margins(y=0.02)
