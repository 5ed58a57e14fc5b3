"""The features and labels of edges."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from routelens.data import InputError, Instance, Solution, generate
from routelens.learning.datasets.edge_features import edge_features
from routelens.learning.datasets.edges import make_rows, wrong_edges
from routelens.learning.datasets.tasks import InstanceTask


def test_features_worked_out_on_paper():
    points = [(0, 0), (3, 0), (3, 4), (0, 4)]
    instance = Instance.from_coordinates(points, [0, 2, 5, 1], 10, rounding="exact")
    table = pd.DataFrame(edge_features(instance, Solution([[1, 2], [3]])))
    leg = 4  # the edges are 3, 4, 5 and 4, 4
    between_1_and_2 = [
        1,
        2,
        1,
        1,
        0,
        2 / leg,
        6 / leg,
        -2 / leg,
        0.5,
        0.2,
        0.5,
        0.7,
        0.4,
        2,
        1,
        0.5,
    ]
    assert list(table.iloc[1]) == pytest.approx(between_1_and_2)
    assert list(table["E05"]) == [1, 0, 1, 1, 1]
    assert list(table["E02"]) == [1, 2, 3, 2, 2]


def test_features_ignore_units_and_direction():
    instance = replace(generate(60, seed=1), rounding="exact")
    scaled = replace(
        instance,
        coordinates=instance.coordinates / 64,
        demands=instance.demands * 7,
        capacity=instance.capacity * 7,
    )
    routes = np.array_split(np.random.default_rng(0).permutation(60) + 1, 7)
    backwards = Solution([route[::-1] for route in routes[::-1]])
    one = pd.DataFrame(edge_features(instance, Solution(routes)))
    other = pd.DataFrame(edge_features(scaled, backwards))
    np.testing.assert_allclose(one, other[::-1], atol=1e-9)


@pytest.mark.parametrize("customers", [1, 3])
def test_features_are_finite_when_all_stops_coincide(customers):
    instance = Instance.from_coordinates([(1, 1)] * (customers + 1), [0] + [1] * customers, 9)
    features = edge_features(instance, Solution([range(1, customers + 1)]))
    assert np.isfinite(list(features.values())).all()


def test_direction_makes_an_edge_wrong_only_where_it_matters():
    solution, reference = Solution([[1, 2, 3]]), Solution([[2, 1], [3]])
    matrix = 1 - np.eye(4)
    both_ways = Instance.from_matrix(matrix, [0, 1, 1, 1], 9)
    one_way = Instance.from_matrix(matrix + np.triu(matrix), [0, 1, 1, 1], 9)
    assert list(wrong_edges(both_ways, solution, reference)) == [False, False, True, False]
    assert list(wrong_edges(one_way, solution, reference)) == [True, True, True, False]
    waiting = replace(both_ways, objective="cumulative", vehicles=2)
    assert list(wrong_edges(waiting, solution, reference)) == [True, True, True, False]


def test_a_fleet_is_refused_by_name():
    instance = Instance.from_coordinates([[0, 0], [9, 0], [0, 5]], [0, 0, 1], 5, depot=[0, 1])
    with pytest.raises(InputError, match=r"do not apply to .*several depots"):
        make_rows(InstanceTask("two", instance, None, "guided", 0, 0, ""))
