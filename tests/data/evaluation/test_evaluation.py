import dataclasses

import numpy as np
import pytest

from routelens.data import InputError, Instance, Solution, evaluate, schedule

SQUARE = Instance.from_coordinates([[0, 0], [0, 3], [4, 3], [4, 0]], [0, 2, 3, 4], 9)
TIMED = {
    "time_windows": [[10, 99], [20, 30], [0, 25], [0, 99]],
    "service_times": [1, 2, 0, 0],
}


def check(routes, **fields):
    return evaluate(dataclasses.replace(SQUARE, **fields), Solution(routes))


def test_solutions_take_any_integers_and_drop_empty_routes():
    assert Solution([np.array([2, 1]), [], (3,)]).routes == ((2, 1), (3,))
    with pytest.raises(InputError, match="customer numbers"):
        Solution([[1.5]])


def test_a_feasible_solution():
    result = check([[1, 2], [3]])
    assert (result.cost, result.feasible, result.violations) == (20, True, ())


def test_the_cumulative_cost_leaves_out_the_return():
    result = check([[1, 2], [3]], objective="cumulative", vehicles=2)
    assert (result.cost, result.distance) == (3 + 7 + 4, 20)


@pytest.mark.parametrize(
    ("routes", "fields", "violation"),
    [
        ([[1, 2]], {}, "not served: customer 3"),
        ([[1, 2], [3, 1]], {}, "served more than once: customer 1"),
        ([[1, 2, 3], [0, -1, 4]], {}, "not among the customers 1 to 3: 0, -1, 4"),
        ([[1, 2, 3]], {"capacity": 8}, "route 1 carries 9, above the capacity of 8"),
        ([[1], [2, 3]], {"vehicles": 1}, "2 routes, but the fleet has 1"),
        ([[1, 2, 3]], {"max_duration": 13}, "the depot at 14, and routes must end by 13"),
        ([[3], [1, 2]], TIMED, "route 2 is late: it reaches customer 2 at 26"),
        ([[3], [1, 2]], TIMED | {"clock_times": True}, "at 00:26"),
    ],
)
def test_each_broken_rule_is_named(routes, fields, violation):
    result = check(routes, **fields)
    assert not result.feasible
    assert len(result.violations) == 1
    assert violation in result.violations[0]


def test_no_routes_leave_everyone_unserved():
    assert check([]).unserved == (1, 2, 3)


def test_requests_need_their_order_one_route_and_room_on_the_way():
    instance = Instance.from_coordinates(
        np.zeros((5, 2)), [0, 2, -2, 2, -2], 3, pickup_of=[0, 0, 1, 0, 3]
    )
    assert evaluate(instance, Solution([[1, 2, 3, 4]])).feasible
    for routes in ([[2, 1, 3, 4]], [[1], [2], [3, 4]], [[1, 3, 2, 4]]):
        assert len(evaluate(instance, Solution(routes)).violations) == 1


def test_a_schedule_loads_waits_and_serves():
    stops = schedule(dataclasses.replace(SQUARE, speed=2, **TIMED), [1, 2])
    assert stops.load.tolist() == [2, 5, 5]
    assert stops.distance.tolist() == [3, 7, 12]
    assert stops.arrival.tolist() == [12.5, 24, 26.5]
    assert stops.start.tolist() == [20, 24, 26.5]


def test_screening_all_routes_at_once_misses_no_fault():
    random, verdicts = np.random.default_rng(0), []
    points, demands = random.random((7, 2)), [0, *random.integers(1, 4, 6)]
    instance = Instance.from_coordinates(points, demands, 7, vehicles=3)
    for _ in range(300):
        stops = random.permutation(6) + 1
        if random.random() < 0.3:
            stops[random.integers(6)] = random.integers(-1, 9)
        solution = Solution(np.split(stops, np.sort(random.integers(0, 6, 3))))
        verdicts.append(evaluate(instance, solution).feasible)
        assert verdicts[-1] == (
            sorted(stops) == [1, 2, 3, 4, 5, 6]
            and len(solution.routes) <= 3
            and all(sum(demands[stop] for stop in route) <= 7 for route in solution.routes)
        )
    assert 30 < sum(verdicts) < 270
