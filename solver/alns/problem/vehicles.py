"""The kinds of vehicle, and what a route costs and breaks when one of them drives it."""

from typing import Annotated

import numpy as np

from ....data import Instance
from ....data.common.limits import MAX_LOAD_DIMENSIONS
from ....data.model.timing import TIME_TOLERANCE
from ...compilation.arrays import Floats, Record, Records, UInt32, new_records
from ...compilation.deferred import inlined
from ...kernels.lengths import typical_distance
from .graph import Graph
from .holds import Holds
from .summaries import Summary, above, shift_of
from .tables import LegTables

#: A limit gets only a part of the evaluation's tolerance, so that rounding cannot cross that.
_TOLERANCE = TIME_TOLERANCE / 2


class VehicleKind(Record):
    number: UInt32
    type: UInt32  # the first of the instance's types that it stands for
    empty_route: UInt32
    row: UInt32  # where its block of the tables begins
    count: int
    used: int
    fixed_cost: float
    length_cost: float
    time_cost: float
    rate: float  # what a unit of length typically costs, with the time that it takes
    slowness: float  # multiplies the durations of the tables
    pace: float  # the time that it takes for a unit of length, or typically takes
    max_shift: float
    max_length: float  # its limit on distance, if its lengths are distances
    max_stops: float
    ban_time: float  # the overtime for each banned leg
    first_reload: int  # its part of `RichPlan.reload_depots`
    last_reload: int
    stay_row: UInt32  # in `Graph.services` and `Graph.setups`
    style: UInt32  # the same for kinds whose legs and stays are the same
    is_tallied: bool  # whether a `Tally` can change what its route costs or breaks
    is_scheduled: bool  # whether its breaks and windows have to be placed
    shift_matters: bool
    has_load_limits: bool  # on its breaks
    first_break: int  # its part of `Graph.breaks`
    last_break: int
    rest: float  # the time of all its breaks
    max_distance: float  # its limit on distance, if its lengths are not distances
    max_driving: float
    distance_charge: float  # these three are the charges of `LegTables`
    driving_charge: float
    leg_charge: float
    task_cost: float
    capacities: Annotated[Floats, MAX_LOAD_DIMENSIONS]


class Tally(Record):
    """Sums along a route for the rules that few problems have. The others never work them out."""

    distance: float
    driving: float
    charges: float  # all costs but those of the vehicle, the length and the shift
    carried: float  # the load of the stops, in the first dimension
    misplaced: float  # the stops on a wrong trip, or on a trip from a wrong depot
    trip: int
    depot: int  # a row of `Graph.may_load`: where that trip began


@inlined
def assess(vehicle: VehicleKind, route: Summary, overload: float) -> tuple[float, float, float]:
    """Return the cost, the overload and the overtime of a whole route, apart from its tally."""
    if not route.customers:
        return 0.0, 0.0, 0.0
    shift = shift_of(route)
    cost = vehicle.fixed_cost + vehicle.length_cost * route.length + vehicle.time_cost * shift
    overtime = route.warp + above(shift, vehicle.max_shift) + vehicle.ban_time * route.bans
    overtime += vehicle.pace * above(route.length, vehicle.max_length)
    return cost, overload + above(route.customers, vehicle.max_stops), overtime


@inlined
def assess_tally(vehicle: VehicleKind, tally: Tally) -> tuple[float, float, float]:
    """Return what a route's tally adds to its cost, its overload and its overtime."""
    overtime = vehicle.pace * above(tally.distance, vehicle.max_distance)
    overtime += above(tally.driving, vehicle.max_driving)
    return tally.charges, tally.misplaced, overtime


def new_vehicles(
    instance: Instance, graph: Graph, tables: LegTables, holds: Holds
) -> Records[VehicleKind]:
    """Return the kinds of vehicle that `holds` tells apart."""
    vehicles = new_records(VehicleKind, len(instance.vehicle_types))
    _describe_legs(instance, tables, vehicles)
    _describe_breaks(instance, graph, vehicles)
    _describe_costs(instance, tables, vehicles)
    _describe_limits(instance, graph, tables, vehicles)
    owners = np.nonzero(instance.arrays.may_visit[:, instance.depots])[0]
    vehicles["type"] = np.arange(len(vehicles))
    vehicles["first_reload"] = np.searchsorted(owners, vehicles["type"])
    vehicles["last_reload"] = np.searchsorted(owners, vehicles["type"], side="right")
    vehicles["is_tallied"] = (
        tables.charges.any(axis=1)
        | (vehicles["task_cost"] > 0)
        | (vehicles["max_distance"] < np.inf)
        | (vehicles["max_driving"] < np.inf)
        | (instance.arrays.reloads & (instance.loading_depots is not None))
    )
    vehicles = vehicles[holds.types]
    vehicles["number"], vehicles["count"] = np.arange(len(vehicles)), holds.counts
    vehicles["empty_route"] = 1 + vehicles["number"]
    return vehicles


def _describe_legs(instance: Instance, tables: LegTables, vehicles: Records[VehicleKind]) -> None:
    arrays = instance.arrays
    vehicles["row"], vehicles["stay_row"] = tables.rows, arrays.stay_rows
    vehicles["slowness"] = 1 / arrays.speed_factors
    styles = np.column_stack([tables.rows, arrays.stay_rows, arrays.speed_factors])
    vehicles["style"] = np.unique(styles, axis=0, return_inverse=True)[1].ravel()
    vehicles["pace"] = tables.pace * vehicles["slowness"]
    vehicles["ban_time"] = tables.pace * typical_distance(instance)


def _describe_breaks(instance: Instance, graph: Graph, vehicles: Records[VehicleKind]) -> None:
    arrays = instance.arrays
    offsets, durations = arrays.break_offsets, arrays.break_durations
    vehicles["first_break"], vehicles["last_break"] = offsets[:-1], offsets[1:]
    owners = np.repeat(np.arange(len(vehicles)), np.diff(offsets))
    vehicles["rest"] = np.bincount(owners, durations, len(vehicles))
    vehicles["has_load_limits"][owners[np.isfinite(arrays.break_load_limits).any(axis=1)]] = True
    vehicles["is_scheduled"] = (np.diff(offsets) > 0) | graph.rules.exact_windows


def _describe_costs(instance: Instance, tables: LegTables, vehicles: Records[VehicleKind]) -> None:
    arrays = instance.arrays
    vehicles["fixed_cost"] = arrays.fixed_costs + arrays.task_costs * vehicles["rest"]
    vehicles["length_cost"], vehicles["time_cost"] = tables.length_costs, arrays.time_costs
    vehicles["task_cost"] = arrays.task_costs
    distance, driving, leg = tables.charges.T
    vehicles["distance_charge"], vehicles["leg_charge"] = distance, leg
    vehicles["driving_charge"] = driving * arrays.speed_factors
    per_time = vehicles["time_cost"] + vehicles["driving_charge"]
    vehicles["rate"] = tables.length_costs + distance + vehicles["pace"] * per_time


def _describe_limits(
    instance: Instance, graph: Graph, tables: LegTables, vehicles: Records[VehicleKind]
) -> None:
    arrays = instance.arrays
    vehicles["max_shift"] = arrays.max_shifts + _TOLERANCE / 2
    vehicles["shift_matters"] = (arrays.time_costs > 0) | (arrays.max_shifts < np.inf)
    vehicles["max_length"] = np.where(tables.is_mixed, np.inf, arrays.max_distances + _TOLERANCE)
    vehicles["max_distance"] = np.where(tables.is_mixed, arrays.max_distances + _TOLERANCE, np.inf)
    vehicles["max_driving"] = arrays.limits["max_driving"] + _TOLERANCE
    vehicles["max_stops"] = arrays.max_stops
    capacities = (arrays.capacities + arrays.load_limits) / 2
    vehicles["capacities"][:, : len(graph.load_units)] = capacities / graph.load_units
