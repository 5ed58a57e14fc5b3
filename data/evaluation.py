"""The cost and feasibility of a solution, worked out independently of any solver."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from .errors import figure, listed
from .geometry import Floats
from .instance import Instance
from .solution import Solution
from .timing import TIME_TOLERANCE, Timing


@dataclass(frozen=True)
class Evaluation:
    """What a solution costs and which rules it breaks.

    Attributes
    ----------
    cost : float
        The distance or, for the cumulative objective, the sum of the times at which service starts.
    distance : float
    feasible : bool
    violations : tuple of str
        A sentence for each broken rule.
    unserved : tuple of int
        The customers on no route.
    """

    cost: float
    distance: float
    feasible: bool
    violations: tuple[str, ...]
    unserved: tuple[int, ...]


class Schedule(NamedTuple):
    """A route stop by stop. The last entry of each array is the return to the depot.

    Attributes
    ----------
    load, distance : ndarray
        The demands so far, this stop's included, and the distance so far.
    arrival, start : ndarray
        When the vehicle arrives, and when service starts after any wait.
    """

    load: Floats
    distance: Floats
    arrival: Floats
    start: Floats


def evaluate(instance: Instance, solution: Solution) -> Evaluation:
    """Check a solution against every constraint of the instance, in linear time.

    Parameters
    ----------
    instance : Instance
    solution : Solution
        Numbers that are not customers count as a violation and are left out of the cost.

    Returns
    -------
    Evaluation
    """
    last = instance.num_customers
    routes = [[stop for stop in route if 1 <= stop <= last] for route in solution.routes]
    tour = np.array([0] + [stop for route in routes for stop in (*route, 0)])
    legs = instance.distances(tour[:-1], tour[1:])
    visits = np.bincount(tour, minlength=last + 1)
    visits[0] = 1
    unserved = tuple(np.flatnonzero(visits == 0).tolist())

    violations = list(_coverage_violations(instance, solution, visits))
    timing = instance.timing
    is_timed = instance.objective == "cumulative" or np.isfinite(timing.closes).any()
    starts: list[float] = []
    leg_ends = accumulate(len(route) + 1 for route in routes)
    for number, (route, end) in enumerate(zip(routes, leg_ends, strict=True), 1):
        faults = [*_load_violations(instance, route), *_order_violations(instance, route)]
        if is_timed:
            start = _times(instance, timing, route, legs[end - len(route) - 1 : end])[1]
            faults += _time_violations(instance, timing, route, start)
            starts += start[:-1]
        violations += [f"route {number} {fault}" for fault in faults]

    distance = math.fsum(legs.tolist())
    cost = math.fsum(starts) if instance.objective == "cumulative" else distance
    return Evaluation(cost, distance, not violations, tuple(violations), unserved)


def schedule(instance: Instance, route: Sequence[int]) -> Schedule:
    """Follow a route that starts when the depot opens and serves each stop as early as it can.

    Parameters
    ----------
    instance : Instance
    route : sequence of int
        Customers, without the depot.

    Returns
    -------
    Schedule
    """
    stops = [*route, 0]
    legs = instance.distances([0, *route], stops)
    arrival, start = _times(instance, instance.timing, route, legs)
    load = instance.demands[stops].cumsum()
    return Schedule(load, legs.cumsum(), np.array(arrival), np.array(start))


def _times(
    instance: Instance, timing: Timing, route: Sequence[int], legs: Floats
) -> tuple[list[float], list[float]]:
    arrivals, starts = [], []
    clock = float(timing.opens[0] + timing.service[0])
    for stop, travel in zip([*route, 0], (legs / instance.speed).tolist(), strict=True):
        arrivals.append(clock + travel)
        starts.append(max(arrivals[-1], timing.opens.item(stop)))
        clock = starts[-1] + timing.service.item(stop)
    return arrivals, starts


def _coverage_violations(
    instance: Instance, solution: Solution, visits: np.ndarray
) -> Iterator[str]:
    last = instance.num_customers
    unknown = [str(stop) for route in solution.routes for stop in route if not 1 <= stop <= last]
    if unknown:
        yield f"not among the customers 1 to {last}: {listed(unknown)}"
    for fault, faulty in (("not served", visits == 0), ("served more than once", visits > 1)):
        if faulty.any():
            yield f"{fault}: {listed([instance.label(n) for n in np.flatnonzero(faulty).tolist()])}"
    if instance.vehicles is not None and len(solution.routes) > instance.vehicles:
        yield f"{len(solution.routes)} routes, but the fleet has {instance.vehicles} vehicles"


def _load_violations(instance: Instance, route: list[int]) -> Iterator[str]:
    peak = max(accumulate(map(instance.demands.item, route)), default=0.0)
    if peak > instance.load_limit:
        yield f"carries {figure(peak)}, above the capacity of {figure(instance.capacity)}"


def _order_violations(instance: Instance, route: list[int]) -> Iterator[str]:
    if instance.pickup_of is None:
        return
    visited = {0}
    for stop in route:
        if (pickup := instance.pickup_of.item(stop)) not in visited:
            yield f"delivers to {instance.label(stop)} before a pickup at {instance.label(pickup)}"
        visited.add(stop)


def _time_violations(
    instance: Instance, timing: Timing, route: list[int], starts: list[float]
) -> Iterator[str]:
    show = instance.format_time
    for stop, start in zip([*route, 0], starts, strict=True):
        if start > (latest := timing.closes.item(stop)) + TIME_TOLERANCE:
            rule = "its time window ends at" if stop else "routes must end by"
            place = instance.label(stop)
            yield f"is late: it reaches {place} at {show(start)}, and {rule} {show(latest)}"
