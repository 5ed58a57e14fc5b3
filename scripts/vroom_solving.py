"""Answering a request in VROOM's JSON, for the command line and the service alike."""

import math
import os
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any

from ..data import InputError, Instance, Solution, evaluate, unserved_reasons
from ..data.common.errors import quoted
from ..data.common.notes import Notes
from ..data.vroom.answer import AnswerWriter, Json
from ..data.vroom.day import VroomDay, warn_of_forced_times
from ..data.vroom.parsing import parse_request
from ..data.vroom.routing import RoutingError, Servers
from ..data.vroom.translation import instance_of, plan_of, solution_of
from ..data.vroom.travel import profile_legs

METHOD = "alns"
HIGHEST_EFFORT = 5
OPTION_KEYS = ("g", "c", "t", "x", "l")
_USE_THE_FLAG = "the option '{0}' is skipped. On the command line, give the flag -{0}"
#: At the highest effort, a day of n tasks gets this times n squared iterations, within the bounds.
ITERATIONS_A_PAIR, FEWEST_ITERATIONS, MOST_ITERATIONS_A_TASK = 10, 300, 2000
#: Shipments and breaks make each iteration slower, so such a day gets this many times fewer.
SHIPMENTS_SLOWDOWN, BREAKS_SLOWDOWN = 6, 3
#: That saving stops at this number, below which small days began to rank below VROOM's answers.
SAVING_STOPS_AT = 12_000
#: A time limit lets the search run this many times as long as it would without one.
EFFORT_WITH_A_LIMIT = 4
#: Few machines do more iterations in a second, on a day without shipments or breaks.
FASTEST_RATE = 100_000
#: A search gets this many seconds even if start-up has used up the time limit.
SHORTEST_SEARCH = 0.5
#: Smaller days gain less from further threads than it costs to start them.
THREADS_FROM = 50
#: Of two equally cheap plans, this makes the search prefer the one with fewer vehicles.
VEHICLE_SURCHARGE = 0.01


class VroomCode(IntEnum):
    DONE = 0
    INTERNAL_ERROR = 1
    INPUT_ERROR = 2
    ROUTING_ERROR = 3
    TOO_LARGE = 4


@dataclass(frozen=True)
class VroomSettings:
    """What VROOM's flags choose. `longest` is a ceiling on the seconds, and adds no effort."""

    geometry: bool = False
    plan_mode: bool = False
    threads: int = 1
    effort: int = HIGHEST_EFFORT
    limit: float | None = None
    longest: float | None = None
    servers: Servers = field(default_factory=dict)


@dataclass(frozen=True)
class VroomCaller:
    """How the caller follows a solve. The time limit counts from `started`."""

    started: float = field(default_factory=time.monotonic)
    should_stop: Callable[[], bool] = lambda: False
    on_compile: Callable[[], object] | None = None


def answer_request(text: bytes, settings: VroomSettings, caller: VroomCaller | None = None) -> Json:
    """Return the answer, which for bad input or a failed routing server is an error."""
    notes = Notes()
    try:
        answer = _answer(text, settings, caller or VroomCaller(), notes)
    except InputError as error:
        answer = refusal(error)
    return answer | ({"warnings": notes.warnings} if notes.warnings else {})


def refusal(error: Exception) -> Json:
    is_routing = isinstance(error, RoutingError)
    return failure(VroomCode.ROUTING_ERROR if is_routing else VroomCode.INPUT_ERROR, str(error))


def failure(code: VroomCode, message: str) -> Json:
    return {"code": int(code), "error": message}


def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return cores or 1


def search_limits(day: VroomDay, settings: VroomSettings, spent: float = 0.0) -> dict[str, Any]:
    """Return the limits of `solve`. Unless the clock ends a search, its answer is repeatable."""
    tasks, slowdown = len(day.tasks), SHIPMENTS_SLOWDOWN if day.request.shipments else 1
    if any(vehicle.breaks for vehicle in day.request.vehicles):
        slowdown *= BREAKS_SLOWDOWN
    full = min(ITERATIONS_A_PAIR * tasks, MOST_ITERATIONS_A_TASK) * tasks
    full = max(full // slowdown, min(full, SAVING_STOPS_AT))
    iterations = max(FEWEST_ITERATIONS, full >> (HIGHEST_EFFORT - settings.effort))
    if settings.limit is not None:
        iterations *= EFFORT_WITH_A_LIMIT
    limit = settings.longest if settings.limit is None else settings.limit
    if limit is None:
        return {"max_iterations": iterations}
    seconds = max(limit - spent, min(limit, SHORTEST_SEARCH))
    # Beside an iteration limit that it cannot reach, a search would plan for too long a run.
    is_in_reach = iterations * slowdown <= FASTEST_RATE * seconds
    return {"max_iterations": iterations if is_in_reach else None, "time_limit": seconds}


def _answer(text: bytes, settings: VroomSettings, caller: VroomCaller, notes: Notes) -> Json:
    began = time.monotonic()
    day = VroomDay(parse_request(text, notes), notes)
    notes.warnings.extend(_skipped_options(day.request.options, settings))
    legs = profile_legs(day, settings.servers, notes, geometry=settings.geometry)
    loaded = time.monotonic()
    if settings.plan_mode:
        writer = AnswerWriter(day, legs, [vehicle.steps for vehicle in day.vehicles])
        answer = writer.answer(dict.fromkeys(writer.unassigned, "in no vehicle's steps"))
    else:
        warn_of_forced_times(day, notes)
        instance = instance_of(day, legs, surcharge=VEHICLE_SURCHARGE)
        initial = _warm_start(day, instance, notes)
        solution = _search(day, instance, initial, settings, caller)
        writer = AnswerWriter(day, legs, plan_of(day, instance, solution))
        reasons = unserved_reasons(instance, [task + 1 for task in writer.unassigned])
        answer = writer.answer({node - 1: reason for node, reason in reasons.items()})
        if violations := answer["summary"]["violations"]:
            raise RuntimeError(f"the solver's routes break a rule: {violations[0]['cause']}")
    solved = time.monotonic()
    if settings.geometry:
        for route, line in zip(answer["routes"], writer.geometries(settings.servers), strict=True):
            route["geometry"] = line
    spans = {"loading": loaded - began, "solving": solved - loaded}
    spans["routing"] = time.monotonic() - solved
    answer["summary"]["computing_times"] = {key: round(1000 * span) for key, span in spans.items()}
    return answer


def _skipped_options(options: Any, settings: VroomSettings) -> Iterator[str]:
    if not isinstance(options, dict):
        if options:
            yield "the options are skipped, because they are not an object"
        return
    if unknown := [key for key in options if key not in OPTION_KEYS]:
        yield f"the option {quoted(unknown[0])} is skipped. Options are {', '.join(OPTION_KEYS)}"
    for key, is_set in (("g", settings.geometry), ("c", settings.plan_mode)):
        if options.get(key) is True and not is_set:
            yield _USE_THE_FLAG.format(key)
    for key, used in (("t", settings.threads), ("x", settings.effort), ("l", settings.limit)):
        asked, most = options.get(key), HIGHEST_EFFORT if key == "x" else math.inf
        if isinstance(asked, int | float) and min(asked, most) != used:
            yield _USE_THE_FLAG.format(key)


def _warm_start(day: VroomDay, instance: Instance, notes: Notes) -> Solution | None:
    given = solution_of([vehicle.steps for vehicle in day.vehicles])
    if not given.routes:
        return None
    if violations := evaluate(instance, given).violations:
        notes.warnings.append(f"the search repairs the vehicles' steps, in which {violations[0]}")
    return given


def _search(
    day: VroomDay,
    instance: Instance,
    initial: Solution | None,
    settings: VroomSettings,
    caller: VroomCaller,
) -> Solution:
    from .. import solver  # slow to load, and of no use to plan mode or to a refusal

    started = caller.started + solver.compile_method(METHOD, caller.on_compile)
    tasks = instance.num_customers
    return solver.solve(
        instance,
        method=METHOD,
        workers=min(settings.threads, available_cores()) if tasks >= THREADS_FROM else 1,
        guidance="off",
        initial=initial,
        on_progress=lambda _: caller.should_stop(),
        **search_limits(day, settings, spent=time.monotonic() - started),
    ).solution
