"""What a benchmark is made of: solver specifications, instance files and references."""

import json
from dataclasses import dataclass, replace
from typing import Literal

import pytest

from routelens.data import InputError, Instance, write_instance
from routelens.scripts.benchmark.cases import load_cases
from routelens.scripts.benchmark.planning import Budget, plan_runs
from routelens.scripts.benchmark.selection import LISTED, TUNING_SET, find_instances
from routelens.scripts.benchmark.specs import parse_solvers
from routelens.solver.methods import PARAMETERS

# One route costs 1 + 1 + 1 = 3 when rounded, and 2 + sqrt(2) when exact.
CORNER = Instance(
    name="corner", demands=[0, 1, 1], capacity=2, coordinates=[[0, 0], [1, 0], [1, 1]]
)


@dataclass(frozen=True)
class EveryKind:
    count: int = 1
    share: float | None = 0.5
    switch: bool = True
    mode: Literal["near", "far"] = "near"
    operators: tuple[str, ...] | None = None


@pytest.fixture
def every_kind(monkeypatch):
    monkeypatch.setitem(PARAMETERS, "sisr", EveryKind)


def put(path, text=None):
    path.parent.mkdir(parents=True, exist_ok=True)
    if text is None:
        write_instance(path, replace(CORNER, rounding="nearest"))
    else:
        path.write_text(text)
    return path


def test_options_take_the_types_of_the_methods_parameters(every_kind):
    text = "sisr:count=3:share=none:switch=false:mode=far:operators=a+b:workers=2:time_factor=0.5"
    (spec,) = parse_solvers(text)
    assert spec.parameters == EveryKind(3, None, False, "far", ("a", "b"))
    assert (spec.workers, spec.time_factor) == (2, 0.5)


def test_spellings_of_one_solver_are_one_solver():
    specs = parse_solvers("AILS-II, ailsii,sisr:workers=2:guidance=off,sisr:guidance=off:workers=2")
    assert [spec.label for spec in specs] == ["ails", "sisr:guidance=off:workers=2"]


def test_a_guidance_file_travels_as_content(tmp_path):
    weights = {"S19": 0.25, "S20": -0.5}
    file = put(tmp_path / "guidance.json", json.dumps({"format_version": 1, "weights": weights}))
    assert parse_solvers(f"auto:guidance={file}")[0].guidance.weights == weights


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (" ,", "names no solver"),
        ("simplex", "no such solver.*hgs"),
        ("sisr:colour=red", "no option 'colour'.*count"),
        ("auto:count=1", "no option 'count'"),
        ("sisr:count", "option=value"),
        ("sisr:count=1.5", "count must be int"),
        ("sisr:count=1:count=2", "given twice"),
        ("sisr:switch=maybe", "switch must be bool"),
        ("sisr:workers=0", "at least 1"),
        ("hgs:time_factor=0", "positive"),
        ("hgs:time_factor=nan", "time_factor must be float"),
        ("hgs:workers=2", "defaults"),
    ],
)
def test_a_bad_specification_is_explained(every_kind, text, cause):
    with pytest.raises(InputError, match=cause):
        parse_solvers(text)


def test_subsets_are_picked_by_size_from_the_whole_set(tmp_path):
    others = [f"X-n{size}-k5" for size in range(955, 1045)]
    for name in (*TUNING_SET, *others):
        put(tmp_path / "Instances" / f"{name}.vrp", "")
    assert [path.stem for path in find_instances([tmp_path], "tuning")] == list(TUNING_SET)
    assert [path.stem for path in find_instances([tmp_path], "report")] == others[::3]

    (tmp_path / "Instances" / "X-n125-k30.vrp").unlink()
    for subset, cause in [("tuning", "X-n125-k30"), ("report", "99"), ("xml-sample", "10,000")]:
        with pytest.raises(InputError, match=cause):
            find_instances([tmp_path], subset)


@pytest.mark.parametrize(
    ("solution", "cost"),
    [
        ("Route #1: 1 2\nCost 3.41\n", 3),  # stated under another rounding
        ("Route #1: 1 1\nCost 7\n", 7),  # defective
        ("Cost 7\n", 7),
        ("", None),
    ],
)
def test_a_solution_file_gives_the_reference(tmp_path, solution, cost):
    put(tmp_path / "corner.sol", solution)
    assert load_cases([put(tmp_path / "corner.vrp")])[0].reference.cost == cost


@pytest.mark.parametrize(("routes", "cost"), [("Route #2: 1 2", 23), ("Route #2: 1", None)])
def test_a_fleets_solution_is_costed_with_its_vehicles_and_never_trusted(tmp_path, routes, cost):
    text = put(tmp_path / "corner.vrp").read_text().replace("EOF", "")
    text = text.replace("CAPACITY", "VEHICLES : 2\nCAPACITY")
    path = put(tmp_path / "corner.vrp", f"{text}VEHICLES_FIXED_COST_SECTION\n1 10\n2 20\n")
    put(tmp_path / "corner.sol", f"{routes}\nCost 23000\n")
    assert load_cases([path])[0].reference.cost == cost


def test_a_named_set_brings_its_rounding_and_its_stated_costs(tmp_path):
    put(tmp_path / "Golden/Instances/corner.vrp")
    put(tmp_path / "Golden/Solutions/corner.sol", "Route #1: 1 2\nCost 3.41\n")
    (case,) = load_cases(find_instances([tmp_path / "Golden"]))
    assert (case.instance.rounding, case.reference.cost) == ("exact", 3.41)


def test_a_table_of_references_gives_cost_rounding_and_fleet_by_objective(tmp_path):
    paths = [put(tmp_path / "set/corner.vrp")]
    table = put(
        tmp_path / "references.csv",
        "file,objective,rounding,vehicles,best_known\n"
        "set/corner.vrp,distance,truncate1,,3.4\n"
        "set/corner.vrp,cumulative,exact,1,3\n"
        "set/corner.vrp,vehicles-first,exact,1,3.41\n",
    )
    cases = [load_cases(paths, goal)[0] for goal in (None, "cumulative", "vehicles-first")]
    assert [(c.instance.rounding, c.instance.vehicles, c.reference.cost) for c in cases] == [
        ("truncate1", None, 3.4),
        ("exact", 1, 3),
        ("exact", None, 3.41),
    ]
    assert len({case.checksum for case in cases}) == 3

    elsewhere = [put(tmp_path / "far/away/corner.vrp")]
    assert load_cases(elsewhere)[0].reference.cost is None
    assert load_cases(elsewhere, references=table)[0].reference.cost == 3.4


def test_a_folder_of_sets_is_searched_and_shares_the_references_above_it(tmp_path):
    for name in ("A/corner.vrp", "B/Instances/corner.vrp", ".hidden/corner.vrp"):
        put(tmp_path / "tuning" / name)
    put(tmp_path / "references.csv", "file,best_known\ntuning/A/corner.vrp,7\n")
    cases = load_cases(find_instances([tmp_path / "tuning"]))
    assert [(case.set, case.reference.cost) for case in cases] == [("A", 7), ("B", None)]


def test_a_solution_for_distance_is_no_reference_for_another_objective(tmp_path):
    put(tmp_path / "corner.sol", "Route #1: 1 2\nCost 3\n")
    assert load_cases([put(tmp_path / "corner.vrp")], "vehicles-first")[0].reference.cost is None


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("name,cost\na,1\n", "needs the columns"),
        ("file,best_known\na,low\n", "line 2"),
        ("file,objective,best_known\na,cumulativ,3\n", "line 2: the objective must be"),
        ("file,rounding,best_known\na,up,3\n", "line 2: the rounding must be"),
        ("file,vehicles,best_known\na,2.5,3\n", "line 2: vehicles must be a whole"),
    ],
)
def test_a_bad_table_of_references_is_explained(tmp_path, table, cause):
    with pytest.raises(InputError, match=cause):
        load_cases([put(tmp_path / "corner.vrp")], references=put(tmp_path / "best.csv", table))


@pytest.mark.parametrize("separator", ",;\t")
def test_references_are_read_as_spreadsheets_save_them(tmp_path, separator):
    table = "file,Objective ,Vehicles,Best known\ncorner.vrp,Cumulative,2.0,7.5\n"
    put(tmp_path / "references.csv", table.replace(",", separator))
    (case,) = load_cases([put(tmp_path / "corner.vrp")])
    assert (case.instance.objective, case.instance.vehicles) == ("cumulative", 2)
    assert case.reference.cost == 7.5


def test_runs_on_several_cores_come_first_and_then_the_longest(tmp_path):
    solvers = parse_solvers("sisr,hgs:time_factor=3,sisr:workers=2:time_factor=0.5")
    runs, _ = plan_runs(load_cases([put(tmp_path / "a.vrp")]), solvers, 1, Budget(1, True))
    assert [run.record.time_limit for run in runs] == [1, 6, 2]


def test_a_subset_takes_its_instances_from_each_set_although_sets_share_names(tmp_path):
    for title in ("MDVRPTW", "SDVRPTW", "XL"):
        for subset in ("tuning", "report"):
            for name in LISTED[subset][title]:
                put(tmp_path / title / "Instances" / f"{name}.vrp", "")
    picked = [(path.parts[-3], path.stem) for path in find_instances([tmp_path], "report")]
    assert len(picked) == 20 + 6 + 6
    assert ("SDVRPTW", "PR14B") in picked and ("MDVRPTW", "PR14B") not in picked
    assert len(find_instances([tmp_path / "XL"], "tuning")) == 8
    with pytest.raises(InputError, match=r"hold none of them.*fetch XML"):
        find_instances([tmp_path], "paper")


def test_a_fetched_xl_instance_has_its_best_known_cost(tmp_path):
    names = [*LISTED["tuning"]["XL"], *LISTED["report"]["XL"]]
    cases = load_cases([put(tmp_path / "XL" / "Instances" / f"{name}.vrp") for name in names])
    assert all(case.reference.cost for case in cases)


def test_the_stated_cost_of_a_fetched_fleet_set_is_not_trusted(tmp_path):
    put(tmp_path / "VRPB" / "Solutions" / "corner.sol", "Route #1: 1 2\nCost 3000\n")
    (case,) = load_cases([put(tmp_path / "VRPB" / "Instances" / "corner.vrp")])
    assert case.reference.cost == 3
