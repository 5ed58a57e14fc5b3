import numpy as np
import pytest

from routelens.data import InputError, generate


def test_the_seed_decides():
    first, again, other = (generate(30, seed=seed).coordinates for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


@pytest.mark.parametrize("customers", [1, 2, 2000])
@pytest.mark.parametrize("layout", [1, 2, 3])
def test_points_are_distinct_whole_and_on_the_grid(customers, layout):
    points = generate(customers, seed=0, layout=layout).coordinates
    assert len(np.unique(points, axis=0)) == customers + 1
    assert np.isin(points, np.arange(1001)).all()


def test_attributes_by_name_or_digit():
    by_name = generate(50, seed=3, depot="centre", layout="mixed", demand="unit", route_size="5-8")
    by_digit = generate(50, seed=3, depot=2, layout="3", demand=1, route_size=2)
    assert by_name.name == by_digit.name == "G50_2312_3"
    assert by_name.coordinates[0].tolist() == [500, 500]
    assert by_name.capacity in (5, 6, 7)
    with pytest.raises(InputError, match="layout must be 1 to 3"):
        generate(5, seed=0, layout=4)


def test_clusters_are_denser():
    def spacing(layout):
        instance = generate(200, seed=5, layout=layout)
        return np.median(instance.distances(np.arange(201), instance.neighbours(1)[:, 0]))

    assert spacing("clustered") < 0.8 * spacing("uniform")


def test_demands_and_capacity():
    ranged = generate(500, seed=0, demand="5-10", route_size="8-12")
    assert set(ranged.demands[1:]) == set(range(5, 11))
    assert 8 <= ranged.capacity / ranged.demands[1:].mean() <= 12.2

    quadrants = generate(500, seed=0, demand="quadrant")
    x, y = quadrants.coordinates[1:].T
    assert np.array_equal(quadrants.demands[1:] > 50, (x < 500) == (y < 500))

    few_large = generate(500, seed=0, demand="few-large", route_size="25-50")
    assert 15 <= (few_large.demands >= 50).sum() <= 30


def test_any_route_size_reaches_200_stops_and_leaves_several_routes():
    def sizes(customers):
        instances = (generate(customers, seed=seed, route_size="any") for seed in range(40))
        return [customers / instance.min_vehicles for instance in instances]

    assert 100 < max(sizes(800)) <= 200
    assert max(sizes(100)) <= 16
