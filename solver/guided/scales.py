"""An instance's typical lengths and sizes, measured on its savings solution."""

from typing import NamedTuple

import numpy as np

from ...data import Instance
from ..compilation.arrays import Indices
from ..kernels.lengths import typical_distance
from ..kernels.problem import DEPOT

#: The weight of the legs between customers in the unit of temperature. Most moves change only
#: such legs, but moves between routes also change legs to the depot.
_INNER_WEIGHT = 0.75


class InstanceScales(NamedTuple):
    leg: float  #: the unit of temperature
    penalty: float  #: what carrying one unit of load costs on average
    route_size: float
    fleet: int  #: the most routes that the search may have


def measure_scales(instance: Instance, tour: Indices) -> InstanceScales:
    customers, previous = instance.num_customers, np.roll(tour, 1)
    legs = instance.distances(previous, tour)
    inner = legs[(tour != DEPOT) & (previous != DEPOT)]
    routes = customers - len(inner)
    # Capped, because one forbidden arc in a matrix would swamp any mean.
    longest = 10 * typical_distance(instance)
    mean_leg = float(np.minimum(legs, longest).sum() / customers) or 1.0
    inner_leg = max(float(np.minimum(inner, longest).sum()) / max(len(inner), 1), mean_leg / 100)
    return InstanceScales(
        leg=inner_leg**_INNER_WEIGHT * mean_leg ** (1 - _INNER_WEIGHT),
        penalty=mean_leg * customers / (float(instance.demands.sum()) or 1.0),
        route_size=customers / routes,
        fleet=min(instance.vehicles or customers, customers, routes + routes // 4 + 8),
    )
