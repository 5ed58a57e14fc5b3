"""A request as a problem for `solve` and `check`, and an answer as the routes of a plan."""

import re
from collections.abc import Mapping
from typing import Any

from ..common.errors import InputError, counted
from ..common.notes import Notes
from ..instance import Instance
from .day import VroomDay, warn_of_forced_times
from .parsing import parse_request
from .routing import RoutingError
from .translation import instance_of, stop_id, unique_names
from .travel import profile_legs

JSON_OBJECT = re.compile(r"\s*+\{")
REQUEST_KEY = re.compile(r'"(jobs|shipments|vehicles)"\s*+:\s*+\[')
OPTIONS = ("osrm", "on_progress", "allow_unserved")
TASK_STEPS = ("job", "pickup", "delivery")


def is_request(text: str) -> bool:
    return bool(JSON_OBJECT.match(text) and REQUEST_KEY.search(text))


def read_request(text: str, name: str, options: Mapping[str, Any], notes: Notes) -> Instance:
    """Return the instance. `options` are those of `read_instance`, of which few apply."""
    for option, value in options.items():
        is_set = value is not None and not (isinstance(value, bool | list | dict) and not value)
        if is_set and option not in OPTIONS and not (option == "rounding" and value == "auto"):
            flag = {"columns": "column"}.get(option, option).replace("_", "-")
            raise InputError(
                f"--{flag} does not apply to a VROOM request: edit the request instead"
            )
    osrm = options["osrm"]
    day = VroomDay(parse_request(text, notes), notes)
    warn_of_forced_times(day, notes)
    profiles = {vehicle.profile for vehicle in day.request.vehicles}
    try:
        legs = profile_legs(day, dict.fromkeys(profiles, osrm) if osrm else {}, notes)
    except RoutingError:
        if osrm:
            raise
        raise InputError(
            "the request lacks matrices that it needs: add them, or name a server with --osrm"
        ) from None
    if osrm and len(profiles) > 1:
        notes.warnings.append("the one server of --osrm stands for all the profiles")
    if len({vehicle.id for vehicle in day.request.vehicles}) < len(day.vehicles):
        notes.warnings.append(
            "some vehicles share an id, so an answer's routes with that id go to them in order"
        )
    how_read = [
        f"Read as a VROOM request with {counted(len(day.tasks), 'task')}, all of them optional. "
        "Times are seconds."
    ]
    if any(each.distances is None for each in legs.values()):
        how_read.append("The request has no distances, so travel times are shown in their place.")
    has_map = all(place.position for place in day.places)
    return instance_of(
        day, legs, name=name, how_read=tuple(how_read), osrm=osrm if has_map else None
    )


def is_answer(document: Mapping[str, Any]) -> bool:
    return "code" in document and ("summary" in document or "error" in document)


def routes_of_answer(answer: Mapping[str, Any]) -> tuple[list[list[str]], list[str]]:
    """Return the ids of each route's stops and the name of its vehicle, as in the instance."""
    if answer["code"]:
        raise InputError("this answer of VROOM is an error, and holds no routes")
    try:
        routes = [
            [
                stop_id(step["type"], step["id"])
                for step in route["steps"]
                if step["type"] in TASK_STEPS
            ]
            for route in answer["routes"]
        ]
        names = unique_names([route["vehicle"] for route in answer["routes"]])
    except KeyError, TypeError:
        raise InputError(
            "each route of an answer needs a 'vehicle', and 'steps' with a 'type' and an 'id'"
        ) from None
    return [*filter(None, routes)], [name for name, ids in zip(names, routes, strict=True) if ids]
