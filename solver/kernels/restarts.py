"""When an elite pool restarts. With guidance, that depends on how full the routes are."""

import math
from typing import NamedTuple

from ..compilation.compiler import kernel
from .plan import Plan
from .problem import Problem

_LEAST_FACTOR, _MOST_FACTOR = 0.05, 2.0


class RestartRule(NamedTuple):
    guided: bool
    mean_weight: float  #: for the mean capacity utilisation, the feature S19
    spread_weight: float  #: for its standard deviation, S20
    patience: int  #: the longest time without an improvement that an unguided pool survives


@kernel
def utilisation_score(problem: Problem, plan: Plan, rule: RestartRule) -> float:
    """Return the weighted sum of a solution's S19 and S20."""
    used = plan.totals.used
    total = squares = 0.0
    for rank in range(used):
        share = plan.routes[plan.route_order[rank]].load / problem.capacity
        total += share
        squares += share * share
    variance = max(0.0, squares - total * total / used) / max(1, used - 1)
    return rule.mean_weight * total / used + rule.spread_weight * math.sqrt(variance)


def next_factor(rule: RestartRule, factor: float, pool_score: float) -> float:
    """Return the factor on the patience (the paper's W) for a new pool with this mean score.

    `factor` is that of the last pool, or 0 for the first.
    """
    if not rule.guided:
        return 1.0
    blended = (factor + pool_score) / 2 if factor else pool_score
    return min(max(blended, _LEAST_FACTOR), _MOST_FACTOR)


def stall_threshold(rule: RestartRule, factor: float) -> int:
    """Return the longest stall that a pool survives."""
    return math.ceil(factor * rule.patience)
