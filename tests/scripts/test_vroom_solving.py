"""Solved requests, judged by VROOM's plan mode and ranked against VROOM's own answers."""

import json

import pytest
from vroom_days import (
    SECONDS,
    SHIPMENT,
    answer_to,
    comparable,
    rank,
    small_day,
    steps,
    vroom_answer,
    with_steps_of,
)

from routelens.data.common.notes import Notes
from routelens.data.vroom.day import VroomDay
from routelens.data.vroom.generator import KINDS, generate_day
from routelens.data.vroom.parsing import parse_request
from routelens.scripts.vroom_solving import VroomSettings, search_limits


def check_against_vroom(day):
    answer = answer_to(day)
    judged = vroom_answer(with_steps_of(answer, day), plan_mode=True)
    assert judged["summary"]["violations"] == []
    assert comparable(answer) == comparable(judged)
    *service, cost = rank(vroom_answer(day))
    assert rank(answer) <= (*service, 1.005 * cost)  # a short search may end just above the optimum


@pytest.mark.parametrize("kind", [*KINDS, "windows+breaks+depots", "shipments+setup+profiles"])
def test_vroom_agrees_with_our_answer_to_a_generated_day_and_finds_no_better(kind):
    check_against_vroom(generate_day(18, kind, seed=1))


def test_vroom_agrees_with_our_answers_to_the_sample_days(public_data):
    paths = sorted((public_data / "inputs/vroom").glob("*.json"))
    assert paths
    for path in paths:
        check_against_vroom(json.loads(path.read_text()))


def served(answer):
    return {step["id"] for route in answer["routes"] for step in route["steps"] if "job" in step}


def test_two_jobs_of_30_beat_one_of_50():
    jobs = [
        {"id": number, "location_index": 1, "delivery": [load], "priority": priority}
        for number, load, priority in ((1, 2, 50), (2, 1, 30), (3, 1, 30))
    ]
    answer = answer_to(small_day({"capacity": [2]}, jobs=jobs))
    assert served(answer) == {2, 3}
    assert answer["unassigned"] == [
        {"id": 1, "type": "job", "location_index": 1, "reason": "no room"}
    ]


def test_the_priority_of_a_shipment_counts_twice():
    day = small_day({"max_tasks": 2}, {"priority": 50}, shipments=[SHIPMENT | {"priority": 30}])
    assert answer_to(day)["summary"]["priority"] == 60


@pytest.mark.parametrize("vehicle", [{"max_tasks": 0}, {"max_travel_time": 0}, {"max_distance": 0}])
def test_a_vehicle_with_a_limit_of_0_stays_at_home(vehicle):
    answer = answer_to(small_day(vehicle))
    assert (answer["code"], answer["routes"], answer["summary"]["unassigned"]) == (0, [], 2)


def test_a_capacity_of_0_still_serves_a_job_without_a_load():
    answer = answer_to(small_day({"capacity": [0, 3]}, {"delivery": [1, 0]}))
    assert served(answer) == {2}
    assert answer["unassigned"][0]["reason"] == "too heavy"


def test_the_diagonal_counts_between_two_tasks_at_one_index():
    jobs = [{"id": number, "location_index": 1, "setup": 60} for number in (1, 2)]
    summary = answer_to(small_day(jobs=jobs))["summary"]
    assert (summary["duration"], summary["setup"]) == (200 + SECONDS[1][1], 60)


def test_of_equally_cheap_plans_the_one_with_fewer_vehicles_wins():
    star = [[0, 10, 10], [10, 0, 20], [10, 20, 0]]
    day = small_day({"steps": steps("job 1")}, matrices={"car": {"durations": star}})
    day["vehicles"].append(day["vehicles"][0] | {"id": 2, "steps": steps("job 2")})
    assert answer_to(day)["summary"]["routes"] == 1


def test_vehicles_may_share_an_id():
    vehicle = {"id": 7, "start_index": 0, "max_tasks": 1}
    assert [r["vehicle"] for r in answer_to(small_day(vehicles=[vehicle] * 2))["routes"]] == [7, 7]


def test_a_day_without_windows_has_no_last_second():
    assert served(answer_to(small_day(job={"service": 2**32 - 1}))) == {1, 2}


def test_unix_times_are_kept_to_the_second():
    noon = 1_800_000_000
    vehicle = {"time_window": [noon, noon + 644], "speed_factor": 0.7}
    assert served(answer_to(small_day(vehicle))) == {1, 2}
    vehicle["time_window"][1] -= 1
    assert served(answer_to(small_day(vehicle))) == {1}


def test_steps_are_a_warm_start_that_is_never_made_worse():
    day = generate_day(40, "windows+breaks", seed=2)
    good = answer_to(day, effort=3)
    assert rank(answer_to(with_steps_of(good, day), limit=0)) <= rank(good)


def test_steps_that_break_a_rule_are_repaired_with_a_warning():
    answer = answer_to(small_day({"max_tasks": 1, "steps": steps("job 1, job 2")}))
    assert served(answer) == {1}
    assert "repairs" in answer["warnings"][0]


def test_a_search_warns_that_it_does_not_keep_forced_times():
    day = small_day({"steps": [{"type": "job", "id": 1, "service_at": 900}]})
    assert "only plan mode" in answer_to(day)["warnings"][0]
    assert "warnings" not in answer_to(day, plan_mode=True)


def limits_for(tasks, spent=0, vehicle=None, **settings):
    day = small_day(vehicle, jobs=[{"id": number, "location_index": 1} for number in range(tasks)])
    checked = VroomDay(parse_request(json.dumps(day), Notes()), Notes())
    return search_limits(checked, VroomSettings(**settings), spent)


def test_without_a_time_limit_no_clock_takes_part_and_answers_repeat():
    assert list(limits_for(20)) == ["max_iterations"]
    day = generate_day(20, "all")
    assert comparable(answer_to(day)) == comparable(answer_to(day))


def test_each_level_of_effort_doubles_the_search():
    counts = [limits_for(200, effort=x)["max_iterations"] for x in range(6)]
    assert counts == [counts[0] * 2**level for level in range(6)]


def test_a_large_day_with_slow_iterations_gets_fewer_and_a_small_one_does_not():
    resting = {"breaks": [{"id": 1}]}
    assert limits_for(20, vehicle=resting) == limits_for(20)
    assert limits_for(200, vehicle=resting)["max_iterations"] < limits_for(200)["max_iterations"]


def test_a_time_limit_is_a_ceiling_that_covers_start_up():
    assert limits_for(20, limit=60, spent=1)["max_iterations"]
    large = limits_for(1000, limit=5, spent=1)
    assert large == {"max_iterations": None, "time_limit": 4}
