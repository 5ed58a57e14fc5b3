"""Random instances in the style of XML100 (Queiroga, Sadykov, Uchoa and Vidal, 2022)."""

import math

import numpy as np
from numpy.random import Generator

from ..common.errors import InputError, quoted
from ..common.limits import check_size
from ..common.values import positive_count
from ..instance import Instance
from ..model.geometry import Floats, Ints

DEPOTS = ("random", "centre", "corner")
LAYOUTS = ("uniform", "clustered", "mixed")
DEMANDS = ("unit", "1-10", "5-10", "1-100", "50-100", "quadrant", "few-large")
ROUTE_SIZES = ("3-5", "5-8", "8-12", "12-16", "16-25", "25-50", "50-100", "100-200")
#: Only the route sizes of XML100 are drawn unasked.
_DRAWN_ROUTE_SIZES = 6
_FEWEST_ROUTES = 8

GRID = 1000
PULL_HALVES_EVERY = 40
CUSTOMERS_PER_GRID = 100_000  # with more, the grid grows, so that free points stay easy to find

Choice = int | str | None


def generate(
    customers: int,
    *,
    seed: int,
    depot: Choice = None,
    layout: Choice = None,
    demand: Choice = None,
    route_size: Choice = None,
) -> Instance:
    """Generate an instance with distinct whole points in [0, 1000]² and rounded distances.

    Give each attribute by name, or by its digit in XML100's names (from 1, in the order below).
    Those left out are drawn at random.

    Parameters
    ----------
    customers : int
        Above 100,000, the square grows in proportion.
    seed : int
        The same arguments give the same instance.
    depot : {"random", "centre", "corner"}, optional
    layout : {"uniform", "clustered", "mixed"}, optional
    demand : {"unit", "1-10", "5-10", "1-100", "50-100", "quadrant", "few-large"}, optional
    route_size : {"3-5", "5-8", "8-12", "12-16", "16-25", "25-50", "50-100", "100-200"}, optional
        The range of the mean number of customers on a route. The last two, which are beyond
        XML100, are drawn only for "any": that takes all whose low end leaves eight routes.

    Returns
    -------
    Instance
        Named `G<customers>_<the four digits>_<seed>`.
    """
    customers = positive_count("the number of customers", customers)
    check_size(customers)
    if seed < 0:
        raise InputError(f"the seed must not be negative, but is {seed}")
    rng = np.random.default_rng(seed)
    depot = _choose(rng, "depot", depot, DEPOTS)
    layout = _choose(rng, "layout", layout, LAYOUTS)
    demand = _choose(rng, "demand", demand, DEMANDS)
    among = _DRAWN_ROUTE_SIZES
    if route_size == "any":
        fitting = sum(_FEWEST_ROUTES * _bounds(name)[0] <= customers for name in ROUTE_SIZES)
        route_size, among = None, max(1, fitting)
    route_size = _choose(rng, "route size", route_size, ROUTE_SIZES, among)
    digits = (
        f"{DEPOTS.index(depot) + 1}{LAYOUTS.index(layout) + 1}"
        f"{DEMANDS.index(demand) + 1}{ROUTE_SIZES.index(route_size) + 1}"
    )

    scale = math.sqrt(max(1, customers / CUSTOMERS_PER_GRID))
    points = _place(rng, customers, depot, layout, scale)
    stops_per_route = rng.uniform(*_bounds(route_size))
    demands = _demands(rng, demand, points[1:] >= GRID * scale / 2, stops_per_route)
    if demand == "unit":
        capacity = math.floor(stops_per_route)
    else:
        capacity = max(math.ceil(stops_per_route * demands.mean()), int(demands.max()))
    name = f"G{customers}_{digits}_{seed}"
    return Instance.from_coordinates(
        points, np.append(0, demands), capacity, name=name, rounding="nearest"
    )


def _choose(
    rng: Generator, what: str, given: Choice, names: tuple[str, ...], among: int = 0
) -> str:
    # Always drawn, so that naming it changes nothing else.
    drawn = names[rng.integers(among or len(names))]
    if given is None:
        return drawn
    for digit, name in enumerate(names, 1):
        if str(given).lower().replace("center", "centre") in (name, str(digit)):
            return name
    raise InputError(
        f"the {what} must be 1 to {len(names)} or one of {', '.join(names)}, not {quoted(given)}"
    )


def _bounds(name: str) -> tuple[int, int]:
    low, high = name.split("-")
    return int(low), int(high)


def _place(rng: Generator, customers: int, depot: str, layout: str, scale: float) -> Ints:
    side = round(GRID * scale)
    fixed = {"centre": [side // 2, side // 2], "corner": [0, 0]}
    taken = dict.fromkeys([tuple(fixed.get(depot) or rng.integers(side + 1, size=2).tolist())])

    def add(count: int, seeds: Ints | None = None) -> None:
        goal = len(taken) + count
        while len(taken) < goal:
            candidates = rng.integers(side + 1, size=(max(1024, goal - len(taken)), 2))
            if seeds is not None:
                is_accepted = rng.random(len(candidates)) < _pull(candidates, seeds, scale)
                candidates = candidates[is_accepted]
            for point in candidates.tolist():
                if len(taken) < goal:
                    taken[tuple(point)] = None

    clustered = {"uniform": 0, "clustered": customers, "mixed": customers // 2}[layout]
    seeds = min(clustered, int(rng.integers(2, 7)))
    add(seeds)
    add(clustered - seeds, np.array(list(taken)[1:]))
    add(customers - clustered)
    return np.array(list(taken))


def _pull(candidates: Ints, seeds: Ints, scale: float) -> Floats:
    """Return the seeds' summed pull as a share of its peak, which is at one of the seeds."""
    x, y = np.concatenate([seeds, candidates]).T.astype(np.float64)
    pull = np.zeros(len(x))
    for seed_x, seed_y in seeds:
        distance = np.sqrt((x - seed_x) ** 2 + (y - seed_y) ** 2)
        pull += np.exp2(-distance / (PULL_HALVES_EVERY * scale))
    return pull[len(seeds) :] / pull[: len(seeds)].max()


def _demands(rng: Generator, kind: str, in_upper_half: np.ndarray, stops_per_route: float) -> Ints:
    count = len(in_upper_half)

    def between(low: int, high: int) -> Ints:
        return rng.integers(low, high + 1, size=count)

    if kind == "unit":
        return between(1, 1)
    if kind == "quadrant":
        on_diagonal = in_upper_half[:, 0] == in_upper_half[:, 1]
        return np.where(on_diagonal, between(51, 100), between(1, 50))
    if kind == "few-large":
        is_large = rng.permutation(count) < 1.5 * count / stops_per_route
        return np.where(is_large, between(50, 100), between(1, 10))
    return between(*_bounds(kind))
