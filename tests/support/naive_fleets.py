"""Small random fleets, a judge of routes that tries every timing, and the optimum by brute force.

Nothing here calls the evaluation. `fields` are always the arguments of `Instance`.
"""

import math
from dataclasses import replace
from itertools import combinations_with_replacement, pairwise, permutations, product

import numpy as np

from routelens.data import Break, Profile, VehicleType

HORIZON = 90
DEPARTURES = np.arange(0, HORIZON + 5, 0.5)  # all times are multiples of a half
FEATURES = (
    *("breaks", "break_loads", "profiles", "speed_factor", "leg_costs", "driving_cost"),
    *("task_cost", "setup_times", "times_by_type", "open_start", "zero_limits", "priority_sum"),
    *("allowed_vehicles", "loading_depots", "max_driving"),
)


def random_fields(rng, customers=5, features=(), mix=1.0):
    """Draw a problem with all the given `FEATURES`, and with other constraints by chance.

    `mix` scales that chance: at 0 the features stand alone.
    """

    def maybe(value, otherwise=None, chance=0.3):
        return value if rng.random() < chance * mix else otherwise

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
    _add_features(rng, fields, depots, set(features))
    return fields


def _add_features(rng, fields, depots, features):
    assert features <= set(FEATURES)
    nodes, names = len(fields["demands"]), [f"type {n + 1}" for n in range(len(fields["fleet"]))]

    def pick(*options):
        return options[rng.integers(len(options))]

    def at_customers(make, nothing):
        return [nothing if node in depots else make() for node in range(nodes)]

    def table(*values):
        return rng.choice(np.array(values, dtype=float), size=(nodes, nodes))

    def change_types(make):
        fields["fleet"] = [replace(vehicle, **make()) for vehicle in fields["fleet"]]

    def a_break():
        starts = rng.choice([0, 8, 16, 24, 32, 40], size=pick(0, 1, 1, 2), replace=False)
        windows = [(start, start + pick(0, 3, 7)) for start in starts.tolist()]
        if "break_loads" not in features:
            return Break(pick(1, 3, 6), windows)
        extra = {load: pick(1, 3, 9) for load in fields["extra_demands"]}
        return Break(pick(1, 3, 6), windows, max_load=pick(None, 0, 2, 5), extra_max_loads=extra)

    if features:
        fields["fleet"] = [replace(v, name=n) for v, n in zip(fields["fleet"], names, strict=True)]
    if features & {"breaks", "break_loads"}:
        change_types(lambda: {"breaks": [a_break() for _ in range(pick(1, 1, 2, 3))]})
        change_types(lambda: pick({}, {"time_cost": 1}))
    if "profiles" in features:
        parts = {"matrix": table(1, 2, 4, 4, 7, 9, math.inf), "durations": table(1, 3, 6)}
        parts["leg_costs"] = table(0, 1, 6)
        fields["profiles"] = {
            name: Profile(**{part: pick(None, given) for part, given in parts.items()})
            for name in ("bike", "truck")
        }
        change_types(lambda: {"profile": pick(None, "bike", "truck"), "time_cost": pick(0, 1)})
    if "speed_factor" in features:
        change_types(lambda: {"speed_factor": pick(0.5, 1, 2), "time_cost": pick(0, 1)})
    if "leg_costs" in features:
        fields["leg_costs"] = table(0, 0, 2, 9)
    if "driving_cost" in features:
        change_types(lambda: {"driving_cost": pick(0, 1, 3)})
    if "max_driving" in features:
        change_types(lambda: {"max_driving": pick(None, 6, 12, 20)})
    if "task_cost" in features:
        fields["service_times"] = rng.integers(0, 4, nodes).tolist()
        change_types(lambda: {"task_cost": pick(0, 1, 3)})
    if features & {"setup_times", "times_by_type"}:
        fields["places"] = [pick(None, "mall", "mall", "port") for _ in range(nodes)]
        change_types(lambda: pick({}, {"time_cost": 1}, {"max_shift": 30}))
    if "setup_times" in features:
        fields["setup_times"] = at_customers(lambda: pick(0, 2, 5), 0)
    if "times_by_type" in features:
        fields["service_times_by_type"] = {pick(*names): rng.integers(0, 6, nodes).tolist()}
        fields["setup_times_by_type"] = {pick(*names): at_customers(lambda: pick(0, 1, 4), 0)}
    if "open_start" in features:
        change_types(lambda: {"open_start": pick(True, True, False)})
    if "zero_limits" in features:
        limits = ("capacity", "max_stops", "max_distance", "max_shift", "max_driving")
        change_types(lambda: pick({}, {pick(*limits): 0}))
        fields["matrix"] = np.where(table(0, 1) == 0, 0, fields["matrix"])
    if "priority_sum" in features:
        fields.update(ranking="priority-sum", allow_unserved=True)
        fields["priorities"] = at_customers(lambda: pick(0, 30, 30, 50), 0)
        change_types(lambda: {"count": 1})
    if "allowed_vehicles" in features:
        fields["allowed_vehicles"] = at_customers(lambda: pick((), {pick(*names)}), ())
    if "loading_depots" in features:
        fields["loading_depots"] = at_customers(lambda: pick((), (pick(*depots),)), ())
        change_types(lambda: pick({}, {"reload": depots}))


def judge(fields, vehicle, visits):
    """The cost and the departure of a route in which depots are reloads, or None if infeasible."""
    last = len(fields["demands"]) - fields["num_depots"]
    end = [] if vehicle.open else [vehicle.start if vehicle.end is None else vehicle.end]
    path = [vehicle.start, *visits, *end]
    trips = [(None if vehicle.open_start else vehicle.start, [])]
    for node in visits:
        if 1 <= node <= last:
            trips[-1][1].append(node)
        elif node in (vehicle.reload or ()):
            trips.append((node, []))
        else:
            return None
    if not all(_is_allowed(fields, vehicle, *trip) for trip in trips):
        return None
    loads = np.concatenate([_loads(fields, stops) for _, stops in trips])
    capacities = [vehicle.capacity, *map(vehicle.extra_capacities.get, fields["extra_demands"])]
    lengths, travel, leg_costs = _legs(fields, vehicle, path)
    if (
        (loads > capacities).any()
        or sum(lengths + travel + leg_costs) == math.inf
        or _exceeds(sum(lengths), vehicle.max_distance)
        or _exceeds(sum(travel), vehicle.max_driving)
        or _exceeds(sum(len(stops) for _, stops in trips), vehicle.max_stops)
    ):
        return None
    stays = _stays(fields, vehicle, path)
    shifts = _ends(fields, vehicle, path, trips, travel, stays, loads) - DEPARTURES
    if (shift := shifts.min()) == math.inf or _exceeds(shift, vehicle.max_shift):
        return None
    cost = vehicle.fixed_cost + vehicle.distance_cost * sum(lengths) + sum(leg_costs)
    cost += vehicle.time_cost * shift + vehicle.driving_cost * sum(travel)
    cost += vehicle.task_cost * (sum(stays[1:]) + sum(each.duration for each in vehicle.breaks))
    return float(cost), float(DEPARTURES[shifts.argmin()])


def _exceeds(amount, limit):
    return limit is not None and amount > limit


def _entry(fields, name, node, default=0):
    return default if fields.get(name) is None else fields[name][node]


def _paired(fields):
    return (1, 2) if "pickup_of" in fields else ()


def _is_allowed(fields, vehicle, depot, stops):
    if [stop for stop in stops if stop in _paired(fields)] not in ([], [1, 2]):
        return False
    for stop in stops:
        depots = _entry(fields, "loading_depots", stop, ())
        if (
            not _entry(fields, "skills", stop, set()) <= vehicle.skills
            or vehicle.name not in (_entry(fields, "allowed_vehicles", stop) or [vehicle.name])
            or (0 < len(depots) < fields["num_depots"] and depot not in depots)
        ):
            return False
    collects = [_entry(fields, "returns", stop) > 0 for stop in stops]
    is_mixed = bool(stops) and (collects[0] or collects != sorted(collects))
    return not (fields["deliveries_first"] and is_mixed)


def _loads(fields, stops):
    """What is on board on each leg of a trip, with a column for each load."""
    paired, rows = _paired(fields), []
    for done in range(len(stops) + 1):
        aboard = [stop for stop in stops[done:] if stop not in paired]
        aboard += [stop for stop in stops[:done] if stop in paired]
        columns = [fields["demands"], *fields["extra_demands"].values()]
        rows.append([sum(demands[stop] for stop in aboard) for demands in columns])
        rows[-1][0] += sum(_entry(fields, "returns", stop) for stop in stops[:done])
    return rows


def _legs(fields, vehicle, path):
    """The distance, the time and the leg cost of each leg."""

    def along(name, otherwise):
        own = vehicle.profile and getattr(fields["profiles"][vehicle.profile], name)
        if (table := fields.get(name) if own is None else own) is None:
            return otherwise
        values = [0 if here == there else table[here, there] for here, there in pairwise(path)]
        return [0, *values[1:]] if vehicle.open_start else values

    lengths = along("matrix", None)
    travel = [time / vehicle.speed_factor for time in along("durations", lengths)]
    return lengths, travel, along("leg_costs", [0])


def _stays(fields, vehicle, path):
    """The time spent at each node of the path."""

    def own(name, node):
        column = fields.get(f"{name}_by_type", {}).get(vehicle.name)
        return _entry(fields, name, node) if column is None else column[node]

    stays = [0 if vehicle.open_start else own("service_times", path[0])]
    for leg, (here, there) in enumerate(pairwise(path)):
        places = [_entry(fields, "places", node, None) or node for node in (here, there)]
        has_moved = places[0] != places[1] or (leg == 0 and vehicle.open_start)
        stays.append(own("service_times", there) + has_moved * own("setup_times", there))
    return stays if vehicle.open else [*stays[:-1], 0]


def _start_in(windows, clock):
    starts = [np.where(clock <= b, np.maximum(clock, a), math.inf) for a, b in windows]
    return np.minimum.reduce(starts) if starts else clock


def _ends(fields, vehicle, path, trips, travel, stays, loads):
    """For each of the departures, the earliest end over all placements of the breaks."""

    def start(node, clock):
        first = _entry(fields, "time_windows", node, (0, math.inf))
        return _start_in([first, *_entry(fields, "extra_windows", node, [])], clock)

    breaks = sorted(vehicle.breaks, key=lambda each: min(each.windows, default=(0, math.inf)))
    placements = np.array([*combinations_with_replacement(range(len(loads)), len(breaks))])
    releases = (max((_entry(fields, "release_times", s) for s in t), default=0) for _, t in trips)
    may_leave = max(vehicle.earliest or 0, next(releases)) <= DEPARTURES
    day_starts = vehicle.earliest or 0
    if not vehicle.open_start:
        may_leave &= start(path[0], DEPARTURES - stays[0]) == DEPARTURES - stays[0]
        day_starts = start(path[0], 0)
    clock = np.tile(np.where(may_leave, DEPARTURES, math.inf), (len(placements), 1))
    for leg, load in enumerate(loads):
        arrival = clock + (travel[leg] if leg < len(travel) else 0)
        for each, legs in zip(breaks, placements.T, strict=True):
            rested = _start_in(each.windows, clock) + each.duration
            limits = [each.max_load, *map(each.extra_max_loads.get, fields["extra_demands"])]
            if any(map(_exceeds, load, limits, strict=True)):
                rested += math.inf
            is_here = (legs == leg)[:, None]
            clock = np.where(is_here, rested, clock)
            arrival = np.where(is_here, np.maximum(arrival + each.duration, rested), arrival)
        clock = arrival
        if leg < len(travel):
            clock = start(path[leg + 1], arrival) + stays[leg + 1]
            if leg + 1 < len(loads) and not any(path[leg + 1] in stops for _, stops in trips):
                clock = np.maximum(clock, next(releases))
    ends = clock.min(axis=0)
    deadline = day_starts + (fields["max_duration"] or math.inf)
    is_late = ends > min(deadline, math.inf if vehicle.latest is None else vehicle.latest)
    return np.where(is_late, math.inf, ends)


def best_plan(fields):
    """The best (shortfall, cost, routes), or None. A route is a type's index and its visits.

    A route may reload once between two stops, and with `loading_depots` before its first stop.
    Four customers take up to a second, and five take ten times as long.
    """
    customers = range(1, len(fields["demands"]) - fields["num_depots"] + 1)
    plans = {frozenset(): (0.0, ())}
    for index, vehicle in enumerate(fields["fleet"]):
        routes = _cheapest_routes(fields, vehicle, customers)
        for _ in range(len(customers) if vehicle.count is None else vehicle.count):
            for (served, (cost, plan)), stops in product(list(plans.items()), routes):
                longer = (cost + routes[stops][0], (*plan, (index, routes[stops][1])))
                if not served & stops and longer < plans.get(served | stops, (math.inf,)):
                    plans[served | stops] = longer
    ranked = []
    for served, (cost, plan) in plans.items():
        prizes = {c: _entry(fields, "prizes", c, math.inf) for c in customers if c not in served}
        lost = [stop for stop, prize in prizes.items() if prize == math.inf]
        if fields.get("allow_unserved") or not lost:
            cost += sum(prize for prize in prizes.values() if prize < math.inf)
            ranked.append((_shortfall(fields, customers, lost), cost, plan))
    return min(ranked, default=None)


def _cheapest_routes(fields, vehicle, customers):
    cheapest, reloads = {}, [(), *((depot,) for depot in vehicle.reload or ())]
    first = reloads if "loading_depots" in fields else [()]
    for order in (each for size in customers for each in permutations(customers, size)):
        for before in product(first, *[reloads] * (len(order) - 1)):
            visits = [n for depot, stop in zip(before, order, strict=True) for n in (*depot, stop)]
            verdict = judge(fields, vehicle, visits)
            if verdict and verdict[0] < cheapest.get(frozenset(order), (math.inf,))[0]:
                cheapest[frozenset(order)] = (verdict[0], visits)
    return cheapest


def _shortfall(fields, customers, lost):
    priorities = [_entry(fields, "priorities", stop) for stop in lost]
    if fields.get("ranking") == "priority-sum":
        return sum(priorities), len(lost)
    levels = sorted({_entry(fields, "priorities", stop) for stop in customers}, reverse=True)
    return tuple(map(priorities.count, levels))
