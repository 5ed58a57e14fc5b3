import csv
import math
import statistics
import tarfile
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from routelens.data import (
    InputError,
    Instance,
    Solution,
    generate,
    read_instance,
    read_solution,
)
from routelens.features import FEATURES, arithmetic, extract, ranks

GEOMETRIC = {"I08", "I09", "S01", "S02", "S03", "S04", "S16"}
FAULTY_AS_PUBLISHED = {"S01", "S02", "S03", "S04", "S16"}


def on_plane(customers, demands=None, capacity=100):
    """An instance with exact distances and its depot at the origin."""
    demands = [1] * len(customers) if demands is None else demands
    return Instance.from_coordinates(
        [(0, 0), *customers], demands=[0, *demands], capacity=capacity, rounding="exact"
    )


def random_routes(random, customers, routes):
    cuts = random.integers(customers, size=routes - 1)
    return Solution(np.split(random.permutation(customers) + 1, np.sort(cuts)))


def test_published_rows(public_data, tmp_path):
    with (public_data / "benchmarks/features-published.csv").open() as file:
        rows = {row.pop("instance"): row for row in csv.DictReader(file)}
    with tarfile.open(public_data / "benchmarks/cvrplib.tar.gz", "r|gz") as archive:
        for member in archive:
            name = member.name.rpartition("/")[2]
            if name[:-4] in rows:
                (tmp_path / name).write_bytes(archive.extractfile(member).read())
    assert len(rows) == 6
    for name, published in rows.items():
        instance = read_instance(tmp_path / f"{name}.vrp")
        values = extract(instance, read_solution(tmp_path / f"{name}.sol"))
        for feature in FEATURES.keys() - FAULTY_AS_PUBLISHED:
            # The table gives its smallest values to three digits, as in 6.33E-05.
            digits = 3 if "e" in published[feature].lower() else 7
            expected = pytest.approx(float(published[feature]), rel=10 ** (1 - digits), abs=1e-9)
            assert values[feature] == expected, (name, feature)


def test_width_span_and_centres_worked_out_on_paper():
    # A kite along the x axis, 6 wide, and a right angle about the negative y axis, 4 wide.
    instance = on_plane([(4, 3), (8, 0), (4, -3), (-2, -2), (2, -2)])
    values = extract(instance, Solution([[1, 2, 3], [4, 5]]))
    kite, right_angle = 2 * math.atan(3 / 4), math.pi / 2
    assert values["S01"] == pytest.approx(5)
    assert values["S02"] == pytest.approx(math.sqrt(2))
    assert values["S03"] == pytest.approx((kite + right_angle) / 2)
    assert values["S04"] == pytest.approx((right_angle - kite) / math.sqrt(2))
    assert values["S16"] == pytest.approx(math.hypot(4, 4 / 3))  # (4, 0) to (0, -4/3)


def test_span_across_the_negative_x_axis_ignores_a_customer_on_the_depot():
    values = extract(on_plane([(-1, 1), (0, 0), (-1, -1)]), Solution([[1, 2, 3]]))
    assert values["S03"] == pytest.approx(math.pi / 2)


@pytest.mark.parametrize("scale", [1, 0.1])
def test_width_uses_the_farthest_customer_when_the_centroid_is_on_the_depot(scale):
    instance = on_plane(np.array([(-1, 2), (3, 0), (-2, -2)]) * scale)
    assert extract(instance, Solution([[1, 2, 3]]))["S01"] == pytest.approx(4 * scale)


def test_one_customer_on_the_depot_gives_zeros_and_no_nan():
    values = extract(on_plane([(0, 0)], capacity=4), Solution([[1]]))
    assert list(values) == list(FEATURES)
    nonzero = {name: value for name, value in values.items() if value != 0}
    assert nonzero == {"I01": 1, "I02": 1, "I03": 0.25, "S12": 2, "S13": 1, "S19": 0.25}


def naive_features(instance, solution):
    points, distance = instance.plane(), instance.distance_matrix()
    customers = range(1, instance.num_customers + 1)

    def span(route):
        rays = [complex(*points[customer]) for customer in route if points[customer].any()]
        return max((abs(np.angle(a / b)) for a, b in combinations(rays, 2)), default=0)

    def width(route):
        rays = [complex(*points[customer]) for customer in route]
        axis = sum(rays) or max(rays, key=abs) or 1
        return np.ptp([(ray / axis).imag * abs(axis) for ray in rays])

    def rank(a, b):
        return sorted(set(customers) - {a}, key=lambda c: (distance[a, c], c)).index(b) + 1

    def route_rank(route):
        return statistics.fmean([rank(a, b) for a, b in pairwise(route)] or [0])

    def longest(route):
        return max(distance[edge] for edge in pairwise([0, *route, 0]))

    def farthest_demand(route):
        return instance.demands[max(route, key=lambda customer: distance[0, customer])]

    per_route = {"S01": width, "S03": span, "S08": longest, "S13": farthest_demand}
    per_route["S18"] = route_rank
    return {name: statistics.fmean(map(of, solution.routes)) for name, of in per_route.items()}


@pytest.mark.parametrize("seed", range(40))
def test_agrees_with_naive_loops_on_a_grid_full_of_ties(seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(2, 25))
    instance = on_plane(random.integers(-3, 4, (size, 2)), random.integers(1, 9, size))
    solution = random_routes(random, size, random.integers(1, 6))
    values, expected = extract(instance, solution), naive_features(instance, solution)
    assert {name: values[name] for name in expected} == pytest.approx(expected, abs=1e-9)


def test_an_asymmetric_matrix_misses_only_the_geometry():
    matrix = [[0, 1, 2], [3, 0, 4], [5, 8, 0]]
    instance = Instance.from_matrix(matrix, demands=[0, 1, 2], capacity=4)
    values = extract(instance, Solution([[1, 2]]))
    assert {name for name, value in values.items() if math.isnan(value)} == GEOMETRIC
    assert (values["I04"], values["S11"], values["S19"]) == (6, 3, 0.75)


def test_utilisation_with_pickups_is_the_peak_load():
    plain = on_plane([(1, 0), (2, 0), (3, 0), (4, 0)], capacity=10)
    instance = replace(plain, demands=[0, 4, -4, 6, -6], pickup_of=[0, 0, 1, 0, 3])
    assert extract(instance, Solution([[1, 2, 3, 4]]))["S19"] == pytest.approx(0.6)
    assert extract(instance, Solution([[1, 2], [3, 4]]))["S19"] == pytest.approx(0.5)


def test_no_routes_leave_the_solution_features_missing():
    values = extract(on_plane([(1, 1)]), Solution([]))
    assert all(math.isnan(value) == name.startswith("S") for name, value in values.items())


@pytest.mark.parametrize("unknown", [0, 3, 10**30])
def test_an_unknown_customer_is_refused(unknown):
    with pytest.raises(InputError, match=f"customer {unknown},"):
        extract(on_plane([(1, 1), (2, 2)]), Solution([[1, unknown]]))


@pytest.mark.parametrize(("sampled_edges", "tolerance"), [(1000, 1e-12), (100, 0.1)])
def test_samples_come_close_to_the_exact_values(monkeypatch, sampled_edges, tolerance):
    instance = generate(600, seed=1)
    x, y = instance.plane()[1:].T
    solution = Solution(np.split(np.lexsort((y, x // 150)) + 1, 100))
    exact = extract(instance, solution)

    monkeypatch.setattr(arithmetic, "EXACT_UP_TO", 50)
    monkeypatch.setattr(ranks, "EXACT_UP_TO", 50)
    monkeypatch.setattr(ranks, "LISTED_NEIGHBOURS", 8)
    monkeypatch.setattr("routelens.data.model.neighbours.BLOCK_CELLS", 5000)
    monkeypatch.setattr(ranks, "SAMPLED_EDGES", sampled_edges)
    sampled = extract(instance, solution)

    assert sampled["I04"] != exact["I04"]
    assert sampled.pop("S18") == pytest.approx(exact.pop("S18"), rel=tolerance)
    assert sampled == pytest.approx(exact, rel=0.005)
