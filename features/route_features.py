"""Features of the routes' edges and loads. None of them needs coordinates."""

import numpy as np

from ..data import InputError, Instance, Solution, fleet_constraints, itineraries
from ..data.model.geometry import Floats
from .arithmetic import mean, ratio, spread
from .visits import Visits


def route_features(instance: Instance, solution: Solution, visits: Visits) -> dict[str, float]:
    """S05 to S15, S17 and S19 to S22."""
    onward = instance.network.distances(visits.customers, visits.successors, if_banned=np.nan)
    first_edge, last_edge = visits.from_depot[visits.first], onward[visits.last]
    length = first_edge + visits.total(onward)
    longest = np.maximum(first_edge, visits.largest(onward))
    longest_inner = onward[visits.successors != 0].max(initial=0)
    inverse_longest = ratio(1, longest)
    depth = visits.largest(visits.from_depot)

    demands = instance.demands[visits.customers]
    farthest_demand = instance.demands[visits.farthest()]
    utilisation = _utilisation(instance, solution, visits)
    return {
        "S05": mean(depth),
        "S06": spread(depth),
        "S07": mean(ratio(first_edge + last_edge, length)),
        "S08": mean(longest),
        "S09": float(ratio(longest.max(), mean(length))),
        "S10": float(ratio(longest_inner, mean(length))),
        "S11": mean(first_edge + last_edge) / 2,
        "S12": mean(demands[visits.first] + demands[visits.last]),
        "S13": mean(farthest_demand),
        "S14": spread(farthest_demand),
        "S15": spread(length),
        "S17": spread(visits.sizes),
        "S19": mean(utilisation),
        "S20": spread(utilisation),
        "S21": mean(inverse_longest),
        "S22": spread(inverse_longest),
    }


def _utilisation(instance: Instance, solution: Solution, visits: Visits) -> Floats:
    """The most that each vehicle carries at once, as a share of its own capacity."""
    if instance.pickup_of is None and not fleet_constraints(instance):
        return ratio(visits.total(instance.demands[visits.customers]), instance.capacity)
    if solution.vehicle_types is None and len(instance.vehicle_types) > 1:
        raise InputError("the routes do not say which vehicle types they use")
    capacities, routes = instance.arrays.capacities, itineraries(instance, solution)
    return np.array([ratio(route.loads, capacities[route.vehicle_type]).max() for route in routes])
