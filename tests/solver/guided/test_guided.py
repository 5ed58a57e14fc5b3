import dataclasses
import json

import numpy as np
import pytest
from toys import fits, length_of, optimum, random_instance, random_routes

from routelens.data import InputError, Instance, generate
from routelens.features import extract
from routelens.solver import GuidedParameters, GuidedSettings, Interrupted, solve
from routelens.solver.guided.relinking import relink
from routelens.solver.guided.worker import Worker
from routelens.solver.kernels.incumbent import Standing
from routelens.solver.kernels.problem import new_problem
from routelens.solver.kernels.tours import new_tour, solution_of
from routelens.solver.pool import new_member


@pytest.mark.parametrize("symmetric", [True, False])
def test_the_smallest_fleet_is_solved_to_optimality(symmetric):
    for seed in range(12):
        instance = random_instance(np.random.default_rng(seed), 7, symmetric=symmetric)
        instance = dataclasses.replace(instance, vehicles=instance.min_vehicles)
        result = solve(instance, max_iterations=3000)
        assert (result.cost if result.feasible else np.inf) == pytest.approx(optimum(instance))


def test_a_fleet_that_must_be_packed_full():
    rng = np.random.default_rng(0)
    cuts = np.sort([rng.choice(np.arange(1, 100), 5, replace=False) for _ in range(10)])
    demands = rng.permutation(np.diff(cuts, prepend=0, append=100).ravel())
    instance = Instance.from_coordinates(
        rng.uniform(0, 99, (61, 2)), [0, *demands], 100, vehicles=10
    )
    assert solve(instance, max_iterations=20_000).feasible


def test_without_a_feasible_packing_the_unserved_are_named():
    points = np.arange(12).reshape(6, 2)
    instance = Instance.from_coordinates(points, [0, 6, 6, 3, 3, 2], 10, vehicles=2)
    result = solve(instance, max_iterations=2000)
    assert not result.feasible
    assert len(result.unserved) == 1
    assert fits(instance, result.routes)


@pytest.mark.parametrize("ban", [1e9, 1e15])
def test_forbidden_arcs_do_not_spoil_the_search(ban):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        matrix = np.where(rng.random((8, 8)) < 0.3, ban, rng.uniform(1, 100, (8, 8)))
        np.fill_diagonal(matrix, 0)
        instance = Instance.from_matrix(matrix, [0, *rng.integers(1, 10, 7)], 20)
        assert solve(instance, max_iterations=4000).cost == pytest.approx(
            optimum(instance), abs=1e-4
        )


def test_the_guidance_sets_when_the_pool_restarts(tmp_path):
    instance, hasty = generate(20, seed=1), GuidedParameters(restart_patience=20)

    def run(guidance):
        return solve(instance, max_iterations=20_000, parameters=hasty, guidance=guidance)

    path = tmp_path / "guidance.json"
    path.write_text(json.dumps({"format_version": 1, "weights": {"S19": 0.25, "S20": 0.1}}))
    plain, guided = run("off"), run(path)
    assert set(plain.restart_thresholds) == {20}
    assert guided.restarts > plain.restarts > 0
    features = extract(instance, guided.solution)
    expected = 20 * (0.25 * features["S19"] + 0.1 * features["S20"])
    assert guided.restart_thresholds[-1] == pytest.approx(expected, abs=1)


@pytest.mark.parametrize("switch", ["path_relinking", "local_search", "overload"])
@pytest.mark.slow
def test_each_switch_changes_the_search(switch):
    instance = generate(55, seed=3, demand=4, route_size=1)
    whole = solve(instance, max_iterations=25_000)
    less = solve(instance, max_iterations=25_000, parameters=GuidedParameters(**{switch: False}))
    assert less.feasible
    assert less.routes != whole.routes


def test_bands_together_improve_one_solution_within_the_fleet():
    instance = generate(400, seed=4, demand=4, route_size=3)
    instance = dataclasses.replace(instance, vehicles=instance.min_vehicles + 1)
    start = solve(instance, max_iterations=100, workers=4)
    result = solve(instance, max_iterations=5000, workers=4)
    assert result.feasible
    assert result.cost < start.cost or not start.feasible
    assert result.history[-1][1] == pytest.approx(result.cost)


def members(instance, problem, *solutions):
    return [
        new_member(Standing(0, 0, length_of(instance, one)), new_tour(problem, one))
        for one in solutions
    ]


def test_a_relinked_child_has_every_customer_once():
    for seed in range(20):
        rng = np.random.default_rng(seed)
        instance = random_instance(rng, 15)
        problem = new_problem(instance)
        parents = members(instance, problem, random_routes(rng, 15, 4), random_routes(rng, 15, 5))
        task = relink(instance, problem, rng, *parents, 6, 100)
        child = solution_of(task.tour)
        assert sorted([*sum(child.routes, ()), *task.unrouted]) == list(range(1, 16))
        assert len(child.routes) <= 5
        assert len(task.seeds)


def test_widespread_overload_is_cleared_within_a_few_sweeps():
    # A few large demands that nearly fit make overload pay on many routes at once.
    instance = generate(3000, seed=1, depot=3, layout=2, demand=7, route_size=2)
    start = solve(instance, max_iterations=0)
    result = solve(instance, max_iterations=20_000)
    assert result.feasible
    assert result.cost < 0.99 * start.cost


def test_many_workers_still_pack_a_tight_fleet():
    rng = np.random.default_rng(1)
    cuts = np.sort([rng.choice(np.arange(1, 100), 5, replace=False) for _ in range(24)])
    demands = rng.permutation(np.diff(cuts, prepend=0, append=100).ravel())
    points = rng.uniform(0, 99, (145, 2))
    instance = Instance.from_coordinates(points, [0, *demands], 100, vehicles=24)
    assert solve(instance, max_iterations=10_000, workers=6).feasible


def test_ctrl_c_while_loading_keeps_the_last_attempt(monkeypatch):
    points = np.arange(12).reshape(6, 2)
    instance = Instance.from_coordinates(points, [0, 6, 6, 3, 3, 2], 10, vehicles=2)

    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve(instance, on_progress=lambda _: monkeypatch.setattr(Worker, "begin", interrupt))
    assert len(caught.value.result.unserved) == 1


def test_a_very_short_run_does_not_end_overloaded():
    instance = generate(150, seed=1, depot=3, layout=1, demand=7, route_size=2)
    costs = [solve(instance, max_iterations=3000, seed=seed).cost for seed in range(6)]
    assert max(costs) < 0.99 * solve(instance, max_iterations=0).cost


def test_a_switch_must_be_true_or_false():
    with pytest.raises(InputError, match="local_search must be True or False"):
        GuidedParameters(local_search="no")


def test_far_from_the_depot_the_default_seldom_skips_local_search():
    # There, nearly every recreate looks hopeless.
    instance = generate(3000, seed=1, depot=3, layout=2, demand=6, route_size=2)
    hasty = GuidedParameters(settings=GuidedSettings(skip_above=24))
    skipping = solve(instance, max_iterations=12_000, parameters=hasty)
    assert solve(instance, max_iterations=12_000).cost < 0.998 * skipping.cost
