"""Random days with time windows and a fleet, as VRPLIB files to learn from."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator

from ..common.errors import InputError
from ..common.files import PathLike, write_atomically
from ..common.values import positive_count
from ..model.geometry import Bools, Floats, Ints

#: A day is drawn from all distances at once, and may be written as a matrix.
MOST_CUSTOMERS = 2000
_SIDE, _LARGEST_DEMAND = 1000, 35
#: A company has this many customers for each one that orders on a day.
_CUSTOMERS_PER_ORDER = 1.5
#: Windows leave this much time to spare, which covers any rounding.
_MARGIN = 3


class _Business(NamedTuple):
    """What stays the same on all the days of one company."""

    depots: int
    route_size: float
    in_towns: float  #: the share of the customers
    with_windows: float  #: likewise
    window_width: float  #: as a share of the day
    skills: bool
    roads: bool
    pairs: bool
    reloads: bool
    prizes: bool


def write_day(path: PathLike, customers: int, *, seed: int, company: int | None = None) -> None:
    """Write a random day with time windows as a VRPLIB file.

    Days differ in their depots, the width of their windows and the length of their routes. Some
    have skills, pickups with their deliveries, reloads, prizes, or roads that cross a river and
    differ by direction.

    Parameters
    ----------
    path : path-like
    customers : int
        At most 2,000.
    seed : int
        The same arguments give the same file.
    company : int, optional
        Days with the same number and size share their depots, fleet and rules. Their stops are
        drawn from one list of customers, each of which keeps its place and its window.
    """
    customers = positive_count("the number of customers", customers)
    if customers > MOST_CUSTOMERS:
        raise InputError(f"a day has at most {MOST_CUSTOMERS:,} customers, not {customers:,}")
    if min(seed, company or 0) < 0:
        raise InputError("the seed and the company must not be negative")
    daily = np.random.default_rng([0, seed])
    lasting = daily if company is None else np.random.default_rng([1, company])
    lines = _Day(customers, lasting).lines(day_name(customers, seed, company), daily)
    write_atomically(path, "\n".join([*lines, "EOF", ""]))


def day_name(customers: int, seed: int, company: int | None) -> str:
    return f"D{customers}_{seed}" if company is None else f"C{company}_D{customers}_{seed}"


def _draw_business(rng: Generator) -> _Business:
    skills, roads, pairs, reloads, prizes = rng.random(5) < [0.35, 0.35, 0.2, 0.2, 0.15]
    return _Business(
        depots=int(rng.choice([1, 1, 2, 4, 6])),
        route_size=7 * 9 ** rng.random(),
        in_towns=float(rng.choice([0, 0.5, 0.9])),
        with_windows=float(rng.choice([0.25, 0.5, 0.75, 1, 1, 1])),
        window_width=0.015 * 30 ** rng.random(),
        skills=skills,
        roads=roads,
        pairs=pairs,
        reloads=reloads and not pairs,
        prizes=prizes and not pairs,
    )


class _Day:
    """A company's depots, and then all its customers. `lines` draws one day's orders from them."""

    def __init__(self, customers: int, rng: Generator) -> None:
        business = self._business = _draw_business(rng)
        depots, self._customers = business.depots, customers
        nodes = depots + math.ceil(_CUSTOMERS_PER_ORDER * customers)
        self._points = _places(rng, business, nodes)
        legs = self._legs = _legs(rng, business, self._points)
        self._leg = _SIDE / math.sqrt(customers)
        self._service = (rng.uniform(0.3, 1.7, nodes) * rng.uniform(0.5, 4) * self._leg).round()
        self._service[:depots] = 0
        self._home = legs[:depots].argmin(axis=0)
        self._out, back = legs[:depots].min(axis=0), legs[np.arange(nodes), self._home]
        work = business.route_size * (self._service.mean() + 1.6 * self._leg)
        farthest = (self._out + self._service + back).max() + 4 * _MARGIN
        day = max(work * rng.uniform(1, 2.2) + 2 * self._out.mean(), 1.15 * farthest)
        self._end = math.ceil(day)
        self._windows = self._draw_windows(rng, self._end - back - self._service - _MARGIN)
        self._demands = rng.integers(1, _LARGEST_DEMAND + 1, nodes)
        load = business.route_size * self._demands.mean() / (1 + business.reloads)
        self._capacity = round(load * rng.uniform(0.95, 1.3)) + _LARGEST_DEMAND
        is_special = rng.integers(4, size=nodes) > 0
        self._loyalty = rng.uniform(0.2, 1, nodes - depots)
        self._may_serve = (
            _draw_skills(rng, is_special) if business.skills else np.ones((1, nodes), bool)
        )

    def lines(self, name: str, rng: Generator) -> Iterator[str]:
        business, depots, chances = self._business, self._business.depots, self._loyalty
        orders = rng.choice(len(chances), self._customers, False, chances / chances.sum())
        nodes = np.concatenate([np.arange(depots), depots + np.sort(orders)])
        is_customer = nodes >= depots
        demands = np.ceil(self._demands[nodes] * rng.uniform(0.6, 1, len(nodes))) * is_customer
        may_serve, windows = self._may_serve[:, nodes], self._windows[nodes]
        yield from (f"NAME : {name}", f"DIMENSION : {len(nodes)}", f"CAPACITY : {self._capacity}")
        yield f"EDGE_WEIGHT_TYPE : {'EXPLICIT' if business.roads else 'EUC_2D'}"
        if business.roads:
            yield "EDGE_WEIGHT_SECTION"
            yield from map(_words, self._legs[np.ix_(nodes, nodes)])
        yield from _section("NODE_COORD", self._points[nodes])
        if business.pairs:
            pickups, deliveries = self._draw_pairs(rng, nodes)
            demands[deliveries], may_serve[:, deliveries] = -demands[pickups], may_serve[:, pickups]
            partners = np.zeros((len(nodes), 2))
            partners[deliveries, 0], partners[pickups, 1] = pickups + 1, deliveries + 1
            table = np.column_stack([demands, windows, self._service[nodes], partners])
            yield from _section("PICKUP_AND_DELIVERY", table)
        else:
            yield from _section("DEMAND", demands)
            yield from _section("TIME_WINDOW", windows)
            yield from _section("SERVICE_TIME", self._service[nodes])
        if business.prizes:
            yield from _section("PRIZE", rng.uniform(1, 8, len(nodes)) * self._leg * is_customer)
        if business.reloads:
            latest = np.maximum(0, windows[:, 1] - self._out[nodes] - 0.3 * self._end)
            shares = np.maximum(0, rng.uniform(-1, 1, len(nodes)))
            yield from _section("RELEASE_TIME", latest * shares * is_customer)
        yield from self._fleet(may_serve)
        yield from ("DEPOT_SECTION", *map(str, range(1, depots + 1)), "-1")

    def _draw_windows(self, rng: Generator, latest: Floats) -> Floats:
        business, nodes = self._business, len(latest)
        middles = rng.uniform(self._out + _MARGIN, latest)
        reach = business.window_width * self._end * rng.uniform(0.25, 0.75, nodes)
        reach[rng.random(nodes) > business.with_windows] = np.inf
        windows = np.column_stack([middles - reach, np.minimum(middles + reach, latest)])
        windows[: business.depots] = 0, self._end
        return np.floor(windows.clip(min=0))

    def _draw_pairs(self, rng: Generator, nodes: Ints) -> tuple[Ints, Ints]:
        """Give up to half of the stops a delivery nearby that a vehicle can reach in time."""
        depots, legs = self._business.depots, self._legs[np.ix_(nodes, nodes)]
        (opens, closes), service = self._windows[nodes].T, self._service[nodes]
        is_free, pairs = nodes >= depots, []
        for pickup in depots + rng.permutation(self._customers)[: self._customers // 2]:
            was_free, is_free[pickup] = is_free[pickup], False
            arrival = max(opens[pickup], self._out[nodes[pickup]]) + service[pickup] + legs[pickup]
            back = np.maximum(arrival, opens) + service + legs[:, self._home[nodes[pickup]]]
            fits = is_free & (arrival < closes) & (back < self._end)
            if was_free and fits.any():
                remoteness = legs[pickup] * rng.uniform(0.3, 3, len(nodes))
                pairs.append((pickup, delivery := np.where(fits, remoteness, np.inf).argmin()))
                is_free[delivery] = False
        pickups, deliveries = np.array(pairs, int).reshape(-1, 2).T
        return pickups, deliveries

    def _fleet(self, may_serve: Bools) -> Iterator[str]:
        """Each depot has enough vehicles of each kind to serve a good part of the day alone."""
        business, depots = self._business, self._business.depots
        vehicles = [(depot + 1, kind[depots:]) for depot in range(depots) for kind in may_serve]
        routes = self._customers / business.route_size
        vehicles *= math.ceil(2 * routes / math.sqrt(len(vehicles))) + 5
        yield f"VEHICLES : {len(vehicles)}"
        yield from _section("VEHICLES_DEPOT", [depot for depot, _ in vehicles])
        if business.reloads:
            yield f"VEHICLES_FIXED_COST : {round(3 * self._leg)}"
            yield from _section("VEHICLES_RELOAD_DEPOT", [depot for depot, _ in vehicles])
        if business.skills:
            rows = (depots + 1 + np.flatnonzero(allowed) for _, allowed in vehicles)
            yield from _section("VEHICLES_ALLOWED_CLIENTS", rows)


def _draw_skills(rng: Generator, is_special: Bools) -> Bools:
    """Return which stops each kind of vehicle may serve. A special stop needs one skill."""
    kinds = rng.choice([2, 3, 5, 8])
    has_skill = np.eye(kinds, dtype=bool) | (rng.random((kinds, kinds)) < rng.choice([0, 0.2, 0.4]))
    return has_skill[:, rng.integers(kinds, size=len(is_special))] | ~is_special


def _places(rng: Generator, business: _Business, nodes: int) -> Floats:
    towns = rng.uniform(0.1, 0.9, (max(2, nodes // int(rng.choice([18, 90]))), 2))
    in_town = rng.choice(towns, nodes) + rng.normal(0, 0.14 / math.sqrt(len(towns)), (nodes, 2))
    points = np.where(rng.random((nodes, 1)) < business.in_towns, in_town, rng.random((nodes, 2)))
    points[: business.depots] = rng.uniform(0.2, 0.8, (business.depots, 2))
    return (_SIDE * points).round()


def _legs(rng: Generator, business: _Business, points: Floats) -> Floats:
    """Roads wind, differently in each direction, and cross a river by one of two bridges."""
    places = points @ [1, 1j]
    legs = np.abs(places[:, None] - places)
    if business.roads:
        river = _SIDE * rng.uniform(0.35, 0.65)
        one, other = np.abs(places - (river + 1j * _SIDE * rng.uniform(0.1, 0.9, (2, 1))))
        across = np.minimum(one[:, None] + one, other[:, None] + other)
        is_east = places.real > river
        legs = np.where(is_east[:, None] == is_east, legs, across)
        legs *= rng.uniform(1.1, 1.35, legs.shape)
    return np.floor(legs + 0.5)


def _section(name: str, rows: Iterable[Any]) -> Iterator[str]:
    yield f"{name}_SECTION"
    yield from (f"{number} {_words(row)}" for number, row in enumerate(rows, 1))


def _words(numbers: Any) -> str:
    return " ".join(map(str, np.ravel(numbers).astype(int).tolist()))
