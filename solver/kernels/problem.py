"""An instance as the kernels see it: fixed types, and distances with or without a matrix."""

import math
from typing import NamedTuple

import numpy as np

from ...data import Instance
from ..compilation.arrays import Array, Floats, Indices
from ..compilation.compiler import inlined, kernel
from .lengths import typical_distance

DEPOT = 0
#: The most neighbours that a customer has.
NEIGHBOURS = 100
#: Above this many customers, distances come from the coordinates.
MATRIX_LIMIT = 2000
#: Legs are cut to this many typical distances. A leg that is banned by a length such as 1e15
#: would otherwise cause rounding errors that are larger than real gains.
_LONGEST_ARC = 1e6

_METRICS = ("euclidean", "manhattan", "maximum", "att", "geo", "great-circle", "explicit")
_EUCLIDEAN, _MANHATTAN, _MAXIMUM, _ATT, _GEO, _GREAT_CIRCLE, _ = range(len(_METRICS))
_ROUNDINGS = ("nearest", "exact", "truncate1", "ceil")
_NEAREST, _EXACT, _TRUNCATE1, _CEIL = range(len(_ROUNDINGS))
_EARTH_RADIUS = 6371.0088
_TSPLIB_EARTH_RADIUS = 6378.388


class Problem(NamedTuple):
    customers: int
    capacity: float
    demand: Floats
    neighbours: Indices  #: for each node, its nearest customers, nearest first
    matrix: Floats  #: empty on large instances
    transposed: Floats  #: the same array as `matrix` if that is symmetric
    points: Floats  #: x, y and 0, or a point on the unit sphere; empty if there is a matrix
    metric: int
    rounding: int
    symmetric: bool
    tolerance: float  #: a smaller gain is rounding noise


def new_problem(
    instance: Instance, neighbours: int = NEIGHBOURS, matrix_limit: float = MATRIX_LIMIT
) -> Problem:
    """Prepare `instance`, with at most `neighbours` neighbours for each customer."""
    is_measurable = instance.matrix is None and instance.rounding in _ROUNDINGS
    if not is_measurable or instance.num_customers <= matrix_limit:
        matrix, points = np.ascontiguousarray(instance.distance_matrix(), float), np.zeros((0, 3))
        if instance.matrix is not None:
            np.minimum(matrix, _LONGEST_ARC * typical_distance(instance), out=matrix)
        longest = matrix.max()
    else:
        matrix, points = np.zeros((0, 0)), _points(instance)
        longest = 2 * instance.distances(DEPOT, np.arange(len(points))).max()
    symmetric = bool(instance.is_symmetric)
    return Problem(
        customers=instance.num_customers,
        # Half of the evaluation's tolerance, so that drift in a running sum cannot cross it.
        capacity=float(instance.capacity + instance.load_limit) / 2,
        demand=frozen(instance.demands),
        neighbours=frozen(instance.neighbours(neighbours).astype(np.uint32)),
        matrix=frozen(matrix),
        transposed=frozen(matrix if symmetric else matrix.T),
        points=frozen(points),
        metric=_METRICS.index(instance.metric),
        rounding=_ROUNDINGS.index(instance.rounding) if is_measurable else _EXACT,
        symmetric=symmetric,
        tolerance=max(1e-12 * float(longest), 1e-300),
    )


def frozen[Element: np.generic](array: Array[Element]) -> Array[Element]:
    """Return a contiguous, read-only view. numba would compile again for each other kind."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


def _points(instance: Instance) -> Floats:
    assert instance.coordinates is not None
    first, second = instance.coordinates.T
    if instance.metric == "geo":
        degrees = np.trunc(instance.coordinates)
        latitude, longitude = (
            3.141592 * (degrees + 5 * (instance.coordinates - degrees) / 3).T / 180
        )
    elif instance.metric == "great-circle":
        latitude, longitude = np.radians(first), np.radians(second)
    else:
        return np.column_stack([first, second, np.zeros_like(first)])
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


@inlined
def site(problem: Problem, stop: int) -> int:
    """Return the node of `stop`. The stops after the customers are all at the depot."""
    return stop if stop <= problem.customers else DEPOT


@inlined
def distance(problem: Problem, origin: int, target: int) -> float:
    """Return the distance from one stop to another."""
    return _look_up(problem, problem.matrix, origin, target)


@inlined
def distance_into(problem: Problem, target: int, origin: int) -> float:
    """Return `distance(origin, target)`, faster in a loop over the origins."""
    return _look_up(problem, problem.transposed, target, origin)


@inlined
def _look_up(problem: Problem, matrix: Floats, row: int, column: int) -> float:
    here, there = np.uint64(site(problem, row)), np.uint64(site(problem, column))
    if len(matrix):
        return matrix[here, there]
    points = problem.points
    dx, dy = points[here, 0] - points[there, 0], points[here, 1] - points[there, 1]
    if problem.metric == _EUCLIDEAN and problem.rounding == _NEAREST:
        return np.floor(math.sqrt(dx * dx + dy * dy) + 0.5)
    if here == there:
        return 0.0
    return measure(problem.metric, problem.rounding, dx, dy, points[here, 2] - points[there, 2])


@kernel
def measure(metric: int, rounding: int, dx: float, dy: float, dz: float) -> float:
    """Return the distance between two of `Problem.points` that differ by dx, dy and dz."""
    squared = dx * dx + dy * dy + dz * dz
    length = math.sqrt(squared)
    if metric == _ATT:
        return np.ceil(math.sqrt(squared / 10))
    if metric == _GEO:
        return np.floor(_TSPLIB_EARTH_RADIUS * 2 * math.asin(min(1.0, length / 2)) + 1)
    if metric == _GREAT_CIRCLE:
        length = _EARTH_RADIUS * 2 * math.asin(min(1.0, length / 2))
    elif metric == _MANHATTAN:
        length = abs(dx) + abs(dy)
    elif metric == _MAXIMUM:
        length = max(abs(dx), abs(dy))
    if rounding == _NEAREST:
        return np.floor(length + 0.5)
    if rounding == _TRUNCATE1:
        return np.floor(10 * length) / 10
    return np.ceil(length) if rounding == _CEIL else length
