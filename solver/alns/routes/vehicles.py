"""The kinds of vehicle, and what a route costs and breaks when one of them drives it."""

from typing import Annotated

import numpy as np

from ....data import Instance
from ....data.checks.obstacles import DISTANCE_TOLERANCE
from ....data.common.limits import MAX_LOAD_DIMENSIONS
from ....data.model.timing import TIME_TOLERANCE
from ...compilation.arrays import Floats, Indices, Record, Records, UInt32, new_records
from ...compilation.deferred import inlined
from ...kernels.lengths import typical_distance
from .graph import Graph
from .holds import Holds
from .summaries import Summary, above, shift_of


class VehicleKind(Record):
    type: UInt32  # its index among the instance's types
    empty_route: UInt32
    count: int
    used: int
    fixed_cost: float
    length_cost: float
    time_cost: float
    rate: float  # what a unit of length typically costs, with the time that it takes
    max_shift: float
    max_distance: float
    max_stops: float
    pace: float  # the overtime for each unit of distance above the limit
    ban_time: float  # the overtime for each banned leg
    first_reload: int  # its part of `RichPlan.reload_depots`
    last_reload: int
    capacities: Annotated[Floats, MAX_LOAD_DIMENSIONS]


@inlined
def assess(vehicle: VehicleKind, route: Summary, overload: float) -> tuple[float, float, float]:
    """Return the cost, the overload and the overtime of a whole route."""
    if not route.customers:
        return 0.0, 0.0, 0.0
    shift = shift_of(route)
    cost = vehicle.fixed_cost + vehicle.length_cost * route.length + vehicle.time_cost * shift
    overtime = route.warp + above(shift, vehicle.max_shift) + vehicle.ban_time * route.bans
    overtime += vehicle.pace * above(route.length, vehicle.max_distance)
    return cost, overload + above(route.customers, vehicle.max_stops), overtime


def new_vehicles(
    instance: Instance, graph: Graph, holds: Holds, load_units: Floats
) -> tuple[Records[VehicleKind], Indices]:
    """Return the kinds of vehicle, and the depots at which they may reload.

    Each limit gets only a part of the evaluation's tolerance, so that rounding cannot cross that.
    """
    arrays, types, pace = instance.arrays, holds.types, graph.rules.pace
    vehicles = new_records(VehicleKind, len(types))
    vehicles["type"], vehicles["count"] = types, holds.counts
    vehicles["empty_route"] = 1 + np.arange(len(types))
    vehicles["fixed_cost"] = arrays.fixed_costs[types]
    vehicles["time_cost"] = arrays.time_costs[types]
    if not graph.rules.cumulative:
        vehicles["length_cost"] = arrays.distance_costs[types]
    vehicles["rate"] = vehicles["length_cost"] + pace * vehicles["time_cost"]
    vehicles["max_shift"] = arrays.max_shifts[types] + TIME_TOLERANCE / 4
    vehicles["max_distance"] = arrays.max_distances[types] + DISTANCE_TOLERANCE / 2
    vehicles["max_stops"] = arrays.max_stops[types]
    capacities = (arrays.capacities + arrays.load_limits) / 2
    vehicles["capacities"][:, : len(load_units)] = capacities[types] / load_units
    vehicles["pace"], vehicles["ban_time"] = pace, pace * typical_distance(instance)
    depots = np.array(instance.depots)
    owners, which = np.nonzero(arrays.may_visit[:, depots])
    vehicles["first_reload"] = np.searchsorted(owners, types)
    vehicles["last_reload"] = np.searchsorted(owners, types, side="right")
    return vehicles, depots[which].astype(np.uint32)
