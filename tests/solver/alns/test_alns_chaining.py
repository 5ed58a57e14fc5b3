import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from routelens.data import Instance
from routelens.solver import solve
from routelens.solver.alns.search import chaining


@pytest.mark.parametrize("seed", range(10))
def test_the_auction_finds_the_best_assignment(seed):
    rng, size = np.random.default_rng(seed), 12
    options = np.array([rng.permutation(size)[:5] + 1 for _ in range(size)], np.uint32)
    gains, owners = rng.integers(-20, 50, options.shape).astype(float), np.zeros(size + 1, np.int64)
    chaining._assign(options, gains, 1 / (size + 1), np.zeros(size + 1), owners)
    table = np.zeros((size, size + 1))
    np.put_along_axis(table, options.astype(int), np.maximum(gains, 0), axis=1)
    taken = np.flatnonzero(owners)
    assert len(set(owners[taken])) == len(taken)
    best = table[linear_sum_assignment(table, maximize=True)].sum()
    assert table[owners[taken] - 1, taken].sum() == best


def long_day(**fields):
    rng = np.random.default_rng(0)
    opens = rng.uniform(300, 5000, 301)
    windows = np.column_stack([opens, opens + 100])
    windows[::2] = 0, 6000
    points, demands = rng.uniform(-150, 150, (301, 2)), [0] + [1] * 300
    return Instance.from_coordinates(points, demands, 100, time_windows=windows, **fields)


def test_the_first_plan_of_a_day_with_long_routes_is_near_a_searched_one():
    first, searched = (solve(long_day(), max_iterations=count) for count in (0, 10_000))
    assert first.feasible and first.cost < 1.12 * searched.cost


def test_chains_without_a_vehicle_are_left_to_insertion():
    result = solve(long_day(vehicles=8, allow_unserved=True), max_iterations=0)
    assert result.feasible and len(result.routes) <= 8 and len(result.unserved) < 30
