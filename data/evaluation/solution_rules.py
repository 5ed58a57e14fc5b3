"""The rules that only a solution as a whole can break."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ..common.errors import counted
from ..model.geometry import Ints
from ..model.problem import RoutingProblem
from ..model.solution import Solution
from .breaches import Breach, exceeded

#: The fields that these rules check. They apply to every solution.
CHECKED_FIELDS = frozenset({"allow_unserved", "prizes", "num_depots", "fleet", "vehicles", "count"})


def solution_breaches(
    problem: RoutingProblem, solution: Solution, visits: Ints
) -> Iterator[Breach]:
    """`visits` counts how often each customer is served, and is 1 for a depot."""
    yield from _unknown_nodes(problem, solution, visits)
    for stop in np.flatnonzero((visits == 0) & problem.arrays.is_required).tolist():
        yield Breach("allow_unserved", stop=stop, wording="not served: {stops}")
    for stop in np.flatnonzero(visits > 1).tolist():
        yield exceeded("routes", visits[stop], 1, "served more than once: {stops}", stop=stop)
    yield from _missing_vehicles(problem, solution)


def _unknown_nodes(problem: RoutingProblem, solution: Solution, visits: Ints) -> Iterator[Breach]:
    last = problem.num_customers
    if visits.sum() - problem.num_depots < sum(map(len, solution.routes)):
        wording = f"not among the customers 1 to {last}: {{subjects}}"
        for stop in chain.from_iterable(solution.routes):
            if not 1 <= stop <= last:
                yield Breach("routes", subject=str(stop), wording=wording)
    for _, depot in chain.from_iterable(solution.reloads or ()):
        if depot not in problem.depots:
            wording = "reloads at nodes that are not depots: {subjects}"
            yield Breach("reloads", subject=str(depot), wording=wording)


def _missing_vehicles(problem: RoutingProblem, solution: Solution) -> Iterator[Breach]:
    types = problem.vehicle_types
    if solution.routes and solution.vehicle_types is None and len(types) > 1:
        wording = "the fleet has {subject}, but the routes do not say which they use"
        yield Breach("vehicle_types", subject=f"{len(types)} vehicle types", wording=wording)
        return
    uses = Counter(solution.vehicle_types or [0] * len(solution.routes))
    logs = solution.log.routes if solution.log else ()
    uses -= Counter(
        solution.vehicle_type(at) for at, log in enumerate(logs) if log and log.is_broken
    )
    yield from _taken_vehicles(problem, solution)
    for index, used in uses.items():
        if not 0 <= index < len(types):
            wording = f"not among the vehicle types 0 to {len(types) - 1}: {{subject}}"
            yield Breach("vehicle_types", subject=str(index), wording=wording)
        elif (count := types[index].count) is not None and used > count:
            routes, vehicles = counted(used, "route"), counted(count, "vehicle")
            yield exceeded(
                "count" if problem.fleet else "vehicles",
                used,
                count,
                f"{routes}{{subject}}, but the fleet has {vehicles}",
                subject=f" of {types[index].label}" if problem.fleet else "",
                vehicle_type=index,
            )


def _taken_vehicles(problem: RoutingProblem, solution: Solution) -> Iterator[Breach]:
    """A vehicle that has broken down, or is out with no stops left, cannot start a new route."""
    if (day := solution.log) is None or day.now is None:
        return
    logs = (log for log in (*day.routes, *day.without_stops) if log)
    taken = Counter(log.vehicle_type for log in logs if log.past or log.is_broken)
    for route, log in enumerate(day.routes):
        if (kind := solution.vehicle_type(route)) not in taken or (log and log.past):
            continue
        taken[kind] += 1
        count = problem.vehicle_types[kind].count if kind >= 0 else None
        if count is not None and taken[kind] > count:
            wording = "needs a vehicle that has broken down, or has set out on another route"
            yield Breach("count", route, vehicle_type=kind, wording=wording)
