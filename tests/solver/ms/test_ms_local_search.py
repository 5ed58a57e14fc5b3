"""The vertex cache, the tabu list and the order of the operators (Algorithms 7 to 9)."""

import itertools

import numpy as np
import pytest
from ms_moves import LISTINGS, moves_of
from toys import planned, random_instance, random_routes, routes_of

from routelens.solver import MsParameters
from routelens.solver.kernels.chance import new_rng
from routelens.solver.kernels.moves import reverse_path
from routelens.solver.ms import local_search
from routelens.solver.ms.operators import PATH_CHAIN, RELOCATE_CHAIN, SWAP_WITHIN
from routelens.solver.ms.tabu import is_tabu, make_tabu, new_tabu_list
from routelens.solver.ms.vertex_cache import keep_and_touch, new_vertex_cache, touch

CUSTOMERS, NEIGHBOURS = 12, 4
EVERYONE = range(1, CUSTOMERS + 1)
INSTANCE = random_instance(np.random.default_rng(0), CUSTOMERS)
FIRST_LEVEL, CHAINS = list(range(RELOCATE_CHAIN)), [RELOCATE_CHAIN, PATH_CHAIN]


def cached(cache):
    return sorted(cache.entries["customer"][: cache.counts["cached"]])


def test_the_cache_holds_the_most_recently_touched_customers():
    cache, recent = new_vertex_cache(planned(INSTANCE, [])[0], 5), []
    for customer in np.random.default_rng(0).choice(EVERYONE, 100).tolist():
        touch(cache, customer)
        recent = [*(other for other in recent if other != customer), customer][-5:]
        assert cached(cache) == sorted(recent)


def test_a_reversal_touches_only_the_customers_at_its_new_legs():
    problem, plan = planned(INSTANCE, [EVERYONE])
    cache = new_vertex_cache(problem, 50)
    reverse_path(problem, plan, 1, 6)
    keep_and_touch(problem, plan, cache)
    assert cached(cache) == [1, 6, 7]


def test_the_tabu_list_holds_the_latest_pairs_in_either_order():
    tabu = new_tabu_list(2)
    for pair in ((1, 2), (3, 4), (5, 6)):
        make_tabu(tabu, *pair)
    pairs = itertools.permutations(range(1, 7), 2)
    assert [pair for pair in pairs if is_tabu(tabu, *pair)] == [(3, 4), (4, 3), (5, 6), (6, 5)]


def beside(routes):
    padded = ([0, *route, 0] for route in routes)
    return {r[at]: {r[at - 1], r[at + 1]} for r in padded for at in range(1, len(r) - 1)}


def naive_swaps(instance, routes, pending):
    """Run Algorithm 9 once; return the routes and the number of moves that were tabu."""
    tabu, refused = [], 0
    for customer in (customer for customer in EVERYONE if customer in pending):
        pending.remove(customer)
        moves = moves_of(instance, routes, LISTINGS[SWAP_WITHIN], customer, NEIGHBOURS)
        cost, neighbour, after = min(moves, key=lambda move: move[0], default=(0, 0, routes))
        if cost < 0 and {customer, neighbour} in tabu:
            refused += 1
        elif cost < 0:
            tabu.append({customer, neighbour})
            pending |= {stop for stop, now in beside(after).items() if now != beside(routes)[stop]}
            routes = after
    return routes, refused


def test_an_operator_refuses_its_own_tabu_moves_and_returns_only_to_touched_customers():
    refusals = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, CUSTOMERS, symmetric=False, capacity=200, rounding="exact")
        routes, pending = random_routes(rng, CUSTOMERS, 1), set(EVERYONE)
        problem, plan = planned(instance, routes)
        search = local_search.new_local_search(problem, MsParameters())
        for customer in EVERYONE:
            touch(search.cache, customer)
        while pending:
            expected, refused = naive_swaps(instance, routes, pending)
            improved = local_search.run_operator(problem, plan, search, SWAP_WITHIN, NEIGHBOURS)
            assert (routes_of(instance, plan), improved) == (expected, expected != routes)
            routes, refusals = expected, refusals + refused
    assert refusals


@pytest.fixture
def operators_run(monkeypatch):
    """Run `improve` as Python, with operators that gain only at the given calls."""

    def run(levels, gains=(), seed=0):
        calls = []

        def run_operator(problem, plan, search, operator, neighbours):
            calls.append(operator)
            return len(calls) - 1 in gains

        monkeypatch.setattr(local_search, "run_operator", run_operator)
        problem, plan = planned(INSTANCE, [])
        search = local_search.new_local_search(problem, MsParameters())
        local_search.improve.__wrapped__(problem, plan, search, new_rng(seed), NEIGHBOURS, levels)
        return calls

    return run


def test_each_level_tries_all_its_operators_in_a_random_order(operators_run):
    runs = [operators_run(local_search.WITH_CHAINS, seed=seed) for seed in range(60)]
    assert all((sorted(run[:9]), sorted(run[9:])) == (FIRST_LEVEL, CHAINS) for run in runs)
    assert {run[0] for run in runs} == set(FIRST_LEVEL)
    assert {run[9] for run in runs} == set(CHAINS)


def test_a_level_ends_when_all_its_operators_have_failed_in_a_row(operators_run):
    calls = operators_run(local_search.WITHOUT_CHAINS, gains={3})
    assert calls == calls[:9] + calls[:4]


def test_a_chain_that_gains_leads_back_to_the_first_level(operators_run):
    calls = operators_run(local_search.WITH_CHAINS, gains={9})
    levels = [len(list(run)) for _, run in itertools.groupby(calls, CHAINS.__contains__)]
    assert levels == [9, 3, 9, 2]
