"""An instance in PyVRP's terms, which are whole numbers.

Whatever does not scale to whole numbers is rounded to the safe side, so that a solution that
is feasible for PyVRP is feasible for us.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...data import Instance, Solution
from ...data.model.arrays import NO_END
from ...data.model.constraints import times_matter
from ...data.model.geometry import Bools, Floats, Ints

NEVER = 2**44  # the largest value that PyVRP accepts
NO_LIMIT = np.iinfo(np.int64).max
NOISE = 1e-6
VEHICLE_COST_IN_EDGES = 100
BAN_IN_EDGES = 10_000
COST_DIGITS = 4


class PyvrpClock(NamedTuple):
    """Our times as PyVRP's, which are never negative. A scale of 0 leaves time out."""

    origin: float
    scale: float

    def takes(self, times: ArrayLike) -> Any:
        return _up(np.multiply(times, self.scale))

    def at_most(self, time: float) -> int:
        return _limit(time, self.scale)

    def window(self, opens: float, closes: float) -> tuple[int, int]:
        early = int(self.takes(max(opens - self.origin, 0)))
        return early, max(self.at_most(closes - self.origin), early)


class PyvrpScales(NamedTuple):
    """How many of PyVRP's units make one of ours."""

    length: float
    cost: float
    clock: PyvrpClock


def to_pyvrp(instance: Instance) -> Any:
    """Build a `pyvrp.ProblemData` whose locations are our nodes, and then one for open ends."""
    import pyvrp

    nodes = np.arange(instance.num_nodes)
    lengths = instance.network.distances(nodes[:, None], nodes, if_banned=0)
    travel = instance.network.travel_times(nodes[:, None], nodes, if_banned=0)
    scales = _scales(instance, lengths, travel)
    distances: Any = np.rint(lengths * scales.length).astype(np.int64)
    longest = max(distances.max(), 1)
    distances[_forbidden_legs(instance)] = BAN_IN_EDGES * longest
    first_cost = VEHICLE_COST_IN_EDGES * longest * (instance.objective == "vehicles-first")
    loads, capacities = _loads(instance, scales)
    depots, fleet = _fleet(instance, scales, capacities, first_cost * scales.cost / scales.length)
    clients, shipments = _stops(instance, scales, loads)
    plane = instance.plane()
    points = np.zeros((len(nodes), 2)) if plane is None else plane
    locations = [pyvrp.Location(x, y) for x, y in (*points, points[0])]
    distances = np.pad(distances, (0, 1))
    durations: Any = np.pad(scales.clock.takes(travel), (0, 1))
    return pyvrp.ProblemData(
        locations, clients, depots, fleet, [distances], [durations], [], shipments
    )


def to_solution(instance: Instance, problem: Any, solution: Any) -> Solution:
    """Give a `pyvrp.Solution` in our nodes and vehicle types."""

    def node(activity: Any) -> int:
        if activity.is_depot():
            return problem.depot(activity.idx).location
        if activity.is_client():
            return problem.client(activity.idx).location
        shipment = problem.shipment(activity.idx)
        return (shipment.pickup if activity.is_pickup() else shipment.delivery).location

    routes = solution.routes()
    visits = [[node(activity) for activity in route][1:-1] for route in routes]
    types = np.flatnonzero(instance.arrays.counts)[[route.vehicle_type() for route in routes]]
    return Solution.from_visits(visits, instance.depots, types)


def _scales(instance: Instance, lengths: Floats, travel: Floats) -> PyvrpScales:
    arrays, length = instance.arrays, _scale(lengths)
    clock = PyvrpClock(arrays.earliest_departures.min(), 0)
    if times_matter(instance):
        moments = [arrays.opens, arrays.closes, arrays.release_times]
        moments += [arrays.earliest_departures, arrays.latest_ends]
        times = np.concatenate([np.concatenate(moments) - clock.origin, arrays.max_shifts])
        clock = clock._replace(scale=_scale(travel, arrays.service, times[np.isfinite(times)]))
    rates = np.append(arrays.distance_costs, arrays.time_costs * length / (clock.scale or 1))
    # The smallest rate decides the digits, or a cheap minute would round to nothing.
    least = rates[rates > 0].min(initial=1, keepdims=True)
    return PyvrpScales(length, length * _scale(least, rates, digits=COST_DIGITS), clock)


def _forbidden_legs(instance: Instance) -> Bools:
    nodes, arrays = np.arange(instance.num_nodes), instance.arrays
    forbidden = instance.is_banned(nodes[:, None], nodes)
    if instance.deliveries_first:
        forbidden |= np.outer(arrays.is_backhaul, arrays.is_customer & ~arrays.is_backhaul)
        forbidden |= np.outer(~arrays.is_customer, arrays.is_backhaul)
    return forbidden


def _loads(instance: Instance, scales: PyvrpScales) -> tuple[Ints, list[list[int]]]:
    """What each node takes and returns in each dimension, and each vehicle type's capacities.

    A type that lacks a skill gets a dimension with no room, which the stops that need the skill
    take up. PyVRP's own reader bans their legs instead, and then its search can hang.
    """
    arrays = instance.arrays
    taken = arrays.deliveries + np.abs(arrays.transfers)
    # PyVRP bounds its penalty per unit of load, so loads grow with costs, as in its own reader.
    scale = max(_scale(np.append(taken, arrays.returns)), scales.cost)
    barred = ~arrays.may_visit & arrays.is_customer
    unskilled = np.flatnonzero(barred.any(axis=1))
    needs = barred[unskilled].T * max(taken.mean(), 1)
    loads = [np.hstack([taken, needs]), np.hstack([arrays.returns, 0 * needs])]
    room = np.where(np.arange(len(barred))[:, None] == unskilled, 0, np.inf)
    capacities = _down(np.minimum(np.hstack([arrays.capacities, room]) * scale, NEVER))
    return _up(np.stack(loads, axis=1) * scale), capacities.tolist()


def _stops(instance: Instance, scales: PyvrpScales, loads: Ints) -> tuple[list[Any], list[Any]]:
    """The clients and the shipments."""
    import pyvrp

    arrays, clock = instance.arrays, scales.clock
    service = clock.takes(arrays.service)

    def times(node: int, prefix: str = "") -> dict[str, Any]:
        early, late = clock.window(arrays.opens[node], arrays.closes[node])
        given = {"tw_early": early, "tw_late": late, "service_duration": service[node]}
        return {prefix + key: value for key, value in given.items()}

    def worth(*nodes: int) -> dict[str, Any]:
        prize = arrays.prizes[list(nodes)].sum()
        return {} if prize == np.inf else {"prize": round(prize * scales.cost), "required": False}

    clients, shipments = [], []
    for node in range(1, instance.num_customers + 1):
        taken, returned = loads[node].tolist()
        if delivery := arrays.delivery_of[node]:
            terms = times(node, "pickup_") | times(delivery, "delivery_") | worth(node, delivery)
            shipments.append(pyvrp.Shipment(node, delivery, amount=taken, **terms))
        elif not arrays.pickup_of[node]:
            terms = times(node) | worth(node)
            release = min(clock.window(arrays.release_times[node], np.inf)[0], terms["tw_late"])
            clients.append(pyvrp.Client(node, taken, returned, release_time=release, **terms))
    return clients, shipments


def _fleet(
    instance: Instance, scales: PyvrpScales, capacities: list[list[int]], added_cost: float
) -> tuple[list[Any], list[Any]]:
    """The depots and the vehicle types.

    A type's own hours hold those of its start and end, and its first loading. Only a depot for
    reloads has hours and a loading time, and so it is another of PyVRP's depots at the same place.
    """
    import pyvrp

    arrays, clock = instance.arrays, scales.clock
    depots: dict[tuple[int, ...], int] = {}

    def depot(node: int, *times: int) -> int:
        return depots.setdefault((node, *times), len(depots))

    def for_reloads(node: int) -> int:
        hours = clock.window(arrays.opens[node], arrays.closes[node])
        return depot(node, *hours, int(clock.takes(arrays.service[node])))

    fleet = []
    for index in np.flatnonzero(arrays.counts):
        early, late = clock.window(arrays.earliest_departures[index], arrays.latest_ends[index])
        last_start = clock.window(
            arrays.earliest_departures[index], arrays.latest_departures[index]
        )
        end = arrays.ends[index]
        reloads = np.flatnonzero(arrays.may_visit[index] & ~arrays.is_customer)
        vehicle = pyvrp.VehicleType(
            num_available=arrays.counts[index],
            capacity=capacities[index],
            start_depot=depot(arrays.starts[index]),
            end_depot=depot(instance.num_nodes if end == NO_END else end),
            reload_depots=list(map(for_reloads, reloads.tolist())),
            tw_early=early,
            tw_late=late,
            start_late=min(last_start[1], late),
            shift_duration=clock.at_most(arrays.max_shifts[index]),
            max_distance=_limit(arrays.max_distances[index], scales.length),
            fixed_cost=round(arrays.fixed_costs[index] * scales.cost + added_cost),
            unit_distance_cost=round(arrays.distance_costs[index] * scales.cost / scales.length),
            unit_duration_cost=round(arrays.time_costs[index] * scales.cost / (clock.scale or 1)),
        )
        fleet.append(vehicle)
    return [pyvrp.Depot(*arguments) for arguments in depots], fleet


def _limit(value: float, scale: float) -> int:
    return NO_LIMIT if value == np.inf or not scale else int(_down(min(value * scale, NEVER)))


def _scale(values: NDArray[Any], *others: NDArray[Any], digits: int = 6) -> float:
    """The least power of ten that makes everything whole, or gives `values` these digits."""
    largest = np.abs(values).max() or 1.0
    most_decimals = max(digits - 1 - math.floor(math.log10(largest)), 0)
    for decimals in range(most_decimals):
        scaled = (array * 10.0**decimals for array in (values, *others))
        if all(np.all(np.abs(array - np.rint(array)) < NOISE) for array in scaled):
            return 10.0**decimals
    return 10.0**most_decimals


def _up(values: ArrayLike) -> NDArray[np.int64]:
    return np.ceil(np.asarray(values) - NOISE).astype(np.int64)


def _down(values: ArrayLike) -> NDArray[np.int64]:
    return np.floor(np.asarray(values) + NOISE).astype(np.int64)
