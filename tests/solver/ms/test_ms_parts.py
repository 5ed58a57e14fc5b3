"""The pool, the perturbation, path relinking and the schedule, against naive versions."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from toys import fits, length_of, planned, random_instance, random_routes, routes_of

from routelens.data import Instance
from routelens.solver import MsParameters
from routelens.solver.kernels.chance import new_rng
from routelens.solver.kernels.orders import new_removed
from routelens.solver.kernels.plan import undo
from routelens.solver.kernels.problem import new_problem
from routelens.solver.kernels.savings import savings_tour
from routelens.solver.kernels.tours import new_tour, solution_of
from routelens.solver.ms.perturbation import (
    FULL_INSERTION,
    nearest_on_another_route,
    rebuild_routes,
)
from routelens.solver.ms.pool import admit, new_pool
from routelens.solver.ms.relinking import advance_walk, new_walk, start_walk
from routelens.solver.ms.schedule import applied_parameters, insertion_neighbours, search_neighbours


def legs(routes):
    return [frozenset(leg) for route in routes for leg in itertools.pairwise((0, *route, 0))]


def proximity(routes, other):
    return sum(leg not in legs(other) for leg in legs(routes))


@pytest.mark.parametrize("size", [1, 2, 3])
def test_the_pool_follows_algorithm_2(size):
    rng = np.random.default_rng(size)
    problem = new_problem(random_instance(rng, 9))
    outcomes = set()
    for _ in range(20):
        pool, members = new_pool(problem, size), []
        for _ in range(10):
            length, routes = rng.uniform(100, 160), random_routes(rng, 9, rng.integers(1, 5))
            admit(pool, new_tour(problem, routes), length)
            if len(members) < size or length < members[-1][0]:
                outcome = "better"
            elif length >= 1.2 * members[-1][0]:
                outcome = "too long"
            else:
                best, worst = members[0][1], members[-1][1]
                farther = proximity(best, routes) > proximity(best, worst)
                outcome = "unusual" if farther and size > 1 else "too near"
            if outcome in ("better", "unusual"):
                members = sorted([*members[: size - 1], (length, routes)])
            outcomes.add(outcome)
            for row, (length, routes) in enumerate(members):
                assert pool.lengths[row] == length
                assert list(map(list, solution_of(pool.tours[row]).routes)) == routes
    assert len(outcomes) == (4 if size > 1 else 3)


def test_the_pool_tells_a_route_from_its_reverse_of_another_length():
    problem = new_problem(random_instance(np.random.default_rng(0), 3, symmetric=False))
    pool = new_pool(problem, 2)
    admit(pool, new_tour(problem, [[1, 2, 3]]), 10.0)
    admit(pool, new_tour(problem, [[3, 2, 1]]), 9.0)
    assert pool.lengths.tolist() == [9, 10]


def test_the_pool_knows_a_member_with_its_routes_reordered_or_reversed():
    problem = new_problem(random_instance(np.random.default_rng(0), 5))
    pool = new_pool(problem, 3)
    for routes in ([[1, 2, 3], [4, 5]], [[4, 5], [3, 2, 1]], [[1, 3, 2], [4, 5]]):
        admit(pool, new_tour(problem, routes), 10.0)
    assert pool.lengths.tolist() == [10, 10, math.inf]


@pytest.mark.parametrize("neighbours", [FULL_INSERTION, 1, 4])
@pytest.mark.parametrize("symmetric", [True, False])
def test_a_destroyed_route_is_inserted_greedily(neighbours, symmetric):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 15, symmetric=symmetric, capacity=27, rounding="exact")
        routes = (rng.permutation(15) + 1).reshape(5, 3).tolist()
        problem, plan = planned(instance, routes)
        removed, seeds = new_removed(problem), (routes[0][seed % 3], routes[1][1])
        assert rebuild_routes(problem, plan, new_rng(seed), removed, seeds, neighbours, 1.0)
        order, expected = removed.customers[:6].tolist(), routes[2:]
        assert sorted(order) == sorted(routes[0] + routes[1])
        for customer in order:
            near = set(instance.neighbours(max(neighbours, 1))[customer].tolist())
            options = [
                [*expected[:k], [*route[:cut], customer, *route[cut:]], *expected[k + 1 :]]
                for k, route in enumerate(expected)
                for cut in range(len(route) + 1)
                if neighbours == FULL_INSERTION or near & set(route[max(cut - 1, 0) : cut + 1])
            ]
            feasible = [option for option in options if fits(instance, option)]
            expected = min(
                [*feasible, [*expected, [customer]]], key=lambda o: length_of(instance, o)
            )
        result = routes_of(instance, plan)
        assert length_of(instance, result) == pytest.approx(length_of(instance, expected))


def test_the_second_route_is_that_of_the_nearest_customer_on_another():
    rng = np.random.default_rng(0)
    instance, routes = random_instance(rng, 12, rounding="exact"), random_routes(rng, 12, 3)
    problem, plan = planned(instance, routes)
    for route in routes:
        others = np.setdiff1d(range(1, 13), route)
        for customer in route:
            nearest = others[instance.distances(customer, others).argmin()]
            assert nearest_on_another_route(problem, plan, customer) == nearest
    assert nearest_on_another_route(*planned(instance, [range(1, 13)]), 5) == 5


def test_the_four_orders_of_insertion_are_equally_likely():
    rng = np.random.default_rng(0)
    instance = random_instance(rng, 8, capacity=99, rounding="exact")
    problem, plan = planned(instance, [range(1, 9)])
    removed, state, counts = new_removed(problem), new_rng(0), Counter()
    far = instance.distances(0, range(9))
    keys = {"largest": -instance.demands, "farthest": -far, "nearest": far}
    for _ in range(200):
        rebuild_routes(problem, plan, state, removed, (1, 1), FULL_INSERTION, 1.0)
        order = removed.customers[:8]
        matches = (name for name, key in keys.items() if (np.diff(key[order]) >= 0).all())
        counts[next(matches, "random")] += 1
        undo(plan)
    assert counts == pytest.approx(dict.fromkeys([*keys, "random"], 50), abs=15)


@pytest.mark.parametrize(("seed", "first"), [(1, 1), (150, 26), (300, 51)])
def test_a_very_long_route_loses_the_250_customers_around_the_seed(seed, first):
    instance = random_instance(np.random.default_rng(0), 300, capacity=3000)
    problem, plan = planned(instance, [range(1, 301)])
    removed = new_removed(problem)
    rebuild_routes(problem, plan, new_rng(0), removed, (seed, seed), 1, 1.0)
    assert sorted(np.trim_zeros(removed.customers)) == list(range(first, first + 250))


def test_a_rebuild_that_may_not_open_a_route_gives_up():
    instance = random_instance(np.random.default_rng(0), 2)
    problem, plan = planned(instance, [[1], [2]])
    removed = new_removed(problem)
    assert not rebuild_routes(problem, plan, new_rng(0), removed, (1, 2), FULL_INSERTION, 0.0)


@pytest.mark.parametrize("share", [0.4, 1.0])
@pytest.mark.parametrize("symmetric", [True, False])
def test_a_walk_takes_the_cheapest_swaps_towards_the_guide(share, symmetric):
    def swapped(order, customer, guide):
        other = order[guide.index(customer)]
        return [{customer: other, other: customer}.get(stop, stop) for stop in order]

    shorter_tours = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 16, symmetric=symmetric, capacity=45, rounding="exact")
        problem, parents = new_problem(instance), [random_routes(rng, 16, 4) for _ in range(2)]
        if seed % 2:  # a short guide, so that the walk does not end by reaching its length
            parents[1] = solution_of(savings_tour(problem)).routes
        walk = new_walk(problem)
        start_walk(problem, walk, new_rng(seed), *(new_tour(problem, p) for p in parents), share)
        order, guide = walk.giant_tours[:, 1:-1].tolist()
        for tour, routes in zip((order, guide), parents, strict=True):
            assert tour in [list(itertools.chain(*p)) for p in itertools.permutations(routes)]
        shortest = length_of(instance, [order])
        for _ in range(int(np.not_equal(order, guide).sum() / 2 * share)):
            steps = [swapped(order, a, guide) for a, b in zip(order, guide, strict=True) if a != b]
            order = min(steps, key=lambda step: length_of(instance, [step]))
            if (length := length_of(instance, [order])) < shortest:
                assert advance_walk(problem, walk)
                assert walk.customers.tolist() == order
                shortest, shorter_tours = length, shorter_tours + 1
            if length <= length_of(instance, [guide]):
                break
        assert not advance_walk(problem, walk)
        assert walk.customers.tolist() == order
    assert shorter_tours


def test_a_walk_on_a_large_instance_ends_when_its_steps_and_splits_pass_the_limit():
    points = [(x, 0) for x in range(3001)]
    problem = new_problem(Instance.from_coordinates(points, [0] + [1] * 3000, 3000), neighbours=1)
    start = new_tour(problem, [np.random.default_rng(0).permutation(3000) + 1])
    walk, splits = new_walk(problem), 0
    start_walk(problem, walk, new_rng(0), start, new_tour(problem, [range(1, 3001)]), 1.0)
    while advance_walk(problem, walk):
        splits += 1
    assert 0 <= walk.state["steps"] + 50 * splits - 3_000_000 / 3000 <= 50


def test_a_giant_tour_joins_the_routes_in_any_order():
    problem = new_problem(random_instance(np.random.default_rng(0), 3))
    walk, rng, tour = new_walk(problem), new_rng(0), new_tour(problem, [[1], [2], [3]])
    seen = set()
    for _ in range(50):
        start_walk(problem, walk, rng, tour, tour, 1.0)
        seen.add(tuple(walk.customers))
    assert seen == set(itertools.permutations([1, 2, 3]))


@pytest.mark.parametrize(
    ("capacity", "stalls", "sizes", "insertions"),
    [
        (19, [0, 99, 100, 399, 9999], [5, 5, 10, 20, 25], [FULL_INSERTION] * 3 + [25, 7]),
        (20, [0, 149, 150, 9999], [10, 10, 15, 25], [FULL_INSERTION] * 2 + [7] * 3),
    ],
)
def test_a_stall_widens_the_search_and_narrows_the_insertion(capacity, stalls, sizes, insertions):
    points = np.random.default_rng(0).uniform(0, 100, (41, 2))
    instance = Instance.from_coordinates(points, [0] + [1] * 40, capacity)
    applied = applied_parameters(instance, MsParameters(), instance.num_customers - 1)
    assert [search_neighbours(applied, stall) for stall in stalls] == sizes
    assert [insertion_neighbours(applied, restarts, 7) for restarts in range(5)] == insertions
