"""The unit of temperatures and the first prices, measured on the plan as it stands."""

import math

import numpy as np

from ....data import Instance
from ...kernels.lengths import typical_distance
from ..operators.state import AlnsState
from ..problem.graph import Graph
from ..routes.plan import UNROUTED, RichPlan

#: The price of a banked request, in mean legs.
_BANK_PRICE = 100.0
#: What a mean demand too much, or a mean leg's time too late, costs at first, in mean legs.
_FIRST_PRICE = 3.0
#: It is at least this multiple of what the first solution costs for a stop, or for that time.
_FIRST_SHARE = 1.5


def set_scales(instance: Instance, graph: Graph, plan: RichPlan, state: AlnsState) -> None:
    """The unit is what a mean leg between customers costs."""
    settings, pace, typical = state.settings, graph.rules.pace, typical_distance(instance)
    stops = plan.stops[1 : instance.num_customers + 1]
    is_routed = stops["route"] != UNROUTED
    # Not the depots' legs, which on a large instance dwarf what an iteration can change.
    legs = stops["leg"][is_routed & ~plan.stops["is_depot"][stops["next"]]]
    if 4 * is_routed.sum() < len(stops):
        legs = instance.distances(stops["node"][:, None], graph.neighbours[stops["node"], :8])
    legs = np.minimum(legs[legs > 0], 2 * typical)  # some legs may stand for bans
    leg, least_price = legs.mean() if len(legs) else typical, 0.0
    rates = plan.vehicles["rate"][plan.routes["vehicle"][stops["route"][is_routed]]]
    rate = (rates if len(rates) else plan.vehicles["rate"]).mean()
    if graph.rules.cumulative:
        opens, _, service = instance.timing
        delayed = (1 + len(stops) / min(plan.vehicles["count"].sum(), len(stops))) / 2
        rate, least_price = delayed * pace, opens.max() + 2 * delayed * service.max()
    unit = settings.unit = leg * rate or plan.vehicles["fixed_cost"].mean() / 100 or 1.0
    settings.bank_price = least_price + _BANK_PRICE * unit
    # At first, evening out all the routes is worth what the budget leaves.
    measures = plan.routes["measure"][plan.routes["size"] > 0]
    if plan.totals.balance and len(measures):
        slack = max(plan.totals.budget - plan.totals.cost, unit)
        settings.evenness_price = slack / (len(measures) * measures.var() or 1.0)
    # Or it would pay to give up a route and break the limits of its neighbours.
    routes = plan.routes[plan.routes["size"] > 0]
    whole = plan.stops["head"][routes["end"]]
    cost, served, busy = routes["cost"].sum(), is_routed.sum(), whole["span"].sum()
    settings.load_price = max(_FIRST_PRICE * unit, _FIRST_SHARE * cost / max(served, 1))
    settings.time_price = max(
        _FIRST_PRICE * unit / (leg * pace), _FIRST_SHARE * cost / (busy or math.inf)
    )
