import numpy as np
from toys import random_instance, random_routes

from routelens.data import Instance, Solution
from routelens.solver import AlnsParameters
from routelens.solver.alns.annealer import Annealer
from routelens.solver.alns.pool import Pool
from routelens.solver.search import Setup, Standing


def test_a_solution_takes_only_the_seat_of_its_likeness():
    pool = Pool(random_instance(np.random.default_rng(0), 4), 0)
    pool.offer(Solution([[1, 2], [3, 4]]), Standing(0, 0, 10.0))
    pool.offer(Solution([[4, 3], [2, 1]]), Standing(0, 0, 9.0))
    assert len(pool) == 1
    pool.offer(Solution([[1, 3], [2, 4]]), Standing(0, 0, 99.0))
    assert len(pool) == 2


def test_a_crossing_repeats_no_customer_and_adds_no_route():
    rng = np.random.default_rng(1)
    pool, parents = Pool(random_instance(rng, 30), 0), [random_routes(rng, 30, 6) for _ in "ab"]
    for routes in parents:
        pool.offer(Solution(routes), Standing(0, 0, 1.0))
    for _ in range(50):
        child = [list(route) for route in pool.cross()]
        stops = [stop for route in child for stop in route]
        assert len(stops) == len(set(stops)) and len(child) <= 6
        assert child not in parents and any(child[0] in routes for routes in parents)


def test_routes_that_a_crossing_made_late_are_not_kept():
    matrix = np.ones((4, 4))
    matrix[1, 3] = 50
    instance = Instance.from_matrix(matrix, [0, 1, 1, 1], 5, max_duration=10)
    annealer = Annealer(instance, Setup(AlnsParameters()))
    annealer.start_from([[1, 3], [2]], 0)
    assert (annealer.standing.unserved, annealer.best().routes) == (3, ())
