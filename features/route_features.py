"""Features of the routes' edges and loads. None of them needs coordinates."""

import numpy as np

from ..data import Instance
from ..data.geometry import Floats
from .arithmetic import mean, ratio, spread
from .ranks import mean_neighbour_rank
from .visits import Visits


def route_features(instance: Instance, visits: Visits) -> dict[str, float]:
    """S05 to S15 and S17 to S22."""
    onward = instance.distances(visits.customers, visits.successors)
    first_edge, last_edge = visits.from_depot[visits.first], onward[visits.last]
    length = first_edge + visits.total(onward)
    longest = np.maximum(first_edge, visits.largest(onward))
    longest_inner = onward[visits.successors != 0].max(initial=0)
    inverse_longest = ratio(1, longest)
    depth = visits.largest(visits.from_depot)

    demands = instance.demands[visits.customers]
    farthest_demand = instance.demands[visits.farthest()]
    utilisation = _loads(instance, visits, demands) / instance.capacity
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
        "S18": mean_neighbour_rank(instance, visits),
        "S19": mean(utilisation),
        "S20": spread(utilisation),
        "S21": mean(inverse_longest),
        "S22": spread(inverse_longest),
    }


def _loads(instance: Instance, visits: Visits, demands: Floats) -> Floats:
    """The most that each vehicle carries at once."""
    if instance.pickup_of is None:
        return visits.total(demands)
    running = demands.cumsum()
    return visits.largest(running) - (running - demands)[visits.first]
