import math

import numpy as np
import pytest

from routelens.data import InputError, Instance, Solution, VehicleType, generate
from routelens.features import extract
from routelens.features.extraction import OVER_PAIRS, extract_quick

POINTS = [[0, 0], [1, 0], [0, 1], [1, 1]]


def test_each_route_is_measured_by_its_own_capacity():
    fleet = [VehicleType(count=3, capacity=4), VehicleType(count=1, capacity=10)]
    instance = Instance.from_coordinates(POINTS, [0, 4, 4, 3], fleet=fleet, returns=[0, 5, 0, 0])
    values = extract(instance, Solution([[1, 2], [3]], [1, 0]))
    assert values["S19"] == pytest.approx((9 / 10 + 3 / 4) / 2)
    assert (values["I02"], values["I03"]) == (2, 11 / 14)


def test_features_say_where_they_do_not_apply():
    instance = Instance.from_coordinates(POINTS, [0, 1, 1, 0], 5, depot=[0, 3])
    with pytest.raises(InputError, match="do not apply to several depots"):
        extract(instance, Solution([[1, 2]], [0]))


@pytest.mark.filterwarnings("error")
def test_banned_legs_have_no_length():
    matrix = np.full((4, 4), 2.0)
    matrix[0, 2] = matrix[1, 3] = math.inf
    values = extract(Instance.from_matrix(matrix, [0, 1, 1, 1], 5), Solution([[1, 2, 3]]))
    assert (values["I04"], values["I06"], values["S08"]) == (2, 2, 2)
    assert math.isnan(values["S05"])


def test_the_quick_features_are_the_same_features():
    instance, solution = generate(9, seed=0), Solution([[1, 2, 3, 4], [5, 6], [7, 8, 9]])
    values = extract(instance, solution)
    assert extract_quick(instance, solution) == {
        n: values[n] for n in values if n not in OVER_PAIRS
    }
