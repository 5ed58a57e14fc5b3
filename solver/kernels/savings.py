"""The parallel savings construction of Clarke and Wright, over each customer's neighbours."""

import numpy as np

from ..compilation.arrays import Floats, Indices, Integers
from ..compilation.compiler import kernel
from .problem import DEPOT, Problem, distance
from .tours import new_tour

_IN, _OUT = 0, 1


def savings_tour(
    problem: Problem, neighbours: int = 100, shape: float = 1.0, radial: float = 0.0
) -> Indices:
    """Return a tour that respects the capacity, with as many routes as that takes.

    The other two arguments are the weights of Paessens (1988), which change the order of the
    merges. A leg counts `shape` times, less `radial` times the distance that it gains towards or
    away from the depot.
    """
    width = min(neighbours, problem.neighbours.shape[1])
    savings = np.zeros((problem.customers + 1, width))
    _fill_savings(problem, savings, 1.0, 0.0)
    pairs = np.flatnonzero(savings > 0)
    if (shape, radial) != (1, 0):
        _fill_savings(problem, savings, float(shape), float(radial))
    pairs = pairs[np.argsort(-savings.ravel()[pairs], kind="stable")]
    links = np.zeros((problem.customers + 1, 2), np.int64)
    far_end = np.arange(problem.customers + 1)
    _merge_routes(problem, pairs, width, links, far_end, problem.demand.copy())
    tour = new_tour(problem)
    _follow_links(links, far_end, tour)
    return tour


@kernel
def _fill_savings(problem: Problem, savings: Floats, shape: float, radial: float) -> None:
    for customer in range(1, problem.customers + 1):
        home = distance(problem, customer, DEPOT)
        for rank in range(savings.shape[1]):
            other = problem.neighbours[customer, rank]
            out = distance(problem, DEPOT, other)
            leg = shape * distance(problem, customer, other) - radial * abs(home - out)
            savings[customer, rank] = home + out - leg


@kernel
def _merge_routes(
    problem: Problem, pairs: Integers, width: int, links: Integers, far_end: Integers, load: Floats
) -> None:
    """Join route ends pair by pair. `far_end` and `load` are valid only at a route's two ends."""
    for index in range(len(pairs)):
        customer = pairs[index] // width
        other = problem.neighbours[customer, pairs[index] % width]
        side, other_side = _OUT, _IN
        if problem.symmetric:
            # Either side will do. Using OUT first leaves IN free at both ends of every route.
            side = _OUT if links[customer, _OUT] == DEPOT else _IN
            other_side = _OUT if links[other, _OUT] == DEPOT else _IN
        if links[customer, side] != DEPOT or links[other, other_side] != DEPOT:
            continue
        joint_load = load[customer] + load[other]
        if far_end[customer] == other or joint_load > problem.capacity:
            continue
        links[customer, side], links[other, other_side] = other, customer
        start, end = far_end[customer], far_end[other]
        far_end[start], far_end[end] = end, start
        load[start] = load[end] = joint_load


@kernel
def _follow_links(links: Integers, far_end: Integers, tour: Indices) -> None:
    length = 0
    for start in range(1, len(links)):
        if links[start, _IN] != DEPOT or far_end[start] == DEPOT:
            continue
        far_end[far_end[start]] = DEPOT  # so that the route is not also read backwards
        previous, customer = DEPOT, start
        while customer != DEPOT:
            tour[length] = customer
            length += 1
            previous, customer = customer, links[customer, _IN] + links[customer, _OUT] - previous
        length += 1
