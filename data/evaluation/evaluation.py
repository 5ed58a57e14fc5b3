"""The cost and feasibility of a solution, worked out independently of any solver."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..common.errors import figure, listed
from ..instance import Instance
from ..model.arrays import Arrays
from ..model.geometry import Bools, Floats
from ..model.solution import Solution
from .breaches import Breach, sentences
from .itinerary import CostParts, Itinerary, cost_of, follow
from .past_rules import resumed_breaches
from .resumed import ResumedItinerary, resumed
from .route_rules import route_breaches
from .solution_rules import solution_breaches


@dataclass(frozen=True, repr=False)
class Evaluation:
    """What a solution costs and which rules it breaks.

    Attributes
    ----------
    cost : float
        The sum of `cost_parts`. With the default costs, that is the distance.
    distance : float
    feasible : bool
    violations : tuple of str
        The `breaches` in sentences.
    unserved : tuple of int
        The customers that are on no route, whether or not that is allowed.
    cost_parts : CostParts
        For the cumulative objective, `time` is the sum of the times at which service starts.
    shortfall : tuple of numbers
        How many customers without a prize are unserved, for each priority from the highest down.
        With the ranking "priority-sum", it is the sum of their priorities and then their number.
        With `allow_unserved`, the smaller shortfall is better, and the cost breaks ties.
    breaches : tuple of Breach
        A record for each broken rule.
    """

    cost: float
    distance: float
    feasible: bool
    violations: tuple[str, ...]
    unserved: tuple[int, ...]
    cost_parts: CostParts = field(default=CostParts(), compare=False)
    shortfall: tuple[float, ...] = field(default=(), compare=False)
    breaches: tuple[Breach, ...] = field(default=(), compare=False)

    def __repr__(self) -> str:
        facts = [f"cost {figure(round(self.cost, 6))}"]
        if self.distance != self.cost:
            facts.append(f"distance {figure(round(self.distance, 6))}")
        if self.unserved:
            facts.append(f"{len(self.unserved):,} unserved")
        verdict = "feasible" if self.feasible else f"infeasible: {listed(self.violations, 1)}"
        return f"<Evaluation: {', '.join(facts)}, {verdict}>"


class Schedule(NamedTuple):
    """A route stop by stop. The last entry of each array is its end, unless the route is open.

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
        Numbers that are not customers, and banned legs, count as violations and are left out of
        the cost. A route of an unknown vehicle type is costed as if it had the first type.

    Returns
    -------
    Evaluation
    """
    arrays, routes = instance.arrays, known_itineraries(instance, solution)
    driven = np.concatenate([[0], *(route.nodes for route in routes)])
    visits = np.where(arrays.is_customer, np.bincount(driven, minlength=instance.num_nodes), 1)
    is_lost = (visits == 0) & np.isinf(arrays.prizes)
    with_past = [route for route in routes if isinstance(route, ResumedItinerary)]
    of_routes = resumed_breaches(with_past) if with_past else route_breaches(routes)
    breaches = (*solution_breaches(instance, solution, visits), *of_routes)
    if instance.objective == "cumulative":
        starts = (route.times.start[trip].tolist() for route in routes for trip in route.trips)
        parts = CostParts(time=math.fsum(chain.from_iterable(starts)))
    else:
        parts = cost_of(routes)._replace(prizes=math.fsum(arrays.prizes[(visits == 0) & ~is_lost]))
    return Evaluation(
        cost=math.fsum(parts),
        distance=math.fsum(np.concatenate([[], *(route.legs for route in routes)]).tolist()),
        feasible=not breaches,
        violations=sentences(instance, breaches, solution),
        unserved=tuple(np.flatnonzero(visits == 0).tolist()),
        cost_parts=parts,
        shortfall=_shortfall(arrays, is_lost),
        breaches=breaches,
    )


def _shortfall(arrays: Arrays, is_lost: Bools) -> tuple[float, ...]:
    if arrays.sums_priorities:
        return math.fsum(arrays.priorities[is_lost]), int(is_lost.sum())
    ranks = arrays.priority_ranks
    return tuple(np.bincount(ranks[is_lost], minlength=ranks.max() + 1).tolist())


def schedule(instance: Instance, route: Sequence[int], vehicle_type: int = 0) -> Schedule:
    """Follow a route that serves each stop as early as it can. `itineraries` tells more.

    Parameters
    ----------
    instance : Instance
        Its `has_free_departure` says when the vehicle leaves.
    route : sequence of int
        Customers, without the start and the end. A depot among them is a reload.
    vehicle_type : int

    Returns
    -------
    Schedule
    """
    [driven] = follow(instance, [route], [vehicle_type])
    load, times = instance.demands[driven.nodes].cumsum(), driven.times
    return Schedule(load[1:], driven.legs.cumsum()[1:], times.arrival[1:], times.start[1:])


def itineraries(instance: Instance, solution: Solution) -> list[Itinerary]:
    """Follow every route of a solution.

    Raises
    ------
    InputError
        If a route has a node or a vehicle type that the instance lacks.
    """
    routes = range(len(solution.routes))
    visits, types = [*map(solution.visits, routes)], [*map(solution.vehicle_type, routes)]
    return _with_pasts(follow(instance, visits, types), solution)


def known_itineraries(instance: Instance, solution: Solution) -> list[Itinerary]:
    """Follow the routes, leaving out any node that the instance does not have."""
    last, known_types = instance.num_customers, range(len(instance.vehicle_types))
    visits: list[Sequence[int]] = list(solution.routes)
    stops = list(chain.from_iterable(visits))
    if solution.reloads or min(stops, default=1) < 1 or max(stops, default=1) > last:
        for index, route in enumerate(solution.routes):
            nodes = [stop if 1 <= stop <= last else None for stop in route]
            for position, depot in reversed(solution.reloads[index] if solution.reloads else ()):
                nodes.insert(position, depot if depot in instance.depots else None)
            visits[index] = [node for node in nodes if node is not None]
    types = solution.vehicle_types or [0] * len(visits)
    routes = follow(instance, visits, [kind if kind in known_types else 0 for kind in types])
    return _with_pasts(routes, solution)


def _with_pasts(routes: list[Itinerary], solution: Solution) -> list[Itinerary]:
    if (day := solution.log) is None or day.now is None:
        return routes
    return [resumed(route, log, day.now) for route, log in zip(routes, day.routes, strict=True)]
