"""Evening out the routes: each pays for its distance from the mean, at a price that is steered."""

import math

from ...compilation.deferred import inlined, kernel
from ...kernels.steering import scaled_penalty
from ..pricing.details import unevenness
from ..problem.summaries import above
from ..routes.plan import RichPlan

#: Each steering multiplies or divides the price by this.
_STEP = 1.02
#: The price stays within this multiple and this fraction of the first.
_RANGE = 1e4
#: Of two plans that are equally even, the cheaper is better by up to this much.
_TIE_BREAK = 1e-6


@kernel
def steer_evenness(plan: RichPlan, first_price: float) -> None:
    """Raise the price while the plan is within the budget, and lower it while it is not."""
    totals, total = plan.totals, 0.0
    factor = _STEP if totals.cost <= totals.budget else 1 / _STEP
    least, most = first_price / _RANGE, first_price * _RANGE
    price = totals.evenness_price or first_price
    totals.evenness_price = scaled_penalty(price, factor, least, most)
    for number in range(totals.first_route, totals.routes):
        total += plan.routes[number].measure if plan.routes[number].size else 0.0
    totals.mean_measure = total / max(totals.used, 1)
    for number in range(totals.first_route, totals.routes):
        route = plan.routes[number]
        route.unevenness = unevenness(plan, route.measure) if route.size else 0.0


@inlined
def ranked_cost(plan: RichPlan) -> float:
    """Return what a plan is ranked by: its cost, or its spread if the routes are balanced."""
    return _spread(plan) if plan.totals.balance else plan.totals.cost


@kernel
def _spread(plan: RichPlan) -> float:
    """Return the largest measure less the smallest, or infinity if the plan is too dear."""
    totals, least, most = plan.totals, math.inf, 0.0
    if totals.cost > totals.budget:
        return math.inf
    for number in range(totals.first_route, totals.routes):
        route = plan.routes[number]
        if route.size:
            least, most = min(least, route.measure), max(most, route.measure)
    return above(most, least) + _TIE_BREAK * totals.cost / (totals.budget or 1.0)
