"""The evaluation and the proofs of infeasibility agree with a judge that tries everything."""

import math
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from naive_fleets import FEATURES, best_plan, judge, random_fields

from routelens.data import Instance, Solution, VehicleType, evaluate, itineraries, why_unserved
from routelens.data.checks import reach


def problems(seed, count, customers):
    """Each has the older constraints by chance, and a few of the features or all of them."""
    rng = np.random.default_rng(seed)
    for _ in range(count):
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
    draws = [random_fields(rng, 5, [feature], mix=0) for _ in range(8)]
    assert 5 < sum(feasible_routes(rng, fields) for fields in draws) < 60


def test_routes_with_many_constraints():
    assert 200 < sum(feasible_routes(*each) for each in problems(0, 250, 5)) < 1700


def proven_rules(count):
    """Check that no route serves a stop with a proof against it, and return the rules cited."""
    rules = set()
    for _, fields in problems(1, count, 3):
        instance = Instance(**fields | {"allow_unserved": True})
        others = [1, 2, 3, *instance.depots]
        for stop, why in why_unserved(instance, [1, 2, 3]).items():
            if why.rule:
                rules.add(why.rule)
                routes = (r for size in (1, 2, 3) for r in permutations(others, size) if stop in r)
                assert not any(judge(fields, v, r) for r in routes for v in fields["fleet"]), why
    return rules


def test_a_stop_that_some_route_serves_is_never_called_unservable():
    assert len(proven_rules(150)) >= 7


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


@pytest.mark.parametrize("limit", ["max_driving", "max_shift", "max_distance", "latest"])
def test_a_detour_that_rounding_makes_shorter_is_not_ruled_out(limit):
    """Each leg of 1.4 rounds to 1, so three of them are shorter than the direct 4."""
    van = VehicleType(capacity=9, open=True, speed_factor=0.5)
    van = replace(van, **{limit: 3 if limit == "max_distance" else 6})
    points = [[1.4 * node, 0] for node in range(4)]
    instance = Instance.from_coordinates(points, [0] * 4, fleet=[van], rounding="nearest")
    assert evaluate(instance, Solution([[1, 2, 3]])).feasible


def test_the_bounds_stay_sound_when_the_searches_run_out(monkeypatch):
    monkeypatch.setattr(reach, "MOST_SEARCHES", 1)
    assert len(proven_rules(50)) >= 3
