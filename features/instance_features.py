"""Features of the instance's size, demands and distances."""

import math

import numpy as np

from ..data import Instance, fleet_constraints
from ..data.model.arrays import load_limit
from ..data.model.geometry import Floats, Ints
from .arithmetic import mean, over_pairs, ratio, spread


def instance_features(instance: Instance) -> dict[str, float]:
    """I01 to I03, I06 and I07."""
    customers = np.arange(1, instance.num_customers + 1)
    from_depot = _allowed(instance.network.distances(0, customers, if_banned=np.nan))
    vehicles, utilisation = _smallest_fleet(instance)
    return {
        "I01": float(instance.num_customers),
        "I02": float(vehicles),
        "I03": utilisation,
        "I06": mean(from_depot),
        "I07": spread(from_depot),
    }


def pair_features(instance: Instance) -> dict[str, float]:
    """I04 and I05."""

    def both_ways(first: Ints, second: Ints) -> Floats:
        there = instance.network.distances(first + 1, second + 1, if_banned=np.nan)
        if instance.is_symmetric:
            return there
        return (there + instance.network.distances(second + 1, first + 1, if_banned=np.nan)) / 2

    between = _allowed(over_pairs(instance.num_customers, both_ways))
    return {"I04": mean(between), "I05": spread(between)}


def _allowed(distances: Floats) -> Floats:
    return distances[~np.isnan(distances)]


def _smallest_fleet(instance: Instance) -> tuple[int, float]:
    """How many vehicles the tightest load needs, the largest first, and how full they are."""
    arrays = instance.arrays
    if instance.capacity and not fleet_constraints(instance):
        demand = float(np.maximum(instance.demands, 0).sum())  # a delivery repeats its pickup's
        vehicles = max(1, math.ceil(demand / instance.load_limit))
        return vehicles, demand / (instance.capacity * vehicles)
    outbound = (arrays.deliveries + np.maximum(arrays.transfers, 0)).sum(axis=0)
    fleets = []
    for load, total in enumerate(np.maximum(outbound, arrays.returns.sum(axis=0))):
        largest_first = np.argsort(-arrays.capacities[:, load])
        room = arrays.capacities[largest_first, load].repeat(arrays.counts[largest_first]).cumsum()
        vehicles = min(int(load_limit(room).searchsorted(total)) + 1, len(room))
        fleets.append((vehicles, float(ratio(total, room[vehicles - 1]))))
    return max(fleets)
