"""The cost and feasibility of a solution, worked out independently of any solver."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import NamedTuple

import numpy as np

from ..common.errors import counted, figure, listed, quoted
from ..model.constraints import fleet_constraints, times_matter
from ..model.geometry import Bools, Floats, Ints
from ..model.instance import Instance
from ..model.solution import Solution
from .itinerary import CostParts, Itinerary, follow
from .route_rules import route_faults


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
        A sentence for each broken rule.
    unserved : tuple of int
        The customers on no route, whether or not that is allowed.
    cost_parts : CostParts
        For the cumulative objective, `time` is the sum of the times at which service starts.
    shortfall : tuple of int
        How many customers without a prize are unserved, for each priority from the highest down.
        With `allow_unserved`, the smaller shortfall is better, and the cost breaks ties.
    """

    cost: float
    distance: float
    feasible: bool
    violations: tuple[str, ...]
    unserved: tuple[int, ...]
    cost_parts: CostParts = field(default=CostParts(), compare=False)
    shortfall: tuple[int, ...] = field(default=(), compare=False)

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
        the cost. A route of an unknown vehicle type is costed as one of the first.

    Returns
    -------
    Evaluation
    """
    if evaluation := _feasible_by_loads_alone(instance, solution):
        return evaluation
    arrays, routes = instance.arrays, known_itineraries(instance, solution)
    driven = np.concatenate([[0], *(route.nodes for route in routes)])
    visits = np.where(arrays.is_customer, np.bincount(driven, minlength=instance.num_nodes), 1)
    is_lost = (visits == 0) & np.isinf(arrays.prizes)

    violations = [
        *_coverage_violations(instance, solution, visits),
        *_fleet_violations(instance, solution),
    ]
    is_timed = times_matter(instance)
    is_plain = not fleet_constraints(instance) and solution.reloads is None
    for number, route in enumerate(routes, 1):
        for fault in route_faults(route, is_timed=is_timed, is_plain=is_plain):
            vehicle = f" ({quoted(route.vehicle.name)})" if instance.fleet else ""
            violations.append(f"route {number}{vehicle} {fault}")

    distance = math.fsum(chain.from_iterable(route.legs.tolist() for route in routes))
    if instance.objective == "cumulative":
        starts = (route.times.start[trip].tolist() for route in routes for trip in route.trips)
        parts = CostParts(time=math.fsum(chain.from_iterable(starts)))
    elif is_plain:
        parts = CostParts(distance=distance)
    else:
        lost = CostParts(prizes=math.fsum(arrays.prizes[(visits == 0) & ~is_lost]))
        parts = CostParts(*map(math.fsum, zip(lost, *(r.cost_parts for r in routes), strict=True)))
    ranks = arrays.priority_ranks
    return Evaluation(
        cost=math.fsum(parts),
        distance=distance,
        feasible=not violations,
        violations=tuple(violations),
        unserved=tuple(np.flatnonzero(visits == 0).tolist()),
        cost_parts=parts,
        shortfall=tuple(np.bincount(ranks[is_lost], minlength=ranks.max() + 1).tolist()),
    )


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


def unserved_reasons(instance: Instance, unserved: Iterable[int]) -> dict[int, str]:
    """Say in a few words why each of these customers is on no route.

    Returns
    -------
    dict
        By customer: "no vehicle with the skill", "too heavy", "no way there and back", "too far"
        or "window out of reach" if no vehicle can serve it or its partner at all; otherwise "not
        worth its prize" if it has one, or else "no room".
    """
    arrays, stops = instance.arrays, list(unserved)
    proven = {
        node: obstacle.reason
        for obstacle in instance.obstacles().among(np.isin(np.arange(instance.num_nodes), stops))
        for node in np.flatnonzero(obstacle.nodes).tolist()
    }
    partners = arrays.pickup_of + arrays.delivery_of
    return {
        stop: proven.get(stop)
        or proven.get(partners.item(stop))
        or ("no room" if np.isinf(arrays.prizes[stop]) else "not worth its prize")
        for stop in stops
    }


def known_itineraries(instance: Instance, solution: Solution) -> list[Itinerary]:
    """Follow the routes without whatever the instance does not know."""
    last, known_types = instance.num_customers, range(len(instance.vehicle_types))
    visits, types = [], []
    for index, route in enumerate(solution.routes):
        nodes = [stop if 1 <= stop <= last else None for stop in route]
        for position, depot in reversed(solution.reloads[index] if solution.reloads else ()):
            nodes.insert(position, depot if depot in instance.depots else None)
        visits.append([node for node in nodes if node is not None])
        types.append(kind if (kind := solution.vehicle_type(index)) in known_types else 0)
    return follow(instance, visits, types)


def _feasible_by_loads_alone(instance: Instance, solution: Solution) -> Evaluation | None:
    """Judge all routes at once where only the capacity counts. None leaves it to the full check."""
    if (
        fleet_constraints(instance)
        or times_matter(instance)
        or instance.has_banned_legs
        or any(given is not None for given in (instance.pickup_of, instance.priorities))
        or solution.reloads
        or any(solution.vehicle_types or ())
        or len(solution.routes) > instance.arrays.counts[0]
    ):
        return None
    visits = [node for route in solution.routes for node in (0, *route)]
    size = len(solution.routes) + instance.num_customers
    if len(visits) != size or not 0 <= min(visits) <= max(visits) <= instance.num_customers:
        return None
    tour = np.array([*visits, 0])
    if not np.bincount(tour, minlength=instance.num_nodes).all():
        return None
    loads = np.add.reduceat(instance.demands[tour], np.flatnonzero(tour == 0))
    if loads.max() > instance.load_limit:
        return None
    distance = math.fsum(instance.distances(tour[:-1], tour[1:]).tolist())
    return Evaluation(distance, distance, True, (), (), CostParts(distance=distance), (0,))


def _coverage_violations(instance: Instance, solution: Solution, visits: Ints) -> Iterator[str]:
    last = instance.num_customers
    unknown = [str(stop) for route in solution.routes for stop in route if not 1 <= stop <= last]
    if unknown:
        yield f"not among the customers 1 to {last}: {listed(unknown)}"
    reloads = chain.from_iterable(solution.reloads or ())
    if unknown := [str(depot) for _, depot in reloads if depot not in instance.depots]:
        yield f"reloads at nodes that are not depots: {listed(unknown)}"
    faults: dict[str, Bools] = {
        "not served": (visits == 0) & instance.arrays.is_required,
        "served more than once": visits > 1,
    }
    for fault, faulty in faults.items():
        if faulty.any():
            yield f"{fault}: {listed([instance.label(n) for n in np.flatnonzero(faulty).tolist()])}"


def _fleet_violations(instance: Instance, solution: Solution) -> Iterator[str]:
    types = instance.vehicle_types
    if solution.routes and solution.vehicle_types is None and len(types) > 1:
        yield f"the fleet has {len(types)} vehicle types, but the routes do not say which they use"
        return
    for index, used in Counter(map(solution.vehicle_type, range(len(solution.routes)))).items():
        if not 0 <= index < len(types):
            yield f"not among the vehicle types 0 to {len(types) - 1}: {index}"
        elif (count := types[index].count) is not None and used > count:
            kind = f" of {types[index].label}" if instance.fleet else ""
            yield f"{counted(used, 'route')}{kind}, but the fleet has {counted(count, 'vehicle')}"
