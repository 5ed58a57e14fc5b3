"""The prices of overload and overtime. Each route has its own, steered as in `guided`."""

import math

from ..compilation.deferred import Array, Records, inlined, kernel
from ..kernels.chance import below
from .plan import Plan
from .pricing import is_violating

#: Every price while the search is strict, and what an insertion must then add less than.
STRICT_PRICE, STRICT_LIMIT = 1e100, 1e50
#: The relative rise of a violating route's price at each steering.
_STEP = 0.05
#: The steering aims at this many violating routes at a time, in each `_ROUTES_PER_GROUP`.
_TOLERATED, _ROUTES_PER_GROUP = 0.4, 200
#: Late in a cooling, violations are driven out this much harder, so that it ends feasible.
_CLOSING_FROM, _CLOSING_URGENCY = 0.9, 4.0
#: A price stays within these multiples of the first.
_LEAST, _MOST = 0.01, 1e7
#: Violations are urgent in more routes than this number plus this share of all.
_WIDESPREAD_ROUTES, _WIDESPREAD_SHARE = 8, 0.01
#: What a removal that is aimed at a violation multiplies its price by.
_TARGETED_RISE = 1.1


@kernel
def steer_prices(plan: Plan, settings: Records, progress: float) -> None:
    """Raise the prices of what routes violate, and slowly lower the others."""
    totals, urgency = plan.totals, _CLOSING_URGENCY if progress > _CLOSING_FROM else 1.0
    share = _TOLERATED / min(max(totals.used, 2), _ROUTES_PER_GROUP)
    rise, fall = math.exp(_STEP * (urgency - share)), math.exp(-_STEP * share)
    load_prices = time_prices = 0.0
    for number in range(totals.first_route, totals.routes):
        route = plan.routes[number]
        if route.size:
            load_factor = rise if route.overload else fall
            _scale(route, settings, load_factor, rise if route.overtime else fall)
            load_prices += route.load_price
            time_prices += route.time_price
    for number in range(1, totals.routes if totals.used else 0):
        route = plan.routes[number]
        if not route.size:
            route.load_price = load_prices / totals.used
            route.time_price = time_prices / totals.used


@inlined
def _scale(route: Records, settings: Records, load_factor: float, time_factor: float) -> None:
    load, time = settings.load_price, settings.time_price
    route.load_price = min(max(route.load_price * load_factor, _LEAST * load), _MOST * load)
    route.time_price = min(max(route.time_price * time_factor, _LEAST * time), _MOST * time)


@inlined
def is_urgent(plan: Plan, progress: float) -> bool:
    """Say whether steering is too slow: many routes violate, or the cooling is nearly over."""
    widespread = _WIDESPREAD_ROUTES + _WIDESPREAD_SHARE * plan.totals.used
    return plan.totals.violating > (0.0 if progress > _CLOSING_FROM else widespread)


@kernel
def target_violation(plan: Plan, settings: Records, rng: Array) -> int:
    """Raise the prices of a violating route, which must exist; return one of its customers."""
    first, last = plan.totals.first_route, plan.totals.routes - 1
    route = plan.routes[first + below(rng, last + 1 - first)]
    while not is_violating(route):
        route = plan.routes[route.number + 1 if route.number < last else first]
    load_factor = _TARGETED_RISE if route.overload else 1.0
    _scale(route, settings, load_factor, _TARGETED_RISE if route.overtime else 1.0)
    stop, wanted = plan.stops[route.start], 1 + below(rng, route.size)
    while stop.head.customers < wanted:
        stop = plan.stops[stop.next]
    return stop.number
