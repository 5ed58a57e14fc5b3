"""The records of a solution under search: stops in linked lists, their routes and the vehicles.

The first stops are the instance's nodes. Its depots are on no route: a route has a start and an end
of its own, and borrows a spare stop for each reload. The first routes after UNROUTED stay empty,
one for each kind of vehicle, so that a new route is priced like any other.

A request is a customer, or a pickup together with its delivery. It goes by its first stop.
"""

from typing import NamedTuple

import numpy as np

from ...data import Instance
from ...data.checks.obstacles import DISTANCE_TOLERANCE
from ...data.common.limits import MAX_LOAD_DIMENSIONS
from ...data.model.arrays import NO_END
from ...data.model.timing import TIME_TOLERANCE
from ..compilation.compiler import Array, Records
from ..compilation.references import by_reference
from ..kernels.lengths import typical_distance
from ..kernels.problem import Problem
from .holds import Holds
from .network import Network
from .summaries import SUMMARY

#: The stop and the route that stand for none. That stop has no load and no release time.
NOWHERE = UNROUTED = 0
ANY_VEHICLE = NO_RELOAD = -1

# Unsigned indices spare numba's check for negative ones. What is read most comes first.
_STOP = np.dtype(
    [
        ("number", "u4"),
        ("node", "u4"),
        ("next", "u4"),
        ("previous", "u4"),
        ("route", "u4"),
        ("is_depot", "?"),
        ("is_terminal", "?"),  # a route's start or end
        ("is_backhaul", "?"),
        ("changed", "?"),
        ("leg", "f8"),  # the distance to the next stop
        ("travel", "f8"),  # and the time
        ("opens", "f8"),  # in the window that is chosen
        ("closes", "f8"),
        ("service", "f8"),
        ("head", SUMMARY),  # the route up to and including this stop
        ("tail", SUMMARY),  # and from it on
        ("overload_before", "f8"),  # of the trips that have ended by this stop
        ("overload_after", "f8"),  # of those that start from it on
        ("position", "i4"),
        ("trip", "i4"),
        ("riding", "i4"),  # the requests on board on leaving
        ("boarding", "i4"),  # 1 at a pickup and -1 at its delivery
        ("x", "f8"),
        ("y", "f8"),
        ("z", "f8"),
        ("release", "f8"),
        ("head_release", "f8"),  # the latest in its trip, up to this stop
        ("tail_release", "f8"),  # and from it on
        ("prize", "f8"),  # of its request, if that goes by this stop; infinite if there is none
        ("request", "u4"),
        ("partner", "u4"),  # the other stop of its request, or NOWHERE
        ("window", "u4"),  # a row of `Network.windows`, as are the next two
        ("first_window", "u4"),
        ("last_window", "u4"),
        ("level", "i4"),  # see `Holds`, also for the next two
        ("holder", "i4"),
        ("turn", "i4"),
    ],
    align=True,
)
#: What a stop, and its trip up to it and from it on, unloads and loads, and the most on board.
_LOAD = np.dtype(
    [
        (part + amount, "f8")
        for part in ("", "head_", "tail_")
        for amount in ("delivery", "pickup", "peak")
    ]
)
_ROUTE = np.dtype(
    [
        ("number", "u4"),
        ("vehicle", "u4"),
        ("start", "u4"),
        ("end", "u4"),
        ("size", "i4"),  # its customers
        ("changed", "?"),
        ("cost", "f8"),
        ("starts", "f8"),  # the sum of its starts of service, for the cumulative objective
        ("overload", "f8"),  # loads above the capacities, in mean demands, and stops above the most
        ("overtime", "f8"),  # time warp, and shift, distance and bans beyond the limits, as time
        ("load_price", "f8"),
        ("time_price", "f8"),
    ],
    align=True,
)
_VEHICLE = np.dtype(
    [
        ("type", "u4"),
        ("empty_route", "u4"),
        ("count", "i8"),
        ("used", "i8"),
        ("fixed_cost", "f8"),
        ("distance_cost", "f8"),
        ("time_cost", "f8"),
        ("rate", "f8"),  # what a unit of distance typically costs, with the time that it takes
        ("max_shift", "f8"),
        ("max_distance", "f8"),
        ("max_stops", "f8"),
        ("pace", "f8"),  # the overtime for a unit of distance above the most
        ("ban_time", "f8"),  # and for a banned leg
        ("first_reload", "i8"),  # its part of `Plan.reload_depots`
        ("last_reload", "i8"),
        ("capacities", "f8", (MAX_LOAD_DIMENSIONS,)),
    ],
    align=True,
)
_TOTALS = np.dtype(
    [
        ("cost", "f8"),  # as of the last `keep`, like the next
        ("violating", "i8"),  # routes
        ("used", "i8"),  # routes with a customer
        ("fleet", "i8"),  # the most that may be used
        ("first_route", "i8"),  # the first that can be used
        ("first_free", "i8"),  # none before it is empty
        ("routes", "i8"),  # none from this one on has been used yet
        ("first_spare", "i8"),  # the first stop for reloads, and the next to try
        ("next_spare", "i8"),
        ("saved_stops", "i8"),
        ("saved_routes", "i8"),
        ("work", "i8"),  # stops looked at: a clock that is the same on every machine
    ]
)


@by_reference
class Plan(NamedTuple):
    totals: Records
    stops: Records
    loads: Records  #: a row a stop, and a column a dimension
    routes: Records
    vehicles: Records  #: the instance's types, and then each vehicle that holds stops
    reload_depots: Array
    saved_stops: Records  #: what has changed since `keep`, as it was then
    saved_routes: Records


def new_plan(instance: Instance, problem: Problem, network: Network, holds: Holds) -> Plan:
    """Return a plan whose routes are empty. `load_snapshot` makes it ready for use."""
    arrays, customers, kinds = instance.arrays, instance.num_customers, len(holds.types)
    fleet = min(int(holds.counts.sum()), customers)
    # A route that an iteration has emptied stays out of use until the iteration ends.
    routes = np.zeros(1 + kinds + 2 * fleet + 4, _ROUTE)
    first_spare = instance.num_nodes + 2 * len(routes)
    stops = np.zeros(first_spare + (2 * customers if arrays.reloads.any() else 0), _STOP)
    loads = np.zeros((len(stops), arrays.deliveries.shape[1]), _LOAD)
    routes["number"] = np.arange(len(routes))
    routes["start"] = instance.num_nodes + 2 * routes["number"]
    routes["end"] = routes["start"] + 1
    routes["vehicle"][1 : 1 + kinds] = np.arange(kinds)
    totals = np.zeros(1, _TOTALS)[0]
    totals["first_route"] = totals["first_free"] = totals["routes"] = 1 + kinds
    totals["first_spare"] = totals["next_spare"] = first_spare

    _describe_nodes(instance, problem, network, holds, stops[: instance.num_nodes])
    _describe_terminals(instance, holds.types, stops, routes[1 : 1 + kinds])
    vehicles, reload_depots = _vehicles(instance, network, holds)
    units = _load_units(instance)
    own = loads[: instance.num_nodes]
    own["delivery"] = arrays.deliveries / units
    own["pickup"] = (arrays.returns + arrays.transfers) / units
    own["peak"] = np.maximum(own["delivery"], own["pickup"])
    # Half of the evaluation's tolerance, so that drift in a running sum cannot cross it.
    limits = (arrays.capacities + arrays.load_limits) / 2
    vehicles["capacities"][:, : len(units)] = limits[holds.types] / units
    saved = np.zeros(len(stops), _STOP), np.zeros(len(routes), _ROUTE)
    return Plan(totals, stops, loads, routes, vehicles, reload_depots, *saved)


def _load_units(instance: Instance) -> Array:
    """Return about the mean load in each dimension: a power of two, which divides exactly."""
    arrays = instance.arrays
    loads = np.maximum(arrays.deliveries, arrays.returns) + np.abs(arrays.transfers)
    means = loads.sum(axis=0) / instance.num_customers
    return np.exp2(np.round(np.log2(np.where(means > 0, means, 1.0))))


def _describe_nodes(
    instance: Instance, problem: Problem, network: Network, holds: Holds, stops: Records
) -> None:
    arrays, nodes = instance.arrays, np.arange(instance.num_nodes)
    stops["number"] = stops["node"] = nodes
    stops["is_depot"], stops["is_backhaul"] = ~arrays.is_customer, arrays.is_backhaul
    if len(problem.points):
        stops["x"], stops["y"], stops["z"] = problem.points.T
    stops["window"] = stops["first_window"] = arrays.window_offsets[:-1]
    stops["last_window"] = arrays.window_offsets[1:] - 1
    stops["opens"], stops["closes"] = network.windows[stops["window"]].T
    stops["service"], stops["release"] = arrays.service, arrays.release_times * arrays.is_customer
    stops["partner"] = arrays.pickup_of + arrays.delivery_of
    stops["request"] = np.where(arrays.pickup_of, arrays.pickup_of, nodes)
    stops["boarding"] = np.sign(arrays.delivery_of) - np.sign(arrays.pickup_of)
    prizes = np.where(holds.holders == ANY_VEHICLE, arrays.prizes, np.inf)
    stops["prize"] = prizes + np.where(arrays.delivery_of, prizes[arrays.delivery_of], 0)
    stops["level"], stops["holder"], stops["turn"] = holds.levels, holds.holders, holds.turns


def _describe_terminals(instance: Instance, types: Array, stops: Records, routes: Records) -> None:
    arrays, is_open = instance.arrays, instance.arrays.ends[types] == NO_END
    starts, ends = stops[arrays.starts[types]], stops[np.where(is_open, 0, arrays.ends[types])]
    starts["opens"] = arrays.earliest_departures[types]
    starts["closes"] = arrays.latest_departures[types] + TIME_TOLERANCE / 2
    ends["closes"] = arrays.latest_ends[types] + TIME_TOLERANCE / 2
    ends["node"][is_open], ends["opens"][is_open] = instance.num_nodes, 0.0
    starts["next"], ends["previous"] = routes["end"], routes["start"]
    for terminals, numbers in ((starts, routes["start"]), (ends, routes["end"])):
        terminals["number"], terminals["route"] = numbers, routes["number"]
        terminals["is_terminal"], terminals["service"] = True, 0.0
        stops[numbers] = terminals


def _vehicles(instance: Instance, network: Network, holds: Holds) -> tuple[Records, Array]:
    arrays, types, pace = instance.arrays, holds.types, network.rules["pace"]
    vehicles = np.zeros(len(types), _VEHICLE)
    vehicles["type"], vehicles["count"] = types, holds.counts
    vehicles["empty_route"] = 1 + np.arange(len(types))
    vehicles["fixed_cost"] = arrays.fixed_costs[types]
    vehicles["time_cost"] = arrays.time_costs[types]
    if not network.rules["cumulative"]:
        vehicles["distance_cost"] = arrays.distance_costs[types]
    vehicles["rate"] = vehicles["distance_cost"] + pace * vehicles["time_cost"]
    vehicles["max_shift"] = arrays.max_shifts[types] + TIME_TOLERANCE / 4
    vehicles["max_distance"] = arrays.max_distances[types] + DISTANCE_TOLERANCE / 2
    vehicles["max_stops"] = arrays.max_stops[types]
    vehicles["pace"], vehicles["ban_time"] = pace, pace * typical_distance(instance)
    depots = np.array(instance.depots)
    owners, which = np.nonzero(arrays.may_visit[:, depots])
    vehicles["first_reload"] = np.searchsorted(owners, types)
    vehicles["last_reload"] = np.searchsorted(owners, types, side="right")
    return vehicles, depots[which].astype(np.uint32)
