from itertools import pairwise, permutations

import numpy as np
import pytest

from routelens.data import InputError, Instance
from routelens.data.checks import reach


def on_a_line(demands, capacity=10, **fields):
    points = [[10 * node, 0] for node in range(len(demands))]
    return Instance.from_coordinates(points, demands, capacity, **fields)


@pytest.mark.parametrize(
    ("demands", "fields", "message"),
    [
        ([0, 11], {}, "customer 1 has a demand of 11, above the vehicle capacity of 10"),
        ([0, 9, 9, 9], {"vehicles": 2}, "demand of 27 needs at least 3 vehicles"),
        ([0, 6, 6, 6], {"vehicles": 2}, "holds 1 of them, so at least 3 vehicles"),
        ([0, 4, 4, 4, 4, 4], {"vehicles": 2}, "holds 2 of them, so at least 3 vehicles"),
        ([0, 1, 1], {"max_duration": 39}, "customer 2 .* at 40 .* end by 39"),
        ([0, 1], {"time_windows": [[5, 99], [0, 14]]}, "arrival is 15, .* ends at 14"),
        (
            [0, 1, 1],
            {"service_times": [0, 60, 60], "max_duration": 100, "vehicles": 1},
            "add up to 120",
        ),
        (
            [0, -1, 1],
            {"pickup_of": [0, 2, 0], "time_windows": [[0, 99], [0, 29], [0, 99]]},
            "customer 1 cannot be reached in time: the earliest arrival is 30",
        ),
    ],
)
def test_impossible_instances_are_refused_with_the_numbers(demands, fields, message):
    with pytest.raises(InputError, match=message):
        on_a_line(demands, **fields)


def test_fractions_that_fill_a_vehicle_fit():
    assert on_a_line([0, 0.1, 0.2], 0.3, vehicles=1).min_vehicles == 1


@pytest.mark.parametrize("shortest_paths_up_to", [0, 100])
def test_rounding_may_make_a_detour_quicker(shortest_paths_up_to, monkeypatch):
    monkeypatch.setattr(reach, "SHORTEST_PATHS_UP_TO", shortest_paths_up_to)
    fields = {"demands": [0, 1, 1], "capacity": 2, "rounding": "nearest", "max_duration": 5}
    assert Instance.from_coordinates([[0, 0], [1, 1], [2, 2]], **fields).distances(0, 2) == 3
    with pytest.raises(InputError, match="cannot be served in time"):
        Instance.from_coordinates([[0, 0], [1, 1], [20, 20]], **fields)


def is_on_time(route, matrix, windows, service):
    clock = 0
    for here, there in pairwise([0, *route, 0]):
        clock = max(clock + service[here] + matrix[here, there], windows[there, 0])
        if clock > windows[there, 1]:
            return False
    return True


def test_a_customer_that_some_route_serves_is_never_called_unreachable():
    rng = np.random.default_rng(0)
    routes = [route for length in range(1, 5) for route in permutations(range(1, 5), length)]
    refused = saved_by_detour = 0
    for _ in range(200):
        matrix = rng.choice([1, 2, 30], size=(5, 5))
        opens, service = rng.integers(8, size=5), rng.integers(3, size=5)
        windows = np.column_stack([opens, opens + rng.integers(15, size=5)])
        windows[0] = 0, 25
        try:
            Instance.from_matrix(matrix, [0] * 5, 1, time_windows=windows, service_times=service)
        except InputError as error:
            refused += 1
            through = [route for route in routes if error.node in route]
            assert not any(is_on_time(route, matrix, windows, service) for route in through)
        else:
            saved_by_detour += matrix[0, 1:].max() == 30
    assert min(refused, saved_by_detour) > 20
