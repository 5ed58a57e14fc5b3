"""The insertion operators. They differ only in which waiting request goes next."""

import math

from ..kernels.chance import below, shuffle, uniform
from ..kernels.compiler import inlined, kernel
from ..kernels.plan import UNROUTED, Plan
from ..kernels.problem import DEPOT, Problem, distance
from ..kernels.ruin import FARTHEST_FIRST, LARGEST_FIRST, NEAREST_FIRST, RANDOM, draw_order
from .offers import find_offers, put
from .operators import BLINK, DEEP_GREEDY, REGRET
from .timetable import Timetable
from .workshop import REGRET_DEPTH, Workshop, bank_price

_NARROWEST_FIRST, _EARLIEST_FIRST, _LATEST_FIRST = range(NEAREST_FIRST + 1, NEAREST_FIRST + 4)
_WINDOW_ORDER_RATE = 0.35


@kernel
def reinsert(
    problem: Problem,
    plan: Plan,
    table: Timetable,
    shop: Workshop,
    operator: int,
    limit: float,
    patient: bool,
) -> float:
    """Insert the waiting requests; those that fit nowhere go on waiting.

    Returns the cost with their price, or infinity for a result to reject: one that refills an empty
    bank, or passes `limit` without making the bank smaller. Unless `patient`, it gives up as soon
    as the cost so far passes the limit.
    """
    waiting, count, drawn = shop.waiting, shop.counts.waiting, shop.counts.drawn
    compares = (operator == DEEP_GREEDY) | (operator == REGRET)
    depth = REGRET_DEPTH if operator == REGRET else 1
    blink = shop.settings.blink_rate if operator == BLINK else 0.0
    left, owed, changed = 0, 0.0, UNROUTED
    for first in range(count):
        allowance = math.inf if patient or drawn else limit - table.totals.cost
        chosen, highest = first, -math.inf
        for index in range(first, count if compares else first + 1):
            request = waiting[index]
            find_offers(problem, plan, table, shop, request, depth, changed, blink, allowance)
            urgency = _urgency(shop, request, operator)
            if urgency > highest:
                chosen, highest = index, urgency
        request = waiting[chosen]
        waiting[chosen] = waiting[first]
        offer = shop.offers[request, 0]
        if offer.route == UNROUTED:
            waiting[left] = request
            left, owed = left + 1, owed + bank_price(shop, request)
            if not drawn or (left >= drawn and table.totals.cost + owed > limit):
                return math.inf
        else:
            put(problem, plan, table, request, offer.after, offer.second_after)
            changed = offer.route if compares else UNROUTED
    shop.counts.waiting = left
    value = table.totals.cost + owed
    return value if value <= limit or left < drawn else math.inf


@inlined
def _urgency(shop: Workshop, request: int, operator: int) -> float:
    cheapest = shop.offers[request, 0].cost
    if operator != REGRET:
        return -cheapest
    if cheapest == math.inf:
        return math.inf
    regret = -1e-9 * cheapest  # ties go to the cheaper request
    for rank in range(1, REGRET_DEPTH):
        regret += min(shop.offers[request, rank].cost - cheapest, shop.settings.penalty)
    return regret


@kernel
def sort_waiting(problem: Problem, table: Timetable, shop: Workshop) -> None:
    """Put the waiting requests in one of string removal's orders, or in one by time windows."""
    count, ranked = shop.counts.waiting, shop.candidates
    shuffle(shop.rng, shop.waiting, count)
    order = draw_order(shop.rng)
    if table.waits and uniform(shop.rng) < _WINDOW_ORDER_RATE:
        order = _NARROWEST_FIRST + below(shop.rng, 3)
    for index in range(0 if order == RANDOM else count):
        request = shop.waiting[index]
        visit = table.visits[request]
        if order == LARGEST_FIRST:
            key = -problem.demand[request]
        elif order <= NEAREST_FIRST:
            key = distance(problem, DEPOT, request) * (-1 if order == FARTHEST_FIRST else 1)
        elif order == _NARROWEST_FIRST:
            key = visit.closes - visit.opens
        else:
            key = visit.opens if order == _EARLIEST_FIRST else -visit.closes
        while index and ranked[index - 1].key > key:
            shop.waiting[index], ranked[index].key = shop.waiting[index - 1], ranked[index - 1].key
            index -= 1
        shop.waiting[index], ranked[index].key = request, key
