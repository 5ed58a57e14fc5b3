"""Where the picture and the report draw each stop, and in what colour and weight."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..instance import Instance
from ..model.geometry import project
from .view import Roads, SolutionView, path_through

PALETTE = (
    *("#3b74d9", "#ee7f2d", "#21a179", "#dd4458", "#8e62d4", "#d4a514"),
    *("#1fa9c9", "#d95fae", "#74a832", "#a9714b", "#64789c"),
)
LANDMARKS = 200
MOST_ROUTES_WITH_LEGS = 250
MOST_CUSTOMERS_WITH_DOTS = 5000


@dataclass(frozen=True)
class Layout:
    points: np.ndarray
    roads: Roads  # in the plane of the points
    estimated: bool  # the points come from the distances, as there are no coordinates
    colours: list[str]  # one per route
    line: float  # widths in pixels
    dot: float  # 0 where dots would hide the routes
    show_legs: bool  # whether to draw the legs at the depots; too many would hide the rest

    def path(self, nodes: Sequence[int]) -> np.ndarray:
        return path_through(nodes, self.points, self.roads)


def lay_out(view: SolutionView) -> Layout:
    plane, roads = _flatten(view)
    points = _estimate_points(view.instance) if plane is None else plane
    customers = view.instance.num_customers
    line = float(np.clip(7 / customers**0.25, 0.5, 2.2))
    return Layout(
        points=points,
        roads=roads,
        estimated=plane is None,
        colours=_colours(view, points),
        line=line,
        dot=3 * line if customers <= MOST_CUSTOMERS_WITH_DOTS else 0,
        show_legs=len(view.routes) <= MOST_ROUTES_WITH_LEGS,
    )


def _flatten(view: SolutionView) -> tuple[np.ndarray | None, Roads]:
    """The nodes and the roads in one plane."""
    if view.coordinates is None or not (view.roads or view.instance.is_geographic):
        return view.coordinates, {}
    parts = [view.coordinates, *view.roads.values()]
    ends = np.cumsum([len(part) for part in parts])
    points, *roads = np.split(project(np.radians(np.vstack(parts))), ends[:-1])
    return points, dict(zip(view.roads, roads, strict=True))


def _colours(view: SolutionView, points: np.ndarray) -> list[str]:
    """Colour the routes in their order around each depot, so that neighbours differ."""
    starts = [route.nodes[0] for route in view.routes]
    centres = np.array([points[route.stops or route.nodes].mean(axis=0) for route in view.routes])
    across, up = (centres.reshape(-1, 2) - points[starts]).T
    ranks = np.argsort(np.lexsort((np.arctan2(up, across), starts)))
    # The palette repeats in equal runs, so that the first and the last route differ too.
    rounds = math.ceil(len(ranks) / len(PALETTE))
    return [PALETTE[rank % math.ceil(len(ranks) / rounds)] for rank in ranks]


def _estimate_points(instance: Instance) -> np.ndarray:
    """Points about as far apart as the matrix says: classical scaling, from a few landmarks."""
    nodes = np.arange(instance.num_nodes)
    landmarks = nodes[:: math.ceil(len(nodes) / LANDMARKS)]
    outward = instance.distances(landmarks[:, None], nodes[None, :])
    inward = instance.distances(nodes[None, :], landmarks[:, None])
    # A huge entry that stands for a closed road must not decide the picture.
    squared = np.minimum(outward, inward) ** 2
    squared = np.minimum(squared, 100 * np.median(squared) or np.inf)
    centred = squared - squared[:, landmarks].mean(axis=1, keepdims=True)
    centred -= centred.mean(axis=0)
    spreads, axes = np.linalg.eigh(-centred[:, landmarks] / 2)
    spreads, axes = spreads[:-3:-1], axes[:, :-3:-1]
    spreads = np.where(spreads > 1e-9 * abs(spreads[0]), spreads, np.inf)  # stops on one line
    return -centred.T @ axes / (2 * np.sqrt(spreads))
