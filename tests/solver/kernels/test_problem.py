import itertools

import numpy as np
import pytest

from routelens.data import Instance
from routelens.solver.kernels import problem as problems
from routelens.solver.kernels.lengths import typical_distance


@pytest.mark.parametrize("rounding", ["nearest", "exact", "truncate1", "ceil"])
@pytest.mark.parametrize(
    "metric", ["euclidean", "manhattan", "maximum", "att", "geo", "great-circle"]
)
def test_distances_without_a_matrix_are_the_instances_own(metric, rounding):
    points = np.random.default_rng(0).uniform(-80, 80, (8, 2))
    points[7] = points[6]
    instance = Instance.from_coordinates(points, [0] + [1] * 7, 5, metric=metric, rounding=rounding)
    problem = problems.new_problem(instance, matrix_limit=0)
    assert not problem.matrix.size
    pairs = itertools.product(range(8), repeat=2)
    measured = np.reshape([problems.distance(problem, a, b) for a, b in pairs], (8, 8))
    assert measured == pytest.approx(instance.distance_matrix(), rel=1e-12)


def test_the_typical_distance_ignores_bans_even_when_most_arcs_are_banned():
    rng = np.random.default_rng(0)
    matrix = np.where(rng.random((40, 40)) < 0.8, 1e6, rng.uniform(400, 600, (40, 40)))
    assert 400 < typical_distance(Instance.from_matrix(matrix, [0] + [1] * 39, 5)) < 600
