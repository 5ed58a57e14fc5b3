"""The geometry of the report's map and charts, ready for its template."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ...data.common.errors import counted
from ...data.outputs.layout import lay_out
from ...data.outputs.view import RouteView, SolutionView
from ...data.outputs.wording import number

MAP_SIZE = 20_000  # whole coordinates keep the page small, and this many leave room to zoom
MOST_BARS = 240
MOST_MARKS = 200
OPENING = 0.02  # the share of a search whose steep descent would flatten the rest


def route_map(view: SolutionView) -> dict[str, Any]:
    layout = lay_out(view)
    drawn = np.vstack([layout.points, *layout.roads.values()])
    corner, extent = (drawn[:, 0].min(), drawn[:, 1].max()), np.ptp(drawn, axis=0)
    scale = MAP_SIZE / (extent.max() or 1)

    def on_grid(points: np.ndarray) -> np.ndarray:
        return np.rint((points - corner) * (scale, -scale)).astype(int)  # a page's y runs downwards

    grid = on_grid(layout.points)
    places = [f"{x} {y}" for x, y in grid.tolist()]

    def dots(nodes: Sequence[int]) -> str:
        return "".join(f"M{places[node]}h0" for node in nodes)

    def line(nodes: Sequence[int]) -> str:
        return f"M{' '.join(map(str, on_grid(layout.path(nodes)).ravel().tolist()))}h0"

    margin = MAP_SIZE // 25
    width, height = np.rint(extent * scale).astype(int) + 2 * margin
    return {
        "view_box": f"{-margin} {-margin} {width} {height}",
        "x": grid[:, 0].tolist(),
        "y": grid[:, 1].tolist(),
        "line": round(layout.line, 2),
        "dot": round(layout.dot, 2),
        "estimated": layout.estimated,
        "show_legs": layout.show_legs,
        "per_kilometre": float(scale) if view.instance.is_geographic else None,
        # On paper, Chromium leaves out the square ends of a line without length.
        "depot": "".join(f"M{places[depot]}h1" for depot in view.instance.depots),
        "unserved": dots(view.evaluation.unserved),
        "routes": [
            {
                "colour": colour,
                "path": "".join(map(line, route.trips)),
                "legs": "".join(map(line, route.depot_legs)),
                "dots": dots(route.stops) if layout.dot else "",
            }
            for route, colour in zip(view.routes, layout.colours, strict=True)
        ],
    }


def load_chart(view: SolutionView) -> dict[str, Any] | None:
    shares = np.array([route.utilisation for route in view.routes])
    if not shares.any():
        return None
    shown = np.arange(len(shares))
    caption = f"{shares.mean():.1%} of the capacity on average."
    if len(shares) > MOST_BARS:
        shown = np.argsort(-shares)[_spread(len(shares), MOST_BARS)]
        caption += f" Shown: {MOST_BARS} of {len(shares)} vehicles, from fullest to emptiest."
    bars = [
        {
            "route": index,
            "height": round(min(100 * shares[index], 100), 1),
            "title": f"{view.routes[index].title}: {_loads(view.routes[index])}",
        }
        for index in shown
    ]
    return {"caption": caption, "bars": bars}


def _loads(route: RouteView) -> str:
    instance = route.itinerary.instance
    capacities = instance.arrays.capacities[route.itinerary.vehicle_type]
    loads = zip(("", *instance.extra_loads), route.peak_loads, capacities, strict=True)
    return ", ".join(
        f"{name} {number(load)} of {number(most)}".lstrip() for name, load, most in loads
    )


def convergence_chart(view: SolutionView) -> dict[str, Any] | None:
    """The best cost from the first solution on, in percent of the chart's width and height."""
    if (search := view.search) is None or not search.history:
        return None
    began = search.history[0][0]  # what came before is start-up, reading and construction
    history = np.array(search.history) - (began, 0)
    times, costs = history.T
    end = max(search.seconds - began, times[-1], 1e-3)
    opening = np.searchsorted(times, OPENING * end, side="right") - 1
    best, highest = costs[opening:].min(), costs[opening:].max()
    if highest == best:
        highest = max(costs.max(), best * 1.01) or 1
    cost_ticks = MaxNLocator(4, steps=[1, 2, 5, 10]).tick_values(best, highest)
    time_ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, end)
    low, high = cost_ticks[0], cost_ticks[-1]

    def height(cost: float) -> float:
        return round(100 * (cost - low) / (high - low), 2)

    def across(time: float) -> float:
        return round(100 * time / end, 2)

    # Keyed by position, so that a long history takes no more room than the chart has.
    steps = {round(across(time), 1): max(100 - height(cost), -5) for time, cost in history}
    path = f"M0 {steps[0]:.2f}" + "".join(f"H{x}V{y:.2f}" for x, y in steps.items())
    caption = (
        f"The best cost went from {number(costs[0])} to {number(costs[-1])}. "
        f"Seconds count from the first solution, which took {began:.1f} s."
    )
    if restarts := [time - began for time in search.restart_times if time >= began]:
        caption += f" Dashed: {counted(len(restarts), 'restart')}"
        caption += f", of which {MOST_MARKS} are shown." if len(restarts) > MOST_MARKS else "."
    return {
        "caption": caption,
        "path": f"{path}H100",
        "restarts": [across(restarts[index]) for index in _spread(len(restarts), MOST_MARKS)],
        "cost_ticks": [(height(cost), number(cost)) for cost in cost_ticks],
        "time_ticks": [(across(time), number(time)) for time in time_ticks if 0 <= time <= end],
    }


def _spread(count: int, most: int) -> np.ndarray:
    """At most `most` evenly spaced indices below `count`, with the first and the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int)
