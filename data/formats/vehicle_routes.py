"""The routes of a `.sol` file for a fleet, in PyVRP's dialect.

`Route #k` belongs to vehicle k, nodes count from 0 with the depots first, and a depot inside a
route is a reload. With one depot and one type of vehicle, that is CVRPLIB's format.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from itertools import accumulate, count, pairwise
from typing import NamedTuple

from ..common.errors import InputError
from ..instance import Instance
from ..model.solution import Solution

EMPTY_ROUTES_UP_TO = 100_000


class RouteLine(NamedTuple):
    line: int
    vehicle: int | None  # the k of "Route #k"
    nodes: list[int]  # as written


def route_lines(instance: Instance, solution: Solution) -> list[str]:
    """Return a solution's `Route #k: ...` lines, without their line feeds."""
    last, depots = instance.num_customers, instance.num_depots
    written = {}
    for route, vehicle in enumerate(_vehicles_of(instance, solution)):
        written[vehicle] = [
            node - last if node in instance.depots[1:] else node + (depots - 1) * (node > 0)
            for node in solution.visits(route)
        ]
    vehicles: Iterable[int] = sorted(written)
    if (highest := max(written, default=0)) <= EMPTY_ROUTES_UP_TO:
        vehicles = range(1, highest + 1)  # vrplib and PyVRP count the lines, and ignore k
    lines = [" ".join([f"Route #{k}:", *map(str, written.get(k, ()))]) for k in vehicles]
    return lines or ["Route #1:"]


def fleet_solution(instance: Instance, routes: Iterable[RouteLine]) -> Solution:
    """Return the solution that these lines describe, for an instance with a fleet."""
    arrays, visits, types = instance.arrays, [], []
    first_line: dict[int | None, int] = {}
    for route in routes:
        if not route.nodes:
            continue
        types.append(index := _type_of(instance, route))
        earlier = first_line.setdefault(route.vehicle, route.line)
        if earlier != route.line and len(instance.vehicle_types) > 1:
            raise InputError(
                f"line {route.line}: vehicle {route.vehicle} already has a route, in line {earlier}"
            )
        nodes = [_node(instance, number, route.line) for number in route.nodes]
        if len(nodes) > 1 and (nodes[0], nodes[-1]) == (arrays.starts[index], arrays.ends[index]):
            nodes = nodes[1:-1]  # some solvers write the depots
        visits.append(nodes)
    return Solution.from_visits(visits, instance.depots, types)


def _node(instance: Instance, number: int, line: int) -> int:
    if not 0 <= number < instance.num_nodes:
        raise InputError(f"line {line}: the nodes are 0 to {instance.num_nodes - 1}, not {number}")
    depots = instance.depots
    return depots[number] if number < len(depots) else number - len(depots) + 1


def _last_vehicles(instance: Instance) -> list[int]:
    """Vehicles are numbered type by type. An unlimited type has one for each customer."""
    counts = (vehicle.count for vehicle in instance.vehicle_types)
    return list(accumulate(instance.num_customers if size is None else size for size in counts))


def _type_of(instance: Instance, route: RouteLine) -> int:
    if len(last := _last_vehicles(instance)) == 1:
        return 0
    if route.vehicle is None or not 1 <= route.vehicle <= last[-1]:
        raise InputError(
            f"line {route.line}: a route's number must be that of its vehicle, from 1 to {last[-1]}"
        )
    if instance.vehicle_order is not None:
        return instance.vehicle_order[route.vehicle - 1]
    return bisect_left(last, route.vehicle)


def _vehicles_of(instance: Instance, solution: Solution) -> Iterator[int]:
    """Give each route the next vehicle of its type."""
    types = instance.vehicle_types
    numbers: list[Iterable[int]] = [count(1)]
    if len(types) > 1 and solution.routes and solution.vehicle_types is None:
        raise InputError("the routes do not say which vehicle types they use")
    if (order := instance.vehicle_order) is not None:
        numbers = [[k for k, of in enumerate(order, 1) if of == i] for i in range(len(types))]
    elif len(types) > 1:
        bounds = pairwise([0, *_last_vehicles(instance)])
        numbers = [range(before + 1, last + 1) for before, last in bounds]
    unused = dict(enumerate(map(iter, numbers)))
    for route in range(len(solution.routes)):
        if (vehicle := next(unused.get(solution.vehicle_type(route), iter(())), None)) is None:
            raise InputError(
                f"the fleet has no vehicle of the right type left for route {route + 1}, "
                "which a .sol file cannot express: write JSON instead"
            )
        yield vehicle
