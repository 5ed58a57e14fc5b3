"""Features of the instance's size, demands and distances."""

import math

import numpy as np

from ..data import Instance
from ..data.geometry import Floats, Ints
from .arithmetic import mean, over_pairs, spread


def instance_features(instance: Instance) -> dict[str, float]:
    """I01 to I07."""

    def both_ways(first: Ints, second: Ints) -> Floats:
        there = instance.distances(first + 1, second + 1)
        if instance.is_symmetric:
            return there
        return (there + instance.distances(second + 1, first + 1)) / 2

    between = over_pairs(instance.num_customers, both_ways)
    from_depot = instance.distances(0, np.arange(1, instance.num_customers + 1))
    demand = float(np.maximum(instance.demands, 0).sum())  # a delivery repeats its pickup's load
    vehicles = max(1, math.ceil(demand / instance.load_limit))
    return {
        "I01": float(instance.num_customers),
        "I02": float(vehicles),
        "I03": demand / (instance.capacity * vehicles),
        "I04": mean(between),
        "I05": spread(between),
        "I06": mean(from_depot),
        "I07": spread(from_depot),
    }
