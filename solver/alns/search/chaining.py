"""First routes for the stops with narrow windows, from an assignment of successors.

The windows nearly fix the order of those stops, so the cheapest way to give each a successor has
no cycles. It settles how many routes there are and where they run. Greedy insertion gets both
wrong, since it opens a route only when nothing else fits.
"""

import numpy as np

from ....data import Instance, Solution
from ...compilation.arrays import Booleans, Floats, Indices, Integers
from ...compilation.deferred import kernel
from ...initial import within_instance
from ...kernels.lengths import typical_distance
from ..problem.graph import Graph
from ..routes.plan import NOWHERE, RichPlan

#: A window is narrow if it is at most this share of the time in which windows open and close.
_NARROW = 0.4
#: A route's fixed cost counts for at most this many typical distances.
_MOST_FIXED = 2.0
#: Each successor is the best to within this share of a typical distance.
_PRECISION = 0.005


def _has_narrow_window(instance: Instance) -> Booleans:
    """Mark, among the first depot and the customers, the required single stops that have one."""
    arrays, nodes = instance.arrays, slice(instance.num_customers + 1)
    opens, closes = instance.timing.opens[nodes], instance.timing.closes[nodes]
    is_narrow = np.isfinite(closes) & np.isinf(arrays.prizes[nodes])
    is_narrow &= (arrays.pickup_of + arrays.delivery_of == NOWHERE)[nodes]
    if instance.objective == "cumulative" or not is_narrow.any():
        return np.zeros_like(is_narrow)
    span = closes[is_narrow].max() - opens[is_narrow].min()
    return is_narrow & (closes - opens <= _NARROW * span)


def chained_routes(instance: Instance, graph: Graph, plan: RichPlan) -> Solution:
    """Return routes that may break rules, and leave out every other stop."""
    arrays, nodes = instance.arrays, np.arange(instance.num_customers + 1)
    opens, closes, service = (column[nodes] for column in instance.timing)
    is_chained = _has_narrow_window(instance)
    if not is_chained.any():
        return Solution([])
    stops = nodes[is_chained]
    here, there = stops[:, None], graph.neighbours[stops]
    typical, vehicles = typical_distance(instance), plan.vehicles
    fixed = _MOST_FIXED * typical
    if instance.objective != "vehicles-first" and vehicles["rate"].all():
        fixed = min(fixed, (vehicles["fixed_cost"] / vehicles["rate"]).mean())
    home = np.min([instance.distances(start, nodes) for start in np.unique(arrays.starts)], axis=0)
    savings = fixed + home[here] + home[there] - instance.distances(here, there)
    middles = np.where(is_chained, opens + closes, -np.inf)
    may_follow = middles[here] < middles[there]
    may_follow &= opens[here] + service[here] + instance.travel_times(here, there) <= closes[there]

    before = np.zeros(len(nodes), np.int64)
    _assign(there, savings * may_follow, _PRECISION * typical, np.zeros(len(nodes)), before)
    after = {int(stops[before[stop] - 1]): int(stop) for stop in np.flatnonzero(before)}
    routes = [[stop] for stop in stops[before[stops] == 0].tolist()]
    for route in routes:
        while route[-1] in after:
            route.append(after[route[-1]])
    return within_instance(instance, Solution(routes))


@kernel
def _assign(options: Indices, gains: Floats, step: float, prices: Floats, owners: Integers) -> None:
    """Bertsekas's auction: give each row at most one of its `options`, for the most gain in all.

    `owners` gets the row that has each option, counted from 1, or stays 0.
    """
    for first in range(len(options)):
        row = first
        while row >= 0:
            chosen, best, second = NOWHERE, 0.0, 0.0
            for rank in range(options.shape[1]):
                value = gains[row, rank] - prices[options[row, rank]]
                if value > best:
                    chosen, best, second = int(options[row, rank]), value, best
                elif value > second:
                    second = value
            if chosen == NOWHERE:
                break
            prices[chosen] += best - second + step
            row, owners[chosen] = owners[chosen] - 1, row + 1
