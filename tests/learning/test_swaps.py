"""The features and labels of swaps."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from routelens.data import Instance, Solution, evaluate, generate
from routelens.features.swaps import spacing, swap_features
from routelens.learning.swaps import swap_columns, swap_cost


def described(instance):
    neighbours = instance.neighbours(100)
    customers = np.arange(1, len(neighbours))
    return swap_features(instance, customers, neighbours[1:], spacing(instance, neighbours))


def test_features_worked_out_on_paper():
    points = [(0, 0), (3, 0), (3, 4), (0, 4)]
    instance = Instance.from_coordinates(points, [0, 2, 6, 1], 12, rounding="exact")
    unit = 4  # the customers' mean distances to the others are 4.5, 3.5 and 4
    from_1_to_2 = [1, 4 / unit, 4 / 4.5, 12**0.5 / unit, 2 / 4, 3 / unit, 2 / 12]
    assert described(instance)[:, 0, 0] == pytest.approx([*from_1_to_2, 4 / 3, 4 / 3, 4 / 8, 4])


def test_features_ignore_units():
    instance = replace(generate(60, seed=1), rounding="exact")
    scaled = replace(
        instance,
        coordinates=instance.coordinates / 64,
        demands=instance.demands * 7,
        capacity=instance.capacity * 7,
    )
    np.testing.assert_allclose(described(instance), described(scaled), rtol=1e-6)


def replacements(route, old, new):
    rest = [stop for stop in route if stop != old]
    return [[*rest[:place], new, *rest[place:]] for place in range(len(route))]


@pytest.mark.parametrize("seed", range(4))
def test_a_swap_costs_what_the_best_of_all_its_placements_does(seed):
    rng = np.random.default_rng(seed)
    matrix = rng.uniform(1, 100, (8, 8)) * (1 - np.eye(8))
    instance = Instance.from_matrix(matrix, [0, 1, 2, 3, 4, 2, 3, 4], 10)
    one, other = (1, 2, 3, 4), (5, 6, 7)
    before = evaluate(instance, Solution([one, other])).cost
    for customer, partner in itertools.product(one, other):
        routes = replacements(one, customer, partner), replacements(other, partner, customer)
        judged = [evaluate(instance, Solution(pair)) for pair in itertools.product(*routes)]
        best = min(each.cost - before if each.feasible else math.inf for each in judged)
        assert swap_cost(instance, one, customer, other, partner) == pytest.approx(best)


def test_only_customers_of_different_routes_swap_cheaply():
    points = [(0, 0), (100, 0), (101, 0), (102, 0), (103, 0), (-100, 0)]
    instance = Instance.from_coordinates(points, [0, 1, 1, 1, 1, 1], 2)
    columns = swap_columns(instance, Solution([[1, 2], [3, 4], [5]]), np.random.default_rng(0))
    table = pd.DataFrame(columns).query("cheap and customer < partner")
    assert sorted(zip(table["customer"], table["partner"], strict=True)) == [
        (1, 3),
        (1, 4),
        (2, 3),
        (2, 4),
    ]
