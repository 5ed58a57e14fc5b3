"""Where the local search looks: the cache of recently touched customers, and the tabu list."""

from typing import NamedTuple

import numpy as np

from ..kernels.compiler import Array, Records, inlined, kernel
from ..kernels.plan import Plan, is_depot, keep
from ..kernels.problem import Problem, site

_EVERY_OPERATOR = -1
_ENTRY = np.dtype(
    [
        ("customer", "i8"),
        ("touched_at", "i8"),
        ("pending", "i8"),  # a bit for each operator that has yet to look at the customer
    ]
)
_COUNTS = np.dtype([("cached", "i8"), ("touches", "i8"), ("banned", "i8")])


class Focus(NamedTuple):
    cache: Records
    slot_of: Array  #: by customer; it holds only if that entry of the cache agrees
    tabu: Array  #: a ring of pairs of customers
    counts: Records


def new_focus(problem: Problem, cache_size: int, tabu_size: int) -> Focus:
    return Focus(
        cache=np.zeros(cache_size, _ENTRY),
        slot_of=np.zeros(problem.customers + 1, np.int64),
        tabu=np.zeros(tabu_size, np.int64),
        counts=np.zeros(1, _COUNTS)[0],
    )


@inlined
def clear_cache(focus: Focus) -> None:
    focus.counts.cached = 0


@kernel
def touch(focus: Focus, customer: int) -> None:
    """Put `customer` in the cache, if need be in place of the one touched longest ago."""
    cache, counts, slot = focus.cache, focus.counts, focus.slot_of[customer]
    if slot >= counts.cached or cache[slot].customer != customer:
        if counts.cached < len(cache):
            slot = counts.cached
            counts.cached += 1
        else:
            for other in range(len(cache)):
                if cache[other].touched_at < cache[slot].touched_at:
                    slot = other
    counts.touches += 1
    focus.slot_of[customer] = slot
    entry = cache[slot]
    entry.customer, entry.touched_at, entry.pending = customer, counts.touches, _EVERY_OPERATOR


@kernel
def commit(problem: Problem, plan: Plan, focus: Focus) -> None:
    """Keep the plan's changes, and touch the customers that they gave a new neighbour."""
    for index in range(plan.totals.changed_stops):
        stop = plan.changed_stops[index]
        now, before = _beside(problem, plan.stops[stop]), _beside(problem, plan.kept_stops[stop])
        if now != before and not is_depot(problem, stop):
            touch(focus, stop)
    keep(plan)


@inlined
def _beside(problem: Problem, stop: Records) -> int:
    return _pair(site(problem, stop.previous), site(problem, stop.next))


@inlined
def clear_tabu(focus: Focus) -> None:
    focus.counts.banned = 0


@inlined
def ban(focus: Focus, customer: int, other: int) -> None:
    focus.tabu[focus.counts.banned % len(focus.tabu)] = _pair(customer, other)
    focus.counts.banned += 1


@inlined
def is_tabu(focus: Focus, customer: int, other: int) -> bool:
    found = False
    for index in range(min(focus.counts.banned, len(focus.tabu))):
        found |= focus.tabu[index] == _pair(customer, other)
    return found


@inlined
def _pair(one: int, other: int) -> int:
    """Return one number for two, in either order."""
    return (min(one, other) << 32) + max(one, other)
