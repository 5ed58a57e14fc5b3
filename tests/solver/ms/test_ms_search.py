"""Whole solves with `ms` and `guided-ms`."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from toys import optimum, random_instance

from routelens.data import InputError, Instance, evaluate, generate
from routelens.solver import MsParameters, compile_method, load_guidance, solve
from routelens.solver.compilation.compiler import watch_compilation
from routelens.solver.kernels.tours import solution_of
from routelens.solver.ms import GuidedMsSearch
from routelens.solver.ms.schedule import restarts_since_best
from routelens.solver.search import Setup

EARLY_RESTARTS = MsParameters(restart_patience=20)


def scattered(customers, capacity, seed=0, **fields):
    return random_instance(np.random.default_rng(seed), customers, capacity=capacity, **fields)


def guided(instance, guidance="paper", parameters=EARLY_RESTARTS):
    return GuidedMsSearch(instance, Setup(parameters, guidance=load_guidance(guidance)))


def guidance_file(folder, mean, spread):
    path = folder / f"{mean}_{spread}.json"
    path.write_text(json.dumps({"format_version": 1, "weights": {"S19": mean, "S20": spread}}))
    return path


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("capacity", [10, 20, 200])
def test_tiny_instances_are_solved_to_optimality(symmetric, capacity):
    for customers in range(1, 8):
        instance = scattered(customers, capacity, customers, symmetric=symmetric, rounding="exact")
        result = solve(instance, method="guided-ms", max_iterations=400)
        assert result.feasible
        assert result.cost == pytest.approx(optimum(instance))


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("capacity", [2.1, 15.3])
def test_fractional_data_gives_feasible_members_of_the_stated_length(symmetric, capacity):
    instance = scattered(60, 20, symmetric=symmetric, rounding="exact")
    instance = replace(instance, demands=instance.demands / 10, capacity=capacity)
    search = guided(instance)
    start = search.best_cost
    for iteration in range(1, 80):
        search.advance(iteration, 80)
        for tour, length in zip(search._pool.tours, search._pool.lengths, strict=True):
            if length < math.inf:
                judged = evaluate(instance, solution_of(tour))
                assert judged.feasible
                assert judged.cost == pytest.approx(length)
    assert evaluate(instance, search.best()).cost == pytest.approx(search.best_cost)
    assert search.best_cost < start


def test_zero_demands_share_one_route_longer_than_a_perturbation_removes():
    points = np.random.default_rng(0).uniform(0, 1000, (301, 2))
    instance = Instance.from_coordinates(points, np.zeros(301), 5)
    start = solve(instance, method="ms", max_iterations=0, initial=[range(1, 301)])
    end = solve(instance, method="ms", max_iterations=10, initial=start.solution)
    assert end.feasible
    assert len(end.routes) == 1
    assert end.cost < start.cost


def test_customers_all_at_the_depot():
    instance = Instance.from_coordinates(np.zeros((9, 2)), [0] + [1] * 8, 3)
    result = solve(instance, method="guided-ms", max_iterations=60, parameters=EARLY_RESTARTS)
    assert result.feasible
    assert result.cost == 0


def test_an_instance_without_a_matrix_improves():
    instance = generate(2100, seed=0)
    search = guided(instance)
    start = search.best_cost
    search.advance(20, 20)
    judged = evaluate(instance, search.best())
    assert judged.feasible
    assert judged.cost == search.best_cost < start


def test_the_search_starts_from_the_initial_solution():
    instance = scattered(60, 30)
    good = solve(instance, method="ms", max_iterations=200)
    assert solve(instance, method="ms", max_iterations=0).cost > good.cost
    search = GuidedMsSearch(instance, Setup(MsParameters(), initial=good.solution))
    assert good.solution in [solution_of(tour) for tour in search._pool.tours]


@pytest.mark.parametrize("capacity", [25, 150])
def test_the_result_does_not_depend_on_how_the_run_is_cut(capacity):
    instance = scattered(50, capacity)
    whole, pieces = guided(instance), guided(instance)
    whole.advance(150, 150)
    for until in range(1, 151):
        pieces.advance(until, 150)
    assert whole.restart_thresholds
    assert whole.restart_thresholds == pieces.restart_thresholds
    assert (whole.best(), whole.improved_at) == (pieces.best(), pieces.improved_at)
    assert np.array_equal(whole._pool.lengths, pieces._pool.lengths)


def test_ms_ignores_the_guidance_and_equals_guided_ms_without_it():
    instance, limits = scattered(40, 25), {"max_iterations": 150, "parameters": EARLY_RESTARTS}
    plain = solve(instance, method="ms", guidance="paper", **limits)
    unguided = solve(instance, method="guided-ms", guidance="off", **limits)
    assert plain.solution == unguided.solution
    assert plain.restart_thresholds == unguided.restart_thresholds
    assert set(plain.restart_thresholds) == {20}


def test_a_restart_comes_just_after_the_threshold_and_returns_to_the_savings():
    search = guided(scattered(30, 25), "off")
    quiet_since = 0
    for iteration in range(1, 150):
        restarts = len(search.restart_thresholds)
        search.advance(iteration, 150)
        quiet_since = max(quiet_since, search.improved_at)
        restarted = len(search.restart_thresholds) > restarts
        assert restarted == (iteration - quiet_since == 21)
        if restarted:
            quiet_since = iteration
            assert solution_of(search._savings).routes in [
                solution_of(tour).routes for tour in search._pool.tours
            ]
    assert len(search.restart_thresholds) >= 3


def test_restarts_are_counted_from_the_last_new_best():
    search = guided(scattered(40, 25), "off", MsParameters(restart_patience=2))
    expected, counts = 0, []
    for iteration in range(1, 60):
        restarts = len(search.restart_thresholds)
        search.advance(iteration, 60)
        expected += len(search.restart_thresholds) - restarts
        expected *= search.improved_at < iteration
        assert restarts_since_best(search._restart, search.improved_at) == expected
        counts.append(expected)
    assert counts != sorted(counts)


def test_a_new_pool_adds_variants_that_are_shorter_or_need_the_fewest_routes():
    reasons = set()
    for seed in range(12):
        instance = scattered(20, 15, seed, rounding="exact")
        search = guided(instance, parameters=MsParameters(max_pool_short=4))
        savings = solution_of(search._savings)
        members = [
            solution_of(tour) for tour in search._pool.tours[search._pool.lengths < math.inf]
        ]
        members.remove(savings)
        assert len(members) <= 1
        for variant in members:
            judged = evaluate(instance, variant)
            assert judged.feasible
            shorter = judged.cost < evaluate(instance, savings).cost
            reasons.add((shorter, len(variant.routes) == instance.min_vehicles))
    assert (False, False) not in reasons
    assert reasons >= {(True, False), (False, True)}


def test_the_weights_in_a_guidance_file_change_when_restarts_happen(tmp_path):
    def run(mean, spread):
        guidance = guidance_file(tmp_path, mean, spread)
        return solve(
            scattered(20, 25),
            method="guided-ms",
            guidance=guidance,
            max_iterations=300,
            parameters=EARLY_RESTARTS,
        )

    eager, paper, patient = run(0.3, -1), run(1, -1), run(1.5, 1)
    assert eager.restarts > paper.restarts > patient.restarts > 0
    assert max(eager.restart_thresholds) < min(paper.restart_thresholds)
    assert max(paper.restart_thresholds) < min(patient.restart_thresholds)
    assert set(run(-1, 0).restart_thresholds) == {1}
    assert set(run(9, 0).restart_thresholds) == {40}


def test_each_new_pool_moves_the_threshold_halfway_to_its_utilisation():
    instance = scattered(15, 25, seed=1)
    search = guided(instance, parameters=MsParameters(restart_patience=200))

    def pool_score():
        tours = search._pool.tours[search._pool.lengths < math.inf]
        loads = [[instance.demands[list(r)].sum() for r in solution_of(t).routes] for t in tours]
        return np.mean([np.mean(load) - np.std(load, ddof=1) for load in loads]) / 25

    factors = [pool_score()]
    while len(factors) < 6:
        search.advance(search.iterations + 1, math.inf)
        if len(search.restart_thresholds) == len(factors):
            factors.append((factors[-1] + pool_score()) / 2)
    assert search.restart_thresholds == [math.ceil(200 * factor) for factor in factors[:-1]]


@pytest.mark.parametrize("capacity", [25, 150])
def test_nothing_compiles_after_the_warm_up_even_with_the_smallest_parameters(capacity):
    counts = {name: 1 for name, value in vars(MsParameters()).items() if type(value) is int}
    smallest = MsParameters(**counts, relinking_share=1)
    compile_method("guided-ms")
    with watch_compilation() as compilation:
        for parameters in (smallest, replace(smallest, max_pool_short=5, max_pool_long=5)):
            search = guided(instance := scattered(40, capacity), parameters=parameters)
            search.advance(50, 50)
            assert evaluate(instance, search.best()).feasible
    assert compilation.seconds == 0


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("min_pool", 0),
        ("max_pool_short", 1),
        ("cache_size", 2.5),
        ("neighbours_long", 26),
        ("tabu_size", 0),
        ("relinking_share", 1.5),
        ("restart_patience", math.nan),
        ("path_relinking", "no"),
    ],
)
def test_a_bad_parameter_is_refused_by_name(name, value):
    with pytest.raises(InputError, match=name):
        MsParameters(**{name: value})


def test_a_restart_averages_the_factor_or_replaces_it():
    def thresholds(average_factor):
        parameters = MsParameters(restart_patience=10**6, average_factor=average_factor)
        search = guided(generate(60, seed=4, demand="1-100"), parameters=parameters)
        found = [search._restart.threshold]
        for _ in range(5):
            search._start_pool(search._savings, 0)
            found.append(search._restart.threshold)
        return found

    averaged, replaced = thresholds(True), thresholds(False)
    assert averaged[0] == replaced[0] and averaged != replaced
    for before, after, new in zip(averaged, averaged[1:], replaced[1:], strict=False):
        assert after == pytest.approx((before + new) / 2, abs=1)
