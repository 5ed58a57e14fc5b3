import dataclasses
import math

import numpy as np
import pytest
from toys import optimum, random_instance

from routelens.data import InputError, Instance, Solution, VehicleType, evaluate, generate
from routelens.solver import (
    Interrupted,
    SisrParameters,
    choose_method,
    compile_method,
    loop,
    solve,
)
from routelens.solver.compilation.compiler import watch_compilation
from routelens.solver.methods import PARAMETERS

both = pytest.mark.parametrize("method", ["guided", "sisr"])
INSTANCE = generate(60, seed=3)


@both
@pytest.mark.parametrize("symmetric", [True, False])
def test_tiny_instances_are_solved_to_optimality(method, symmetric):
    for seed in range(14):
        instance = random_instance(np.random.default_rng(seed), 1 + seed // 2, symmetric=symmetric)
        result = solve(instance, method=method, max_iterations=2000, seed=seed)
        assert result.feasible
        if symmetric or method == "guided":  # sisr opens a route only when no other has room
            assert result.cost == pytest.approx(optimum(instance))


@both
@pytest.mark.parametrize("workers", [1, 3])
@pytest.mark.parametrize("limit", [{"max_iterations": 6000}, {"max_stall": 500}])
def test_routes_do_not_depend_on_how_the_run_is_sliced(method, workers, limit, monkeypatch):
    first = solve(INSTANCE, method=method, seed=5, workers=workers, **limit)
    monkeypatch.setattr(loop, "_SLICE_SECONDS", 0.001)
    second = solve(INSTANCE, method=method, seed=5, workers=workers, **limit)
    assert (first.routes, first.iterations) == (second.routes, second.iterations)


@both
def test_scaling_distances_and_demands_leaves_the_routes_alone(method):
    def routes(stretch, weight):
        points, demands = INSTANCE.coordinates * stretch, INSTANCE.demands * weight
        instance = Instance.from_coordinates(points, demands, INSTANCE.capacity * weight)
        return solve(instance, method=method, max_iterations=300).cost / stretch

    assert routes(1024, 1) == routes(1, 1) == routes(1, 1 / 1024)


@both
def test_the_search_starts_from_the_initial_solution_and_improves_it(method):
    good = solve(INSTANCE, max_iterations=5000)
    again = solve(INSTANCE, method=method, max_iterations=50, initial=good.solution)
    assert again.history[0][1] == pytest.approx(good.cost)
    alone = Solution([[customer] for customer in range(1, 61)])
    improved = solve(INSTANCE, method=method, max_iterations=500, initial=alone)
    assert improved.cost < evaluate(INSTANCE, alone).cost


@both
@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_carries_the_best_solution(method, workers):
    seen = []

    def interrupt(progress):
        if progress.iterations:
            seen.append((progress.cost, evaluate(INSTANCE, progress.solution()).cost))
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as caught:
        solve(INSTANCE, method=method, time_limit=600, workers=workers, on_progress=interrupt)
    assert caught.value.result.feasible
    assert seen == [(caught.value.result.cost,) * 2]


def test_the_callback_can_stop_the_search():
    result = solve(INSTANCE, max_iterations=10**12, on_progress=lambda now: now.iterations > 0)
    assert 0 < result.iterations < 10**12
    assert result.history[-1][1] == result.cost


@both
def test_a_limit_of_no_time_still_gives_a_solution(method):
    result = solve(INSTANCE, method=method, time_limit=0)
    assert result.feasible
    assert result.iterations == 0


@both
@pytest.mark.parametrize(
    ("points", "demands"),
    [
        (np.zeros((9, 2)), [0] + [3] * 8),
        (np.arange(18).reshape(9, 2), [0] * 9),
        (np.arange(18).reshape(9, 2), [0] + [10] * 8),
    ],
)
def test_degenerate_instances(method, points, demands):
    instance = Instance.from_coordinates(points, demands, 10)
    assert solve(instance, method=method, max_iterations=1500, workers=2).feasible


@both
def test_nothing_compiles_after_the_warm_up(method):
    compile_method(method)
    large = generate(2100, seed=1)
    with watch_compilation() as compilation:
        assert solve(large, method=method, max_iterations=300, workers=2).feasible
        assert solve(INSTANCE, method=method, max_iterations=20_000).feasible
    assert compilation.seconds == 0


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({"method": "tabu"}, "tabu"),
        ({"time_limit": math.nan}, "time limit"),
        ({"max_iterations": -1}, "max_iterations"),
        ({"workers": 0}, "workers"),
        ({"seed": 1.5}, "seed"),
        ({"max_stall": 2**63}, "max_stall"),
        ({"guidance": "missing.json"}, "missing.json"),
        ({"keep": "vehicles"}, "needs an initial plan"),
        ({"keep": "all", "initial": [[1]]}, "keep must be 'vehicles', 'trips' or 'order'"),
        (
            {"keep": "order", "initial": [[1]], "method": "sisr"},
            "sisr does not support keeping the order",
        ),
        ({"parameters": SisrParameters()}, "GuidedParameters"),
    ],
)
def test_bad_arguments_are_named(arguments, named):
    with pytest.raises(InputError, match=named):
        solve(INSTANCE, **arguments)


def test_a_path_in_place_of_an_instance_is_refused():
    with pytest.raises(InputError, match="read_instance"):
        solve("instance.vrp")


@pytest.mark.parametrize("kind", dict.fromkeys(PARAMETERS.values()))
@pytest.mark.parametrize("value", [-1, math.nan, math.inf, 10**400, "1"], ids=lambda v: str(v)[:4])
def test_every_numeric_parameter_refuses_nonsense_by_name(kind, value):
    names = [name for name, default in vars(kind()).items() if type(default) in (int, float)]
    assert names
    for name in names:
        with pytest.raises(InputError, match=name):
            kind(**{name: value})


def test_a_method_refuses_a_constraint_by_name():
    limited = dataclasses.replace(INSTANCE, vehicles=INSTANCE.min_vehicles + 1)
    timed = dataclasses.replace(limited, max_duration=10_000)
    assert [choose_method(one) for one in (INSTANCE, limited, timed)] == [
        "guided",
        "guided",
        "alns",
    ]
    with pytest.raises(InputError, match="sisr does not support a limited fleet; use guided"):
        choose_method(limited, "sisr")
    opened = dataclasses.replace(INSTANCE, fleet=[VehicleType(open=True)])
    assert choose_method(opened) == choose_method(INSTANCE, keep="order") == "alns"
    banned = Instance.from_matrix([[0, 1, None], [1, 0, 1], [1, 1, 0]], [0, 1, 1], 5)
    assert (choose_method(banned), choose_method(banned, "guided")) == ("alns", "guided")
    with pytest.raises(InputError, match="ms does not support open routes; use alns"):
        choose_method(opened, "ms")
    with pytest.raises(
        InputError, match="guided does not support a route-duration limit; use alns"
    ):
        choose_method(timed, "guided")


def test_plain_routes_and_no_guidance_are_accepted():
    routes = solve(INSTANCE, max_iterations=100).routes
    assert solve(INSTANCE, max_iterations=0, initial=routes, guidance=None).routes == routes


@both
def test_a_large_instance_keeps_its_last_gains_whatever_the_time_limit(method):
    large = generate(9000, seed=1, demand=1)
    cold = (
        SisrParameters(start_temperature=1e-6, end_temperature=1e-6) if method == "sisr" else None
    )
    start = solve(large, method=method, max_iterations=0)
    result = solve(large, method=method, max_iterations=250, parameters=cold)
    assert result.cost < start.cost
    hurried = solve(large, method=method, max_iterations=0, time_limit=0.01)
    assert hurried.routes == start.routes
