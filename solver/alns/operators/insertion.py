"""The insertion operators. They differ only in which waiting request goes next."""

import math

from ...compilation.deferred import inlined, kernel
from ...kernels.chance import uniform
from ..catalogue import BLINK, DEEP_GREEDY, REGRET
from ..problem.graph import Graph
from ..routes.plan import UNROUTED, RichPlan, Visit
from .best_insertions import find_insertions, put
from .state import REGRET_DEPTH, AlnsState

#: If priorities are summed, several small ones can outweigh a large one. So this share of the
#: iterations pays no heed to them.
_ANY_ORDER_RATE = 0.3


@kernel
def reinsert(
    graph: Graph,
    plan: RichPlan,
    state: AlnsState,
    operator: int,
    most: float,
    bonus: float,
    allowance: float,
) -> bool:
    """Insert each waiting request that adds less than `most`, and than its prize plus `bonus`.

    Unless `allowance` is infinite, all must fit and add less than that together: say if they did.
    """
    waiting, count = state.removed.customers, state.counts.waiting
    compares = (operator == DEEP_GREEDY) | (operator == REGRET)
    depth = REGRET_DEPTH if operator == REGRET else 1
    blink = state.settings.blink_rate if operator == BLINK else 0.0
    changed, compared = UNROUTED, 0
    by_level = state.counts.banked > 0
    if by_level and graph.rules.sums_priorities:
        by_level = uniform(state.rng) >= _ANY_ORDER_RATE
    if by_level:
        _sort_by_level(plan, state)
    for first in range(count):
        chosen, highest, level = first, -math.inf, _level(plan.stops[waiting[first]])
        for index in range(first, count if compares else first + 1):
            request = waiting[index]
            if by_level and _level(plan.stops[request]) != level:
                break
            worth = state.settings.prize_weight * plan.stops[request].prize + bonus
            limit = min(min(most, allowance), worth)
            known = changed if index < compared else UNROUTED
            find_insertions(graph, plan, state, request, depth, known, blink, limit)
            urgency, compared = _urgency(state, request, operator), max(compared, index + 1)
            if urgency > highest:
                chosen, highest = index, urgency
        request = waiting[chosen]
        waiting[chosen] = waiting[first]
        insertion = state.insertions[request, 0]
        if insertion.route != UNROUTED:
            put(graph, plan, request, insertion)
            allowance -= insertion.cost
            # A new route may have used up its kind of vehicle.
            changed = insertion.route if insertion.route >= plan.totals.first_route else UNROUTED
        elif allowance < math.inf:
            return False
    state.counts.waiting = 0
    return True


@inlined
def _level(stop: Visit) -> float:
    return stop.level if stop.prize == math.inf else math.inf


@inlined
def _sort_by_level(plan: RichPlan, state: AlnsState) -> None:
    """Where not all may fit, those that matter most go first."""
    waiting = state.removed.customers
    for index in range(state.counts.waiting):
        request, slot = waiting[index], index
        while slot and _level(plan.stops[waiting[slot - 1]]) > _level(plan.stops[request]):
            waiting[slot] = waiting[slot - 1]
            slot -= 1
        waiting[slot] = request


@inlined
def _urgency(state: AlnsState, request: int, operator: int) -> float:
    cheapest = state.insertions[request, 0].cost
    if operator != REGRET:
        return -cheapest
    if cheapest == math.inf:
        return math.inf
    regret = -1e-9 * cheapest  # ties go to the cheaper request
    for rank in range(1, REGRET_DEPTH):
        regret += min(state.insertions[request, rank].cost - cheapest, state.settings.bank_price)
    return regret
