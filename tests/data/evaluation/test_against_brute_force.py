"""The evaluation and the proofs of infeasibility agree with a judge that tries everything."""

import math
from itertools import pairwise, permutations

import numpy as np
import pytest
from naive_fleets import FEATURES, best_plan, judge, random_fields

from routelens.data import Instance, Solution, evaluate, itineraries, why_unserved

ROUNDS = 1  # raise it for a longer search


def problems(seed, count, customers):
    """Each has the older constraints by chance, and a few of the features or all of them."""
    rng = np.random.default_rng(seed)
    for _ in range(count * ROUNDS):
        features = rng.choice(FEATURES, size=rng.choice([0, 1, 2, 4, 8]), replace=False)
        yield rng, random_fields(rng, customers, features, mix=rng.choice([0.5, 1]))


def feasible_routes(rng, fields):
    """Compare the verdicts on some random routes, and return how many are feasible."""
    instance, feasible = Instance(**fields | {"allow_unserved": True}), 0
    for _ in range(8):
        index = int(rng.integers(len(fields["fleet"])))
        visits = rng.permutation(range(1, 6))[: rng.integers(1, 5)].tolist()
        if rng.random() < 0.3:
            visits.insert(rng.integers(len(visits) + 1), int(rng.choice(instance.depots)))
        solution = Solution.from_visits([visits], instance.depots, [index])
        result = evaluate(instance, solution)
        expected = judge(fields, fields["fleet"][index], visits)
        assert result.feasible == (expected is not None), result.violations
        assert all(breach.excess > 0 for breach in result.breaches)
        [route] = itineraries(instance, solution)
        check_steps(route)
        if expected:
            prizes = [(fields["prizes"] or [0] * 6)[stop] for stop in result.unserved]
            assert result.cost == expected[0] + sum(p for p in prizes if p < math.inf)
            assert route.departure == expected[1]
            feasible += 1
    return feasible


def check_steps(route):
    """The steps follow each other without a gap, and add up to the route's totals."""
    first, *between, last = steps = route.steps
    assert (first.kind, first.leave) == ("start", route.departure)
    assert (last.kind, last.leave) == ("end", route.end)
    assert [step.break_ for step in between if step.kind == "break"] == list(route.vehicle.breaks)
    for before, step in pairwise(steps):
        assert step.arrival == before.leave + step.travel
        assert step.leave == step.arrival + step.wait + step.setup + step.service
        assert step.position == before.position + (before.kind == "stop")
        assert min(step.travel, step.wait) >= 0
    assert sum(step.travel for step in steps) == route.driving_time
    assert sum(step.setup + step.service for step in between) == route.task_time


@pytest.mark.parametrize("feature", FEATURES)
def test_routes_with_one_feature_alone(feature):
    rng = np.random.default_rng(0)
    draws = [random_fields(rng, 5, [feature], mix=0) for _ in range(8 * ROUNDS)]
    assert 5 < sum(feasible_routes(rng, fields) for fields in draws) / ROUNDS < 60


def test_routes_with_many_constraints():
    assert 200 < sum(feasible_routes(*each) for each in problems(0, 250, 5)) / ROUNDS < 1700


def test_a_stop_that_some_route_serves_is_never_called_unservable():
    rules = set()
    for _, fields in problems(1, 150, 3):
        instance = Instance(**fields | {"allow_unserved": True})
        others = [1, 2, 3, *instance.depots]
        for stop, why in why_unserved(instance, [1, 2, 3]).items():
            if why.rule:
                rules.add(why.rule)
                routes = (r for size in (1, 2, 3) for r in permutations(others, size) if stop in r)
                assert not any(judge(fields, v, r) for r in routes for v in fields["fleet"]), why
    assert len(rules) >= 7


def test_an_instance_with_a_feasible_plan_is_never_refused_and_the_optimum_has_its_cost():
    solved = 0
    for _, fields in problems(2, 100, 3):
        if best := best_plan(fields):
            shortfall, cost, routes = best
            instance = Instance(**fields)
            types, visits = [index for index, _ in routes], [nodes for _, nodes in routes]
            result = evaluate(instance, Solution.from_visits(visits, instance.depots, types))
            assert (result.violations, result.shortfall, result.cost) == ((), shortfall, cost)
            solved += 1
    assert solved > 40
