"""What tallies, breaks and balancing add to the assessment of a route."""

from typing import NamedTuple

from ...compilation.deferred import inlined, kernel
from ..problem.graph import Graph
from ..problem.summaries import Summary, above, retimed, shift_of
from ..problem.vehicles import VehicleKind, assess, assess_tally
from ..routes.plan import RichPlan, RichRoute, value_of, value_with
from .breaks import schedule
from .paths import Path
from .tallies import tally_path

#: What `RichTotals.balance` can be: nothing, or one of `balance.MEASURES`.
NO_BALANCE, BALANCE_SHIFT, BALANCE_STOPS, BALANCE_LOAD = range(4)


class Assessment(NamedTuple):
    cost: float
    overload: float
    overtime: float
    measure: float  #: of what is balanced


@inlined
def has_details(vehicle: VehicleKind) -> bool:
    return vehicle.is_tallied | vehicle.is_scheduled


@inlined
def unevenness(plan: RichPlan, measure: float) -> float:
    """Return the penalty of a route that is used, for being unlike the others."""
    return plan.totals.evenness_price * (measure - plan.totals.mean_measure) ** 2


@kernel
def assess_in_detail(
    graph: Graph,
    plan: RichPlan,
    route: RichRoute,
    path: Path,
    summary: Summary,
    overload: float,
    limit: float,
    is_own: bool,
) -> Assessment:
    """Assess a path with customers, given its `summary` and `overload` without any breaks.

    If its value is more than `limit` above that of the route, breaks may be left out of account.
    `is_own` says that the path is the route itself.
    """
    vehicle, added, carried = plan.vehicles[route.vehicle], (0.0, 0.0, 0.0), 0.0
    if vehicle.is_tallied:
        tally = tally_path(graph, plan, route, path, is_own)
        added, carried = assess_tally(vehicle, tally), tally.carried
    overload += added[1]
    summary = retimed(summary, summary.span + vehicle.rest, summary.earliest)
    cost, all_overload, overtime = assess(vehicle, summary, overload)
    if vehicle.is_scheduled:
        overtime += above(
            summary.span, plan.stops[route.end].closes - plan.stops[route.start].opens
        )
        least = value_with(route, (cost + added[0], all_overload, overtime + added[2]))
        if is_own or least - value_of(route) < limit:
            summary, overload = schedule(graph, plan, route, path, overload)
            cost, all_overload, overtime = assess(vehicle, summary, overload)
    measure = shift_of(summary) if plan.totals.balance == BALANCE_SHIFT else summary.customers
    measure = carried if plan.totals.balance == BALANCE_LOAD else measure
    return Assessment(cost + added[0], all_overload, overtime + added[2], measure)
