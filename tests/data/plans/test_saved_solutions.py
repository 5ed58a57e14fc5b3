import json

import pytest

from routelens.data import (
    InputError,
    InputWarning,
    Instance,
    Solution,
    VehicleType,
    read_instance,
    read_solution,
    write_solution,
)

pytestmark = pytest.mark.filterwarnings("error")

PLACES = {"depot": (0, 0), "007": (1, 1), "=b": (2, 3), "Café, Nord": (-4, 1)}
ROUTES = Solution([[2, 1], [3]])
VRP = """DIMENSION: 2
CAPACITY: 1
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 1 1
DEMAND_SECTION
1 0
2 1
"""


def stops(*ids, **fields):
    ids = ids or tuple(PLACES)
    return Instance.from_coordinates([PLACES[i] for i in ids], [0] * len(ids), 1, ids=ids, **fields)


@pytest.fixture
def read(tmp_path):
    def read(text, instance=None):
        (tmp_path / "plan").write_text(text, encoding="utf-8")
        return read_solution(tmp_path / "plan", instance or stops()).routes

    return read


@pytest.mark.parametrize("instance", [None, stops()])
@pytest.mark.parametrize(
    ("name", "start"),
    [("a.sol", "Route #1"), ("a.txt", "Route #1"), ("a.JSON", "{"), ("a.csv", "route,")],
)
def test_a_solution_is_written_by_its_suffix_and_read_back(tmp_path, name, start, instance):
    write_solution(tmp_path / name, ROUTES, 12.5, instance=instance)
    assert (tmp_path / name).read_text(encoding="utf-8-sig").startswith(start)
    assert read_solution(tmp_path / name, instance) == ROUTES


@pytest.mark.parametrize("name", ["a.geojson", "a.png"])
def test_a_format_that_cannot_be_written_leaves_no_file(tmp_path, name):
    with pytest.raises(InputError, match=name):
        write_solution(tmp_path / name, ROUTES, 12.5)
    assert list(tmp_path.iterdir()) == []


def test_ids_decide_when_the_table_is_sorted_anew(tmp_path):
    resorted = stops("depot", "Café, Nord", "007", "=b")
    for name in "a.json", "a.csv":
        write_solution(tmp_path / name, ROUTES, instance=stops())
    assert read_solution(tmp_path / "a.csv", resorted).routes == ((3, 2), (1,))
    with pytest.warns(InputWarning, match="disagree"):
        assert read_solution(tmp_path / "a.json", resorted).routes == ((3, 2), (1,))
    with pytest.raises(InputError, match="needs the instance"):
        read_solution(tmp_path / "a.csv")


@pytest.mark.parametrize("name", ["a.sol", "a.json", "a.csv", "a.xlsx"])
@pytest.mark.parametrize("ids", [None, [*PLACES]])
def test_vehicle_types_and_reloads_are_read_back(tmp_path, name, ids):
    fleet = [
        VehicleType(name="van", capacity=1, count=1),
        VehicleType(name="=bike", capacity=1, reload=True),
    ]
    instance = Instance.from_coordinates([*PLACES.values()], [0, 1, 1, 1], fleet=fleet, ids=ids)
    solution = Solution([[3], [2, 1]], [0, 1], [[], [(1, 0)]])
    write_solution(tmp_path / name, solution, instance=instance)
    assert read_solution(tmp_path / name, instance) == solution
    with pytest.raises(InputError, match="need the instance"):
        write_solution(tmp_path / name, solution, 1)


def test_edited_ids_decide(read):
    plan = {"routes": [[1, 2]], "route_ids": [["=b"], ["007"]]}
    with pytest.warns(InputWarning, match="the ids decide"):
        assert read(json.dumps(plan)) == ((2,), (1,))
    assert read(json.dumps({"route_ids": plan["route_ids"]})) == ((2,), (1,))


def test_numbers_serve_where_one_side_has_no_ids(read):
    nameless = Instance.from_coordinates([*PLACES.values()], [0] * 4, 1)
    with pytest.warns(InputWarning, match="row numbers"):
        assert read('{"routes": [[2, 1]], "route_ids": [["x", "y"]]}', nameless) == ((2, 1),)
    assert read("route,id\n1,2\n1,1", nameless) == ((2, 1),)


def test_a_table_of_routes_as_a_spreadsheet_leaves_it(read):
    assert read("Route;ID\n10;depot\n10;7\n10;depot\n2;=b\n;Café, Nord") == ((2,), (1,))
    assert read("route;id\n1;Cafe\N{COMBINING ACUTE ACCENT},\N{NO-BREAK SPACE}Nord") == ((3,),)
    with pytest.warns(InputWarning, match="the positions decide"):
        assert read("route;position;id\n1;2;007\n1;1,5;=b") == ((2, 1),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"routes": [[1]], "route_ids": [["gone"]]}', "no stop with the id 'gone'"),
        ('{"routes": [[1]], "route_ids": ["007"]}', "a list of ids for each route"),
        ("route,position,id\n1,1,007\n1,1,=b", "line 3: .* a position of its own"),
        ("route,position,id\n1,1,007\n1,,=b", "line 3: .* a position of its own"),
        ("route,position,id\n1,1,", "line 2: the column 'id' is empty"),
    ],
)
def test_unclear_plans_are_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("rounding", "cost", "message"),
    [
        ("exact", "2", "fits the rounding 'nearest'"),
        ("exact", "4", "fits the rounding 'ceil'"),
        ("nearest", "2.83", "fits the rounding 'exact'"),
        ("nearest", "2.80", "fits the rounding 'truncate1'"),
        ("nearest", "2828", "fits the rounding 'exact', scaled by 1000"),
        ("exact", "9.5", "the stated cost is 9.5, but these routes cost 2.828"),
    ],
)
def test_a_stated_cost_that_differs_is_explained(read, rounding, cost, message):
    with pytest.warns(InputWarning, match=message):
        read(f"Route #1: 1\nCost {cost}", stops(rounding=rounding))


@pytest.mark.parametrize("cost", ["2.83", "2.82", "3", "2.82842712474619", "2828", "0.02828"])
def test_a_stated_cost_may_have_few_digits_or_another_unit(read, cost):
    assert read(f"Route #1: 1\nCost {cost}") == ((1,),)


def test_a_fetched_set_has_its_rounding_from_any_folder(tmp_path, monkeypatch):
    folder = tmp_path / "Golden" / "Instances"
    folder.mkdir(parents=True)
    for path in folder / "a.vrp", tmp_path / "a.vrp":
        path.write_text(VRP)
    monkeypatch.chdir(folder)
    assert read_instance("a.vrp").rounding == read_instance(folder / "a.vrp").rounding == "exact"
    assert read_instance("a.vrp", rounding="nearest").rounding == "nearest"
    assert read_instance(tmp_path / "a.vrp").rounding == "nearest"
