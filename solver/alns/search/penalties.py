"""The prices of overload and overtime. Each route has its own, steered as in `guided`."""

from ...compilation.deferred import inlined, kernel
from ...kernels.chance import Rng, below
from ...kernels.steering import (
    CLOSING_FROM,
    TARGETED_RISE,
    is_widespread,
    scaled_penalty,
    steering_factors,
)
from ..operators.state import AlnsSettings
from ..routes.plan import RichPlan, RichRoute, is_violating

#: The relative rise of a violating route's price at each steering.
_STEP = 0.05
#: A price stays within these multiples of the first.
_LEAST, _MOST = 0.01, 1e7


@kernel
def steer_prices(plan: RichPlan, settings: AlnsSettings, progress: float) -> None:
    """Raise the prices of what routes violate, and slowly lower the others."""
    totals = plan.totals
    rise, fall = steering_factors(_STEP, max(totals.used, 2), 0.0, progress)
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
def _scale(
    route: RichRoute, settings: AlnsSettings, load_factor: float, time_factor: float
) -> None:
    load, time = settings.load_price, settings.time_price
    route.load_price = scaled_penalty(route.load_price, load_factor, _LEAST * load, _MOST * load)
    route.time_price = scaled_penalty(route.time_price, time_factor, _LEAST * time, _MOST * time)


@inlined
def is_urgent(plan: RichPlan, progress: float) -> bool:
    """Say whether steering is too slow: many routes violate, or the cooling is nearly over."""
    if progress > CLOSING_FROM:
        return plan.totals.violating > 0
    return is_widespread(plan.totals.violating, plan.totals.used, 0.0)


@kernel
def target_violation(plan: RichPlan, settings: AlnsSettings, rng: Rng) -> int:
    """Raise the prices of a violating route, which must exist; return one of its customers."""
    first, last = plan.totals.first_route, plan.totals.routes - 1
    route = plan.routes[first + below(rng, last + 1 - first)]
    while not is_violating(route):
        route = plan.routes[route.number + 1 if route.number < last else first]
    load_factor = TARGETED_RISE if route.overload else 1.0
    _scale(route, settings, load_factor, TARGETED_RISE if route.overtime else 1.0)
    stop, wanted = plan.stops[route.start], 1 + below(rng, route.size)
    while stop.head.customers < wanted:
        stop = plan.stops[stop.next]
    return stop.number
