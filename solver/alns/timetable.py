"""Times, loads and costs along a plan's routes, which make an insertion a constant-time check.

A request is a customer, or a pickup together with its delivery. It goes by its first stop.
"""

from typing import NamedTuple

import numpy as np

from ...data import Instance
from ...data.timing import TIME_TOLERANCE
from ..kernels.compiler import Array, Records, inlined, kernel
from ..kernels.insertion import NOWHERE
from ..kernels.plan import Plan, depot_of
from ..kernels.problem import DEPOT, Problem

_VISIT = np.dtype(
    [
        ("opens", "f8"),
        ("closes", "f8"),
        ("service", "f8"),
        ("departure", "f8"),  # the earliest
        ("latest", "f8"),  # the last arrival that keeps the rest of the route on time
        ("load", "f8"),  # the demands up to and including this stop
        ("remaining", "i4"),  # the customers from this one on; 0 at the depot
        ("waits_ahead", "?"),  # whether the vehicle waits here or later
        ("request", "u4"),
        ("partner", "u4"),  # the other stop of its request, or NOWHERE
    ],
    align=True,
)
_TOTALS = np.dtype(
    [
        ("cost", "f8"),
        ("work", "i8"),  # stops looked at: a clock that is the same on every machine
    ]
)


class Timetable(NamedTuple):
    visits: Records  #: one for each stop of the plan
    route_costs: Array
    totals: Records
    pace: float  #: the time that a unit of distance takes
    cumulative: bool
    paired: bool
    timed: bool  #: whether there are time windows or a duration limit
    waits: bool  #: whether a vehicle can arrive too early
    shortcuts: bool  #: whether a detour may be shorter than the direct way


def new_timetable(instance: Instance, plan: Plan) -> Timetable:
    """Return the timetable of a plan whose routes are empty."""
    opens, closes, service = instance.timing
    visits = np.zeros(len(plan.stops), _VISIT)
    stops = np.arange(len(visits))
    sites = np.where(stops <= instance.num_customers, stops, DEPOT)
    visits["opens"], visits["service"] = opens[sites], service[sites]
    # Half of the evaluation's tolerance, so that rounding cannot cross it.
    visits["closes"] = visits["latest"] = closes[sites] + TIME_TOLERANCE / 2
    visits["departure"] = visits["opens"] + visits["service"]
    visits["request"] = sites
    if instance.pickup_of is not None:
        deliveries = np.flatnonzero(instance.pickup_of)
        pickups = instance.pickup_of[deliveries]
        visits["request"][deliveries] = visits["partner"][deliveries] = pickups
        visits["partner"][pickups] = deliveries
    return Timetable(
        visits=visits,
        route_costs=np.zeros(len(plan.routes)),
        totals=np.zeros(1, _TOTALS)[0],
        pace=1 / instance.speed,
        cumulative=instance.objective == "cumulative",
        paired=instance.pickup_of is not None,
        timed=instance.time_windows is not None or instance.max_duration is not None,
        waits=bool(opens.max() > visits["departure"][DEPOT]),
        shortcuts=instance.matrix is not None,
    )


@inlined
def start_of(visit: Records) -> float:
    """Return when service starts, or last started if the stop is on no route."""
    return visit.departure - visit.service


@inlined
def refresh(problem: Problem, plan: Plan, table: Timetable, route: int) -> int:
    """Bring a changed route up to date; return its first late or overloaded stop, or NOWHERE."""
    depot, size = depot_of(problem, route), plan.routes[route].size
    stop, fault = np.uint32(depot), np.uint32(NOWHERE)
    clock, load, length, starts = table.visits[stop].departure, 0.0, plan.stops[stop].leg, 0.0
    for remaining in range(size, 0, -1):
        arrival = clock + plan.stops[stop].leg * table.pace
        stop = plan.stops[stop].next
        visit = table.visits[stop]
        start = arrival if arrival > visit.opens else visit.opens
        clock, load = start + visit.service, load + problem.demand[stop]
        length, starts = length + plan.stops[stop].leg, starts + start
        visit.departure, visit.load, visit.remaining = clock, load, remaining
        if (start > visit.closes or load > problem.capacity) and not fault:
            fault = stop
    latest = table.visits[depot].closes
    if size and not fault and clock + plan.stops[stop].leg * table.pace > latest:
        fault = stop
    waits = False
    for _ in range(size if table.timed else 0):
        visit = table.visits[stop]
        waits = visit.waits_ahead = waits | (visit.departure == visit.opens + visit.service)
        latest -= plan.stops[stop].leg * table.pace + visit.service
        latest = visit.latest = latest if latest < visit.closes else visit.closes
        stop = plan.stops[stop].previous
    cost = starts if table.cumulative else length
    table.totals.cost += cost - table.route_costs[route]
    table.route_costs[route] = cost
    table.totals.work += 2 * size
    return int(fault)


@kernel
def refresh_all(problem: Problem, plan: Plan, table: Timetable) -> bool:
    """Bring every route up to date; say whether all are feasible."""
    feasible = True
    for route in range(1, len(plan.routes)):
        feasible &= refresh(problem, plan, table, route) == NOWHERE
    add_up_costs(plan, table)
    return feasible


@kernel
def add_up_costs(plan: Plan, table: Timetable) -> None:
    """Rid the running total of its rounding errors."""
    table.totals.cost = 0.0
    for rank in range(plan.totals.used):
        table.totals.cost += table.route_costs[plan.route_order[rank]]
