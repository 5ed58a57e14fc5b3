"""What a request may say, and how a bad one is refused."""

import json

import pytest
from vroom_days import METRES, SECONDS, SHIPMENT, answer_to, day_at, small_day, steps

from routelens.data.vroom.generator import KINDS, generate_day

TWO = {"capacity": [5, 5]}
CAR = {"id": 2, "start_index": 0}
BAD = {
    "not valid JSON": b'{"jobs": [',
    "JSON is malformed": b'{"jobs": [{"service": NaN}]}',
    "nested too deeply": b"[" * 100_000,
    "Expected `object`": b"[]",
    "no vehicles": small_day(vehicles=[]),
    "no jobs and no shipments": small_day(jobs=[]),
    "jobs[0].service": small_day(job={"service": 1.5}),
    "jobs[0].setup": small_day(job={"setup": 2**32}),
    "jobs[0].priority": small_day(job={"priority": 101}),
    "jobs[0].delivery[0]": small_day(job={"delivery": [-1]}),
    "jobs[0].time_windows`": small_day(job={"time_windows": []}),
    "jobs[0].time_windows[0]": small_day(job={"time_windows": [[0, 5, 9, 12]]}),
    "required field `id`": small_day(job={"id": None}),
    "an id must be at most": small_day(job={"id": 2**64}),
    "job 2 is defined twice": small_day(job={"id": 2}),
    "pickup 1 is defined twice": small_day(shipments=[SHIPMENT, SHIPMENT]),
    "job 1: its delivery has 1 number": small_day(TWO, {"delivery": [1]}),
    "its amount has 1 number": small_day(shipments=[SHIPMENT | {"amount": [1]}]),
    "vehicle 2: its capacity has 0": small_day(vehicles=[CAR | TWO | {"id": 1}, CAR]),
    "overlap": small_day(job={"time_windows": [[5, 9], [0, 5]]}),
    "[9, 5] ends before it starts": small_day({"time_window": [9, 5]}),
    "needs a location or": small_day(job={"location_index": None}),
    "needs a location_index": small_day(job={"location_index": None, "location": [4, 52]}),
    "the request has no matrices": small_day(matrices=None),
    "job 1 has the index 4": small_day(job={"location_index": 4}),
    "must be square": small_day(matrices={"car": {"durations": SECONDS[:3]}}),
    "needs durations too": small_day(matrices={"car": {"distances": METRES}}),
    "'bike' must come from a routing server": small_day({"profile": "bike"}),
    "the distances of the profile 'car'": small_day(
        {"costs": {"per_km": 1}}, matrices={"car": {"durations": SECONDS}}
    ),
    "cannot have a cost per_hour": small_day(
        {"costs": {"per_hour": 1}}, matrices={"car": {"durations": SECONDS, "costs": METRES}}
    ),
    "needs a start, an end": small_day(vehicles=[{"id": 1}]),
    "speed_factor`": small_day({"speed_factor": 5.1}),
    "speed_factor must be at least": small_day({"speed_factor": 1e-300}),
    "break 1 is defined twice": small_day({"breaks": [{"id": 1}, {"id": 1}]}),
    "break 1: its max_load": small_day({"breaks": [{"id": 1, "max_load": [1]}]}),
    "break 1 does not fit": small_day(
        {"time_window": [0, 50], "breaks": [{"id": 1, "time_windows": [[60, 70]]}]}
    ),
    "pickup 1, which does not exist": small_day({"steps": steps("pickup 1")}),
    "break 1, which does not exist": small_day({"steps": steps("break 1")}),
    "job 1 is in the vehicles' steps twice": small_day({"steps": steps("job 1, job 1")}),
    "its start must be its first": small_day({"steps": [*steps("job 1"), {"type": "start"}]}),
    "needs an id": small_day({"steps": [{"type": "job"}]}),
    "10,002 tasks exceed": small_day(shipments=[SHIPMENT] * 5000),
    "use fewer profiles": small_day(
        vehicles=[CAR | {"profile": str(number)} for number in range(200)],
        jobs=[{"id": number, "location_index": 1} for number in range(900)],
    ),
}


@pytest.mark.parametrize("cause", BAD)
def test_bad_input_has_code_2_and_names_its_cause(cause):
    answer = answer_to(BAD[cause])
    assert answer["code"] == 2
    assert cause in answer["error"]


def planned(day):
    day["vehicles"][0]["steps"] = steps("job 1, job 2")
    return answer_to(day, plan_mode=True)


def test_null_or_an_empty_profile_stands_for_a_key_that_is_left_out():
    nulls = dict.fromkeys(["skills", "time_windows", "amount", "description"])
    nulls["service_per_type"] = {"": None}
    day = small_day({"costs": {"fixed": None}, "end": None, "profile": ""}, nulls, shipments=None)
    day["matrices"]["bike"] = None
    assert planned(day)["routes"] == planned(small_day())["routes"]


@pytest.mark.parametrize(
    ("day", "warning"),
    [
        (small_day(job={"time_window": [0, 9]}), "Did you mean 'time_windows'?"),
        (small_day({"maxTasks": 1}), "Did you mean 'max_tasks'?"),
        (small_day({"costs": {"per_hours": 1}}), "$.vehicles[0].costs"),
        (small_day(job={"capacity": [1]}), "no effect"),
        (small_day({"per_km": 5}), "no effect"),
        (small_day({"max_stops": 1}), "'max_stops'"),
        (small_day({"capacities": [1]}), "looks like a constraint"),
        (small_day(job={"service_time": 60}), "looks like a constraint"),
        (small_day(matrix=METRES), "'matrix' is skipped"),
        (small_day(options={"g": True}), "give the flag -g"),
        (small_day(options={"t": 3}), "give the flag -t"),
        (small_day(options={"x": 1}), "give the flag -x"),
        (small_day(options={"l": 5}), "give the flag -l"),
        (small_day(options={"limit": 5}), "the option 'limit'"),
        (small_day(options="g"), "not an object"),
        (small_day({"capacity": [5]}, {"amount": [4], "pickup": [1]}), "amount of job 1"),
        (small_day({"max_distance": 1}, matrix=SECONDS, matrices=None), "max_distance is not"),
        (
            small_day(
                {"costs": {"per_km": 9}}, matrices={"car": {"durations": SECONDS, "costs": METRES}}
            ),
            "per_km is not counted",
        ),
    ],
)
def test_what_is_skipped_and_looks_like_a_constraint_gets_a_warning(day, warning):
    answer = planned(day)
    assert answer["code"] == 0
    assert [warning in text for text in answer["warnings"]] == [True]


def test_the_users_own_keys_are_skipped_in_silence():
    own = {"name": "Bakery", "phone": 5, "type": "shop", "startDescription": "yard"}
    own |= {"service_note": "Ring: twice", "order": [7, {"at": "9:00"}]}
    assert "warnings" not in planned(small_day(own, own, options={"c": True}, comment="Monday"))


def test_of_a_repeated_key_the_first_value_counts_with_a_warning():
    text = json.dumps(small_day({"steps": steps("job 1")}, {"service": 5, "again": 9}))
    answer = answer_to(text.replace("again", "service").encode(), plan_mode=True)
    assert answer["summary"]["service"] == 5
    assert "'service' twice" in answer["warnings"][0]


def test_matrices_under_another_name_than_the_vehicles_profile_are_pointed_out():
    [warning] = answer_to(small_day({"profile": "driving-car"}))["warnings"]
    assert "no vehicle has the profile 'car'" in warning


def test_empty_matrices_leave_the_roads_to_the_server():
    answer = answer_to(day_at([(60.1, 24.8), (60.2, 24.9)]) | {"matrices": {"car": {}}})
    assert answer["code"] == 3


@pytest.mark.parametrize("profile", ["car", "driving-car", "driving-hgv"])
def test_the_old_matrix_and_amount_are_durations_and_a_delivery(profile):
    vehicle = {"profile": profile, "capacity": [5]}
    summary = planned(small_day(vehicle, {"amount": [4]}, matrix=SECONDS, matrices=None))["summary"]
    assert (summary["duration"], summary["delivery"], summary["amount"]) == (450, [4], [4])
    assert "distance" not in summary


def test_the_largest_id_and_any_description_come_back_unchanged():
    job = {"id": 2**64 - 1, "description": '=é"\n<b>'}
    [unassigned, _] = answer_to(small_day(job=job), plan_mode=True)["unassigned"]
    assert unassigned.items() >= job.items()


def test_a_seed_fixes_a_generated_day_and_each_kind_is_another():
    days = [generate_day(30, kind, seed=1) for kind in KINDS]
    assert days[-1] == generate_day(30, "all", seed=1) != generate_day(30, "all", seed=2)
    assert len(set(map(str, days))) == len(KINDS)
    assert {len(day["jobs"]) + 2 * len(day["shipments"]) for day in days} == {30}
