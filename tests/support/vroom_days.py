"""Small requests in VROOM's JSON, and VROOM itself as the judge of our answers."""

import copy
import json
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from routelens.scripts.vroom_solving import VroomSettings, answer_request

SECONDS = [[0, 100, 200, 300], [100, 7, 150, 250], [200, 150, 0, 120], [300, 250, 120, 0]]
METRES = [[10 * seconds for seconds in row] for row in SECONDS]
SHIPMENT = {"pickup": {"id": 1, "location_index": 3}, "delivery": {"id": 1, "location_index": 2}}


def small_day(vehicle=None, job=None, **keys):
    """One vehicle and two jobs. `vehicle` and `job` change the vehicle and the first job."""
    day = {
        "vehicles": [{"id": 1, "start_index": 0, "end_index": 0} | (vehicle or {})],
        "jobs": [{"id": 1, "location_index": 1} | (job or {}), {"id": 2, "location_index": 2}],
        "matrices": {"car": {"durations": SECONDS, "distances": METRES}},
    }
    return copy.deepcopy(day | keys)


def day_at(places, **vehicle):
    """A request without matrices. The places are pairs of latitude and longitude."""
    depot, *stops = ([east, north] for north, east in places)
    return {
        "vehicles": [{"id": 1, "start": depot, "end": depot} | vehicle],
        "jobs": [{"id": number, "location": stop} for number, stop in enumerate(stops, 1)],
    }


def steps(text):
    """`steps("job 1, break 2")` as a vehicle's steps."""
    named = (step.split() for step in text.split(","))
    return [{"type": kind, "id": int(number)} for kind, number in named]


def answer_to(day, **settings):
    text = day if isinstance(day, bytes) else json.dumps(day).encode()
    return answer_request(text, VroomSettings(**settings))


def with_steps_of(answer, day):
    routes = {route["vehicle"]: route["steps"] for route in answer["routes"]}
    day = copy.deepcopy(day)
    for vehicle in day["vehicles"]:
        served = routes.get(vehicle["id"], [])
        vehicle["steps"] = [{k: step[k] for k in ("type", "id") if k in step} for step in served]
    return day


def vroom_answer(day, *, plan_mode=False):
    """The day must have all its matrices, so that VROOM looks for no routing server."""
    vroom = pytest.importorskip("vroom")
    with TemporaryDirectory() as folder:
        request, answer = Path(folder, "request.json"), Path(folder, "answer.json")
        request.write_text(json.dumps(day))
        problem = vroom.Input.from_json(request, geometry=False)
        if plan_mode:
            problem.check()  # raises where the command, which alone reports distances, would exit
            vroom.main(["vroom", "-c", "-t", "1", "-i", str(request), "-o", str(answer)])
        else:
            problem.solve(5, 1).to_json(answer)
        return json.loads(answer.read_text())


def rank(answer):
    """The smaller, the better."""
    summary = answer["summary"]
    return -summary["priority"], summary["unassigned"], summary["cost"]


def comparable(value):
    """An answer without what may differ: timings, our additions, and the order within sets."""
    if isinstance(value, list):
        return [comparable(item) for item in value]
    if not isinstance(value, dict):
        return value
    skipped = ("computing_times", "reason", "warnings")
    kept = {key: comparable(item) for key, item in value.items() if key not in skipped}
    if kept.get("type") == "break":  # VROOM's rounding can put it beyond the stop that follows
        kept.pop("distance", None)
    for key in ("violations", "unassigned"):
        if isinstance(kept.get(key), list):
            kept[key].sort(key=lambda item: json.dumps(item, sort_keys=True))
    return kept
