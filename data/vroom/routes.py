"""Following a vehicle's steps, whatever rules they break: their places, times and loads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import inf

from ..common.errors import blaming
from .day import DayTask, DayVehicle, Location, PlannedStep, VroomDay, windows_of
from .request import LARGEST, Window
from .timetable import TimedStep, best_times
from .travel import ProfileLegs

#: Times are worked out in hundredths of a second, in which they stay whole at any speed factor.
TICKS = 100


@dataclass
class DrivenStep:
    """A step as it is carried out. Times are whole seconds, and totals run from the start."""

    planned: PlannedStep
    task: DayTask | None
    location: Location | None  # None for a break
    windows: Sequence[Window]
    setup: int = 0
    service: int = 0
    # The leg from the stop before; nothing for a break.
    leg_ticks: int = 0
    leg_metres: int = 0
    leg_cost: int = 0

    arrival: int = 0
    begin: int = 0
    duration: int = 0
    driven_ticks: int = 0
    distance: int = 0
    load: list[int] = field(default_factory=list)  # on leaving

    @property
    def kind(self) -> str:
        return self.planned.kind


def drive(
    day: VroomDay, vehicle: DayVehicle, legs: ProfileLegs, planned: Sequence[PlannedStep]
) -> list[DrivenStep]:
    """Return the steps at their best times, with a start and an end if they lack them."""
    start = [] if planned[0].kind == "start" else [PlannedStep("start")]
    end = [] if planned[-1].kind == "end" else [PlannedStep("end")]
    steps = [_untimed(day, vehicle, step) for step in (*start, *planned, *end)]
    _add_legs(steps, vehicle, legs)
    with blaming(vehicle.label):
        _add_times(steps, best_times([_timed(step) for step in steps]))
    _add_loads(steps, day.dimensions)
    # A route without a start begins at its first stop, and one without an end ends at its last.
    located = [step.location for step in steps if step.location]
    steps[0].location, steps[-1].location = located[0], located[-1]
    return steps


def _untimed(day: VroomDay, vehicle: DayVehicle, step: PlannedStep) -> DrivenStep:
    if step.task is not None:
        task, kind = day.tasks[step.task], vehicle.given.type
        windows = windows_of(task.given)
        return DrivenStep(step, task, task.location, windows, task.setup(kind), task.service(kind))
    if step.rest is not None:
        return DrivenStep(step, None, None, windows_of(step.rest), service=step.rest.service)
    opens, closes = vehicle.given.time_window or (0, LARGEST)
    if step.kind == "start":
        return DrivenStep(step, None, vehicle.start, [(opens, LARGEST)])
    return DrivenStep(step, None, vehicle.end, [(0, closes)])


def _add_legs(steps: Sequence[DrivenStep], vehicle: DayVehicle, legs: ProfileLegs) -> None:
    before = None
    for step in steps:
        if step.location is None:
            continue
        if before is not None:
            leg = before, step.location.place
            step.leg_ticks = legs.durations.item(leg) * vehicle.pace
            step.leg_metres = 0 if legs.distances is None else legs.distances.item(leg)
            step.leg_cost = 0 if legs.costs is None else legs.costs.item(leg)
        if before == step.location.place:
            step.setup = 0
        before = step.location.place


def _timed(step: DrivenStep) -> TimedStep:
    return TimedStep(
        windows=[(TICKS * a, inf if z == LARGEST else TICKS * z) for a, z in step.windows],
        stay=TICKS * (step.setup + step.service),
        drive=step.leg_ticks,
        is_break=step.kind == "break",
        earliest=TICKS * step.planned.earliest,
        latest=inf if step.planned.latest is None else TICKS * step.planned.latest,
    )


def _add_times(steps: Sequence[DrivenStep], begins: Sequence[int]) -> None:
    """A vehicle drives on as soon as it can, so it waits only at the end of a leg."""
    steps[0].arrival = steps[0].begin = begins[0] // TICKS
    for first, last in _legs(steps):
        origin, target = steps[first], steps[last]
        driven = 0
        for index in range(first + 1, last + 1):
            before, step = steps[index - 1], steps[index]
            leaves = begins[index - 1] + TICKS * (before.setup + before.service)
            stretch = min(begins[index] - leaves, target.leg_ticks - driven)
            driven += stretch
            step.arrival, step.begin = (leaves + stretch) // TICKS, begins[index] // TICKS
            step.duration = before.duration + step.arrival - leaves // TICKS
            step.driven_ticks = origin.driven_ticks + driven
            share = min(1, (step.duration - origin.duration) / (target.leg_ticks // TICKS or 1))
            step.distance = origin.distance + int(share * target.leg_metres + 0.5)
        target.distance = origin.distance + target.leg_metres


def _legs(steps: Sequence[DrivenStep]) -> Iterator[tuple[int, int]]:
    return pairwise(index for index, step in enumerate(steps) if step.kind != "break")


def _add_loads(steps: Sequence[DrivenStep], dimensions: int) -> None:
    load = total([s.task.delivery for s in steps if s.task and s.kind == "job"], dimensions)
    for step in steps:
        if step.task:
            changes = zip(load, step.task.pickup, step.task.delivery, strict=True)
            load = [on_board + gained - lost for on_board, gained, lost in changes]
        step.load = load


def total(loads: Sequence[list[int]], dimensions: int) -> list[int]:
    return [sum(load[dimension] for load in loads) for dimension in range(dimensions)]
