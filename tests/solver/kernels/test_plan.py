import numpy as np
import pytest
from toys import planned, random_instance, random_routes, routes_of

from routelens.solver.kernels.plan import (
    depot_of,
    insertion_cost,
    keep,
    move_after,
    overload_price,
    removal_gain,
    remove,
    spare_route,
    undo,
)
from routelens.solver.kernels.tours import new_tour, solution_of, store_tour


@pytest.mark.parametrize("symmetric", [True, False])
def test_random_edits_are_costed_kept_and_undone(symmetric):
    rng = np.random.default_rng(1)
    instance = random_instance(rng, 9, symmetric=symmetric)
    kept = random_routes(rng, 9, 3)
    problem, plan = planned(instance, kept)
    for _ in range(40):
        for _ in range(rng.integers(1, 5)):
            customer, after = (rng.choice(9, 2, replace=False) + 1).tolist()
            expected = plan.totals["length"] - removal_gain(problem, plan, customer)
            remove(problem, plan, customer)
            if rng.random() < 0.3:
                after = depot_of(problem, spare_route(plan))
            expected += insertion_cost(problem, plan, customer, after)
            move_after(problem, plan, customer, after)
            assert plan.totals["length"] == pytest.approx(expected)
        if rng.random() < 0.5:
            keep(plan)
            kept = routes_of(instance, plan)
        else:
            undo(plan)
            assert routes_of(instance, plan) == kept


def test_a_tour_survives_the_round_trip():
    rng = np.random.default_rng(2)
    for count in (1, 4, 9):
        routes = random_routes(rng, 9, count)
        problem, plan = planned(random_instance(rng, 9), routes)
        tour = new_tour(problem, [range(1, 10)])
        store_tour(problem, plan, tour)
        assert [list(route) for route in solution_of(tour).routes] == routes


def test_only_load_above_the_capacity_is_priced():
    instance = random_instance(np.random.default_rng(3), 3, capacity=30)
    problem, plan = planned(instance, [[1, 2, 3]])
    plan.routes["penalty"] = 2
    room = 30 - instance.demands.sum()
    assert overload_price(problem, plan, 1, room) == 0
    assert overload_price(problem, plan, 1, room + 5) == pytest.approx(10)
