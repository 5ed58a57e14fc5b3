"""Small random fleets in whole numbers, and a judge of their routes that tries every departure."""

import math
from itertools import pairwise

import numpy as np

from routelens.data import VehicleType

HORIZON = 90


def random_fields(rng, customers=5):
    """The arguments of `Instance`, with each constraint present by chance."""

    def maybe(value, otherwise=None, chance=0.3):
        return value if rng.random() < chance else otherwise

    def some(low, high, size=None):
        return np.asarray(rng.integers(low, high + 1, size=size)).tolist()

    def column(low, high):
        return [0, *some(low, high, customers), *[0] * (len(depots) - 1)]

    def window(latest_start, longest):
        start = some(0, latest_start)
        return [start, start + some(0, longest)]

    def at_customers(make, nothing):
        return [nothing if node in depots else make() for node in range(nodes)]

    depots = [0, *range(customers + 1, customers + some(1, 2))]
    nodes = customers + len(depots)
    matrix = rng.choice([1.0, 2, 3, 5, 14], size=(nodes, nodes))
    matrix[rng.random(matrix.shape) < maybe(0.15, 0)] = math.inf
    fields = {
        "name": "random",
        "capacity": None,
        "num_depots": len(depots),
        "matrix": matrix,
        "durations": maybe(rng.choice([1, 2, 9], size=(nodes, nodes))),
        "demands": column(0, 4),
        "returns": maybe(column(0, 4) * rng.integers(2, size=nodes)),
        "extra_demands": maybe({"volume": column(0, 3)}, {}),
        "service_times": maybe(some(0, 3, nodes), chance=0.6),
        "release_times": maybe(column(0, 20)),
        "skills": maybe(at_customers(lambda: maybe({"cold"}, set()), set())),
        "prizes": maybe(at_customers(lambda: maybe(some(0, 20), math.inf, 0.5), math.inf)),
        "deliveries_first": maybe(True, False),
        "max_duration": maybe(some(30, 70), chance=0.2),
    }
    if maybe(True, chance=0.7):
        windows = at_customers(lambda: window(35, 30), None)
        fields["time_windows"] = [given or [some(0, 5), some(45, HORIZON)] for given in windows]
        later = at_customers(lambda: [window(60, 5) for _ in range(some(0, 2))], [])
        fields["extra_windows"] = maybe(later, chance=0.6)
    if maybe(True):
        fields["pickup_of"] = [0, 0, 1, *[0] * (nodes - 3)]
        for loads in (fields["demands"], *fields["extra_demands"].values()):
            loads[2] = -loads[1]
        if fields["returns"] is not None:
            fields["returns"][1:3] = 0
        if fields["prizes"] is not None:
            fields["prizes"][2] = fields["prizes"][1]
    fields["fleet"] = [
        VehicleType(
            count=maybe(some(1, 2), chance=0.6),
            capacity=some(3, 12),
            extra_capacities={load: some(2, 8) for load in fields["extra_demands"]},
            start=int(rng.choice(depots)),
            end=maybe(int(rng.choice(depots)), maybe("none")),
            fixed_cost=maybe(some(1, 9), 0),
            distance_cost=maybe(some(0, 3), 1),
            time_cost=maybe(some(1, 2), 0, 0.6),
            earliest=maybe(some(0, 15)),
            latest=maybe(some(35, 70)),
            max_shift=maybe(some(10, 40)),
            max_distance=maybe(some(8, 30)),
            max_stops=maybe(some(1, 4)),
            skills=maybe({"cold"}, (), 0.7),
            reload=maybe(depots[: some(1, 2)], False, 0.5),
        )
        for _ in range(some(1, 3))
    ]
    return fields


def judge(fields, vehicle, visits):
    """The cost and the departure of a route in which depots are reloads, or None if infeasible."""
    last = len(fields["demands"]) - fields["num_depots"]
    end = [] if vehicle.open else [vehicle.start if vehicle.end is None else vehicle.end]
    path = [vehicle.start, *visits, *end]
    trips = [[]]
    for node in visits:
        if 1 <= node <= last:
            trips[-1].append(node)
        elif node in (vehicle.reload or ()):
            trips.append([])
        else:
            return None
    distance = sum(fields["matrix"][leg] for leg in pairwise(path) if leg[0] != leg[1])
    if (
        distance == math.inf
        or distance > (vehicle.max_distance or math.inf)
        or sum(map(len, trips)) > (vehicle.max_stops or math.inf)
        or not all(_is_loadable(fields, vehicle, trip) for trip in trips)
    ):
        return None
    shifts = [(_end(fields, vehicle, path, trips, at) - at, at) for at in range(HORIZON + 5)]
    shift, departure = min(shifts)
    if shift == math.inf or shift > (vehicle.max_shift or math.inf):
        return None
    cost = vehicle.fixed_cost + vehicle.distance_cost * distance + vehicle.time_cost * shift
    return cost, departure


def _entry(fields, name, node, default=0):
    return default if fields.get(name) is None else fields[name][node]


def _is_loadable(fields, vehicle, trip):
    paired = (1, 2) if "pickup_of" in fields else ()
    if [stop for stop in trip if stop in paired] not in ([], [1, 2]):
        return False
    if any(not _entry(fields, "skills", stop, set()) <= vehicle.skills for stop in trip):
        return False
    collects = [_entry(fields, "returns", stop) > 0 for stop in trip]
    if fields["deliveries_first"] and trip and (collects[0] or collects != sorted(collects)):
        return False
    loads = [(fields["demands"], vehicle.capacity, True)]
    loads += [(c, vehicle.extra_capacities[n], False) for n, c in fields["extra_demands"].items()]
    for demands, capacity, has_returns in loads:
        for done in range(len(trip) + 1):
            load = sum(demands[stop] for stop in trip[done:] if stop not in paired)
            load += sum(demands[stop] for stop in trip[:done] if stop in paired)
            load += has_returns * sum(_entry(fields, "returns", stop) for stop in trip[:done])
            if load > capacity:
                return False
    return True


def _end(fields, vehicle, path, trips, departure):
    """When a vehicle that leaves at this time is done; infinite if it breaks a rule."""

    def start(node, clock):
        first = _entry(fields, "time_windows", node, (0, math.inf))
        windows = [first, *_entry(fields, "extra_windows", node, [])]
        return min((max(clock, a) for a, b in windows if clock <= b), default=math.inf)

    releases = (max((_entry(fields, "release_times", s) for s in t), default=0) for t in trips)
    loading = departure - _entry(fields, "service_times", path[0])
    if start(path[0], loading) != loading or departure < max(vehicle.earliest or 0, next(releases)):
        return math.inf
    clock, stops = departure, {stop for trip in trips for stop in trip}
    times = fields["matrix"] if fields["durations"] is None else fields["durations"]
    for place, (here, there) in enumerate(pairwise(path), 2):
        clock = start(there, clock + (times[here, there] if here != there else 0))
        if place < len(path) or vehicle.open:
            clock += _entry(fields, "service_times", there)
            clock = clock if there in stops else max(clock, next(releases))
    deadline = start(path[0], 0) + (fields["max_duration"] or math.inf)
    return clock if clock <= min(deadline, vehicle.latest or math.inf) else math.inf
