import pytest

from routelens.data import (
    InputError,
    Instance,
    Solution,
    VehicleType,
    evaluate,
    itineraries,
    schedule,
    unserved_reasons,
)

IDS = ["home", "a", "b", "c"]
OPEN = [0, 999]


def on_a_line(van=None, **fields):
    """Three stops, 10 apart, each with a demand of 4."""
    fleet = [VehicleType("van", **{"capacity": 20} | (van or {}))]
    given = {"demands": [0, 4, 4, 4], "ids": IDS, "fleet": fleet} | fields
    return Instance.from_coordinates([[10 * node, 0] for node in range(4)], **given)


@pytest.mark.parametrize(
    ("van", "fields", "visits", "fault"),
    [
        ({"capacity": 9}, {}, [1, 2, 3], "carries 12, above the capacity of 9"),
        (
            {"capacity": 12},
            {"returns": [0, 0, 9, 0]},
            [1, 2, 3],
            "carries 13, above the capacity of 12, on leaving stop 'b' for stop 'c'",
        ),
        (
            {"extra_capacities": {"m3": 2}},
            {"extra_demands": {"m3": [0, 1, 1, 1]}},
            [1, 2, 3],
            "carries 3 of 'm3', above the capacity of 2, on leaving the depot for stop 'a'",
        ),
        ({}, {}, [1, 0, 2, 3], "may not reload at the depot"),
        ({"max_stops": 2}, {}, [1, 2, 3], "makes 3 stops, above the limit of 2, from stop 'c' on"),
        ({"max_distance": 65}, {}, [2, 1, 3], "drives 80, above the limit of 65"),
        ({"max_shift": 65}, {}, [2, 1, 3], "has a shift of 80, above the limit of 65"),
        ({"latest": 45, "open": True}, {}, [3, 2, 1], "is late: it leaves stop 'a' at 50"),
        (
            {},
            {"release_times": [0, 0, 0, 50], "time_windows": [OPEN, [0, 55], OPEN, OPEN]},
            [1, 2, 3],
            "is late: it reaches stop 'a' at 60, and its time window ends at 55",
        ),
        (
            {},
            {"returns": [0, 0, 1, 0], "deliveries_first": True},
            [1, 2, 3],
            "collects at stop 'b' before it delivers to stop 'c'",
        ),
        (
            {"reload": True},
            {"pickup_of": [0, 0, 1, 0], "demands": [0, 4, -4, 4]},
            [1, 0, 2, 3],
            "delivers to stop 'b' before a pickup at stop 'a' on the same trip",
        ),
        (
            {},
            {"skills": ["", "", "cold", ""], "prizes": [None, None, 5, None]},
            [1, 2, 3],
            "lacks the skill 'cold' that stop 'b' needs",
        ),
    ],
)
def test_a_broken_rule_is_named_with_its_vehicle_and_stop(van, fields, visits, fault):
    [violation] = evaluate(on_a_line(van, **fields), Solution.from_visits([visits], [0])).violations
    assert violation.startswith(f"route 1 ('van') {fault}")


@pytest.mark.parametrize(
    ("types", "message"),
    [
        (None, "the fleet has 2 vehicle types, but the routes do not say which they use"),
        ([0, 0], "2 routes of vehicle type 'bike', but the fleet has 1 vehicle"),
        ([0, 7], "not among the vehicle types 0 to 1: 7"),
    ],
)
def test_routes_must_have_vehicles(types, message):
    instance = on_a_line(fleet=[VehicleType("bike", count=1), VehicleType("van")], capacity=20)
    assert evaluate(instance, Solution([[1], [2, 3]], types)).violations == (message,)


def test_the_parts_of_a_cost_with_clock_times():
    van = {"fixed_cost": 7, "distance_cost": 2, "time_cost": 30}
    instance = on_a_line(van, prizes=[None, None, None, 11], clock_times=True)
    result = evaluate(instance, Solution([[1, 2]]))
    assert (result.cost_parts, result.cost, result.feasible) == ((7, 80, 20, 11), 118, True)
    assert repr(result) == "<Evaluation: cost 118, distance 40, 1 unserved, feasible>"


def test_only_a_fleet_leaves_later_than_the_depot_opens():
    windows = [[420, 999], [840, 900], OPEN, OPEN]
    with_fleet = on_a_line(time_windows=windows)
    without = on_a_line(time_windows=windows, fleet=None, capacity=20)
    assert schedule(with_fleet, [1]).arrival.tolist() == [840, 850]
    assert schedule(without, [1]).arrival.tolist() == [430, 850]
    [route] = itineraries(without, Solution([[1]]))
    assert (route.departure, route.useful_departure) == (420, 830)


def test_a_higher_priority_outweighs_any_number_of_stops():
    instance = on_a_line(priorities=[0, 0, 0, 5], allow_unserved=True)
    urgent, others = (evaluate(instance, Solution([route])) for route in ([3], [1, 2]))
    assert (urgent.feasible, urgent.shortfall, others.shortfall) == (True, (0, 2), (1, 0))


def test_unserved_stops_have_reasons():
    fields = {"demands": [0, 99, 4, 4], "time_windows": [OPEN, OPEN, [0, 5], OPEN]}
    instance = on_a_line(**fields, allow_unserved=True)
    expected = {1: "too heavy", 2: "window out of reach", 3: "no room"}
    assert unserved_reasons(instance, [1, 2, 3]) == expected


@pytest.mark.parametrize(
    ("van", "fields", "message"),
    [
        ({}, {"skills": ["", "", "cold", ""]}, "'b' needs the skill 'cold', which no vehicle has"),
        ({}, {"returns": [0, 21, 0, 0]}, "'a' has a return of 21, above the vehicle capacity"),
        ({"max_distance": 50}, {}, "'c' is too far: .* at least 60, and the limit is 50"),
        ({"max_shift": 25, "open": True}, {}, "'c' is too far: .* takes at least 30"),
        ({"max_stops": 1, "count": 2}, {}, "3 stops, but the whole fleet may make only 2"),
        ({"latest": 99}, {"release_times": [0, 90, 0, 0]}, "'a' cannot be served in time: .* 110"),
        (
            {},
            {"fleet": [VehicleType(count=1, capacity=4), VehicleType(count=1, capacity=7)]},
            "total demand of 12 is more than the 11",
        ),
        (
            {},
            {
                "fleet": [VehicleType("bike", capacity=3, skills="cold"), VehicleType(capacity=9)],
                "skills": ["", "cold", "", ""],
            },
            "'a' has a demand of 4, above the vehicle capacity of 3 .vehicle type 'bike'",
        ),
    ],
)
def test_impossible_fleets_are_refused_unless_stops_may_be_left(van, fields, message):
    with pytest.raises(InputError, match=f"{message}.*--allow-unserved"):
        on_a_line(van, **fields)
    assert evaluate(on_a_line(van, **fields, allow_unserved=True), Solution([])).feasible
