import math

import pytest

from routelens.data import Instance, Profile, Solution, VehicleType, evaluate, why_unserved

OPEN = [0, 999]


def on_a_line(van=None, **fields):
    """Three stops, 10 apart, each with a demand of 4, and a second depot beyond them."""
    van = VehicleType("van", **{"capacity": 20, "start": 0} | (van or {}))
    fleet = [van, VehicleType("bike", capacity=4, start=4)]
    given = {"demands": [0, 4, 4, 4, 0], "depot": [0, 4], "fleet": fleet} | fields
    return Instance.from_coordinates([[10 * node, 0] for node in range(5)], **given)


def banning(origin, target):
    return [[math.inf if (a, b) == (origin, target) else 1 for b in range(5)] for a in range(5)]


@pytest.mark.parametrize(
    ("van", "fields", "expected"),
    [
        ({"capacity": 5}, {}, ("capacity", 0, 3)),
        ({"max_distance": 50}, {}, ("max_distance", 0, 10)),
        ({"max_shift": 25}, {}, ("max_shift", 3, 35)),
        ({"max_stops": 1}, {}, ("max_stops", 3, 1)),
        ({"latest": 55}, {}, ("latest", 0, 5)),
        ({}, {"max_duration": 58}, ("max_duration", 0, 2)),
        ({}, {"time_windows": [OPEN, OPEN, [0, 20], [0, 26], OPEN]}, ("time_windows", 3, 4)),
        ({}, {"time_windows": [[0, 59], OPEN, OPEN, OPEN, OPEN]}, ("time_windows", 0, 1)),
        ({}, {"skills": ["", "", "cold", "", ""]}, ("skills", 2, 1)),
        ({}, {"allowed_vehicles": ["", "", "", "bike", ""]}, ("allowed_vehicles", 3, 1)),
        ({}, {"loading_depots": [(), (), 4, (), ()]}, ("loading_depots", 2, 1)),
        ({}, {"leg_costs": banning(2, 3)}, ("leg_costs", 2, 1)),
        ({"profile": "a"}, {"profiles": {"a": Profile(banning(3, 0))}}, ("matrix", 3, 1)),
    ],
)
def test_a_breach_names_its_field_route_stop_and_excess(van, fields, expected):
    instance = on_a_line(van, **fields, allow_unserved=True)
    result = evaluate(instance, Solution([[1], [2, 3]], [0, 0]))
    [breach] = result.breaches
    assert (breach.rule, breach.stop, breach.excess) == expected
    assert breach.route == 1
    assert result.violations[0].startswith("route 2 ('van') ")


def test_each_stop_has_a_breach_where_they_share_a_sentence():
    result = evaluate(on_a_line({"count": 1}), Solution([[1], [1, 9]], [0, 0]))
    assert [(each.rule, each.route, each.stop) for each in result.breaches] == [
        ("routes", None, None),
        ("allow_unserved", None, 2),
        ("allow_unserved", None, 3),
        ("routes", None, 1),
        ("count", None, None),
    ]
    assert result.violations[1] == "not served: customer 2, customer 3"


def test_braces_in_the_users_names_stay_text():
    instance = on_a_line(
        ids=["{0}", "{stops}", "b", "c", "d"],
        skills=["", "{x}", "", "", ""],
        prizes=[0, 1, 1, 1, 0],
    )
    [violation] = evaluate(instance, Solution([[1]], [0])).violations
    assert violation.endswith("lacks the skill '{x}' that stop '{stops}' needs")


def test_an_unserved_stop_has_a_record_and_passes_its_reason_to_its_partner():
    fields = {"demands": [0, 30, -30, 4, 0], "pickup_of": [0, 0, 1, 0, 0], "allow_unserved": True}
    heavy, partner, other = why_unserved(on_a_line(**fields), [1, 2, 3]).values()
    assert (heavy.reason, heavy.rule, heavy.partner) == ("too heavy", "capacity", None)
    assert heavy.detail.startswith("it has a demand of 30, above the vehicle capacity of 20")
    assert (partner.reason, partner.partner) == ("too heavy", 1)
    assert (other.reason, other.rule) == ("no room", None)
