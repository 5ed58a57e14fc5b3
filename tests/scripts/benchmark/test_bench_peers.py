"""Each peer, for real, on instances so small that brute force knows the optimum."""

from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest

from routelens.data import Instance, Solution, evaluate
from routelens.scripts.benchmark.peers import PEERS

PLAIN = Instance(
    name="tiny",
    demands=[0, 3, 4, 3, 4],
    capacity=11,
    coordinates=[[0, 0], [-2.4, 1.3], [3.1, 2.2], [-1.2, 4.4], [2.6, -3.3]],
    rounding="exact",
)
WINDOWS = np.array([[2, 67], [16, 17], [7, 11.5], [27, 28], [0, 13]])
VARIANTS = {
    "exact": PLAIN,
    "nearest": replace(PLAIN, rounding="nearest"),
    "truncated": replace(PLAIN, rounding="truncate1"),
    "large": replace(PLAIN, coordinates=PLAIN.coordinates * 1e5),
    "fractional": replace(PLAIN, demands=PLAIN.demands / 100, capacity=0.07, vehicles=2),
    "duration": replace(PLAIN, max_duration=7, speed=2, service_times=[0, 0.6, 0.6, 0.6, 0.6]),
    "windows": replace(PLAIN, time_windows=WINDOWS, service_times=[4, 1.5, 1.5, 1.5, 1.5]),
    "requests": replace(
        PLAIN,
        demands=[0, 7, 6, -7, -6],
        pickup_of=[0, 0, 0, 1, 2],
        objective="vehicles-first",
        time_windows=[[0, 99]] * 5,
    ),
}
CASES = [
    ("ails", "exact"),
    *(("hgs", variant) for variant in VARIANTS if variant not in ("windows", "requests")),
    *(("pyvrp", variant) for variant in VARIANTS),
    *(("vroom", variant) for variant in ("exact", "nearest", "truncated", "large", "windows")),
]


def standing(instance, solution):
    evaluation = evaluate(instance, solution)
    fleet = len(solution.routes) if instance.objective == "vehicles-first" else 0
    return not evaluation.feasible, fleet, evaluation.cost


def every_solution():
    for order, cuts in product(permutations([1, 2, 3, 4]), product([False, True], repeat=3)):
        yield Solution(np.split(order, np.flatnonzero(cuts) + 1))


@pytest.mark.parametrize(("name", "variant"), CASES)
def test_a_peer_solves_the_problem_that_we_mean(name, variant):
    peer, instance = PEERS[name], VARIANTS[variant]
    if not peer.is_installed:
        pytest.skip(f"{name} is not installed")
    assert peer.refusal(instance) is None
    solution, _ = peer.solve(instance, 0.5 if name == "ails" else 0.1, 1)
    infeasible, fleet, cost = min(standing(instance, each) for each in every_solution())
    assert not infeasible
    assert standing(instance, solution) == (False, fleet, pytest.approx(cost))


@pytest.mark.parametrize(
    ("name", "instance", "cause"),
    [
        ("hgs", VARIANTS["windows"], "time windows"),
        ("ails", VARIANTS["truncated"], "distances other than"),
        ("ails", VARIANTS["fractional"], "a limited fleet, fractional demands"),
        ("pyvrp", replace(PLAIN, objective="cumulative", vehicles=2), "cumulative"),
    ],
)
def test_a_peer_never_drops_a_constraint(name, instance, cause):
    assert cause in PEERS[name].refusal(instance)
