"""Seeded days in VROOM's JSON, for tests and benchmarks.

Stops lie in a few towns and in the country between them, in a square of about 40 km. Roads are a
little longer than straight lines, and not equally long in both directions.
"""

from collections.abc import Callable
from math import ceil
from typing import Any

import numpy as np

from ..common.errors import check_choice

Json = dict[str, Any]

HOUR = 3600
MORNING, EVENING = 7 * HOUR, 17 * HOUR
SIDE = 40_000  # metres
CORNER, METRES_A_DEGREE = (4.5, 51.8), (68_000, 111_000)  # longitude, then latitude
TASKS_A_VEHICLE, DEPOTS = 14, 2


class _DayGenerator:
    """Begins with deliveries from one depot. Each method then adds a group of keys."""

    def __init__(self, tasks: int, seed: int) -> None:
        self._rng = rng = np.random.default_rng(seed)
        towns = rng.uniform(0.1, 0.9, (2 + tasks // 100, 2)) * SIDE
        points = rng.uniform(0, SIDE, (DEPOTS + tasks, 2))
        in_town = rng.random(len(points)) < 0.6
        near_towns = rng.choice(towns, len(points)) + rng.normal(0, 2000, points.shape)
        self._points = np.where(in_town[:, None], near_towns, points)
        self._matrices = {"car": self._roads(metres_a_second=11)}
        self._jobs: list[Json] = [
            {
                "id": number,
                **self._place("location", DEPOTS + number - 1),
                "service": 60 * self._whole(2, 12),
                "delivery": [self._whole(5, 90)],
            }
            for number in range(1, tasks + 1)
        ]
        self._tasks = list(self._jobs)
        self._shipments: list[Json] = []
        self._vehicles: list[Json] = [
            {
                "id": number,
                **self._place("start", 0),
                **self._place("end", 0),
                "capacity": [900],
                "time_window": [MORNING, EVENING],
            }
            for number in range(1, ceil(tasks / TASKS_A_VEHICLE) + 2)
        ]

    def request(self) -> Json:
        day = {"vehicles": self._vehicles, "jobs": self._jobs, "shipments": self._shipments}
        return day | {"matrices": self._matrices}

    def windows(self) -> None:
        for task in self._some(self._tasks, 0.7):
            opens, length = HOUR * self._whole(8, 12), HOUR * self._whole(1, 2)
            task["time_windows"] = [[opens, opens + length]]
            if self._rng.random() < 0.3:
                task["time_windows"].append([opens + 3 * HOUR, opens + 4 * HOUR])

    def shipments(self) -> None:
        for _ in range(len(self._jobs) // 3):
            pickup, delivery = self._jobs.pop(), self._jobs.pop()
            amount = pickup.pop("delivery")
            del delivery["delivery"]
            self._shipments.append({"pickup": pickup, "delivery": delivery, "amount": amount})
        for job in self._some(self._jobs, 0.3):
            job["pickup"] = [self._whole(5, 60)]

    def breaks(self) -> None:
        for vehicle in self._vehicles:
            vehicle["breaks"] = [{"id": 1, "service": 2700, "time_windows": [[39600, 46800]]}]
        for vehicle in self._some(self._vehicles, 0.5):
            windows = [[9 * HOUR, 9 * HOUR + 900], [10 * HOUR, 10 * HOUR + 900]]
            vehicle["breaks"].append({"id": 2, "service": 900, "time_windows": windows})
        for vehicle in self._some(self._vehicles, 0.3):
            vehicle["breaks"][0]["max_load"] = [vehicle["capacity"][0] // 2]

    def setup(self) -> None:
        for task, neighbour in zip(self._tasks[::3], self._tasks[1::3], strict=False):
            task |= self._place("location", neighbour["location_index"])
        for task in self._tasks:
            task["setup"] = 300
        for task in self._some(self._tasks, 0.5):
            task["service_per_type"] = {"lorry": 60 * self._whole(5, 15)}
            task["setup_per_type"] = {"lorry": 480}
        for vehicle in self._vehicles[::2]:
            vehicle["type"] = "lorry"

    def costs(self) -> None:
        for vehicle in self._vehicles:
            vehicle["costs"] = {"fixed": 2000, "per_hour": 3000, "per_km": 20}
        for vehicle in self._vehicles[::2]:
            vehicle["capacity"] = [1300]
            vehicle["costs"] = {"fixed": 5000, "per_hour": 4200, "per_km": 45, "per_task_hour": 900}

    def limits(self) -> None:
        for vehicle in self._vehicles:
            vehicle |= {"max_tasks": 16, "max_travel_time": 4 * HOUR, "max_distance": 150_000}
        for vehicle in self._vehicles[::2]:
            vehicle["skills"] = [1]
        for order in self._some([*self._jobs, *self._shipments], 0.2):
            order["skills"] = [1]

    def profiles(self) -> None:
        self._matrices["truck"] = self._roads(metres_a_second=9)
        for vehicle in self._vehicles[1::2]:
            vehicle["profile"] = "truck"
        for vehicle in self._some(self._vehicles, 0.5):
            vehicle["speed_factor"] = float(self._rng.choice([0.7, 0.85, 1.15]))

    def tolls(self) -> None:
        """A matrix of costs, for a profile of its own."""
        roads = self._roads(metres_a_second=12)
        seconds = np.array(roads["durations"])
        has_toll = self._rng.random(len(seconds)) < 0.2
        roads["costs"] = (seconds + 400 * (~has_toll[:, None] & has_toll)).tolist()
        self._matrices["toll"] = roads
        for vehicle in self._vehicles[::3]:
            fixed = vehicle.get("costs", {}).get("fixed", 0)
            vehicle |= {"profile": "toll", "costs": {"fixed": fixed}}

    def depots(self) -> None:
        """A second depot, and vehicles without a start or without an end."""
        for vehicle in self._vehicles:
            for key in ("start", "end"):
                vehicle |= self._place(key, self._whole(0, DEPOTS - 1))
        for vehicle in self._some(self._vehicles, 0.5):
            key = str(self._rng.choice(["start", "end"]))
            del vehicle[key], vehicle[f"{key}_index"]

    def scarce(self) -> None:
        """Room for two thirds of the jobs' deliveries, so that priorities decide."""
        del self._vehicles[ceil(len(self._vehicles) / 2) :]
        room = sum(job["delivery"][0] for job in self._jobs) * 2 // 3
        for vehicle in self._vehicles:
            vehicle["capacity"] = [room // len(self._vehicles)]
        for order in (*self._jobs, *self._shipments):
            order["priority"] = int(self._rng.choice([0, 0, 10, 30, 50]))

    def _roads(self, metres_a_second: float) -> Json:
        straight = np.linalg.norm(self._points[:, None] - self._points, axis=2)
        metres = straight * self._rng.uniform(1.2, 1.35, straight.shape)
        tables = {"durations": metres / metres_a_second, "distances": metres}
        return {key: table.round().astype(int).tolist() for key, table in tables.items()}

    def _place(self, key: str, index: int) -> Json:
        position = (CORNER + self._points[index] / METRES_A_DEGREE).round(6).tolist()
        return {key: position, f"{key}_index": index}

    def _some(self, items: list[Json], share: float) -> list[Json]:
        return [item for item in items if self._rng.random() < share]

    def _whole(self, least: int, most: int) -> int:
        return int(self._rng.integers(least, most + 1))


#: In the order in which they are applied
_GROUPS: dict[str, Callable[[_DayGenerator], None]] = {
    group.__name__: group
    for group in (
        *(_DayGenerator.windows, _DayGenerator.shipments, _DayGenerator.setup, _DayGenerator.costs),
        *(_DayGenerator.breaks, _DayGenerator.limits, _DayGenerator.profiles, _DayGenerator.tolls),
        *(_DayGenerator.depots, _DayGenerator.scarce),
    )
}
KINDS = ("plain", *_GROUPS, "all")


def generate_day(tasks: int, kind: str = "plain", seed: int = 0) -> Json:
    """Return a request with its own matrices. `kind` is one of `KINDS`, or several joined by +."""
    kinds = kind.split("+")
    for each in kinds:
        check_choice("the kind of day", each, KINDS)
    generator = _DayGenerator(tasks, seed)
    for name, add in _GROUPS.items():
        if name in kinds or "all" in kinds:
            add(generator)
    return generator.request()
