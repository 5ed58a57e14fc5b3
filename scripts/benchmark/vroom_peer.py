"""VROOM as a peer: an instance as its request, and its answer as a solution."""

import math
import time
from collections.abc import Iterable, Sequence
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import msgspec
import numpy as np

from ...data import Instance, Solution
from ...data.vroom.answer import Json
from ...data.vroom.request import LARGEST

HIGHEST_LEVEL = 5
HOUR = 3600
LONGEST_LEG = 100_000  # after scaling; VROOM refuses costs whose sum could overflow
ROUNDING_NOISE = 1e-6


def solve_with_vroom(instance: Instance, seconds: float, seed: int) -> tuple[Solution, None]:
    """VROOM takes no seed, and may end before its time limit."""
    started = time.monotonic()
    request = _RequestBuilder(instance)
    text = msgspec.json.encode(request.build())
    answer = vroom_answer(text, HIGHEST_LEVEL, max(0, seconds - (time.monotonic() - started)))
    routes = answer["routes"]
    stops = [[step["id"] for step in route["steps"] if "job" in step] for route in routes]
    types = [request.types[route["vehicle"]] for route in routes]
    return Solution(stops, types if instance.fleet else None), None


def vroom_answer(request: bytes, level: int, seconds: float) -> Json:
    """Solve on one thread. The request must hold all its matrices."""
    import vroom

    with TemporaryDirectory() as folder:
        request_file, answer_file = Path(folder, "request.json"), Path(folder, "answer.json")
        request_file.write_bytes(request)
        problem = vroom.Input.from_json(request_file, geometry=False)
        problem.solve(level, nb_threads=1, timeout=timedelta(seconds=seconds)).to_json(answer_file)
        return msgspec.json.decode(answer_file.read_bytes())


class _RequestBuilder:
    """VROOM takes whole numbers, so fractions are scaled and then rounded to the safe side."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._arrays = instance, instance.arrays
        nodes = np.arange(instance.num_nodes)
        self._tables = [
            [
                legs(nodes[:, None], nodes)
                for legs in (each.travel_times, each.distances, each.costs)
            ]
            for each in instance.networks
        ]
        self._scale = self._choose_scale()
        skills = [*(instance.skills or ()), *(kind.skills for kind in instance.vehicle_types)]
        self._skill_numbers = {name: n for n, name in enumerate(sorted(set().union(*skills)))}
        self._matrices: dict[str, Json] = {}
        counts = self._arrays.counts
        if instance.vehicles is None and instance.fleet is None and instance.time_windows is None:
            counts = np.minimum(counts, 2 * instance.min_vehicles + 2)  # each one costs VROOM time
        #: The type of each vehicle, whose id is its position here
        self.types: list[int] = np.repeat(np.arange(len(counts)), counts).tolist()

    def build(self) -> Json:
        arrays = self._arrays
        customers = range(1, self._instance.num_customers + 1)
        of_type = {kind: self._vehicle(kind) for kind in set(self.types)}
        jobs = [
            self._task(node)
            | self._order(node)
            | {"delivery": _up(arrays.deliveries[node]), "pickup": _up(arrays.returns[node])}
            for node in customers
            if not arrays.pickup_of[node] + arrays.delivery_of[node]
        ]
        shipments = [
            {"pickup": self._task(node), "delivery": self._task(delivery)}
            | self._order(node, delivery)
            | {"amount": _up(arrays.transfers[node])}
            for node in customers
            if (delivery := arrays.delivery_of.item(node))
        ]
        vehicles = [of_type[kind] | {"id": number} for number, kind in enumerate(self.types)]
        day = {"vehicles": vehicles, "jobs": jobs, "shipments": shipments}
        return day | {"matrices": self._matrices}

    def _choose_scale(self) -> float:
        """Times, distances and costs share one factor: a power of ten, or 1 if they are whole."""
        arrays, legs = self._arrays, [table for tables in self._tables for table in tables]
        times = np.concatenate([each.ravel() for each in (arrays.windows, arrays.services)])
        times = times[np.isfinite(times)]
        if not any((values % 1).any() for values in (*legs, times)):
            return 1
        room = min(LONGEST_LEG / (np.max(legs) or 1), LARGEST / (times.max() or 1))
        return 10.0 ** math.floor(math.log10(room))

    def _task(self, node: int) -> Json:
        arrays = self._arrays
        task: Json = {
            "id": node,
            "location_index": arrays.places.item(node),
            "time_windows": self._windows(arrays.windows_of(node)),
        }
        for key, table in (
            ("service_per_type", arrays.services),
            ("setup_per_type", arrays.setups),
        ):
            stays = _up(self._scale * table[:, node])
            task[key] = {str(row): stay for row, stay in enumerate(stays)}
        return _without_none(task)

    def _order(self, *nodes: int) -> Json:
        needed = self._instance.skills
        names = {name for node in nodes for name in needed[node]} if needed else ()
        priority = self._arrays.priorities[list(nodes)].mean() * self._arrays.allow_unserved
        return {
            "skills": sorted(self._skill_numbers[name] for name in names),
            "priority": round(priority),
        }

    def _vehicle(self, kind: int) -> Json:
        arrays, scale, given = self._arrays, self._scale, self._instance.vehicle_types[kind]
        hours = self._windows([(arrays.earliest_departures[kind], arrays.latest_ends[kind])])
        breaks = [
            {
                "id": number,
                "service": _up(scale * rest.duration),
                "time_windows": self._windows(rest.start_windows),
                "max_load": _down(most) if most.min() < np.inf else None,
            }
            for number, (rest, most) in enumerate(
                zip(given.breaks, arrays.break_load_limits[arrays.breaks_of(kind)], strict=True)
            )
        ]
        vehicle = {
            "start_index": None if given.open_start else arrays.places.item(arrays.starts[kind]),
            "end_index": None if given.open else arrays.places.item(arrays.ends[kind]),
            "type": str(arrays.stay_rows[kind]),
            "capacity": _down(arrays.capacities[kind]),
            "skills": [self._skill_numbers[name] for name in given.skills],
            "time_window": hours and hours[0],
            "speed_factor": given.speed_factor,
            "max_tasks": given.max_stops,
            "breaks": list(map(_without_none, breaks)),
        }
        limits = {"max_travel_time": given.max_driving, "max_distance": given.max_distance}
        vehicle |= {key: _down(scale * most) for key, most in limits.items() if most is not None}
        return _without_none(vehicle | self._profile_and_costs(kind))

    def _profile_and_costs(self, kind: int) -> Json:
        """A matrix of costs replaces VROOM's rates for driving, so those rates go into it."""
        arrays, network = self._arrays, self._arrays.profiles.item(kind)
        times, lengths, leg_costs = (self._scale * table for table in self._tables[network])
        per_time, per_length = arrays.driving_costs[kind], arrays.distance_costs[kind]
        costs = {
            "fixed": round(self._scale * arrays.fixed_costs[kind]),
            "per_task_hour": round(HOUR * arrays.task_costs[kind]),
        }
        profile, tables = str(network), {"durations": times, "distances": lengths}
        if leg_costs.any():
            per_time /= arrays.speed_factors[kind]
            profile += f" {per_time} {per_length}"
            tables["costs"] = leg_costs + per_time * times + per_length * lengths
        else:
            costs |= {"per_hour": round(HOUR * per_time), "per_km": round(1000 * per_length)}
        if profile not in self._matrices:
            self._matrices[profile] = {key: self._matrix(table) for key, table in tables.items()}
        return {"profile": profile, "costs": costs}

    def _matrix(self, table: np.ndarray) -> list[list[int]]:
        """Nodes at one place share the index of the first, so the diagonal holds their leg."""
        places = self._arrays.places
        others = np.flatnonzero(places != np.arange(len(places)))
        table[places[others], places[others]] = table[places[others], others]
        return _up(table)

    def _windows(self, windows: Iterable[Sequence[float]]) -> list[list[int]] | None:
        """Return None for any time, because VROOM is quicker on a day without windows."""
        whole = [
            [_up(self._scale * opens), _down(self._scale * closes)] for opens, closes in windows
        ]
        return None if whole == [[0, LARGEST]] else [[a, max(a, z)] for a, z in whole]


def _up(values: Any) -> Any:
    return np.ceil(values - ROUNDING_NOISE).astype(np.int64).tolist()


def _down(values: Any) -> Any:
    return np.floor(np.minimum(values + ROUNDING_NOISE, LARGEST)).astype(np.int64).tolist()


def _without_none(keys: Json) -> Json:
    return {key: value for key, value in keys.items() if value is not None}
