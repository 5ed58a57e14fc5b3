"""Given routes get their times, totals and violations, as VROOM's own plan mode gives them."""

import random

import pytest
from vroom_days import SHIPMENT, answer_to, comparable, small_day, steps, vroom_answer

from routelens.data.vroom.generator import KINDS, generate_day


def causes(part):
    return {violation["cause"] for violation in part["violations"]}


def test_each_broken_rule_is_flagged_on_its_steps():
    vehicle = {
        "capacity": [2],
        "max_tasks": 2,
        "max_travel_time": 500,
        "max_distance": 8000,
        "breaks": [{"id": 1, "max_load": [0]}, {"id": 2}],
        "steps": steps("break 1, job 2, delivery 1, job 1, pickup 1"),
    }
    job = {"delivery": [3], "skills": [2]}
    answer = answer_to(small_day(vehicle, job, shipments=[SHIPMENT]), plan_mode=True)
    [route] = answer["routes"]
    assert [causes(step) for step in route["steps"]] == [
        {"load"},
        {"load", "max_load"},
        {"load"},
        {"load", "precedence"},
        {"skills", "max_tasks"},
        {"precedence", "max_tasks", "max_travel_time"},
        {"max_travel_time", "max_distance"},
    ]
    of_steps = set().union(*map(causes, route["steps"]))
    assert causes(answer["summary"]) == causes(route) == of_steps | {"missing_break"}


def test_a_forced_time_is_kept_and_the_windows_give_way():
    forced = [{"type": "start", "service_at": 40}, {"type": "job", "id": 1, "service_after": 500}]
    day = small_day({"steps": forced, "time_window": [100, 550]}, {"time_windows": [[0, 450]]})
    answer = answer_to(day, plan_mode=True)
    times = [(step["arrival"], step["waiting_time"]) for step in answer["routes"][0]["steps"]]
    assert times == [(40, 0), (140, 360), (600, 0)]
    assert answer["summary"]["violations"] == [
        {"cause": "lead_time", "duration": 60},
        {"cause": "delay", "duration": 100},
    ]
    assert [task["id"] for task in answer["unassigned"]] == [2]


def test_forced_times_that_cannot_be_kept_are_bad_input():
    day = small_day({"steps": [{"type": "job", "id": 1, "service_before": 50}]})
    answer = answer_to(day, plan_mode=True)
    assert (answer["code"], answer["error"][:10]) == (2, "vehicle 1:")


def with_random_steps(day, rng):
    vehicle = rng.choice(day["vehicles"])
    known = [("job", job) for job in day["jobs"]]
    known += [(end, pair[end]) for pair in day["shipments"] for end in ("pickup", "delivery")]
    known += [("break", rest) for rest in vehicle.get("breaks", ())]
    chosen = rng.sample(known, rng.randint(2, 7))
    vehicle["steps"] = [{"type": kind, "id": given["id"]} for kind, given in chosen]
    if rng.random() < 0.5:
        vehicle |= {"time_window": [30_000, 40_000], "max_travel_time": 4000, "max_tasks": 3}
        vehicle |= {"max_distance": 50_000, "capacity": [100]}
    return day


@pytest.mark.parametrize("kind", KINDS)
def test_random_plans_get_the_answer_of_vroom_key_for_key(kind):
    for seed in range(20 if kind == "all" else 3):
        day = with_random_steps(generate_day(7, kind, seed), random.Random(seed))
        ours, theirs = answer_to(day, plan_mode=True), vroom_answer(day, plan_mode=True)
        assert comparable(ours) == comparable(theirs), seed


@pytest.mark.parametrize(
    "vehicle",
    [
        {"steps": [{"type": "start"}, {"type": "end"}], "end_index": 2, "costs": {"fixed": 7}},
        {"steps": steps("break 1")},
        {"steps": steps("break 1, job 1"), "start_index": None},
        {"steps": steps("job 1, break 1"), "end_index": None, "time_window": [0, 120]},
        {"steps": steps("job 1"), "start_index": 1, "end_index": 1, "description": "on the spot"},
    ],
)
def test_unusual_routes_get_the_answer_of_vroom(vehicle):
    rest = {"id": 1, "service": 50, "time_windows": [[150, 900]], "description": "tea"}
    day = small_day(vehicle | {"breaks": [rest]}, {"setup": 33})
    day["vehicles"] = [{k: v for k, v in day["vehicles"][0].items() if v is not None}]
    assert comparable(answer_to(day, plan_mode=True)) == comparable(
        vroom_answer(day, plan_mode=True)
    )
