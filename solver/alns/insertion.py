"""The insertion operators. They differ only in which waiting request goes next."""

import math

from ..kernels.chance import below, shuffle
from ..kernels.compiler import inlined, kernel
from ..kernels.plan import UNROUTED, Plan
from ..kernels.problem import DEPOT, Problem, distance
from .offers import find_offers, put
from .operators import BLINK, DEEP_GREEDY, REGRET
from .timetable import Timetable
from .workshop import REGRET_DEPTH, Workshop, bank_price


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

    Returns the cost with their price. It is infinite if it passes `limit` without making the bank
    smaller, which only a `patient` insertion does not assume from the first sign.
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
    ticket = below(shop.rng, int(shop.settings.x3) if table.waits else 11)
    if ticket < 4:
        return
    for index in range(count):
        request = shop.waiting[index]
        visit = table.visits[request]
        if ticket < 8:
            key = -problem.demand[request]
        elif ticket < 11:
            key = distance(problem, DEPOT, request) * (-1 if ticket < 10 else 1)
        elif ticket < 13:
            key = visit.closes - visit.opens
        else:
            key = visit.opens if ticket < 15 else -visit.closes
        while index and ranked[index - 1].key > key:
            shop.waiting[index], ranked[index].key = shop.waiting[index - 1], ranked[index - 1].key
            index -= 1
        shop.waiting[index], ranked[index].key = request, key
