"""What one iteration does with the pool (Algorithms 5 and 10)."""

import copy
import math

import numpy as np
import pytest
from toys import random_instance

from routelens.solver import MsParameters
from routelens.solver.kernels.chance import below
from routelens.solver.kernels.split import split
from routelens.solver.kernels.tours import new_tour, solution_of
from routelens.solver.ms import MsSearch
from routelens.solver.ms.operators import PATH_CHAIN, RELOCATE_CHAIN
from routelens.solver.ms.pool import admit, new_pool
from routelens.solver.ms.relinking import advance_walk, new_walk, start_walk
from routelens.solver.search import Setup

SHORT, LONG = 25, 110  # capacities


def new_search(capacity, seed=0, **parameters):
    rng = np.random.default_rng(seed)
    instance = random_instance(rng, 60, capacity=capacity, rounding="exact")
    return MsSearch(instance, Setup(MsParameters(**parameters), seed))


def step(search):
    search.advance(search.iterations + 1, math.inf)


def members(pool):
    pairs = zip(pool.tours.copy(), pool.lengths.tolist(), strict=True)
    return [(tour, length) for tour, length in pairs if length < math.inf]


def operators_not_run(search):
    """Return those that the last local search left out for any cached customer."""
    cache = search._state.local_search.cache
    pending = np.bitwise_or.reduce(cache.entries["pending"][: cache.counts["cached"]])
    return {operator for operator in range(PATH_CHAIN + 1) if pending >> operator & 1}


@pytest.mark.parametrize(("capacity", "destroyed"), [(SHORT, 2), (LONG, 1)])
def test_the_best_member_loses_two_short_routes_or_a_long_one(capacity, destroyed):
    search = new_search(capacity, min_pool=1, path_relinking=False)
    removed = search._state.removed.customers
    for _ in range(8):
        routes = solution_of(search._pool.tours[0]).routes
        removed.fill(0)
        step(search)
        gone = set(np.trim_zeros(removed).tolist())
        hit = [route for route in routes if not gone.isdisjoint(route)]
        assert len(hit) == destroyed
        assert gone == set().union(*hit)
        assert not operators_not_run(search)
    assert search._state.local_search.cache.counts["touches"]


def test_children_replace_the_best_members_and_the_best_solution_returns():
    search = new_search(SHORT, max_pool_short=4, path_relinking=False)
    best_was_lost = False
    for _ in range(15):
        before, cost = members(search._pool), search.best_cost
        step(search)
        children = members(search._state.children)
        assert len(children) == min(2, len(before))
        expected = new_pool(search._problem, 4)
        for member in (*before[2:], *children, (search._best.tour, search.best_cost)):
            admit(expected, *member)
        assert search._pool.lengths.tolist() == expected.lengths.tolist()
        shortest_child = min(length for _, length in children)
        assert search.best_cost == pytest.approx(min(cost, shortest_child))
        best_was_lost |= shortest_child > cost + 1e-6
    assert best_was_lost


def test_relinking_offers_the_pool_each_split_tour_on_the_way_to_another_member():
    admitted = 0
    for seed in range(12):
        # The two searches agree until one of them relinks.
        search = new_search(SHORT, seed, max_pool_short=4)
        twin = new_search(SHORT, seed, max_pool_short=4, path_relinking=False)
        step(search)
        step(twin)
        problem, pool, rng = twin._problem, copy.deepcopy(twin._pool), twin._state.rng
        others = members(pool)
        if len(others) > 1:
            index = below(rng, len(others))
            start, *others = others[index:] + others[:index]
            walk, tour = new_walk(problem), new_tour(problem)
            start_walk(problem, walk, rng, start[0], others[below(rng, len(others))][0], 0.4)
            while advance_walk(problem, walk):
                admit(pool, tour, split(problem, twin._state.split_space, walk.customers, tour))
        assert search._pool.lengths == pytest.approx(pool.lengths)
        assert search.best_cost == pytest.approx(pool.lengths[0])
        admitted += pool.lengths.tolist() != twin._pool.lengths.tolist()
    assert admitted


def test_with_long_routes_a_split_tour_gets_a_local_search_without_chains():
    search, left_out = new_search(LONG), set()
    for _ in range(30):
        step(search)
        left_out.add(frozenset(operators_not_run(search)))
        assert search.best_cost == pytest.approx(search._pool.lengths[0])
    assert left_out - {frozenset()} == {frozenset({RELOCATE_CHAIN, PATH_CHAIN})}
