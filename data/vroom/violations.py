"""The rules that a route breaks, under the names that VROOM gives them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from .request import LARGEST, VroomVehicle
from .routes import TICKS, DrivenStep

#: For each cause, the seconds by which a time window is missed, or None for any other rule.
Violations = dict[str, int | None]


def step_violations(vehicle: VroomVehicle, steps: Sequence[DrivenStep]) -> list[Violations]:
    """Return what each step breaks. A limit is flagged on every step from its first excess on."""
    tasks = [step.planned.task for step in steps if step.task]
    position_of = {task: position for position, task in enumerate(tasks)}
    return [
        _missed_windows(step)
        | dict.fromkeys([*_broken_limits(vehicle, step), *_task_faults(vehicle, step, position_of)])
        for step in steps
    ]


def route_violations(
    vehicle: VroomVehicle, steps: Sequence[DrivenStep], of_steps: Iterable[Violations]
) -> Violations:
    taken = {step.planned.rest.id for step in steps if step.planned.rest}
    lacks_break = any(rest.id not in taken for rest in vehicle.breaks)
    return merged([*of_steps, {"missing_break": None} if lacks_break else {}])


def merged(parts: Iterable[Violations]) -> Violations:
    """Name each cause once, and add up the seconds."""
    whole: Violations = {}
    for part in parts:
        for cause, seconds in part.items():
            whole[cause] = None if seconds is None else seconds + (whole.get(cause) or 0)
    return whole


def violation_records(violations: Violations) -> list[dict[str, Any]]:
    return [
        {"cause": cause} if seconds is None else {"cause": cause, "duration": seconds}
        for cause, seconds in violations.items()
    ]


def _missed_windows(step: DrivenStep) -> Violations:
    opens, closes = min(step.windows, key=lambda w: max(w[0] - step.begin, step.begin - w[1]))
    if step.begin < opens:
        return {"lead_time": opens - step.begin}
    is_late = step.begin > closes and closes != LARGEST  # which stands for a window without an end
    return {"delay": step.begin - closes} if is_late else {}


def _broken_limits(vehicle: VroomVehicle, step: DrivenStep) -> Iterator[str]:
    if _exceeds(step.load, vehicle.capacity):
        yield "load"
    if (rest := step.planned.rest) and rest.max_load and _exceeds(step.load, rest.max_load):
        yield "max_load"
    if vehicle.max_travel_time is not None and step.driven_ticks > TICKS * vehicle.max_travel_time:
        yield "max_travel_time"
    if vehicle.max_distance is not None and step.distance > vehicle.max_distance:
        yield "max_distance"


def _task_faults(
    vehicle: VroomVehicle, step: DrivenStep, position_of: dict[int | None, int]
) -> Iterator[str]:
    if step.task is None or (task := step.planned.task) is None:
        return
    position = position_of[task]
    if vehicle.max_tasks is not None and position >= vehicle.max_tasks:
        yield "max_tasks"
    if not step.task.skills.issubset(vehicle.skills):
        yield "skills"
    if step.kind == "pickup" and position_of.get(task + 1, -1) < position:
        yield "precedence"
    if step.kind == "delivery" and position_of.get(task - 1, position) >= position:
        yield "precedence"


def _exceeds(load: Sequence[int], limit: Sequence[int]) -> bool:
    return any(amount > most for amount, most in zip(load, limit, strict=True))
