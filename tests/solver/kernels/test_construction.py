import numpy as np
import pytest
from toys import cuttings, fits, length_of, random_instance

from routelens.solver.kernels.problem import new_problem
from routelens.solver.kernels.savings import savings_tour
from routelens.solver.kernels.split import new_split_space, split
from routelens.solver.kernels.tours import new_tour, solution_of


def routes_in(tour):
    return [list(route) for route in solution_of(tour).routes]


def naive_savings(instance, neighbours, shape, radial):
    matrix, customers = instance.distance_matrix(), range(1, instance.num_customers + 1)
    routes = [[customer] for customer in customers]
    savings = {
        (a, b): matrix[a, 0] + matrix[0, b] - matrix[a, b]
        for a in customers
        for b in instance.neighbours(neighbours)[a].tolist()
    }

    def weighted(pair):
        a, b = pair
        home, out = matrix[a, 0], matrix[0, b]
        return home + out - (shape * matrix[a, b] - radial * abs(home - out))

    for a, b in sorted((pair for pair in savings if savings[pair] > 0), key=lambda p: -weighted(p)):
        head, tail = (next(route for route in routes if end in route) for end in (a, b))
        if instance.is_symmetric and head[0] == a:
            head.reverse()
        if instance.is_symmetric and tail[-1] == b:
            tail.reverse()
        if head is not tail and (head[-1], tail[0]) == (a, b) and fits(instance, [head + tail]):
            routes.remove(tail)
            head += tail
    return routes


@pytest.mark.parametrize("weights", [(1, 0), (10, 10)])
@pytest.mark.parametrize("neighbours", [2, 100])
@pytest.mark.parametrize("symmetric", [True, False])
def test_savings_match_the_textbook(symmetric, neighbours, weights):
    for seed in range(15):
        instance = random_instance(np.random.default_rng(seed), 1 + seed, symmetric=symmetric)
        routes = routes_in(savings_tour(new_problem(instance), neighbours, *weights))
        expected = naive_savings(instance, neighbours, *weights)
        assert sorted(map(sorted, routes)) == sorted(map(sorted, expected))
        assert length_of(instance, routes) == pytest.approx(length_of(instance, expected))


@pytest.mark.parametrize("symmetric", [True, False])
def test_split_finds_the_best_cuts(symmetric):
    for seed in range(16):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 1 + seed // 2, symmetric=symmetric)
        problem = new_problem(instance)
        order, tour = rng.permutation(problem.customers).astype(np.uint32) + 1, new_tour(problem)
        cost = split(problem, new_split_space(problem), order, tour)
        best = min(length_of(instance, cut) for cut in cuttings(order) if fits(instance, cut))
        assert fits(instance, routes_in(tour))
        assert sorted(routes_in(tour)) in map(sorted, cuttings(order))
        assert cost == pytest.approx(best) == length_of(instance, routes_in(tour))
