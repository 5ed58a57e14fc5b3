"""Breaks, profiles, setups and the other rarer rules, against a naive judge and brute force."""

import itertools
import math

import numpy as np
import pytest
from alns_plans import arguments_of, used_routes, value_of_plan, visits_of
from naive_fleets import FEATURES, best_plan, judge, random_fields

from routelens.data import InputError, Instance, Solution, VehicleType, evaluate
from routelens.solver import AlnsParameters, solve
from routelens.solver.alns.catalogue import OPERATORS
from routelens.solver.alns.operators.best_insertions import find_insertions, put
from routelens.solver.alns.operators.repair import STRICT_LIMIT
from routelens.solver.alns.search.annealer import Mode


def draw(rng, customers, features, mix=1.0):
    while True:
        fields = random_fields(rng, customers, features, mix) | {"allow_unserved": True}
        try:
            return fields, Instance(**fields)
        except InputError:
            continue


def some_features(rng):
    return rng.choice(FEATURES, size=rng.integers(2, 7), replace=False).tolist()


def cost_of(fields, vehicle, visits):
    verdict = judge(fields, fields["fleet"][vehicle], visits)
    return math.inf if verdict is None else verdict[0]


def assert_optimal(fields, instance):
    """The brute force seldom tries an empty trip, so the solver may beat it with one."""
    shortfall, cost, _ = best_plan(fields)
    result = solve(instance, max_iterations=1500)
    found, plan = evaluate(instance, result.solution), result.solution
    routes = [(plan.vehicle_type(index), plan.visits(index)) for index in range(len(plan.routes))]
    assert found.feasible and all(cost_of(fields, *route) < math.inf for route in routes)
    if any({visits[0], visits[-1]} & set(instance.depots) for _, visits in routes):
        assert (found.shortfall, found.cost) <= (shortfall, cost + 1e-6)
    else:
        assert (found.shortfall, found.cost) == (shortfall, pytest.approx(cost))


@pytest.mark.parametrize("feature", FEATURES)
def test_each_rule_is_solved_to_optimality_alone_and_among_the_usual_ones(feature):
    rng = np.random.default_rng(FEATURES.index(feature))
    for customers, mix in ((4, 0.0), (3, 1.0), (3, 1.0), (3, 1.0)):
        assert_optimal(*draw(rng, customers, [feature], mix))


@pytest.mark.parametrize("seed", range(30))
def test_combinations_are_solved_to_optimality(seed):
    rng = np.random.default_rng(seed)
    assert_optimal(*draw(rng, 3, some_features(rng)))


@pytest.mark.parametrize("seed", range(25))
def test_no_operator_breaks_a_rule_on_larger_combinations(seed):
    rng = np.random.default_rng(seed)
    _, instance = draw(rng, 20, some_features(rng))
    parameters = AlnsParameters(operators=[operator.name for operator in OPERATORS])
    result = solve(instance, max_iterations=800, parameters=parameters)
    assert result.violations == ()
    if instance.extra_windows is None:  # or the evaluation may choose better ones
        assert result.cost == pytest.approx(result.history[-1][1], abs=1e-4)


def with_one_route(rng, customers, mode):
    """Draw a problem without choices of windows, and a route that leaves out the last customer."""
    fields, instance = draw(rng, customers, some_features(rng), mix=0.6)
    if instance.extra_windows is not None and not len(instance.arrays.break_durations):
        return with_one_route(rng, customers, mode)
    vehicle, order = rng.integers(len(instance.vehicle_types)), rng.permutation(customers - 1) + 1
    return fields, arguments_of(instance, Solution([order], [vehicle]), mode)


def test_a_route_has_a_penalty_if_it_breaks_a_rule_and_otherwise_its_cost():
    rng, verdicts = np.random.default_rng(0), []
    for _ in range(150):
        fields, (_, plan, _) = with_one_route(rng, 4, Mode.PENALISED)
        for route, visits in zip(used_routes(plan), visits_of(plan), strict=True):
            verdicts.append(route.overload + route.overtime > 0)
            cost = cost_of(fields, plan.vehicles[route.vehicle].type, visits)
            assert cost == (math.inf if verdicts[-1] else pytest.approx(route.cost, abs=1e-4))
    assert 20 < sum(verdicts) < len(verdicts) - 20


def test_an_insertion_adds_what_it_was_priced_at_and_no_place_is_cheaper():
    rng, inserted = np.random.default_rng(1), 0
    for _ in range(120):
        fields, (graph, plan, state) = with_one_route(rng, 5, Mode.STRICT)
        plan.totals.fleet, value = 1, value_of_plan(plan)
        for route, visits in zip(used_routes(plan), visits_of(plan), strict=True):
            longer = [[*visits[:at], 5, *visits[at:]] for at in range(len(visits) + 1)]
            vehicle = plan.vehicles[route.vehicle].type
            least = min(cost_of(fields, vehicle, nodes) for nodes in longer)
            find_insertions(graph, plan, state, 5, 1, 0, 0.0, STRICT_LIMIT)
            found = state.insertions[5, 0]
            assert found.cost <= least - route.cost + 1e-4
            if found.cost < math.inf:
                put(graph, plan, 5, found)
                assert value_of_plan(plan) - value == pytest.approx(found.cost, abs=1e-4)
                inserted += 1
    assert inserted > 20


def test_two_small_priorities_outweigh_a_large_one_only_if_they_are_summed():
    fields = {"vehicles": 1, "allow_unserved": True, "priorities": [0, 50, 30, 30]}
    for ranking, unserved in (("priority-levels", (2, 3)), ("priority-sum", (1,))):
        instance = Instance.from_coordinates(
            np.eye(4, 2), [0, 2, 1, 1], 2, ranking=ranking, **fields
        )
        assert solve(instance, max_iterations=300).unserved == unserved


@pytest.mark.parametrize("visits", [[2, 1], [1, 2], [2, 1, 2]])
def test_a_van_drives_empty_to_another_depot_if_that_is_the_only_way(visits):
    matrix = np.full((3, 3), math.inf)
    for leg in itertools.pairwise([0, *visits, 0]):
        matrix[leg] = 1
    van = VehicleType(count=1, start=0, reload=[2])
    instance = Instance.from_matrix(
        matrix, [0, 1, 0], 1, depot=[0, 2], fleet=[van], allow_unserved=True
    )
    result = solve(instance, max_iterations=500)
    assert (result.solution.visits(0), result.cost) == (visits, len(visits) + 1)


def test_equal_vehicles_share_the_routes_and_keep_their_stops_when_replanned():
    points = [[0, 0], [10, 0], [11, 0], [-10, 0], [-11, 0], [0, 10]]
    fleet = [VehicleType(name, count=1) for name in "abcd"]
    instance = Instance.from_coordinates(points, [0] + [1] * 5, 2, fleet=fleet)
    assert solve(instance, max_iterations=300).solution.vehicle_types == (0, 1, 2)
    again = solve(instance, max_iterations=300, initial=Solution([[2, 1], [3, 4]], [3, 1])).solution
    types = dict(zip(map(frozenset, again.routes), again.vehicle_types, strict=True))
    assert types == {frozenset({1, 2}): 3, frozenset({3, 4}): 1, frozenset({5}): 0}
