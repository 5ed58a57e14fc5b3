import math

import numpy as np
import pytest
from toys import planned

from routelens.data import Instance
from routelens.solver.guided.penalties import Steering, relaxation, steer_penalties, target_overload
from routelens.solver.kernels.chance import new_rng

STRICT = Steering(least=0.5, most=4.0, step=0.1, tolerated_share=0.0, reward=0.0, feasible_from=0.5)


def one_overloaded_route_of_four():
    instance = Instance.from_coordinates(np.arange(14).reshape(7, 2), [0, *[4] * 6], 10)
    problem, plan = planned(instance, [[1], [2, 3, 4], [5], [6]])
    plan.routes["penalty"] = 1.0
    return problem, plan


def steered(steering, progress, times=1):
    problem, plan = one_overloaded_route_of_four()
    for _ in range(times):
        steer_penalties(problem, plan, steering, progress)
    return plan.routes["penalty"][1:5]


def test_only_an_overloaded_route_gets_dearer():
    assert np.log(steered(STRICT, 0.0)) == pytest.approx([-0.01, 0.09, -0.01, -0.01])
    assert steered(STRICT, 0.95)[1] > steered(STRICT, 0.6)[1]
    assert steered(STRICT, 0.0, times=100).tolist() == [0.5, 4.0, 0.5, 0.5]


def test_tolerance_lowers_the_penalties_until_it_has_faded():
    tolerant = STRICT._replace(tolerated_share=0.15)
    assert np.log(steered(tolerant, 0.0)).sum() == pytest.approx(0)  # a quarter is aimed at
    assert steered(tolerant, 0.5).tolist() == steered(STRICT, 0.5).tolist()
    fading = [relaxation(tolerant, progress) for progress in (0.0, 0.25, 0.5, 0.9)]
    assert fading == pytest.approx([1, math.sqrt(0.5), 0, 0])


def test_targeted_ruins_hit_every_customer_of_the_overloaded_route():
    problem, plan = one_overloaded_route_of_four()
    rng = new_rng(0)
    assert {target_overload(problem, plan, rng, STRICT) for _ in range(30)} == {2, 3, 4}
    assert plan.routes["penalty"][1:5].tolist() == [1, 4, 1, 1]
