"""Bringing any plan that a user has into a form from which a method can start."""

from collections.abc import Iterator

import numpy as np

from ..data import Instance, Solution
from .kernels.problem import DEPOT

#: `mended` puts at most this many stops where they cost least, which takes linear time for each.
_MOST_INSERTED = 1000


def within_instance(instance: Instance, solution: Solution) -> Solution:
    """Keep each customer's first visit, the reloads that may be made, and routes with a vehicle.

    A route whose type is not given, unknown or used up gets the spare vehicle that suits it best.
    """
    arrays, seen = instance.arrays, set()
    visits: list[list[int]] = []
    for index, route in enumerate(solution.routes):
        reloads = dict(solution.reloads[index]) if solution.reloads else {}
        visits.append([])
        for position, stop in enumerate(route):
            if reloads.get(position) in instance.depots:
                visits[-1].append(reloads[position])
            if 1 <= stop <= instance.num_customers and stop not in seen:
                visits[-1].append(stop)
                seen.add(stop)
        if reloads.get(len(route)) in instance.depots:
            visits[-1].append(reloads[len(route)])
    routes = [
        ([node for node in visits[index] if node in seen or arrays.may_visit[kind, node]], kind)
        for index, kind in sorted(_vehicles(instance, solution, visits))
    ]
    types = [kind for _, kind in routes] if instance.fleet else None
    return Solution.from_visits([nodes for nodes, _ in routes], instance.depots, types)


def _vehicles(
    instance: Instance, solution: Solution, visits: list[list[int]]
) -> Iterator[tuple[int, int]]:
    """Yield the index and the type of each route that gets a vehicle. The longest go first."""
    arrays, spare, without = instance.arrays, instance.arrays.counts.copy(), []
    is_given = solution.vehicle_types is not None or len(spare) == 1
    served = [[node for node in nodes if arrays.is_customer[node]] for nodes in visits]
    for index in sorted(range(len(visits)), key=lambda index: -len(served[index])):
        kind = solution.vehicle_type(index)
        if served[index] and is_given and 0 <= kind < len(spare) and spare[kind]:
            spare[kind] -= 1
            yield index, kind
        elif served[index]:
            without.append(index)
    for index in without[: spare.sum()]:
        stops = served[index]
        unskilled = np.count_nonzero(~arrays.may_visit[:, stops], axis=1)
        overload = np.maximum(arrays.deliveries[stops].sum(axis=0) - arrays.load_limits, 0).sum(
            axis=1
        )
        cost = (
            arrays.fixed_costs + instance.distances(arrays.starts, stops[0]) * arrays.distance_costs
        )
        kind = int(np.lexsort((cost, overload, unskilled, spare == 0))[0])
        spare[kind] -= 1
        yield index, kind


def mended(instance: Instance, solution: Solution) -> Solution | None:
    """Make routes that are `within_instance` feasible, where only capacity and the fleet count.

    Returns None if cheapest insertion cannot do that, or if most of the plan would be its work.
    """
    demands, limit = instance.demands, instance.load_limit
    routes = [np.array(route)[demands[list(route)].cumsum() <= limit] for route in solution.routes]
    tour = np.array([DEPOT, *(stop for route in routes for stop in (*route, DEPOT))])
    missing = np.setdiff1d(np.arange(1, instance.num_customers + 1), tour)
    if len(missing) > _MOST_INSERTED:
        return None
    for stop in missing[np.argsort(-demands[missing], kind="stable")]:
        has_spare = len(tour) > 1 and tour[-2] == DEPOT
        if not has_spare and np.count_nonzero(tour == DEPOT) <= instance.arrays.counts[0]:
            tour = np.append(tour, DEPOT)
        origins, targets = tour[:-1], tour[1:]
        route = np.cumsum(origins == DEPOT)
        fits = np.bincount(route, demands[origins])[route] + demands[stop] <= limit
        if not fits.any():
            return None
        detours = instance.distances(origins, stop) + instance.distances(stop, targets)
        detours -= instance.distances(origins, targets)
        tour = np.insert(tour, np.where(fits, detours, np.inf).argmin() + 1, stop)
    return Solution(route[1:].tolist() for route in np.split(tour, np.flatnonzero(tour == DEPOT)))
