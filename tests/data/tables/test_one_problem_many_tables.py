"""One problem has one optimum, in whatever units, headings and order of rows it is written."""

import math
import random
from datetime import datetime, timedelta
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple

import pytest
from tables import read_noting

from routelens.solver import solve

CAPACITY, KM_PER_HOUR = 12, 30
MIDNIGHT = datetime(2026, 1, 30)
UNIX_MIDNIGHT = 1_769_731_200


class Stop(NamedTuple):
    latitude: float
    longitude: float
    demand: int
    earliest: int  # minutes after midnight
    latest: int
    service: int


def draw_problem(rng):
    start = rng.choice([6, 20]) * 60  # a day's work, or a night's

    def place():
        return round(rng.uniform(45, 45.15), 4), round(rng.uniform(-1.2, -1), 4)

    opens = [start + rng.randrange(60, 300, 15) for _ in range(5)]
    customers = [
        Stop(*place(), rng.randint(1, 5), at, at + 30, rng.choice([15, 30])) for at in opens
    ]
    return [Stop(*place(), 0, start, start + 540, 0), *customers]


def kilometres(one, other):
    north, east, north2, east2 = map(math.radians, (*one[:2], *other[:2]))
    half = math.sin((north - north2) / 2) ** 2
    half += math.cos(north) * math.cos(north2) * math.sin((east - east2) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(half))


def optimum(depot, *customers):
    def length(route):
        total, clock, here = 0, depot.earliest, depot
        for stop in (*route, depot):
            total += (leg := kilometres(here, stop))
            clock = max(clock + 60 * leg / KM_PER_HOUR, stop.earliest)
            if clock > stop.latest:
                return math.inf
            clock, here = clock + stop.service, stop
        return total if sum(stop.demand for stop in route) <= CAPACITY else math.inf

    @cache
    def best(left):
        if not left:
            return 0
        groups = ((left[0], *rest) for size in range(5) for rest in combinations(left[1:], size))
        return min(
            min(map(length, permutations(group))) + best(tuple(s for s in left if s not in group))
            for group in groups
        )

    return best(customers)


def times_matter(stops):
    untimed = [stop._replace(earliest=0, latest=math.inf) for stop in stops]
    return optimum(*untimed) + 1e-6 < optimum(*stops) < math.inf


def on_calendar(layout):
    return lambda minutes: (MIDNIGHT + timedelta(minutes=minutes)).strftime(layout)


AMOUNTS = [("min", str), ("h", lambda m: str(m / 60)), ("seconds", lambda m: str(60 * m))]
MOMENTS = [
    *AMOUNTS,
    ("", lambda m: str(UNIX_MIDNIGHT + 60 * m)),
    ("", lambda m: f"{m // 60}:{m % 60:02}"),
    *(
        ("", on_calendar(layout))
        for layout in (
            "%H:%M",
            "%I:%M %p",
            "%Y-%m-%dT%H:%M:%SZ",
            "%d.%m.%Y %H:%M",
            "%m/%d/%Y %H:%M",
        )
    ),
]
DURATIONS = [*AMOUNTS, ("", lambda m: f"0:{m:02}"), ("", lambda m: f"{m} min")]
SPEEDS = [30, "30km/h", f"{30 / 1.609344}mph", "500 m/min"]
HEADINGS = [
    ("id", "lat", "lon", "demand", "earliest", "latest", "service"),
    ("Name", "Latitude", "Longitude", "Qty", "Ready time", "Due time", "Unloading"),
    ("ORDER_CODE", "ORDER_LAT", "ORDER_LNG", "package_weight", "tw_start", "tw_end", "dwell"),
    ("Filiale", "Nord", "Ost", "Kisten", "von", "bis", "Dauer"),
]


def draw_table(rng, stops):
    """Return the text of a table, and the options that it needs."""
    (window_unit, moment), (service_unit, duration) = rng.choice(MOMENTS), rng.choice(DURATIONS)
    headings = list(rng.choice(HEADINGS))
    is_foreign = "Filiale" in headings
    units = ["", "", "", "", window_unit, window_unit, service_unit]
    has_row_of_units = any(units) and rng.random() < 0.3
    if not has_row_of_units:
        layout = rng.choice(["{} ({})", "{}_{}", "{} [{}]", "{} in {}"])
        headings = [layout.format(h, u) if u else h for h, u in zip(headings, units, strict=True)]
    options = {"speed": rng.choice(SPEEDS)}
    if is_foreign:
        options["columns"] = dict(zip(HEADINGS[0], headings, strict=True))

    rows = [
        [f"shop {n}", *map(str, stop[:3]), *map(moment, stop[3:5]), duration(stop.service)]
        for n, stop in enumerate(stops)
    ]
    rows[0][0] = rng.choice(["depot", "Main Depot", "Warehouse", "yard", "home"])
    if rows[0][0] == "yard":
        options["depot"] = "yard"
    elif rows[0][0] == "home":
        headings, units = [*headings, "is_depot"], [*units, ""]
        rows = [[*row, str(row is rows[0])] for row in rows]
    rng.shuffle(rows)
    order = rng.sample(range(len(headings)), len(headings))
    separator = rng.choice([",", ";", "\t", " | "])
    lines = [headings, *[units] * has_row_of_units, *rows]
    text = "".join(separator.join(line[place] for place in order) + "\n" for line in lines)
    return rng.choice([text, f"```csv\n{text}```\n"]), options


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_every_table_of_a_problem_has_its_optimum(tmp_path, seed):
    rng = random.Random(seed)
    stops = next(filter(times_matter, (draw_problem(rng) for _ in range(20))))
    best = optimum(*stops)
    for _ in range(25):
        text, options = draw_table(rng, stops)
        instance, warnings = read_noting(tmp_path, text, CAPACITY, **options)
        result = solve(instance, max_iterations=300)
        assert (result.feasible, result.cost, warnings) == (True, pytest.approx(best), ""), text
