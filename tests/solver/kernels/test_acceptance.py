"""Cooling, the annealing criterion and the incumbent."""

import math

import numpy as np
import pytest
from toys import length_of, planned, random_instance, random_routes

from routelens.solver.kernels.chance import annealing_allowance, new_rng
from routelens.solver.kernels.cooling import Cooling, temperature
from routelens.solver.kernels.incumbent import new_incumbent, record
from routelens.solver.kernels.tours import solution_of


def test_the_temperature_falls_geometrically_between_two_iterations():
    cooling = Cooling(100.0, 1.0, 10.0, 30.0)
    found = [temperature(cooling, iteration) for iteration in (0, 10, 20, 30, 99)]
    assert found == pytest.approx([100, 100, 10, 1, 1])


def test_a_loss_is_accepted_with_the_metropolis_probability():
    rng = new_rng(0)
    allowances = np.array([annealing_allowance(rng, 5.0) for _ in range(4000)])
    for loss in (0, 1, 5, 15):
        assert np.mean(allowances >= loss) == pytest.approx(math.exp(-loss / 5), abs=0.02)


def test_the_incumbent_is_the_first_of_the_shortest_plans():
    rng = np.random.default_rng(0)
    instance = random_instance(rng, 6)
    candidates = [random_routes(rng, 6, 2) for _ in range(12)] * 2
    lengths = [length_of(instance, routes) for routes in candidates]
    best = new_incumbent(planned(instance, [])[0])
    for iteration, routes in enumerate(candidates):
        first = np.argmin(lengths[: iteration + 1])
        record(*planned(instance, routes), best, iteration)
        assert best.score["iteration"] == first
        assert list(map(list, solution_of(best.tour).routes)) == candidates[first]
