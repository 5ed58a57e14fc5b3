from dataclasses import replace

import numpy as np
import pytest

from routelens.data import Instance, VehicleType, generate
from routelens.solver.pairs.formula import Formula


def ranked(instance, count=100):
    return Formula(instance, instance.neighbours(count)).ranked()


def on_a_line(**fields):
    """Customer 1 is nearest to 2, and a little further from 3. All are far from the depot."""
    points = [(0, 0), (100, 0), (110, 0), (88, 0)]
    return Instance.from_coordinates(points, [0, 1, 1, 1], 10, **fields)


def test_without_windows_or_skills_the_nearest_come_first():
    instance = generate(30, seed=1)
    assert np.array_equal(ranked(instance), instance.neighbours(100))


def test_a_long_wait_sends_a_neighbour_back():
    together = [(0, 5000), (100, 200), (100, 200), (100, 200)]
    apart = [(0, 5000), (100, 200), (3000, 3100), (100, 200)]
    assert ranked(on_a_line(time_windows=together))[1].tolist() == [2, 3]
    assert ranked(on_a_line(time_windows=apart))[1].tolist() == [3, 2]


def test_a_neighbour_that_shares_no_vehicle_goes_back():
    fleet = [VehicleType("cold", skills=["cold"]), VehicleType("crane", skills=["crane"])]
    instance = on_a_line(fleet=fleet, skills=[(), ["cold"], ["crane"], ["cold"]])
    assert ranked(instance)[1].tolist() == [3, 2]


@pytest.mark.parametrize("customers", [2, 5, 40])
def test_the_ranking_keeps_the_neighbours_and_ignores_the_units(customers):
    rng = np.random.default_rng(customers)
    opens = rng.uniform(200, 1000, customers)
    windows = np.vstack([[0, 2000], np.column_stack([opens, opens + 100])])
    points, demands = rng.uniform(0, 100, (customers + 1, 2)), np.arange(customers + 1) > 0
    instance = Instance.from_coordinates(points, demands * 1, 10, time_windows=windows)
    assert np.array_equal(np.sort(ranked(instance, 10)), np.sort(instance.neighbours(10)))
    scaled = replace(instance, coordinates=64 * points, time_windows=64 * windows)
    assert np.array_equal(ranked(scaled, 10)[1:], ranked(instance, 10)[1:])
