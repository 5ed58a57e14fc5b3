"""With a seed and an iteration limit, the published methods give the routes of release 0.1.0.

The figures come from that release's own code. Distances are whole numbers, so that sums are exact.
`guided` is not pinned: it uses numpy's logarithm, whose last bit depends on the processor.
"""

import zlib

import numpy as np
import pytest

from routelens.data import Instance
from routelens.solver import MsParameters, solve

#: Customers, capacity and symmetry. Above 2,000 customers there is no matrix.
SHAPES = {
    "short routes": (80, 30, True),
    "long routes": (120, 160, True),
    "asymmetric": (50, 40, False),
    "large": (2100, 30, True),
}
#: The cost, the number of restarts, and a checksum of the routes.
RELEASED = {
    ("ms", "short routes"): (15633, 4, 221872007),
    ("ms", "long routes"): (9943, 5, 1794607929),
    ("ms", "asymmetric"): (3833, 2, 3949177755),
    ("ms", "large"): (401623, 0, 1200952992),
    ("guided-ms", "short routes"): (15633, 5, 221872007),
    ("guided-ms", "long routes"): (9908, 7, 941467104),
    ("guided-ms", "asymmetric"): (3563, 4, 2721791174),
    ("sisr", "short routes"): (16058, 0, 4083264578),
    ("sisr", "long routes"): (9943, 0, 2149654654),
    ("sisr", "asymmetric"): (5433, 0, 1132132445),
    ("sisr", "large"): (402022, 0, 3940864348),
}


def instance_of(customers, capacity, symmetric):
    rng = np.random.RandomState(0)  # unlike `default_rng`, its stream is fixed for good
    demands = [0, *rng.randint(1, 10, customers)]
    if symmetric:
        points = rng.randint(0, 1000, (customers + 1, 2))
        return Instance.from_coordinates(points, demands, capacity, rounding="nearest")
    matrix = rng.randint(1, 1000, (customers + 1, customers + 1))
    np.fill_diagonal(matrix, 0)
    return Instance.from_matrix(matrix, demands, capacity)


def outcome(method, shape):
    if method == "sisr":
        options = {"max_iterations": 3000}
    else:
        iterations = 40 if shape == "large" else 600
        options = {"max_iterations": iterations, "parameters": MsParameters(restart_patience=110)}
    result = solve(instance_of(*SHAPES[shape]), method=method, seed=1, guidance="paper", **options)
    stops = " ".join(str(stop) for route in result.routes for stop in (*route, 0))
    return result.cost, result.restarts, zlib.crc32(stops.encode())


@pytest.mark.parametrize(("method", "shape"), RELEASED)
def test_the_routes_are_those_of_the_release(method, shape):
    assert outcome(method, shape) == RELEASED[method, shape]
