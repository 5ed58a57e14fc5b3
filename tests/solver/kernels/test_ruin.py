import itertools
import math
from collections import Counter

import numpy as np
import pytest
from toys import length_of, planned, random_instance, random_routes, routes_of

from routelens.solver.kernels import orders, ruin
from routelens.solver.kernels.chance import new_rng
from routelens.solver.kernels.insertion import NOWHERE, cheapest_in_route
from routelens.solver.kernels.plan import undo
from routelens.solver.kernels.strings import Strings

INSTANCE = random_instance(np.random.default_rng(4), 60)
ROUTES = [list(range(first, first + 15)) for first in range(1, 61, 15)]


def ruins(split_rate, times, split_stop=0.3):
    """Yield the seed, the removed customers and each route's runs of them."""
    rng = np.random.default_rng(4)
    problem, plan = planned(INSTANCE, ROUTES)
    removed, state = orders.new_removed(problem), new_rng(0)
    shape = Strings(10.0, 10.0, split_rate, split_stop)
    for seed in rng.integers(1, 61, times).tolist():
        count = ruin.remove_strings(problem, plan, state, shape, seed, removed.customers)
        gone = set(removed.customers[:count].tolist())
        assert len(gone) == count
        assert gone == set(np.flatnonzero(plan.stops["route"][1:61] == 0) + 1)
        runs = [
            [len(list(run)) for hit, run in itertools.groupby(route, gone.__contains__) if hit]
            for route in ROUTES
        ]
        yield seed, gone, runs
        undo(plan)
    assert routes_of(INSTANCE, plan) == ROUTES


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


def test_strings_hold_the_nearest_customer_of_each_of_the_nearest_routes():
    for seed, gone, _ in ruins(0.0, 60):
        far = INSTANCE.distances(seed, range(61))
        nearest = sorted((min(route, key=far.item) for route in ROUTES), key=far.item)
        ruined = sum(not gone.isdisjoint(route) for route in ROUTES)
        assert gone >= set(nearest[:ruined])


def test_a_string_lies_evenly_around_its_customer():
    shares = []
    for seed, gone, _ in ruins(0.0, 600):
        route = ROUTES[(seed - 1) // 15]
        string = sorted(gone.intersection(route))
        if len(string) > 1 and 5 <= route.index(seed) < 10:
            shares.append(string.index(seed) / (len(string) - 1))
    assert (min(shares), max(shares)) == (0, 1)
    assert np.mean(shares) == pytest.approx(0.5, abs=0.06)


def test_strings_are_split_at_their_rate_and_spare_a_geometric_number_of_customers():
    spared = []
    for _, gone, _ in ruins(0.5, 400, split_stop=0.6):
        strings = (sorted(gone.intersection(route)) for route in ROUTES)
        spared += [np.ptp(string) + 1 - len(string) for string in strings if len(string) > 1]
    shares = np.bincount(spared)[:3] / len(spared)
    assert shares == pytest.approx([0.5, 0.5 * 0.6, 0.5 * 0.4 * 0.6], abs=0.05)


def test_short_routes_lose_more_strings_to_keep_the_average():
    problem, plan = planned(INSTANCE, np.arange(1, 61).reshape(20, 3).tolist())
    removed, state, counts = orders.new_removed(problem), new_rng(0), []
    shape = Strings(10.0, 10.0, 0.0, 0.3)
    for _ in range(300):
        counts.append(ruin.remove_strings(problem, plan, state, shape, 1, removed.customers))
        undo(plan)
    assert np.mean(counts) == pytest.approx(10, abs=0.8)


def test_the_random_order_is_any_order():
    problem, _ = planned(INSTANCE, [])
    removed, state, seen = orders.new_removed(problem), new_rng(0), Counter()
    for _ in range(600):
        removed.customers[:3] = 1, 2, 3
        orders.sort_removed(state, orders.RANDOM, removed, 3)
        seen[tuple(removed.customers[:3].tolist())] += 1
    assert seen == pytest.approx(dict.fromkeys(itertools.permutations([1, 2, 3]), 100), abs=30)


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


def test_each_blink_passes_on_to_the_next_cheapest_place():
    problem, plan = planned(INSTANCE, [range(1, 8)])
    rng = new_rng(0)
    costs = [cheapest_in_route(problem, plan, rng, 0.3, 8, 1, math.inf)[1] for _ in range(1000)]
    shares = np.unique(costs, return_counts=True)[1][:3] / 1000
    assert shares == pytest.approx([0.7, 0.3 * 0.7, 0.3 * 0.3 * 0.7], abs=0.04)
