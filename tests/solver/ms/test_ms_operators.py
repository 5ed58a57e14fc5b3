"""Each operator against a naive listing of its moves."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from ms_moves import LISTINGS, moves_of, relocations
from toys import fits, length_of, planned, random_instance, random_routes, routes_of

from routelens.data import Instance
from routelens.solver import MsParameters
from routelens.solver.ms import operators as ops
from routelens.solver.ms.chains import new_chains
from routelens.solver.ms.local_search import new_local_search, run_operator
from routelens.solver.ms.vertex_cache import touch

CUSTOMERS, NEIGHBOURS = 14, 6


def tight_case(seed, symmetric, routes=3):
    rng = np.random.default_rng(seed)
    instance = random_instance(rng, CUSTOMERS, symmetric=symmetric, rounding="exact")
    routes = random_routes(rng, CUSTOMERS, routes)
    capacity = max(instance.demands[route].sum() for route in routes) + seed % 3
    return replace(instance, capacity=capacity), routes


def after_operator(instance, routes, operator, customer, neighbours=NEIGHBOURS, chain_moves=25):
    problem, plan = planned(instance, routes)
    search = new_local_search(problem, MsParameters(cache_size=1))
    search = search._replace(chains=new_chains(chain_moves))
    touch(search.cache, customer)
    improved = run_operator(problem, plan, search, operator, neighbours)
    result = routes_of(instance, plan)
    assert fits(instance, result)
    assert sorted(itertools.chain(*result)) == sorted(itertools.chain(*routes))
    assert improved == (length_of(instance, result) < length_of(instance, routes) - 1e-9)
    return result


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("operator", LISTINGS)
def test_an_operator_makes_the_best_feasible_move_of_its_kind(operator, symmetric):
    gains = 0
    for seed, customer in itertools.product(range(3), range(1, CUSTOMERS + 1, 2)):
        instance, routes = tight_case(seed, symmetric)
        moves = moves_of(instance, routes, LISTINGS[operator], customer, NEIGHBOURS)
        least = min([0, *(cost for cost, _, after in moves if fits(instance, after))])
        result = after_operator(instance, routes, operator, customer)
        assert length_of(instance, result) == pytest.approx(length_of(instance, routes) + least)
        gains += least < 0
    assert gains


def naive_chain(instance, routes, first, size, most_moves):
    """Return the routes after the chain that a best-first search finds, and its number of moves."""

    def extensions(cost, depth, routes, customer):
        moves = moves_of(instance, routes, relocations(size, False, True), customer, NEIGHBOURS)
        source = next(route for route in routes if customer in route)
        for change, _, after in moves:
            if cost + change < -1e-9 and fits(instance, after[:-1]):
                yield cost + change, depth + 1, after, set(source) & set(after[-1])

    def best_overloading(chains):
        return sorted(chain for chain in chains if not fits(instance, chain[2]))[:1]

    unexplored, tried = best_overloading(extensions(0, 0, routes, first)), 1
    while unexplored:
        unexplored.sort()
        cost, depth, current, moved = unexplored.pop(0)
        feasible = []
        for customer in (customer for customer in current[-1] if customer not in moved):
            chains = list(extensions(cost, depth, current, customer))
            feasible += [chain for chain in chains if fits(instance, chain[2])]
            if tried < most_moves:
                unexplored += (added := best_overloading(chains))
                tried += len(added)
        if feasible:
            _, depth, after, _ = min(feasible)
            return after, depth
    return routes, 0


@pytest.mark.parametrize("most_moves", [3, 25])
@pytest.mark.parametrize(("operator", "size"), [(ops.RELOCATE_CHAIN, 1), (ops.PATH_CHAIN, 2)])
def test_a_chain_is_the_first_that_a_best_first_search_completes(operator, size, most_moves):
    depths = set()
    for seed in range(4):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 24, symmetric=False, rounding="exact")
        instance = replace(instance, demands=[0] + [1, 1, 2, 3] * 6, capacity=7)
        routes = rng.permuted(np.arange(1, 25).reshape(6, 4), axis=1).tolist()
        for customer in range(1, 25, 2):
            expected, depth = naive_chain(instance, routes, customer, size, most_moves)
            result = after_operator(instance, routes, operator, customer, chain_moves=most_moves)
            assert sorted(result) == sorted(expected)
            depths.add(depth)
    assert depths >= {0, 2, 3}


@pytest.mark.parametrize(("operator", "size"), [(ops.RELOCATE_CHAIN, 1), (ops.PATH_CHAIN, 2)])
def test_a_chain_passes_strays_round_three_full_routes(operator, size):
    """Three clusters have a route each, but each route's last stops lie in the next cluster."""
    centres, members = [(100, 0), (-50, 87), (-50, -87)], 2 * size + 1
    points = [[0, 0], *((x, y + index) for x, y in centres for index in range(members))]
    instance = Instance.from_coordinates(points, [0] + [1] * 3 * members, members)
    clusters = np.arange(1, 3 * members + 1).reshape(3, members).tolist()
    routes = [clusters[k][:-size] + clusters[(k + 1) % 3][-size:] for k in range(3)]
    stray, neighbours = routes[0][-1], members - 1
    assert (
        sorted(map(sorted, after_operator(instance, routes, operator, stray, neighbours)))
        == clusters
    )
    assert after_operator(instance, routes, operator, stray, neighbours, chain_moves=1) == routes
