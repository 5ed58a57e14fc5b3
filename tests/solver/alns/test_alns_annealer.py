import numpy as np

from routelens.data import Instance
from routelens.solver import AlnsParameters
from routelens.solver.alns.annealer import Annealer
from routelens.solver.search import Setup


def test_routes_that_a_crossing_made_late_are_not_kept():
    matrix = np.ones((4, 4))
    matrix[1, 3] = 50
    instance = Instance.from_matrix(matrix, [0, 1, 1, 1], 5, max_duration=10)
    annealer = Annealer(instance, Setup(AlnsParameters()))
    annealer.start_from([[1, 3], [2]], 0)
    assert (annealer.standing.unserved, annealer.best().routes) == (3, ())
