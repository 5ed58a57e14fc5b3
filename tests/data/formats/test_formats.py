import dataclasses
import random
from contextlib import suppress

import numpy as np
import pytest
import vrplib

from routelens.data import (
    InputError,
    Instance,
    Solution,
    evaluate,
    generate,
    read_instance,
    read_solution,
    write_instance,
    write_solution,
)
from routelens.data.common import text

VRP = """\
NAME : tiny
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 9
NODE_COORD_SECTION
1 0 0
2 3 4
3 1 1
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF
"""
SOLOMON = """\
tiny

VEHICLE
NUMBER  CAPACITY
  2  9

CUSTOMER
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME
0 0 0 0 0 90 0
1 3 4 4 10 20 2
2 1 1 5 0 50 3
"""
LI_LIM = "2 9 1\n0 0 0 0 0 90 0 0 0\n1 3 4 -4 10 20 2 2 0\n2 1 1 4 0 50 3 0 1\n"
TABLE = 'Id;Lat;Lon;Demand;From;To\ndepot;48,1;2,5;;7:00;\n"a; b";48,2;2,6;1.200,5;8:00;9:30\n'
SOL = "Route #1: 2 1\nRoute #2: 3\nCost 12\n"


def explicit(layout, weights, more=""):
    return (
        f"DIMENSION: 4\nCAPACITY: 9\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{weights}\nDEMAND_SECTION\n1 0\n2 1\n3 1\n4 1\n{more}"
    )


@pytest.fixture
def read(tmp_path):
    def read(content, reader=read_instance, **options):
        path = tmp_path / "file"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return reader(path, **options)

    return read


@pytest.mark.parametrize(
    "content",
    [
        VRP,
        VRP.lower(),
        VRP.replace("\n", "\r\n").encode("utf-8-sig"),
        VRP.replace("\n", "\r"),
        VRP.encode("utf-16"),
        VRP.encode("utf-16-be"),
        VRP.replace("tiny", "Москва").encode("cp1251"),
        VRP.replace(" ", "\t").replace("\n", " \n\n  "),
        VRP.replace(" : ", "="),
        VRP.replace("SECTION", "SECTION :"),
        VRP.replace("-1\nEOF\n", ""),
        VRP.partition("DEPOT")[0],
        VRP.replace("CAPACITY : 9\n", "").replace("EOF", "CAPACITY 9"),
        VRP.replace("2 4\n3 5", "3 5\n2 4"),
        VRP.replace("2 3 4", "2 3.0 4e0  # a remark"),
        VRP.replace("\n1", "\n0").replace("\n2", "\n1").replace("\n3", "\n2"),
        VRP.replace("\n1", "\n7"),
        "COMMENT : one: 1\nCOMMENT : two\n" + VRP + "Saved on Monday",
    ],
)
def test_spellings_of_one_instance(read, content):
    instance = read(content)
    assert instance.coordinates.tolist() == [[0, 0], [3, 4], [1, 1]]
    assert instance.demands.tolist() == [0, 4, 5]
    assert (instance.capacity, instance.rounding) == (9, "nearest")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3 1 1", "3 nan 1", "line 9: 'nan' in NODE_COORD_SECTION"),
        ("3 1 1", "3 1,5 1", "line 9: '1,5'"),
        ("3 1 1", "3 1", "line 9: a row of NODE_COORD_SECTION holds 3"),
        ("3 1 1", "2 1 1", "line 9: .* node 2 twice"),
        ("3 5", "4 5", "line 13: DEMAND_SECTION has a node 4"),
        ("3 5", "3 50", "line 13: customer 2 has a demand of 50"),
        ("DIMENSION : 3", "DIMENSION : 4", "3 rows, but DIMENSION is 4"),
        ("DIMENSION : 3", "DIMENSION : 2000000000", "line 3: .* exceed the limit"),
        ("CAPACITY : 9", "", "capacity is not given"),
        ("CAPACITY : 9", "CAPACITY : 9\nCAPACITY : 8", "line 6: CAPACITY was already given"),
        ("CAPACITY : 9", "CAPACITY : 9\nMAX_STOPS : 1", "line 6: 'MAX_STOPS' is not supported"),
        ("EOF", "BREAK_SECTION\n1 0", "'BREAK_SECTION' is not supported"),
        ("EOF", "EOF\nVEHICLES : 1", "VEHICLES stands after EOF"),
        ("CVRP", "OVRP", "open routes"),
        ("CVRP", "VRPTW", "TIME_WINDOW_SECTION is missing"),
        ("EUC_2D", "EUC_3D", "'EUC_3D' is not supported"),
        ("1\n-1", "1\n2\n-1", "2 depots"),
        ("1\n-1", "8\n-1", "depot 8 is not one of the nodes"),
        ("1\n-1", "2\n-1", "line 12: the depot's demand must be 0"),
        (VRP, " \n", "empty"),
        (VRP, "PK\x03\x04", "the workbook is damaged"),
        (VRP, SOL, "this is a solution"),
        (VRP, "Dear all", "format is not recognised"),
        (VRP, explicit("UPPER_ROW", "1 2 3"), "has 3 numbers, .* needs 6"),
        (VRP, explicit("UPPER_ROW", "1 2 3 4 5 -6"), "distance of -6"),
        (VRP, explicit("UPPER_ROW", "1").replace(": 4", ": 50000"), "limit .* distance matrix"),
        (VRP, SOLOMON.replace("2 1 1", "3 1 1"), "line 11: expected node 2"),
        (VRP, LI_LIM.replace("3 0 1", "3 0 0"), "line 3: node 1 is paired with node 2"),
    ],
)
def test_faults_are_named_with_their_line(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read(VRP.replace(old, new))


def test_unreadable_files_are_named(tmp_path, read, monkeypatch):
    with pytest.raises(InputError, match="absent: no such file"):
        read_instance(tmp_path / "absent")
    with pytest.raises(InputError, match="cannot read"):
        read_instance(tmp_path)
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 10)
    with pytest.raises(InputError, match="exceeds the limit"):
        read(VRP)


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "99 1 2 3 1 99\n4 5 2 4 99 6 3 5 6 99"),
        ("UPPER_ROW", "1 2 3 4 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_matrix_layouts(read, layout, weights):
    instance = read(explicit(layout, weights, "DISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n3 1 0\n4 1 1"))
    assert instance.matrix.tolist() == [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
    assert instance.plane()[3].tolist() == [1, 1]


def test_rounding_follows_the_file_unless_chosen(read):
    assert read(VRP.replace("3 1 1", "3 1.5 1")).rounding == "exact"
    assert read(VRP.replace("EUC_2D", "CEIL_2D")).distances(0, 2) == 2
    assert read(VRP, rounding="truncate1").distances(0, 2) == 1.4
    with pytest.raises(InputError, match="ATT defines its own rounding"):
        read(VRP.replace("EUC_2D", "ATT"), rounding="exact")


def test_a_tsp_is_one_vehicle_without_demands(read):
    instance = read(VRP.partition("DEMAND")[0].replace("CVRP", "TSP"))
    assert (instance.vehicles, instance.demands.sum()) == (1, 0)


def test_solomon_and_li_lim(read):
    for instance in (solomon := read(SOLOMON)), (li_lim := read(LI_LIM)):
        assert instance.time_windows.tolist() == [[0, 90], [10, 20], [0, 50]]
        assert instance.service_times.tolist() == [0, 2, 3]
        assert (instance.vehicles, instance.capacity, instance.rounding) == (2, 9, "exact")
    assert (solomon.name, solomon.objective) == ("tiny", "distance")
    assert (li_lim.pickup_of.tolist(), li_lim.objective) == ([0, 2, 0], "vehicles-first")


def test_written_instances_read_back(read, tmp_path):
    plain = read(VRP.replace("EOF", "DISTANCE : 50\nSERVICE_TIME : 2\nVEHICLES : 2"))
    assert (plain.max_duration, plain.service_times.tolist()) == (50, [0, 2, 2])
    for instance in (
        plain,
        dataclasses.replace(plain, rounding="exact", objective="cumulative"),
        dataclasses.replace(plain, rounding="truncate1"),
        Instance.from_coordinates([[48.1, 2], [48.2, 3]], [0, 0.1], 1, metric="great-circle"),
        read(SOLOMON),
        read(LI_LIM, objective="distance"),
    ):
        write_instance(tmp_path / "copy.vrp", instance)
        copy = read_instance(tmp_path / "copy.vrp")
        assert np.array_equal(copy.distance_matrix(), instance.distance_matrix())
        for name in ("demands", "capacity", "vehicles", "objective", "timing", "pickup_of"):
            assert np.array_equal(getattr(copy, name), getattr(instance, name))


def test_vrplib_reads_what_is_written(tmp_path):
    instance = generate(9, seed=1)
    write_instance(tmp_path / "a.vrp", instance)
    write_solution(tmp_path / "a.sol", Solution([[2, 1], [3]]), 52872416291.0)
    assert np.array_equal(vrplib.read_instance(tmp_path / "a.vrp")["demand"], instance.demands)
    assert vrplib.read_solution(tmp_path / "a.sol") == {
        "routes": [[2, 1], [3]],
        "cost": 52872416291,
    }


@pytest.mark.parametrize(
    "content",
    [
        SOL,
        "Authors : a b\r\nSolution\r\nRoute 1 : 2 1\r\nRoute 2 :\r\nRoute 3 : 3",
        "route #1: 0 2 1 0\nroute #2: 0 3 0",
        '{"format_version": 1, "routes": [[2, 1], [3]]}',
    ],
)
def test_spellings_of_one_solution(read, content):
    assert read(content, read_solution).routes == ((2, 1), (3,))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Route #1: 1\nRoute #2: x", "line 2: 'x'"),
        ("Route #1: 1\n2 3", "line 2: expected"),
        ("Cost 5", "no routes"),
        ('{"format_version": 2, "routes": []}', "version 2 is newer"),
        ('{"format_version": "one", "routes": []}', "must be a whole number, not 'one'"),
        ('{"routes": [["a"]]}', "customer numbers"),
    ],
)
def test_bad_solutions(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content, read_solution)


DEBRIS = [
    *b'-1 0 2 1e999 1e-320 nan 99999999999999999999 0.5 1,234 " , ; : # - . { [ EOF depot'.split(),
    *b"DEPOT_SECTION TYPE:TSP VEHICLES:1 DISTANCE:3 GEO EXPLICIT 25:61 \xff \xc2\xb2".split(),
    *(b"", b" ", b"\n", b"\t", b"\0", b"\x0c"),
]


def mutated(content, rng):
    for _ in range(rng.randint(1, 3)):
        separator = rng.choice([b"\n", b" ", b";", b":"])
        parts = content.split(separator)
        place = rng.randrange(len(parts))
        debris = [rng.choice(DEBRIS)]
        parts[place : place + 1] = rng.choice(
            [[], debris, [parts[place], *debris], [parts[place]] * 2, [parts[place][:-2]]]
        )
        content = separator.join(parts)
    return content[: rng.randrange(len(content) + 1)] if rng.random() < 0.1 else content


@pytest.mark.filterwarnings("error", "ignore::routelens.data.InputWarning")
@pytest.mark.parametrize(
    "sample",
    [VRP, SOLOMON, LI_LIM, TABLE, explicit("UPPER_ROW", "1 2 3 4 5 6"), SOL, '{"routes": [[1]]}'],
    ids=["vrplib", "solomon", "li-lim", "table", "matrix", "sol", "json"],
)
def test_damaged_files_give_a_result_or_an_input_error(read, sample):
    rng, results, three_stops = random.Random(0), 0, generate(3, seed=0)
    for _ in range(400):
        content = mutated(sample.encode(), rng)
        with suppress(InputError):
            if "oute" in sample:
                instance, solution = three_stops, read(content, read_solution)
            else:
                instance = read(content, capacity=2000, speed=50)
                solution = Solution([range(1, instance.num_customers + 1)])
            assert np.isfinite(evaluate(instance, solution).cost)
            results += 1
    assert 0 < results < 400
