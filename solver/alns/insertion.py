"""The insertion operators. They differ only in which waiting request goes next."""

import math

from ..kernels.compiler import inlined, kernel
from ..kernels.plan import UNROUTED, Plan
from ..kernels.problem import Problem
from .best_insertions import find_insertions, put
from .operators import BLINK, DEEP_GREEDY, REGRET
from .state import REGRET_DEPTH, AlnsState, bank_price
from .timetable import Timetable


@kernel
def reinsert(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    state: AlnsState,
    operator: int,
    limit: float,
    patient: bool,
) -> float:
    """Insert the waiting requests; those that fit nowhere go on waiting.

    Returns the cost with their price, or infinity for a result to reject: one that refills an empty
    bank, or passes `limit` without making the bank smaller. Unless `patient`, it gives up as soon
    as the cost so far passes the limit.
    """
    waiting, count, drawn = state.removed.customers, state.counts.waiting, state.counts.drawn
    compares = (operator == DEEP_GREEDY) | (operator == REGRET)
    depth = REGRET_DEPTH if operator == REGRET else 1
    blink = state.settings.blink_rate if operator == BLINK else 0.0
    left, owed, changed = 0, 0.0, UNROUTED
    for first in range(count):
        allowance = math.inf if patient or drawn else limit - table.totals.cost
        chosen, highest = first, -math.inf
        for index in range(first, count if compares else first + 1):
            request = waiting[index]
            find_insertions(problem, plan, table, state, request, depth, changed, blink, allowance)
            urgency = _urgency(state, request, operator)
            if urgency > highest:
                chosen, highest = index, urgency
        request = waiting[chosen]
        waiting[chosen] = waiting[first]
        insertion = state.insertions[request, 0]
        if insertion.route == UNROUTED:
            waiting[left] = request
            left, owed = left + 1, owed + bank_price(state, request)
            if not drawn or (left >= drawn and table.totals.cost + owed > limit):
                return math.inf
        else:
            put(problem, plan, table, request, insertion.after, insertion.second_after)
            changed = insertion.route if compares else UNROUTED
    state.counts.waiting = left
    value = table.totals.cost + owed
    return value if value <= limit or left < drawn else math.inf


@inlined
def _urgency(state: AlnsState, request: int, operator: int) -> float:
    cheapest = state.insertions[request, 0].cost
    if operator != REGRET:
        return -cheapest
    if cheapest == math.inf:
        return math.inf
    regret = -1e-9 * cheapest  # ties go to the cheaper request
    for rank in range(1, REGRET_DEPTH):
        regret += min(state.insertions[request, rank].cost - cheapest, state.settings.penalty)
    return regret
