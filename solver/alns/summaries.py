"""Summaries of the pieces of a route, which join in constant time (Vidal et al., 2013).

A vehicle that is late goes back in time to the end of the window, and the way back is its *time
warp*. A piece that is reached at the time t ends at max(min(t, latest) + span, earliest).
"""

from typing import NamedTuple

import numpy as np

from ..compilation.deferred import Records, inlined


class Leg(NamedTuple):
    distance: float
    time: float
    bans: float  #: 1 if it is banned


class Summary(NamedTuple):
    distance: float
    bans: float
    customers: float
    span: float  #: driving and service, less the time warp
    earliest: float  #: end
    latest: float  #: arrival that adds no time warp
    warp: float


SUMMARY = np.dtype([(name, "f8") for name in Summary._fields])


@inlined
def join(one: Summary, leg: Leg, other: Summary) -> Summary:
    # Unlike min and max, which mind NaN, these comparisons take one instruction each.
    arrival = one.earliest + leg.time
    start = arrival if arrival < other.latest else other.latest
    late, end = arrival - start, start + other.span
    span = one.span + leg.time - late
    latest = other.latest - span
    return Summary(
        one.distance + leg.distance + other.distance,
        one.bans + leg.bans + other.bans,
        one.customers + other.customers,
        span + other.span,
        end if end > other.earliest else other.earliest,
        latest if latest < one.latest else one.latest,
        one.warp + late + other.warp,
    )


@inlined
def shift_of(route: Summary) -> float:
    """Return the shortest time from departure to end."""
    waiting = route.earliest - route.latest
    return (waiting if waiting > route.span else route.span) + route.warp


@inlined
def above(amount: float, limit: float) -> float:
    excess = amount - limit
    return excess if excess > 0.0 else 0.0


@inlined
def read(kept: Records) -> Summary:
    return Summary(
        kept.distance, kept.bans, kept.customers, kept.span, kept.earliest, kept.latest, kept.warp
    )


@inlined
def write(kept: Records, summary: Summary) -> None:
    kept.distance, kept.bans, kept.customers = summary.distance, summary.bans, summary.customers
    kept.span, kept.earliest = summary.span, summary.earliest
    kept.latest, kept.warp = summary.latest, summary.warp
