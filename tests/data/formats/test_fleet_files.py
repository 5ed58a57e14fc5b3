import csv
import dataclasses
import tarfile
from pathlib import Path

import numpy as np
import pytest
import vrplib

from routelens.data import (
    InputError,
    Instance,
    Solution,
    evaluate,
    read_instance,
    read_solution,
    write_instance,
)
from routelens.data.formats.vehicle_routes import route_lines
from routelens.solver import solve

ROOT = Path(__file__).parents[3]

FLEET = """\
NAME: yard
DIMENSION: 5
VEHICLES: 3
VEHICLES_MAX_DURATION: 90
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 9 0
3 1 0
4 2 0
5 7 0
DEMAND_SECTION
1 0
2 0
3 4
4 4
5 8
CAPACITY_SECTION
1 5
2 9
3 5
VEHICLES_FIXED_COST_SECTION
1 10
2 30
3 10
VEHICLES_DEPOT_SECTION
1 1
2 2
3 1
VEHICLES_RELOAD_DEPOT_SECTION
1 1 2
2
3 2 1
VEHICLES_ALLOWED_CLIENTS_SECTION
1 3 4
2 4 5
3 3 4
DEPOT_SECTION
1
2
EOF
"""
SQUARE = "TYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 2.5 1\n"


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "a.vrp").write_text(text)
        return read_instance(tmp_path / "a.vrp", **options)

    return read


@pytest.fixture
def solution_of(tmp_path):
    def solution_of(instance, text):
        (tmp_path / "a.sol").write_text(text)
        return read_solution(tmp_path / "a.sol", instance)

    return solution_of


def test_equal_rows_make_a_type(read):
    instance = read(FLEET)
    small, large = instance.fleet
    assert (small.count, small.capacity, small.fixed_cost, small.reload) == (2, 5, 10, (0, 4))
    assert (large.count, large.start, large.max_shift, large.reload) == (1, 4, 90, False)
    assert instance.arrays.may_visit[:, 1:4].tolist() == [[True, True, False], [False, True, True]]


def test_a_route_belongs_to_the_vehicle_of_its_number(read, solution_of):
    instance = read(FLEET)
    solution = solution_of(instance, "Route #1:\nRoute #2: 4\nRoute #3: 2 1 3")
    assert solution == Solution([[3], [1, 2]], [1, 0], [[], [(1, 4)]])
    result = evaluate(instance, solution)
    assert (result.feasible, result.cost) == (True, 30 + 4 + 10 + 18)
    assert route_lines(instance, solution) == ["Route #1: 2 1 3", "Route #2: 4"]
    by_type = dataclasses.replace(instance, vehicle_order=None)
    assert route_lines(by_type, solution) == ["Route #1: 2 1 3", "Route #2:", "Route #3: 4"]
    with pytest.raises(InputError, match="no vehicle of the right type left for route 2"):
        route_lines(instance, Solution([[3], [2]], [1, 1]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Route #4: 2", "line 1: .* from 1 to 3"),
        ("Route #1: 2\nRoute #1: 3", "line 2: vehicle 1 already has a route"),
        ("Route #1: 5", "line 1: the nodes are 0 to 4, not 5"),
    ],
)
def test_bad_routes_are_named(read, solution_of, text, message):
    with pytest.raises(InputError, match=message):
        solution_of(read(FLEET), text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("VEHICLES: 3", "VEHICLES: 4", "line 18: CAPACITY_SECTION has 3 rows for 4 vehicles"),
        ("2 9\n3 5", "2 9\n2 5", "line 21: .* vehicle 2 twice"),
        ("2 9\n3 5", "2 -9\n3 5", "line 20: .* capacity must be from 0"),
        ("2 9\n3 5", "2 9 4\n3 5", "line 20: '9 4'"),
        ("2 2\n", "2 3\n", "line 28: 3 in VEHICLES_DEPOT_SECTION is not one of the depots"),
        ("2 4 5", "2 4 6", "line 36: 6 .* is not one of the nodes"),
        ("2 4 5", "2 4", "line 17: stop '4' needs the skill"),
        ("2 0\n3 4", "2 1\n3 4", "line 14: the demand of depot '1' must be 0"),
        ("EOF", "CAPACITY: 5", "both given"),
        ("EOF", "VEHICLES_MAX_RELOADS: 1", "'VEHICLES_MAX_RELOADS' is not supported"),
        ("EOF", "TYPE: VRPB", "BACKHAUL_SECTION is missing"),
    ],
)
def test_faults_of_a_fleet_are_named_with_their_line(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(FLEET.replace(old, new))


@pytest.mark.filterwarnings("ignore:the stated cost")  # they are scaled in several ways
def test_published_fleet_solutions_cost_what_is_published(public_data, tmp_path, solution_of):
    with tarfile.open(public_data / "benchmarks" / "fleets.tar.gz") as archive:
        archive.extractall(tmp_path, filter="data")
    rows = list(csv.DictReader((tmp_path / "fleets/references.csv").read_text().splitlines()))
    records = {path.name: path for path in (ROOT / "docs/records").iterdir()}
    for row in rows:
        path = tmp_path / "fleets" / row["file"]
        instance = read_instance(path, rounding=row["rounding"])
        solution = solution_of(instance, path.with_suffix(".sol").read_text())
        result = evaluate(instance, solution)
        assert result.violations == (), path.name
        assert result.cost == pytest.approx(float(row["best_known"]), abs=0.001), path.name
        assert solution_of(instance, "\n".join(route_lines(instance, solution))) == solution
        if record := records.pop("-".join(path.with_suffix(".sol").parts[-2:]), None):
            ours = evaluate(instance, read_solution(record, instance=instance))
            assert ours.feasible and ours.cost < result.cost, record.name
    assert len(rows) == 60 and not records


@pytest.mark.parametrize(
    ("header", "distance"),  # of 2.69258...
    [
        ("EUC_2D", 3),
        ("FLOOR_2D", 2),
        ("FLOOR_2D\nSCALE: 10", 2.6),
        ("EUC_2D\nSCALE: 100", 2.69),
        ("CEIL_2D\nSCALE: 100", 2.7),
        ("EXACT_2D\nSCALE: 1000", 2.693),
    ],
)
def test_the_roundings_of_tsplib_and_lkh(read, tmp_path, header, distance):
    instance = read(SQUARE.replace("EUC_2D", header))
    write_instance(tmp_path / "copy.vrp", instance)
    assert instance.distances(0, 1) == read_instance(tmp_path / "copy.vrp").distances(0, 1)
    assert instance.distances(0, 1) == distance
    assert solve(instance, max_iterations=1).cost == 2 * distance
    assert read(SQUARE.replace("EUC_2D", header), rounding="ceil").distances(0, 1) == 3


def test_a_scale_that_keeps_no_whole_decimals_is_refused(read):
    with pytest.raises(InputError, match="line 7: SCALE must be a power of ten"):
        read(SQUARE + "SCALE: 60")


@pytest.mark.parametrize(
    "fields", [{}, {"rounding": "nearest"}, {"metric": "great-circle"}, {"metric": "manhattan"}]
)
def test_other_tools_read_the_same_distances_from_a_portable_file(tmp_path, fields):
    instance = Instance.from_coordinates([[48, 2], [49, 3], [47, 5]], [0, 1, 2], 5, **fields)
    write_instance(path := tmp_path / "a.vrp", instance, portable=True)
    expected = instance.distance_matrix()
    assert np.array_equal(read_instance(path).distance_matrix(), expected)
    assert np.array_equal(vrplib.read_instance(path)["edge_weight"], expected)
    in_thousandths = pytest.importorskip("pyvrp").read(path, "exact").distance_matrix(0)
    assert np.array_equal(in_thousandths, np.round(1000 * expected))
