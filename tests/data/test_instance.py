import dataclasses
import math
import pickle

import numpy as np
import pytest

from routelens.data import InputError, Instance
from routelens.data.model import neighbours

POINTS = [[0, 0], [3, 4], [6, 8]]


def build(**fields):
    given = {"coordinates": POINTS, "demands": [0, 1, 2], "capacity": 5}
    return Instance.from_coordinates(**given | fields)


def scattered(points, **fields):
    return Instance.from_coordinates(points, np.zeros(len(points)), 1, **fields)


@pytest.mark.parametrize(
    ("metric", "rounding", "point", "distance"),
    [
        ("euclidean", "exact", [1, 1], math.sqrt(2)),
        ("euclidean", "nearest", [2.5, 0], 3),
        ("euclidean", "truncate1", [2, 2], 2.8),
        ("euclidean", "ceil", [1, 1], 2),
        ("manhattan", "exact", [-1, 2], 3),
        ("maximum", "exact", [-1, 2], 2),
        ("att", "exact", [10, 0], 4),
        ("geo", "exact", [0.30, 0], 56),  # 30 minutes of arc
        ("great-circle", "exact", [0, 90], 6371.0088 * math.pi / 2),
    ],
)
def test_distances_follow_the_convention(metric, rounding, point, distance):
    instance = scattered([[0, 0], point], metric=metric, rounding=rounding)
    assert instance.distance_matrix() == pytest.approx(np.array([[0, distance], [distance, 0]]))


def test_arrays_are_private_and_read_only_also_after_pickling():
    demands = np.array([0.0, 1, 2])
    instance = build(demands=demands)
    demands[1] = 99
    for copy in (instance, pickle.loads(pickle.dumps(instance))):
        assert copy.demands.tolist() == [0, 1, 2]
        assert not copy.demands.flags.writeable


def test_replace_checks_again():
    with pytest.raises(InputError, match="above the vehicle capacity of 1"):
        dataclasses.replace(build(), capacity=1)


def test_the_depot_may_be_any_row():
    matrix = [[9, 1, 2], [3, 9, 4], [5, 6, 9]]
    instance = Instance.from_matrix(matrix, [1, 2, 0], 5, depot=2, ids=["a", "b", "home"])
    assert instance.distance_matrix().tolist() == [[0, 5, 6], [2, 0, 1], [4, 3, 0]]
    assert instance.ids == ("home", "a", "b")
    assert not instance.is_symmetric


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"demands": [1, 2]}, "every array includes the depot"),
        ({"demands": [0], "coordinates": [[0, 0]]}, "no customers"),
        ({"demands": [1, 1, 2]}, "depot's demand must be 0"),
        ({"demands": [0, -1, 2]}, "customer 1 has a demand of -1"),
        ({"demands": [0, "many", 2]}, "array of numbers"),
        ({"coordinates": [[0, 0], [1, 1], [math.nan, 0]]}, "customer 2 has a coordinate of nan"),
        ({"coordinates": [[0, 0], [1, 1], [1e200, 0]]}, "coordinate of 1e"),
        ({"coordinates": [[0, 0], [1, 1], [95, 0]], "metric": "great-circle"}, "latitude of 95"),
        ({"capacity": 0}, "capacity must be above zero"),
        ({"vehicles": 1.5}, "whole number"),
        ({"rounding": "up"}, "rounding must be one of"),
        ({"objective": "cumulative"}, "needs the number of vehicles"),
        ({"depot": 3}, "depot must be a row"),
        ({"ids": ["a", "b", "b"]}, "'b' is used twice"),
        ({"time_windows": [[0, 99], [9, 8], [0, 99]]}, "ends at 8, before it starts at 9"),
        ({"pickup_of": [0, 0, 1]}, "negative of its pickup's"),
        ({"pickup_of": [0, 2, 1], "demands": [0, 0, 0]}, "exactly one request"),
    ],
)
def test_bad_values_are_named(fields, message):
    with pytest.raises(InputError, match=message):
        build(**fields)


def test_the_plane_keeps_distances_across_the_date_line():
    instance = scattered([[-17, 179.9], [-17.1, -179.9], [-16.8, 179.7]], metric="great-circle")
    plane = instance.plane()
    assert math.dist(plane[1], plane[2]) == pytest.approx(instance.distances(1, 2), rel=1e-4)
    assert plane[1, 0] > 0 > plane[1, 1]


@pytest.mark.parametrize("count", [1, 5, 100])
def test_neighbours_match_a_full_sort(count):
    matrix = np.random.default_rng(0).integers(9, size=(30, 30))
    nearest = Instance.from_matrix(matrix, np.zeros(30), 1).neighbours(count)
    both_ways = matrix + matrix.T
    for node in range(30):
        others = sorted(set(range(1, 30)) - {node}, key=lambda to: (both_ways[node, to], to))
        assert nearest[node].tolist() == others[: min(count, 28)]


@pytest.mark.parametrize("metric", ["euclidean", "manhattan", "maximum", "great-circle"])
@pytest.mark.parametrize("count", [1, 8])
def test_the_tree_finds_equally_near_neighbours(metric, count, monkeypatch):
    points = np.random.default_rng(1).uniform(-80, 80, size=(200, 2))
    points[:20] = points[0]
    instance, nodes = scattered(points, metric=metric), np.arange(200)[:, None]
    expected = instance.distances(nodes, instance.neighbours(count))
    monkeypatch.setattr(neighbours, "TREE_FROM_CUSTOMERS", 0)
    nearest = instance.neighbours(count)
    assert instance.distances(nodes, nearest) == pytest.approx(expected)
    assert (nearest != nodes).all()
    assert (nearest > 0).all()
