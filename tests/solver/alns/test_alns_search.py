"""Whole `alns` solves."""

import dataclasses
import math
from contextlib import closing

import numpy as np
import pytest
from variants import OBJECTIVES, VARIANTS, best_standing, variant_instance, variant_name

from routelens.data import InputError, Instance, evaluate, generate, read_instance
from routelens.solver import AlnsParameters, Interrupted, solve
from routelens.solver.alns import AlnsSearch
from routelens.solver.alns.catalogue import OPERATORS
from routelens.solver.alns.phases.bounds import cumulative_bounds
from routelens.solver.alns.search.snapshots import load_snapshot
from routelens.solver.portfolio import Portfolio
from routelens.solver.search import Setup

EVERYTHING = frozenset({"windows", "duration", "pairs", "matrix"})


def alns(instance, iterations, initial=None, **parameters):
    chosen = AlnsParameters(**parameters)
    return solve(
        instance, method="alns", max_iterations=iterations, initial=initial, parameters=chosen
    )


@pytest.mark.parametrize("variant", VARIANTS, ids=variant_name)
def test_tiny_instances_are_solved_to_optimality(variant):
    rng = np.random.default_rng(VARIANTS.index(variant))
    instance = variant_instance(rng, 6, variant, vehicles=int(rng.integers(2, 4)))
    unserved, fleet, cost = best_standing(instance)
    result = alns(instance, 5000)
    assert len(result.unserved) == unserved
    assert len(result.violations) == bool(unserved)
    if not unserved:
        assert result.cost == pytest.approx(cost) == result.history[-1][1]
        assert fleet in (0, len(result.routes))
        assert all(bound <= cost + 1e-9 for bound in result.lower_bounds.values())


@pytest.mark.parametrize("operator", OPERATORS, ids=lambda operator: operator.name)
@pytest.mark.slow
def test_every_operator_works_alone_on_every_kind_of_problem(operator):
    rng = np.random.default_rng(0)
    for objective in OBJECTIVES:
        for mix in (frozenset(), EVERYTHING - {"matrix"}, EVERYTHING, EVERYTHING - {"pairs"}):
            instance = variant_instance(rng, 30, (objective, mix), vehicles=14)
            result = alns(instance, 150, operators=(operator.name,))
            assert len(result.violations) == bool(result.unserved)
            (stats,) = (stats for stats in result.operators if stats.kind == operator.kind)
            assert (stats.name, stats.uses) == (operator.name, 150)


def test_default_operators_suit_the_problem_and_one_can_be_left_out():
    def names(variant, **parameters):
        instance = variant_instance(np.random.default_rng(0), 10, variant, vehicles=5)
        return {stats.name for stats in alns(instance, 1, **parameters).operators}

    windows = names(("distance", {"windows"}))
    assert windows - names(("distance", {"windows"}), without=["shaw-windows"]) == {"shaw-windows"}
    assert names(("distance", {"pairs"})) - windows == {"shaw-requests", "cost-reducing"}
    assert {"neighbour-graph", "request-graph", "shaw-arrival"} < names(("cumulative", set()))


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"operators": ("shaw",)}, "unknown operator 'shaw'; choose from string"),
        ({"without": 3}, "unknown operator 3"),
        ({"operators": ("blink",), "without": ("blink",)}, "no insertion operator left"),
        ({"reaction": 2}, "reaction must be"),
    ],
)
def test_bad_parameters_are_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        alns(generate(5, seed=0), 1, **parameters)


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("horizon", [8000.0, math.inf])
def test_the_result_does_not_depend_on_how_a_run_is_cut(objective, horizon, monkeypatch):
    monkeypatch.setattr(
        "routelens.solver.alns.phases.rounds._ROUND_EFFORT", 0
    )  # so that rounds cross
    instance = variant_instance(np.random.default_rng(1), 40, (objective, {"windows"}), vehicles=12)
    outcomes = set()
    for step in (8000, 250, 1):
        search = AlnsSearch(instance, Setup(AlnsParameters(), seed=3))
        for until in range(step, 8001, step):
            search.advance(until, horizon)
        outcomes.add((search.best(), search.improved_at, search.operators()))
    assert len(outcomes) == 1


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_one_customer(objective):
    instance = Instance.from_coordinates(
        [[0, 0], [3, 4]], [0, 1], 1, objective=objective, vehicles=2
    )
    result = alns(instance, 500, operators=[operator.name for operator in OPERATORS])
    assert (result.routes, result.cost) == ([[1]], 5 if objective == "cumulative" else 10)


def test_stops_at_one_address():
    instance = Instance.from_coordinates(np.zeros((7, 2)), [0] * 7, 1, max_duration=1)
    assert alns(instance, 500).feasible


def test_the_search_starts_from_the_initial_solution():
    instance = variant_instance(np.random.default_rng(2), 30, ("distance", {"windows", "pairs"}))
    good = alns(instance, 2000)
    search = AlnsSearch(instance, Setup(AlnsParameters(), initial=good.solution))
    assert search.best() == good.solution
    assert search.best_cost == pytest.approx(good.cost) != alns(instance, 0).cost


def test_an_impossible_instance_leaves_fewest_unserved():
    points = [[0, 0], [10, 0], [-10, 0], [-10, 0], [-10, 0], [0, 10]]
    windows = [[0, 99]] + [[10, 10]] * 5
    instance = Instance.from_coordinates(points, [0] * 6, 1, time_windows=windows, vehicles=1)
    result = alns(instance, 500)
    assert (result.feasible, result.unserved, result.history) == (False, (1, 5), ())


def test_vehicles_first_pays_distance_for_a_vehicle():
    points = [[0, 0], [10, 0], [-10, 0], [10, 0]]
    windows = [[0, 99], [10, 10], [30, 30], [50, 50]]
    instance = Instance.from_coordinates(points, [0] * 4, 1, time_windows=windows)
    assert alns(instance, 300).cost == 40
    assert alns(dataclasses.replace(instance, objective="vehicles-first"), 300).routes == [
        [1, 2, 3]
    ]


def test_a_route_whose_stops_are_reachable_only_together_is_found():
    matrix = np.full((3, 3), 100.0)
    matrix[0, 1] = matrix[1, 2] = matrix[2, 0] = 1
    instance = Instance.from_matrix(matrix, [0, 1, 1], 5, max_duration=10)
    assert alns(instance, 3000).routes == [[1, 2]]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_an_instance_without_a_matrix_is_feasible_from_the_start(objective):
    plain = generate(2100, seed=0)
    instance = dataclasses.replace(plain, objective=objective, vehicles=plain.min_vehicles + 20)
    search = AlnsSearch(
        instance, Setup(AlnsParameters(start_temperature=1e-3, end_temperature=1e-3))
    )
    first = search.best_cost
    search.advance(3000, 3000.0)
    assert evaluate(instance, search.best()).cost == pytest.approx(search.best_cost)
    assert search.best_cost != first < math.inf
    assert all(0 < bound < search.best_cost for bound in search.lower_bounds().values())


@pytest.fixture
def large_cold_search():
    """It accepts nothing worse, so its current solution is always the best that it has seen."""
    cold = AlnsParameters(start_temperature=1e-9, end_temperature=1e-9)
    search = AlnsSearch(generate(4000, seed=0), Setup(cold))
    search.advance(500, 500.0)
    current = search._annealer.arguments[1].totals["cost"]
    assert current < search.best_cost, "these tests need a gain that is not yet stored"
    return search, current


def test_taking_stock_keeps_a_large_instances_last_gains(large_cold_search):
    search, current = large_cold_search
    search.record_current()
    assert search.best_cost == evaluate(search._instance, search.best()).cost == current


def test_the_end_of_a_round_keeps_a_large_instances_last_gains(large_cold_search):
    search, current = large_cold_search
    search._course.start(search._annealer.nothing)
    assert search.best_cost == current


def test_ctrl_c_between_two_rounds_carries_a_whole_solution(monkeypatch):
    def interrupt_at_an_empty_plan(graph, plan, state, snapshot):
        load_snapshot(graph, plan, state, snapshot)
        if under_way and not plan.totals["used"]:
            raise KeyboardInterrupt

    under_way = []
    monkeypatch.setattr(
        "routelens.solver.alns.search.annealer.load_snapshot", interrupt_at_an_empty_plan
    )
    with pytest.raises(Interrupted) as caught:
        solve(
            generate(20, seed=0), method="alns", max_iterations=9000, on_progress=under_way.append
        )
    assert caught.value.result.feasible


@pytest.mark.parametrize("vehicles", [6, 12])
def test_of_several_workers_the_fewest_unserved_and_then_the_fewest_vehicles_win(vehicles):
    def rank(search):
        judged = evaluate(instance, search.best())
        return len(judged.unserved), len(search.best().routes), judged.cost

    for seed in range(5):
        rng = np.random.default_rng(seed)
        instance = variant_instance(rng, 24, ("vehicles-first", {"windows", "duration"}), vehicles)
        with closing(Portfolio(AlnsSearch, instance, Setup(AlnsParameters(), workers=4))) as team:
            team.advance(30, 30.0)
            assert rank(team) == min(map(rank, team._searches))


@pytest.mark.parametrize("objective", ["distance", "cumulative"])
@pytest.mark.parametrize("paired", [False, True])
def test_one_very_long_route(objective, paired):
    rng, nodes = np.random.default_rng(0), np.arange(701)
    fields = {"objective": objective, "vehicles": 1}
    if paired:
        fields["pickup_of"] = np.where(nodes > 350, nodes - 350, 0)
    instance = Instance.from_coordinates(rng.random((701, 2)), 0 * nodes, 1, **fields)
    result = alns(instance, 300)
    assert result.feasible
    assert result.cost == pytest.approx(result.history[-1][1])
    assert result.cost < result.history[0][1]


def test_bounds_by_hand():
    points = [[0, 0], [1, 0], [3, 0], [7, 0]]
    instance = Instance.from_coordinates(points, [0] * 4, 1, objective="cumulative", vehicles=2)
    assert cumulative_bounds(instance) == {"LB1": 1 + 3 + 7, "LB2": 2 * 1 + 3 + 2}


def test_bounds_allow_for_rounding_on_a_large_instance():
    points = np.column_stack([1.4 * np.arange(2002), np.zeros(2002)])
    fields = {"objective": "cumulative", "vehicles": 1, "rounding": "nearest"}
    instance = Instance.from_coordinates(points, np.zeros(2002), 1, **fields)
    assert 0 < max(cumulative_bounds(instance).values()) <= sum(range(2002))


def test_bounds_allow_for_detours_that_rounding_shortens():
    points = [[0, 0], [1.4, 0], [2.8, 0]]
    fields = {"objective": "cumulative", "vehicles": 2, "rounding": "nearest"}
    assert (
        max(cumulative_bounds(Instance.from_coordinates(points, [0] * 3, 1, **fields)).values())
        == 3
    )


@pytest.mark.parametrize(
    ("name", "vehicles", "bound", "published"),
    [
        ("CMT1", 5, "LB2", 1873.91),
        ("CMT2", 10, "LB2", 1861.56),
        ("CMT3", 8, "LB2", 2947.74),
        ("CMT4", 12, "LB2", 3561.67),
        ("CMT5", 17, "LB1", 4804.20),
        ("CMT11", 7, "LB1", 6119.66),
        ("CMT12", 10, "LB1", 2885.48),
    ],
)
def test_bounds_match_the_published_ones(public_data, name, vehicles, bound, published):
    path = public_data / "benchmarks" / "cmt" / f"{name}.vrp"
    instance = read_instance(path, rounding="exact", objective="cumulative", vehicles=vehicles)
    assert cumulative_bounds(instance)[bound] == pytest.approx(published, abs=0.011)
