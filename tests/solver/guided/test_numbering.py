import numpy as np
import pytest

from routelens.data import Instance, Solution, evaluate, generate
from routelens.solver.guided.numbering import Numbering


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "great-circle"])
def test_renumbered_routes_cost_the_same(metric):
    rng = np.random.default_rng(0)
    points, demands = rng.uniform(0, 60, (31, 2)), [0, *rng.integers(1, 9, 30)]
    given = Instance.from_coordinates(points, demands, 99, metric=metric, rounding="ceil")
    numbering, tour = Numbering(given), np.array([*range(1, 16), 0, *range(16, 31), 0], np.uint32)
    inside = numbering.renumbered(tour)
    assert inside.tolist() != tour.tolist()
    assert numbering.given_solution(inside).routes == (tuple(range(1, 16)), tuple(range(16, 31)))
    assert numbering.instance.demands[inside].tolist() == given.demands[tour].tolist()
    routes = Solution([inside[:15].tolist(), inside[16:-1].tolist()])
    cost = evaluate(given, numbering.given_solution(inside)).cost
    assert evaluate(numbering.instance, routes).cost == cost


def test_near_customers_get_near_numbers():
    instance = Numbering(generate(1000, seed=1, layout="uniform")).instance
    nearest = instance.neighbours(1)[1:, 0]
    assert np.median(abs(nearest - np.arange(1, 1001))) <= 3
