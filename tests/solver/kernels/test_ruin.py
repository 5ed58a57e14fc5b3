import itertools
import math

import numpy as np
import pytest
from toys import length_of, planned, random_instance, random_routes, routes_of

from routelens.solver.kernels import orders, ruin
from routelens.solver.kernels.chance import new_rng
from routelens.solver.kernels.insertion import NOWHERE, cheapest_in_route
from routelens.solver.kernels.plan import undo


def ruins(split_rate, times):
    """Yield the seed, the removed customers and each route's runs of them."""
    rng = np.random.default_rng(4)
    instance = random_instance(rng, 60)
    routes = [list(range(first, first + 15)) for first in range(1, 61, 15)]
    problem, plan = planned(instance, routes)
    removed, state = orders.new_removed(problem), new_rng(0)
    shape = ruin.Strings(10.0, 10.0, split_rate, 0.3)
    for seed in rng.integers(1, 61, times).tolist():
        count = ruin.remove_strings(problem, plan, state, shape, seed, removed.customers)
        gone = set(removed.customers[:count].tolist())
        assert len(gone) == count
        assert gone == set(np.flatnonzero(plan.stops["route"][1:61] == 0) + 1)
        runs = [
            [len(list(run)) for hit, run in itertools.groupby(route, gone.__contains__) if hit]
            for route in routes
        ]
        yield seed, gone, runs
        undo(plan)
    assert routes_of(instance, plan) == routes


def test_plain_strings_hold_the_seed_and_average_ten_customers():
    sizes = []
    for seed, gone, runs in ruins(0.0, 600):
        assert seed in gone
        assert all(len(run) <= 1 and sum(run) <= 10 for run in runs)
        sizes.append(len(gone))
    assert np.mean(sizes) == pytest.approx(10, abs=0.8)


def test_split_strings_spare_their_middle():
    for _, _, runs in ruins(1.0, 100):
        assert all(len(run) == min(2, sum(run)) for run in runs)


def test_orders():
    instance = random_instance(np.random.default_rng(5), 12)
    problem, _ = planned(instance, [])
    opens, closes = np.sort(np.random.default_rng(6).random((2, 13)), axis=0)
    removed, far = orders.new_removed(problem, (opens, closes)), instance.distances(0, range(13))
    keys = {
        orders.LARGEST_FIRST: -instance.demands,
        orders.FARTHEST_FIRST: -far,
        orders.NEAREST_FIRST: far,
        orders.NARROWEST_FIRST: closes - opens,
        orders.EARLIEST_FIRST: opens,
        orders.LATEST_FIRST: -closes,
    }
    for order, key in keys.items():
        removed.customers[:12] = range(1, 13)
        orders.sort_removed(new_rng(0), order, removed, 10)
        assert sorted(removed.customers[:10]) == list(range(1, 11))
        assert (np.diff(key[removed.customers[:10]]) >= 0).all()
    state, plain = new_rng(1), orders.new_removed(problem)
    assert {orders.draw_order(state, removed) for _ in range(300)} == set(range(7))
    shares = np.bincount([orders.draw_order(state, plain) for _ in range(11_000)]) / 1000
    assert shares == pytest.approx([4, 4, 2, 1], abs=0.2)


@pytest.mark.parametrize("symmetric", [True, False])
def test_the_cheapest_place_is_found_unless_the_search_blinks(symmetric):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 8, symmetric=symmetric)
        (route,) = random_routes(rng, 7, 1)
        problem, plan = planned(instance, [route])
        lengths = [length_of(instance, [[*route[:at], 8, *route[at:]]]) for at in range(8)]
        place, cost = cheapest_in_route(problem, plan, new_rng(0), 0.0, 8, 1, math.inf)
        assert place == [9, *route][np.argmin(lengths)]
        assert cost == pytest.approx(min(lengths) - length_of(instance, [route]))
        assert cheapest_in_route(problem, plan, new_rng(0), 1.0, 8, 1, math.inf)[0] == NOWHERE
