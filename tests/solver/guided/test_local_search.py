"""The kernels of `guided` against naive versions that rebuild and re-cost whole solutions."""

import itertools

import numpy as np
import pytest
from toys import length_of, planned, random_instance, random_routes, routes_of

from routelens.solver.guided.local_search import _improve, choose_effort
from routelens.solver.guided.penalties import penalty_change
from routelens.solver.guided.recreate import insert_unrouted
from routelens.solver.kernels.chance import new_rng

PENALTY = 3.0


def penalised(instance, routes):
    excess = sum(max(0, instance.demands[route].sum() - instance.capacity) for route in routes)
    return length_of(instance, routes) + PENALTY * excess


def without(route, customer):
    return [stop for stop in route if stop != customer]


def insertions(route, customer):
    return [[*route[:at], customer, *route[at:]] for at in range(len(route) + 1)]


def naive_moves(own, other, customer, symmetric):
    """Yield what each move of `customer`, on the route `own`, makes of the two routes."""
    i, rest = own.index(customer), without(own, customer)
    for j, neighbour in enumerate(own):
        early, late = sorted((i, j))
        if late - early > 1:
            for start, end in ((early + 1, late + 1), (early, late)):
                yield own[:start] + own[start:end][::-1] + own[end:], other
            at = rest.index(neighbour)
            yield from ((route, other) for route in insertions(rest, customer)[at : at + 2])
    yield from ((rest, route) for route in insertions(other, customer))
    for j, neighbour in enumerate(other):
        yield own[: i + 1] + other[j:], other[:j] + own[i + 1 :]
        yield own[:i] + other[j + 1 :], other[: j + 1] + own[i:]
        for a, b in ((i + 1, j + 1), (i, j)) if symmetric else ():
            yield own[:a] + other[:b][::-1], own[a:][::-1] + other[b:]
        yield from itertools.product(
            insertions(rest, neighbour), insertions(without(other, neighbour), customer)
        )


@pytest.mark.parametrize("symmetric", [True, False])
def test_a_customer_makes_its_best_move(symmetric):
    moved = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 9, symmetric=symmetric, capacity=24)
        routes = random_routes(rng, 9, 2)
        problem, plan = planned(instance, routes)
        plan.routes["penalty"] = PENALTY
        customer, before = int(rng.choice(routes[0])), penalised(instance, routes)
        best = min(penalised(instance, move) for move in naive_moves(*routes, customer, symmetric))
        improved = _improve(problem, plan, customer, choose_effort(problem, 1.0))
        after = penalised(instance, routes_of(instance, plan))
        moved += improved
        assert improved == (after < before - 1e-6)
        tracked = (
            plan.totals["length"] - plan.totals["kept_length"] + penalty_change(problem, plan)[0]
        )
        assert tracked == pytest.approx(after - before, abs=1e-5)
        if symmetric:  # the pruning relies on the triangle inequality
            assert after == pytest.approx(min(before, best))
    assert moved > 30


@pytest.mark.parametrize("symmetric", [True, False])
def test_an_unrouted_customer_takes_the_cheapest_place(symmetric):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 9, symmetric=symmetric)
        one, other = random_routes(rng, 8, 2)
        problem, plan = planned(instance, [one, other])
        plan.routes["penalty"] = PENALTY
        insert_unrouted(
            problem, plan, new_rng(0), np.array([9], np.uint32), np.zeros(99, np.uint32)
        )
        options = [[route, other] for route in insertions(one, 9)] + [[one, other, [9]]]
        options += [[one, route] for route in insertions(other, 9)]
        best = min(penalised(instance, option) for option in options)
        assert penalised(instance, routes_of(instance, plan)) == pytest.approx(best)
