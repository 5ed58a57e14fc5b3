"""`move_cost`, `keep="trips"` and `balance`, against brute force."""

import itertools
import math

import numpy as np
import pytest

from routelens.data import InputError, Instance, Solution, VehicleType, generate
from routelens.solver import solve


def day(seed, customers, **vehicle):
    rng = np.random.default_rng(seed)
    demands = [0, *rng.integers(1, 5, customers)]
    fields = {"service_times": [0, *rng.integers(0, 30, customers)]}
    fleet = [VehicleType(name, count=1, **vehicle) for name in "abc"]
    points = rng.uniform(0, 100, (customers + 1, 2))
    return Instance.from_coordinates(points, demands, sum(demands) // 2, fleet=fleet, **fields)


def tours(instance):
    """Return the lengths of all orders of each group of customers that fits a vehicle."""
    matrix, customers = instance.distance_matrix(), range(1, instance.num_customers + 1)
    lengths = {(): [0.0]}
    for size in customers:
        for group in itertools.combinations(customers, size):
            if instance.demands[list(group)].sum() <= instance.capacity:
                orders = itertools.permutations(group)
                lengths[group] = [matrix[(0, *o), (*o, 0)].sum() for o in orders]
    return lengths


def assignments(instance, lengths):
    """Yield the customers of each of the three vehicles."""
    for owners in itertools.product(range(3), repeat=instance.num_customers):
        groups = [tuple(s + 1 for s, o in enumerate(owners) if o == van) for van in range(3)]
        if all(group in lengths for group in groups):
            yield groups


@pytest.mark.parametrize("measure", ["shift", "stops", "load"])
@pytest.mark.parametrize("seed", range(4))
def test_a_balanced_plan_is_the_most_even_within_the_budget(measure, seed):
    def measured(group, length):
        time = length + instance.service_times[list(group)].sum()
        load = instance.demands[list(group)].sum()
        return {"shift": time, "stops": len(group), "load": load}[measure]

    instance, plans = day(seed, 6), []
    lengths = tours(instance)
    for groups in assignments(instance, lengths):
        used = [group for group in groups if group]
        orders = [set(lengths[group]) for group in used]
        for driven in itertools.product(*orders) if used == sorted(used) else ():
            values = [measured(*route) for route in zip(used, driven, strict=True)]
            plans.append((sum(driven), max(values) - min(values)))
    cheapest = min(plans)[0]
    result = solve(instance, balance=measure, balance_within=0.2, max_iterations=6000)
    assert result.balance.cheapest_cost == pytest.approx(cheapest)
    assert result.feasible and result.cost <= 1.2 * cheapest + 1e-6
    assert result.balance.spread == pytest.approx(min(s for c, s in plans if c <= 1.2 * cheapest))


def test_balancing_evens_out_a_larger_day_and_reports_its_progress_in_order():
    fractions = []
    result = solve(
        generate(60, seed=3, route_size=4),
        balance="shift",
        max_iterations=6000,
        on_progress=lambda progress: fractions.append(progress.fraction),
    )
    assert result.balance.spread < 0.9 * result.balance.cheapest_spread
    assert result.cost <= 1.05 * result.balance.cheapest_cost + 1e-6
    assert (result.iterations, fractions[-1], fractions) == (6000, 1, sorted(fractions))


@pytest.mark.parametrize("seed", range(6))
def test_stops_move_only_where_that_saves_more_than_it_costs(seed):
    instance = day(seed, 6)
    lengths = tours(instance)
    plans = list(assignments(instance, lengths))
    before = plans[len(plans) // 2]

    def total(groups):
        moved = sum(len(set(old) - set(new)) for old, new in zip(before, groups, strict=True))
        return sum(min(lengths[group]) for group in groups) + 25 * moved

    result = solve(instance, initial=Solution(before, range(3)), move_cost=25, max_iterations=2000)
    after = dict(zip(result.solution.vehicle_types, result.solution.routes, strict=True))
    assert result.cost + 25 * len(result.changes.moved) == pytest.approx(min(map(total, plans)))
    assert total([tuple(sorted(after.get(van, ()))) for van in range(3)]) == pytest.approx(
        min(map(total, plans))
    )


@pytest.mark.parametrize("seed", range(6))
def test_kept_trips_keep_their_stops_and_a_new_stop_joins_the_best_one(seed):
    points = np.random.default_rng(seed).uniform(0, 100, (8, 2))
    van = VehicleType(count=1, reload=True)
    instance = Instance.from_coordinates(points, [0] + [1] * 7, 4, fleet=[van])
    lengths, trips = tours(instance), [(1, 2), (3, 4), (5, 6)]
    least = math.inf
    for joined in range(4):
        groups = [(*trip, 7) if at == joined else trip for at, trip in enumerate([*trips, ()])]
        least = min(least, sum(min(lengths[group]) for group in groups))
    initial = Solution.from_visits([[1, 2, 0, 3, 4, 0, 5, 6]], [0], [0])
    result = solve(instance, initial=initial, keep="trips", max_iterations=2000)
    visits = np.array(result.solution.visits(0))
    numbers = dict(zip(visits.tolist(), np.cumsum(visits == 0).tolist(), strict=True))
    assert [numbers[stop] for stop in range(1, 7)] == [0, 0, 1, 1, 2, 2]
    assert result.cost == pytest.approx(least)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"move_cost": 3}, "needs an initial plan"),
        ({"move_cost": -1, "initial": []}, "move_cost must be"),
        ({"balance": "time"}, "balance must be 'shift', 'stops' or 'load'"),
        ({"balance": "load", "balance_within": -1}, "balance_within must be"),
        ({"balance": "load", "method": "sisr"}, "sisr does not support balanced routes"),
    ],
)
def test_wrong_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(generate(5, seed=0), max_iterations=1, **options)
