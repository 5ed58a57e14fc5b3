"""A customer and a neighbour as partners for a swap, by features that need no solution or units."""

import numpy as np
from numpy.typing import NDArray

from ..data import Instance
from ..data.geometry import Floats, Ints
from .arithmetic import ratio

DEPOT = 0
_NEAR = 8  # neighbours
#: Keeps a forbidden arc within what a float32 holds.
_LARGEST = 1e9

#: Lengths are in units of `spacing`.
SWAP_FEATURES = {
    "P01": "Neighbour rank of the partner",
    "P02": "Distance to the partner",
    "P03": "The same over the distance to near neighbours",
    "P04": "Offset across the way to the depot",
    "P05": "Outward share of the way to the partner",
    "P06": "Distance to the depot",
    "P07": "Demand over capacity",
    "P08": "The partner's extra demand, over the mean",
    "P09": "Difference in demand, over the mean",
    "P10": "Difference in demand, over the pair's sum",
    "P11": "Mean demands that fill a vehicle",
}


def spacing(instance: Instance, neighbours: Ints) -> float:
    """Return the typical distance from a customer to its near neighbours."""
    customers = np.arange(1, len(neighbours))[:, None]
    near = _near(_both_ways(instance, customers, neighbours[1:, :_NEAR]))
    return float(np.median(near[near > 0])) if near.any() else 1.0


def swap_features(
    instance: Instance, customers: Ints, neighbours: Ints, unit: float
) -> NDArray[np.float32]:
    """Return `SWAP_FEATURES` by feature, customer and rank.

    `neighbours` has a row for each of `customers`, nearest first. `unit` is the `spacing`.
    """
    own = customers[:, None]
    apart, depth, partner_depth = (
        np.minimum(_both_ways(instance, *ends) / unit, _LARGEST)
        for ends in ((own, neighbours), (DEPOT, own), (DEPOT, neighbours))
    )
    outward = partner_depth - depth
    demand, partner_demand = instance.demands[own], instance.demands[neighbours]
    extra, mean_demand = partner_demand - demand, instance.demands[1:].mean()
    columns = np.broadcast_arrays(
        np.arange(1, neighbours.shape[1] + 1),
        apart,
        _ratio(apart, _near(apart)[:, None]),
        np.sqrt(np.maximum(apart**2 - outward**2, 0)),
        _ratio(outward, apart),
        depth,
        demand / instance.capacity,
        _ratio(extra, mean_demand),
        _ratio(abs(extra), mean_demand),
        _ratio(abs(extra), demand + partner_demand),
        _ratio(instance.capacity, mean_demand),
    )
    return np.stack(columns, dtype=np.float32)


def _both_ways(instance: Instance, one: Ints | int, other: Ints) -> Floats:
    there = instance.distances(one, other)
    return there if instance.is_symmetric else (there + instance.distances(other, one)) / 2


def _near(distances: Floats) -> Floats:
    nearest = distances[:, :_NEAR]
    return nearest.sum(axis=1) / max(nearest.shape[1], 1)


def _ratio(above: Floats | float, below: Floats) -> Floats:
    return np.clip(ratio(above, below), -_LARGEST, _LARGEST)
