"""An instance in PyVRP's terms, which are whole numbers.

Whatever does not scale to whole numbers is rounded to the safe side, so that a solution that
is feasible for PyVRP is feasible for us.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...data import Instance

NEVER = 2**44  # the largest value that PyVRP accepts
NOISE = 1e-6
VEHICLE_COST_IN_EDGES = 100


def to_pyvrp(instance: Instance) -> Any:
    """Build a `pyvrp.ProblemData` whose locations are numbered as our nodes."""
    import pyvrp

    nodes = instance.num_customers + 1
    lengths = instance.distance_matrix()
    length_scale = _scale(lengths)
    distances: Any = np.rint(lengths * length_scale).astype(np.int64)
    durations, service, opens, closes = _times(instance, lengths)

    # PyVRP bounds its penalty per unit of load, so loads grow with distances, as in its own reader.
    load_scale = max(_scale(instance.demands), length_scale)
    loads = _up(np.abs(instance.demands) * load_scale)

    pickup_of = np.zeros(nodes, int) if instance.pickup_of is None else instance.pickup_of
    requests = [(pickup, delivery) for delivery, pickup in enumerate(pickup_of) if pickup]
    paired = {node for request in requests for node in request}
    shipments = [
        pyvrp.Shipment(
            pickup_location=pickup,
            pickup_tw_early=opens[pickup],
            pickup_tw_late=closes[pickup],
            pickup_service_duration=service[pickup],
            delivery_location=delivery,
            delivery_tw_early=opens[delivery],
            delivery_tw_late=closes[delivery],
            delivery_service_duration=service[delivery],
            amount=[loads[pickup]],
        )
        for pickup, delivery in requests
    ]
    clients = [
        pyvrp.Client(node, [loads[node]], [], service[node], opens[node], closes[node])
        for node in range(1, nodes)
        if node not in paired
    ]
    vehicle_cost = VEHICLE_COST_IN_EDGES * distances.max()
    fleet = pyvrp.VehicleType(
        num_available=instance.vehicles or instance.num_customers,
        capacity=[int(_down(instance.capacity * load_scale))],
        fixed_cost=vehicle_cost if instance.objective == "vehicles-first" else 0,
        tw_early=opens[0],
        tw_late=closes[0],
    )
    plane = instance.plane()
    locations = [
        pyvrp.Location(x, y) for x, y in (np.zeros((nodes, 2)) if plane is None else plane)
    ]
    return pyvrp.ProblemData(
        locations, clients, [pyvrp.Depot(0)], [fleet], [distances], [durations], [], shipments
    )


def to_routes(problem: Any, solution: Any) -> list[list[int]]:
    """Give a `pyvrp.Solution` in our node numbers."""

    def node(activity: Any) -> int:
        if activity.is_client():
            return problem.client(activity.idx).location
        shipment = problem.shipment(activity.idx)
        return (shipment.pickup if activity.is_pickup() else shipment.delivery).location

    return [[node(stop) for stop in route if not stop.is_depot()] for route in solution.routes()]


def _times(instance: Instance, lengths: NDArray[np.float64]) -> tuple[Any, ...]:
    """Travel times, service times, and when each node opens and closes."""
    opens, closes, service = instance.timing
    if not np.isfinite(closes).any():
        zeros = np.zeros(lengths.shape, np.int64)
        return zeros, zeros[0], zeros[0], np.full(len(lengths), np.iinfo(np.int64).max)

    departure = opens[0] + service[0]  # PyVRP's clock starts here, since it has no negative times
    opens, closes = np.maximum(opens - departure, 0), closes - departure
    travel = lengths / instance.speed
    scale = _scale(travel, service, opens, closes[np.isfinite(closes)])
    earliest = _up(opens * scale)
    latest = np.maximum(_down(np.minimum(closes * scale, NEVER)), earliest)
    return _up(travel * scale), _up(service * scale), earliest, latest


def _scale(values: NDArray[Any], *others: NDArray[Any]) -> float:
    """The least power of ten that makes everything whole, or else gives `values` six digits."""
    largest = np.abs(values).max() or 1.0
    most_decimals = max(5 - math.floor(math.log10(largest)), 0)
    for decimals in range(most_decimals):
        scaled = (array * 10.0**decimals for array in (values, *others))
        if all(np.all(np.abs(array - np.rint(array)) < NOISE) for array in scaled):
            return 10.0**decimals
    return 10.0**most_decimals


def _up(values: ArrayLike) -> NDArray[np.int64]:
    return np.ceil(np.asarray(values) - NOISE).astype(np.int64)


def _down(values: ArrayLike) -> NDArray[np.int64]:
    return np.floor(np.asarray(values) + NOISE).astype(np.int64)
