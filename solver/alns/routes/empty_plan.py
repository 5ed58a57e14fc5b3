"""From an instance to the records of a plan whose routes are all empty."""

import numpy as np

from ....data import Instance
from ....data.model.arrays import NO_END
from ....data.model.timing import TIME_TOLERANCE
from ...compilation.arrays import Integers, Records, aligned_records, new_record, new_records
from ...kernels.problem import Problem
from ..problem.graph import Graph
from ..problem.holds import ANY_TRIP, ANY_VEHICLE, Holds
from ..problem.tables import LegTables
from ..problem.vehicles import Tally, new_vehicles
from .plan import Label, RichPlan, RichRoute, RichTotals, Visit, VisitLoad

#: So many labels are kept for each number of breaks. More are seldom needed to be exact.
_LABELS = 12


def new_plan(
    instance: Instance, problem: Problem, graph: Graph, tables: LegTables, holds: Holds
) -> RichPlan:
    """Return a plan whose routes are empty. `load_snapshot` makes it ready for use."""
    arrays, customers, kinds = instance.arrays, instance.num_customers, len(holds.types)
    fleet = min(int(holds.counts.sum()), customers)
    # A route that an iteration has emptied stays out of use until the iteration ends.
    routes = new_records(RichRoute, 1 + kinds + 2 * fleet + 4)
    first_spare = instance.num_nodes + 2 * len(routes)
    stops = aligned_records(Visit, first_spare + (3 * customers if arrays.reloads.any() else 0))
    routes["number"] = np.arange(len(routes))
    routes["start"] = instance.num_nodes + 2 * routes["number"]
    routes["end"] = routes["start"] + 1
    routes["vehicle"][1 : 1 + kinds] = np.arange(kinds)
    totals = new_record(RichTotals, first_spare=first_spare, next_spare=first_spare)
    totals.shortcuts = graph.rules.shortcuts
    totals.first_route = totals.first_free = totals.routes = 1 + kinds

    _describe_nodes(instance, problem, graph, holds, stops[: instance.num_nodes])
    _describe_terminals(instance, holds.types, stops, routes[1 : 1 + kinds])
    _rank_nodes(instance, holds, stops[: instance.num_nodes])
    vehicles, depots = new_vehicles(instance, graph, tables, holds), np.array(instance.depots)
    if (holds.trips != ANY_TRIP).any() or (holds.planned != holds.holders).any():
        vehicles["is_tallied"] = True
    breaks = np.diff(arrays.break_offsets).max()
    return RichPlan(
        totals=totals,
        stops=stops,
        loads=_loads(instance, graph, len(stops)),
        routes=routes,
        vehicles=vehicles,
        reload_depots=depots[np.nonzero(arrays.may_visit[:, depots])[1]].astype(np.uint32),
        saved_stops=new_records(Visit, len(stops)),
        saved_routes=new_records(RichRoute, len(routes)),
        tallies=new_records(Tally, len(stops)),
        path=np.zeros(len(stops), np.uint32),
        path_loads=np.zeros((len(stops), len(graph.load_units))),
        labels=new_records(Label, 2, breaks + 1, _LABELS),
        label_counts=np.zeros((2, breaks + 1), np.int64),
    )


def _loads(instance: Instance, graph: Graph, stops: int) -> Records[VisitLoad]:
    arrays, loads = instance.arrays, new_records(VisitLoad, stops, len(graph.load_units))
    own = loads[: instance.num_nodes]
    own["delivery"] = arrays.deliveries / graph.load_units
    own["pickup"] = (arrays.returns + arrays.transfers) / graph.load_units
    own["peak"] = np.maximum(own["delivery"], own["pickup"])
    return loads


def _describe_nodes(
    instance: Instance, problem: Problem, graph: Graph, holds: Holds, stops: Records[Visit]
) -> None:
    arrays, nodes = instance.arrays, np.arange(instance.num_nodes)
    stops["number"] = stops["node"] = nodes
    stops["is_depot"], stops["is_backhaul"] = ~arrays.is_customer, arrays.is_backhaul
    if len(problem.points):
        stops["x"], stops["y"], stops["z"] = problem.points.T
    stops["window"] = stops["first_window"] = arrays.window_offsets[:-1]
    stops["last_window"] = stops["window"]
    if graph.rules.several_windows:
        stops["last_window"] = arrays.window_offsets[1:] - 1
    stops["opens"], stops["closes"] = graph.windows[stops["window"]].T
    stops["service"], stops["release"] = arrays.service, arrays.release_times * arrays.is_customer
    # A stop may spare the next one its setup, if both are at one place.
    spared = np.zeros(instance.num_nodes)
    np.maximum.at(spared, arrays.places, arrays.setups.max(axis=0))
    spared[np.bincount(arrays.places, minlength=len(spared)) < 2] = 0
    stops["least_stay"] = arrays.services.min(axis=0) - spared[arrays.places]
    stops["place"] = arrays.places
    stops["partner"] = arrays.pickup_of + arrays.delivery_of
    stops["request"] = np.where(arrays.pickup_of, arrays.pickup_of, nodes)
    stops["boarding"] = np.sign(arrays.delivery_of) - np.sign(arrays.pickup_of)
    prizes = np.where(holds.holders == ANY_VEHICLE, arrays.prizes, np.inf)
    stops["prize"] = prizes + np.where(arrays.delivery_of, prizes[arrays.delivery_of], 0)
    stops["holder"], stops["turn"] = holds.holders, holds.turns
    stops["planned"], stops["held_trip"] = holds.planned, holds.trips


def _rank_nodes(instance: Instance, holds: Holds, stops: Records[Visit]) -> None:
    """Held stops outrank all priorities, since they are already loaded."""
    arrays, is_free = instance.arrays, holds.holders == ANY_VEHICLE
    is_second = is_free & (not is_free.all())
    stops["level"] = arrays.priority_ranks + is_second * (arrays.priority_ranks.max() + 1)
    stops["tier"] = is_second if arrays.sums_priorities else stops["level"]


def _describe_terminals(
    instance: Instance, types: Integers, stops: Records[Visit], routes: Records[RichRoute]
) -> None:
    arrays, is_open = instance.arrays, instance.arrays.ends[types] == NO_END
    starts, ends = stops[arrays.starts[types]], stops[np.where(is_open, 0, arrays.ends[types])]
    starts["opens"] = arrays.earliest_departures[types]
    starts["closes"] = arrays.latest_departures[types] + TIME_TOLERANCE / 2
    ends["closes"] = arrays.latest_ends[types] + TIME_TOLERANCE / 2
    ends["node"][is_open], ends["opens"][is_open] = instance.num_nodes, 0.0
    has_none = arrays.open_starts[types]
    starts["node"][has_none] = starts["place"][has_none] = instance.num_nodes
    starts["next"], ends["previous"] = routes["end"], routes["start"]
    for terminals, numbers in ((starts, routes["start"]), (ends, routes["end"])):
        terminals["number"], terminals["route"] = numbers, routes["number"]
        terminals["is_terminal"], terminals["service"] = True, 0.0
        stops[numbers] = terminals
