"""The reconstruction of the paper's baseline."""

import numpy as np
import pytest
from toys import optimum, random_instance

from routelens.data import InputError, evaluate, generate
from routelens.solver import MnsTsParameters, solve
from routelens.solver.ms import MnsTsSearch
from routelens.solver.search import Setup


@pytest.mark.parametrize("symmetric", [True, False])
@pytest.mark.parametrize("customers", [1, 2, 7, 60])
def test_the_best_solution_is_feasible_and_as_long_as_stated(symmetric, customers):
    random = np.random.default_rng(customers)
    instance = random_instance(random, customers, capacity=20, symmetric=symmetric)
    search = MnsTsSearch(instance, Setup(MnsTsParameters(patience=50)))
    search.advance(500, 500.0)
    evaluation = evaluate(instance, search.best())
    assert evaluation.feasible
    assert evaluation.cost == pytest.approx(search.best_cost)
    if customers <= 7:
        assert optimum(instance) - 1e-6 <= evaluation.cost <= 1.05 * optimum(instance)


def test_it_climbs_out_of_local_optima():
    instance = generate(100, seed=2)
    search = MnsTsSearch(instance, Setup(MnsTsParameters(patience=10**6)))
    start, climbed_at = search.best_cost, []
    for iteration in range(1, 2000):
        before = float(search._plan.totals["length"])
        search.advance(iteration, 2000.0)
        climbed_at += [iteration] * bool(search._plan.totals["length"] > before)
    assert search.best_cost < start
    assert climbed_at[0] < search.improved_at


def test_the_routes_do_not_depend_on_how_the_run_is_sliced():
    instance = generate(50, seed=1)
    whole = MnsTsSearch(instance, Setup(MnsTsParameters(), seed=3))
    whole.advance(1500, 1500.0)
    assert solve(instance, method="mns-ts", max_iterations=1500, seed=3).solution == whole.best()


def test_a_parameter_out_of_range_is_refused():
    with pytest.raises(InputError, match="tenure"):
        MnsTsParameters(tenure=0)
