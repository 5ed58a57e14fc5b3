"""The requests on no route: the bank of those that must be served, and those with a prize."""

import math

from ...compilation.deferred import inlined, kernel
from ...kernels.chance import below, uniform
from ..operators.state import AlnsSettings, AlnsState, wait
from ..problem.graph import Graph
from ..routes.plan import NOWHERE, UNROUTED, RichPlan, Visit

#: The markup of prizes falls geometrically to this share, and ends at this point of a cooling.
_LAST_MARKUP, _MARKED_UP_UNTIL = 0.05, 0.3


@inlined
def weigh_prizes(settings: AlnsSettings, cooled: float, heat: float) -> None:
    """Mark prizes up early in a cooling, or no route that pays only when full would be begun.

    `heat` is the temperature above the last one.
    """
    left = 1 - cooled / _MARKED_UP_UNTIL
    settings.prize_weight = 1 + settings.markup_by_heat * heat
    if left > 0 and settings.first_markup:
        settings.prize_weight += _LAST_MARKUP * (settings.first_markup / _LAST_MARKUP) ** left


@kernel
def draw_unrouted(
    graph: Graph, plan: RichPlan, state: AlnsState, seed: int, nearby: int, share: float
) -> None:
    """Let the next banked requests wait too, and the unrouted among `nearby` stops from `seed`.

    Each of them is drawn with the chance `share`.
    """
    counts = state.counts
    counts.listings += 1
    for index in range(counts.waiting):
        state.requests[state.removed.customers[index]].drawn = counts.listings
    nearby = min(nearby, graph.neighbours.shape[1] + 1)
    for index in range(nearby + min(counts.banked, state.settings.bank_draws)):
        if index < nearby:
            request = plan.stops[graph.neighbours[seed, index - 1] if index else seed].request
        else:
            turn = counts.next_draw if 0 < counts.next_draw <= counts.banked else counts.banked
            request, counts.next_draw = state.bank[turn - 1], turn - 1
        entry = state.requests[request]
        is_new = entry.drawn != counts.listings and not entry.is_aside
        if plan.stops[request].route == UNROUTED and is_new:
            entry.drawn = counts.listings
            if share < 1 and uniform(state.rng) >= share:
                continue
            entry.absences += state.settings.insistent
            wait(state, request)


@inlined
def random_banked(state: AlnsState) -> int:
    return state.bank[below(state.rng, state.counts.banked)]


@inlined
def _left(plan: RichPlan, was: Visit) -> int:
    """Return 1 for a customer that has left the routes since `keep`, and -1 for one that joined."""
    if was.is_depot or was.node == NOWHERE:
        return 0
    return int(was.route != UNROUTED) - int(plan.stops[was.number].route != UNROUTED)


@kernel
def unserved_change(plan: RichPlan, state: AlnsState) -> tuple[int, float, float]:
    """Return how the unserved have changed since `keep`.

    These are the changes in the first tier that has one, in the lost prizes and in the bank's cost.
    """
    prizes, owed, first = 0.0, 0.0, len(state.tiers)
    for index in range(plan.totals.saved_stops):
        was = plan.saved_stops[index]
        left = _left(plan, was)
        if not left:
            continue
        if plan.stops[was.request].prize < math.inf:
            prizes += left * was.prize if was.request == was.number else 0.0
        else:
            state.tiers[was.tier].change += left * state.weights[was.number]
            owed += left * state.settings.bank_price * (1 + state.requests[was.request].absences)
            first = min(first, was.tier)
    more = 0
    for index in range(first, len(state.tiers)):
        more = more if more else state.tiers[index].change
        state.tiers[index].change = 0
    return more, prizes, owed


@kernel
def settle_bank(plan: RichPlan, state: AlnsState) -> None:
    """Enter what has changed since `keep`."""
    counts = state.counts
    for index in range(plan.totals.saved_stops):
        was = plan.saved_stops[index]
        left = _left(plan, was)
        if not left or plan.stops[was.request].prize < math.inf:
            continue
        state.tiers[was.tier].unserved += left * state.weights[was.number]
        if was.request != was.number:
            continue
        # The last of the bank fills a gap, so that one sweep downwards meets every request.
        place = counts.banked if left > 0 else state.requests[was.number].place
        counts.banked += left
        request = state.bank[place] = was.number if left > 0 else state.bank[counts.banked]
        state.requests[request].place = place
