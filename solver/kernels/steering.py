"""Steering the penalties, so that few routes break a limit at a time, and none does in the end.

Each route has a penalty of its own. It rises while the route breaks the limit, and falls slowly
while it does not. `progress` is how far the cooling has come, from 0 to 1.
"""

import math

from ..compilation.compiler import inlined

#: A ruin that is aimed at a violating route multiplies the route's penalty by this.
TARGETED_RISE = 1.1
#: After this progress, penalties rise `_CLOSING_URGENCY` times as fast, to end on a feasible plan.
CLOSING_FROM = 0.9
_CLOSING_URGENCY = 4.0
#: The steering aims at this many violating routes at a time, in each `_ROUTES_PER_GROUP`.
_TOLERATED, _ROUTES_PER_GROUP = 0.4, 200
#: Violations are widespread in more routes than this number plus this share of all routes.
_WIDESPREAD_ROUTES, _WIDESPREAD_SHARE = 8, 0.01
#: A share of violating routes that is tolerated on purpose adds this many times itself to that.
_WIDESPREAD_FACTOR = 3


@inlined
def steering_factors(
    step: float, routes: int, tolerated_share: float, progress: float
) -> tuple[float, float]:
    """Return what to multiply a penalty by if its route breaks the limit, and if it does not.

    `step` is about the relative rise. `tolerated_share` of the `routes` may break the limit, in
    addition to the usual few.
    """
    urgency = _CLOSING_URGENCY if progress > CLOSING_FROM else 1.0
    share = _TOLERATED / min(routes, _ROUTES_PER_GROUP) + tolerated_share
    return math.exp(step * (urgency - share)), math.exp(-step * share)


@inlined
def scaled_penalty(penalty: float, factor: float, least: float, most: float) -> float:
    return min(max(penalty * factor, least), most)


@inlined
def is_widespread(violating: int, routes: int, tolerated_share: float) -> bool:
    """Say whether so many routes break a limit that steering alone would be too slow."""
    share = _WIDESPREAD_SHARE + _WIDESPREAD_FACTOR * tolerated_share
    return violating > _WIDESPREAD_ROUTES + share * routes
