"""A request that has been checked, with its tasks in one list and its places numbered."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from ..common.errors import InputError, blaming, counted
from ..common.limits import (
    MAX_LOAD_DIMENSIONS,
    MAX_MATRIX_CUSTOMERS,
    MAX_VEHICLE_TYPES,
    MAX_WINDOWS,
    check_count,
)
from ..common.notes import Notes
from .request import (
    DEFAULT_PROFILE,
    LARGEST,
    VroomBreak,
    VroomJob,
    VroomMatrices,
    VroomRequest,
    VroomShipment,
    VroomStep,
    VroomTask,
    VroomVehicle,
    Window,
)

LARGEST_ID = 2**64 - 1
SLOWEST = 0.001  # speed factor; below it, times would overflow


class Location(NamedTuple):
    """A place as the request gives it. Locations with the same `place` are one and the same."""

    place: int
    position: list[float] | None
    matrix_index: int | None
    owner: str  # for messages


@dataclass(frozen=True)
class DayTask:
    """A job, or one end of a shipment. The delivery of a shipment follows its pickup."""

    kind: str
    given: VroomTask
    location: Location
    delivery: list[int]
    pickup: list[int]
    skills: frozenset[int]
    priority: int

    @property
    def label(self) -> str:
        return f"{self.kind} {self.given.id}"

    def setup(self, vehicle_type: str) -> int:
        return self.given.setup_per_type.get(vehicle_type, self.given.setup)

    def service(self, vehicle_type: str) -> int:
        return self.given.service_per_type.get(vehicle_type, self.given.service)


class PlannedStep(NamedTuple):
    """A step of a route: a task by its index in the day, a break, or else the start or the end."""

    kind: str
    task: int | None = None
    rest: VroomBreak | None = None
    earliest: int = 0
    latest: int | None = None


@dataclass(frozen=True)
class DayVehicle:
    given: VroomVehicle
    start: Location | None
    end: Location | None
    steps: list[PlannedStep]

    @property
    def label(self) -> str:
        return f"vehicle {self.given.id}"

    @property
    def pace(self) -> int:
        """The hundredths of a second that it takes for each second of the matrix."""
        return int(100 / self.given.speed_factor + 0.5)


class VroomDay:
    """Checks a request. In place, it sorts windows and breaks, and drops what is empty."""

    def __init__(self, request: VroomRequest, notes: Notes) -> None:
        _check_sizes(request)
        request.matrices = {
            profile: given
            for profile, given in request.matrices.items()
            if given != VroomMatrices()
        }
        self.request = request
        self.dimensions = len(request.vehicles[0].capacity)
        self.places: list[Location] = []
        self._has_matrices = bool(request.matrices or request.matrix)
        self._place_numbers: dict[object, int] = {}
        self.tasks = list(self._tasks(notes))
        self._task_numbers = {task.label: number for number, task in enumerate(self.tasks)}
        self.vehicles = [self._vehicle(given) for given in request.vehicles]
        _refuse_repeats((task.label for task in self.tasks), "is defined twice")
        planned = (step.task for vehicle in self.vehicles for step in vehicle.steps)
        labels = (self.tasks[task].label for task in planned if task is not None)
        _refuse_repeats(labels, "is in the vehicles' steps twice")

    def _tasks(self, notes: Notes) -> Iterator[DayTask]:
        nothing = [0] * self.dimensions
        skipped = []
        for job in self.request.jobs:
            delivery = job.delivery
            if job.delivery is None and job.pickup is None:
                delivery = job.amount
            elif any(job.amount or ()) and job.amount != job.delivery:
                skipped.append(job.id)
            with blaming(f"job {job.id}"):
                loads = self._load("delivery", delivery), self._load("pickup", job.pickup)
            yield DayTask(
                "job", job, self._checked_location("job", job), *loads, *_skills_and_priority(job)
            )
        if skipped:
            notes.warnings.append(
                f"the amount of job {skipped[0]} is skipped, as on any job with a delivery or "
                "a pickup"
            )
        for shipment in self.request.shipments:
            with blaming(f"the shipment with pickup {shipment.pickup.id}"):
                amount = self._load("amount", shipment.amount)
            for kind, given, loads in (
                ("pickup", shipment.pickup, (nothing, amount)),
                ("delivery", shipment.delivery, (amount, nothing)),
            ):
                yield DayTask(
                    kind,
                    given,
                    self._checked_location(kind, given),
                    *loads,
                    *_skills_and_priority(shipment),
                )

    def _checked_location(self, kind: str, task: VroomTask) -> Location:
        """Check what all tasks have in common, and return where this one is."""
        label = f"{kind} {task.id}"
        with blaming(label):
            _check_id(task.id)
            _sort_windows(task.time_windows)
            location = self._location(label, "location", task.location, task.location_index)
            if location is None:
                raise InputError("it needs a location or a location_index")
        return location

    def _vehicle(self, given: VroomVehicle) -> DayVehicle:
        label = f"vehicle {given.id}"
        given.profile = given.profile or DEFAULT_PROFILE
        with blaming(label):
            _check_id(given.id)
            self._load("capacity", given.capacity)
            _sort_windows([given.time_window] if given.time_window else None)
            if given.speed_factor < SLOWEST:
                raise InputError(f"its speed_factor must be at least {SLOWEST}")
            start = self._location(f"the start of {label}", "start", given.start, given.start_index)
            end = self._location(f"the end of {label}", "end", given.end, given.end_index)
            if start is None and end is None:
                raise InputError("it needs a start, an end, or both")
            for rest in given.breaks:
                with blaming(f"break {rest.id}"):
                    _check_id(rest.id)
                    _sort_windows(rest.time_windows)
                    self._load("max_load", rest.max_load)
            _refuse_repeats((f"break {rest.id}" for rest in given.breaks), "is defined twice")
            given.breaks.sort(key=lambda rest: windows_of(rest)[0])
            return DayVehicle(given, start, end, list(self._steps(given)))

    def _steps(self, vehicle: VroomVehicle) -> Iterator[PlannedStep]:
        breaks = {rest.id: rest for rest in vehicle.breaks}
        ends = {"start": (0, "first"), "end": (len(vehicle.steps) - 1, "last")}
        for position, step in enumerate(vehicle.steps):
            task = self._task_numbers.get(f"{step.type} {step.id}")
            rest = breaks.get(step.id) if step.type == "break" and step.id is not None else None
            if step.type in ends:
                if position != ends[step.type][0]:
                    raise InputError(f"its {step.type} must be its {ends[step.type][1]} step")
            elif step.id is None:
                raise InputError(f"a step of the type {step.type} needs an id")
            elif task is None and rest is None:
                raise InputError(f"its steps name {step.type} {step.id}, which does not exist")
            yield PlannedStep(step.type, task, rest, *_forced_times(step))

    def _load(self, key: str, load: list[int] | None) -> list[int]:
        if load is not None and len(load) != self.dimensions:
            raise InputError(
                f"its {key} has {counted(len(load), 'number')}, but the capacity of the first "
                f"vehicle has {self.dimensions}"
            )
        return load or [0] * self.dimensions

    def _location(
        self, owner: str, key: str, position: list[float] | None, index: int | None
    ) -> Location | None:
        if position is None and index is None:
            return None
        if self._has_matrices and index is None:
            raise InputError(f"it needs a {key}_index, because the request has matrices")
        if not self._has_matrices and position is None:
            raise InputError(f"it has a {key}_index, but the request has no matrices")
        position = position and position[:2]
        identity = index if self._has_matrices else tuple(position or ())
        place = self._place_numbers.setdefault(identity, len(self.places))
        location = Location(place, position, index, owner)
        if place == len(self.places):
            self.places.append(location)
        elif self.places[place].position is None and position:
            self.places[place] = location
        return location


def warn_of_forced_times(day: VroomDay, notes: Notes) -> None:
    """For a day that is solved, since those times hold in plan mode alone."""
    for vehicle in day.vehicles:
        if any(step.earliest or step.latest is not None for step in vehicle.steps):
            notes.warnings.append(
                f"the steps of {vehicle.label} have a service_at, service_after or service_before, "
                "which only plan mode keeps. To bind a search, give the task time_windows"
            )
            return


def windows_of(given: VroomTask | VroomBreak) -> Sequence[Window]:
    return given.time_windows or [(0, LARGEST)]


def _skills_and_priority(given: VroomJob | VroomShipment) -> tuple[frozenset[int], int]:
    return frozenset(given.skills), given.priority


def _check_sizes(request: VroomRequest) -> None:
    if not request.vehicles:
        raise InputError("the request has no vehicles")
    if not request.jobs and not request.shipments:
        raise InputError("the request has no jobs and no shipments")
    check_count("tasks", len(request.jobs) + 2 * len(request.shipments), MAX_MATRIX_CUSTOMERS)
    check_count("vehicles", len(request.vehicles), MAX_VEHICLE_TYPES)
    check_count("numbers in a capacity", len(request.vehicles[0].capacity), MAX_LOAD_DIMENSIONS)


def _check_id(number: int) -> None:
    if number > LARGEST_ID:
        raise InputError(f"an id must be at most {LARGEST_ID}")


def _sort_windows(windows: list[Window] | None) -> None:
    if windows is None:
        return
    check_count("time windows", len(windows), MAX_WINDOWS)
    windows.sort()
    for opens, closes in windows:
        if closes < opens:
            raise InputError(f"its time window [{opens}, {closes}] ends before it starts")
    for first, second in pairwise(windows):
        if second[0] <= first[1]:
            raise InputError(f"its time windows {list(first)} and {list(second)} overlap")


def _forced_times(step: VroomStep) -> tuple[int, int | None]:
    latest = [time for time in (step.service_at, step.service_before) if time is not None]
    return max(step.service_at or 0, step.service_after or 0), min(latest, default=None)


def _refuse_repeats(labels: Iterable[str], complaint: str) -> None:
    for label, count in Counter(labels).items():
        if count > 1:
            raise InputError(f"{label} {complaint}")
