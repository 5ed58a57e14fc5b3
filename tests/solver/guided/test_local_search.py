"""The kernels of `guided` against naive versions that rebuild and re-cost whole solutions."""

import itertools

import numpy as np
import pytest
from toys import length_of, planned, random_instance, random_routes, routes_of

from routelens.solver.guided.local_search import Effort, _improve
from routelens.solver.guided.penalties import penalty_change
from routelens.solver.guided.recreate import insert_unrouted
from routelens.solver.kernels.chance import new_rng

PENALTY = 3.0


def penalised(instance, routes, reward=0.0):
    loads = np.array([instance.demands[route].sum() for route in routes])
    carried = loads.clip(max=instance.capacity)
    prices = PENALTY * (loads - carried) - reward * carried**2
    return length_of(instance, routes) + prices.sum()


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
        improved = _improve(problem, plan, customer, Effort(8, 8, np.inf))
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


def test_the_reward_for_packing_is_tracked_through_every_move():
    lengthened = 0
    for seed in range(60):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 9, symmetric=True, capacity=40)
        routes = random_routes(rng, 9, 3)
        problem, plan = planned(instance, routes)
        plan.routes["penalty"], plan.totals["reward"] = PENALTY, 0.5
        _improve(problem, plan, int(rng.integers(1, 10)), Effort(8, 8, np.inf))
        change = penalised(instance, routes_of(instance, plan), 0.5) - penalised(
            instance, routes, 0.5
        )
        longer = plan.totals["length"] - plan.totals["kept_length"]
        assert longer + penalty_change(problem, plan)[0] == pytest.approx(change, abs=1e-4)
        assert change < 1e-6
        lengthened += longer > 0
    assert lengthened > 0


@pytest.mark.parametrize("symmetric, reward", [(True, 0), (False, 0), (True, 0.5)])
def test_an_unrouted_customer_takes_the_cheapest_place(symmetric, reward):
    for seed in range(30):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 9, symmetric=symmetric)
        one, other = random_routes(rng, 8, 2)
        problem, plan = planned(instance, [one, other])
        plan.routes["penalty"], plan.totals["reward"] = PENALTY, reward
        insert_unrouted(
            problem, plan, new_rng(0), np.array([9], np.uint32), np.zeros(99, np.uint32)
        )
        options = [[route, other] for route in insertions(one, 9)] + [[one, other, [9]]]
        options += [[one, route] for route in insertions(other, 9)]
        best = min(penalised(instance, option, reward) for option in options)
        assert penalised(instance, routes_of(instance, plan), reward) == pytest.approx(best)
