"""From an instance to the records of a plan whose routes are all empty."""

import numpy as np

from ....data import Instance
from ....data.model.arrays import NO_END
from ....data.model.timing import TIME_TOLERANCE
from ...compilation.arrays import Floats, Integers, Records, new_record, new_records
from ...kernels.problem import Problem
from .graph import Graph
from .holds import Holds
from .plan import ANY_VEHICLE, RichPlan, RichRoute, RichTotals, Visit, VisitLoad
from .vehicles import new_vehicles


def new_plan(instance: Instance, problem: Problem, graph: Graph, holds: Holds) -> RichPlan:
    """Return a plan whose routes are empty. `load_snapshot` makes it ready for use."""
    arrays, customers, kinds = instance.arrays, instance.num_customers, len(holds.types)
    fleet = min(int(holds.counts.sum()), customers)
    # A route that an iteration has emptied stays out of use until the iteration ends.
    routes = new_records(RichRoute, 1 + kinds + 2 * fleet + 4)
    first_spare = instance.num_nodes + 2 * len(routes)
    stops = new_records(Visit, first_spare + (2 * customers if arrays.reloads.any() else 0))
    routes["number"] = np.arange(len(routes))
    routes["start"] = instance.num_nodes + 2 * routes["number"]
    routes["end"] = routes["start"] + 1
    routes["vehicle"][1 : 1 + kinds] = np.arange(kinds)
    totals = new_record(RichTotals, first_spare=first_spare, next_spare=first_spare)
    totals.first_route = totals.first_free = totals.routes = 1 + kinds

    _describe_nodes(instance, problem, graph, holds, stops[: instance.num_nodes])
    _describe_terminals(instance, holds.types, stops, routes[1 : 1 + kinds])
    units = _load_units(instance)
    loads = new_records(VisitLoad, len(stops), len(units))
    own = loads[: instance.num_nodes]
    own["delivery"] = arrays.deliveries / units
    own["pickup"] = (arrays.returns + arrays.transfers) / units
    own["peak"] = np.maximum(own["delivery"], own["pickup"])
    vehicles, reload_depots = new_vehicles(instance, graph, holds, units)
    saved = new_records(Visit, len(stops)), new_records(RichRoute, len(routes))
    return RichPlan(totals, stops, loads, routes, vehicles, reload_depots, *saved)


def _load_units(instance: Instance) -> Floats:
    """Return about the mean load in each dimension: a power of two, which divides exactly."""
    arrays = instance.arrays
    loads = np.maximum(arrays.deliveries, arrays.returns) + np.abs(arrays.transfers)
    means = loads.sum(axis=0) / instance.num_customers
    return np.exp2(np.round(np.log2(np.where(means > 0, means, 1.0))))


def _describe_nodes(
    instance: Instance, problem: Problem, graph: Graph, holds: Holds, stops: Records[Visit]
) -> None:
    arrays, nodes = instance.arrays, np.arange(instance.num_nodes)
    stops["number"] = stops["node"] = nodes
    stops["is_depot"], stops["is_backhaul"] = ~arrays.is_customer, arrays.is_backhaul
    if len(problem.points):
        stops["x"], stops["y"], stops["z"] = problem.points.T
    stops["window"] = stops["first_window"] = arrays.window_offsets[:-1]
    stops["last_window"] = arrays.window_offsets[1:] - 1
    stops["opens"], stops["closes"] = graph.windows[stops["window"]].T
    stops["service"], stops["release"] = arrays.service, arrays.release_times * arrays.is_customer
    stops["partner"] = arrays.pickup_of + arrays.delivery_of
    stops["request"] = np.where(arrays.pickup_of, arrays.pickup_of, nodes)
    stops["boarding"] = np.sign(arrays.delivery_of) - np.sign(arrays.pickup_of)
    prizes = np.where(holds.holders == ANY_VEHICLE, arrays.prizes, np.inf)
    stops["prize"] = prizes + np.where(arrays.delivery_of, prizes[arrays.delivery_of], 0)
    stops["level"], stops["holder"], stops["turn"] = holds.levels, holds.holders, holds.turns


def _describe_terminals(
    instance: Instance, types: Integers, stops: Records[Visit], routes: Records[RichRoute]
) -> None:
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
