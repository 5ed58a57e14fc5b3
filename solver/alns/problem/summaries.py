"""Summaries of the pieces of a route, which join in constant time (Vidal et al., 2013).

A vehicle that is late goes back in time to the end of the window, and the way back is its *time
warp*. A piece that is reached at the time t ends at max(min(t, latest) + span, earliest).
"""

from typing import NamedTuple

from ...compilation.arrays import Record
from ...compilation.deferred import inlined

#: The compiler leaves out an addition of -0.0, but not one of 0.0.
_ZERO = -0.0


class Leg(NamedTuple):
    length: float
    time: float
    bans: float  #: 1 if it is banned


class Summary(NamedTuple):
    length: float
    bans: float
    customers: float
    span: float  #: driving and service, less the time warp
    earliest: float  #: the earliest end
    latest: float  #: the latest arrival that adds no time warp
    warp: float


class KeptSummary(Record):
    """A `Summary` as a stop keeps it. `Visit` explains the order."""

    latest: float
    length: float
    bans: float
    customers: float
    span: float
    warp: float
    earliest: float


@inlined
def standing_still(
    customers: float, span: float, earliest: float, latest: float, warp: float
) -> Summary:
    """Return the summary of a piece without legs."""
    return Summary(_ZERO, _ZERO, customers, span, earliest, latest, warp)


@inlined
def stay(customers: float, duration: float, opens: float, closes: float, release: float) -> Summary:
    """Return the summary of a stay that starts within a window and lasts at least to `release`."""
    end = opens + duration
    return standing_still(customers, duration, end if end > release else release, closes, _ZERO)


@inlined
def join(one: Summary, leg: Leg, other: Summary) -> Summary:
    # Unlike min and max, which mind NaN, these comparisons take one instruction each.
    arrival = one.earliest + leg.time
    start = arrival if arrival < other.latest else other.latest
    late, end = arrival - start, start + other.span
    span = one.span + leg.time - late
    latest = other.latest - span
    return Summary(
        one.length + leg.length + other.length,
        one.bans + leg.bans + other.bans,
        one.customers + other.customers,
        span + other.span,
        end if end > other.earliest else other.earliest,
        latest if latest < one.latest else one.latest,
        one.warp + late + other.warp,
    )


@inlined
def retimed(piece: Summary, span: float, earliest: float) -> Summary:
    """Return a piece with another span and another earliest end."""
    return Summary(
        piece.length, piece.bans, piece.customers, span, earliest, piece.latest, piece.warp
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
def read(kept: KeptSummary) -> Summary:
    return Summary(
        kept.length, kept.bans, kept.customers, kept.span, kept.earliest, kept.latest, kept.warp
    )


@inlined
def write(kept: KeptSummary, summary: Summary) -> None:
    kept.length, kept.bans, kept.customers = summary.length, summary.bans, summary.customers
    kept.span, kept.earliest = summary.span, summary.earliest
    kept.latest, kept.warp = summary.latest, summary.warp
