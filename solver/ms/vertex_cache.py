"""Selective vertex caching: the local search looks only at recently touched customers."""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Integers, Record, Records, new_record, new_records
from ..compilation.compiler import inlined, kernel
from ..kernels.plan import LinkedStop, Plan, is_depot, keep
from ..kernels.problem import Problem, site
from .tabu import unordered_pair

_EVERY_OPERATOR = -1


class CacheEntry(Record):
    customer: int
    touched_at: int
    pending: int  #: a bit for each operator that has yet to look at the customer


class CacheCounts(Record):
    cached: int
    touches: int


class VertexCache(NamedTuple):
    entries: Records[CacheEntry]
    slot_of: Integers  #: by customer; it holds only if that entry agrees
    counts: CacheCounts


def new_vertex_cache(problem: Problem, size: int) -> VertexCache:
    return VertexCache(
        entries=new_records(CacheEntry, size),
        slot_of=np.zeros(problem.customers + 1, np.int64),
        counts=new_record(CacheCounts),
    )


@inlined
def clear_cache(cache: VertexCache) -> None:
    cache.counts.cached = 0


@kernel
def touch(cache: VertexCache, customer: int) -> None:
    """Put `customer` in the cache, if need be in place of the one touched longest ago."""
    entries, counts, slot = cache.entries, cache.counts, cache.slot_of[customer]
    if slot >= counts.cached or entries[slot].customer != customer:
        if counts.cached < len(entries):
            slot = counts.cached
            counts.cached += 1
        else:
            for other in range(len(entries)):
                if entries[other].touched_at < entries[slot].touched_at:
                    slot = other
    counts.touches += 1
    cache.slot_of[customer] = slot
    entry = entries[slot]
    entry.customer, entry.touched_at, entry.pending = customer, counts.touches, _EVERY_OPERATOR


@kernel
def keep_and_touch(problem: Problem, plan: Plan, cache: VertexCache) -> None:
    """Keep the plan's changes, and touch the customers that now lie between other nodes."""
    for index in range(plan.totals.changed_stops):
        stop = plan.changed_stops[index]
        now, before = _beside(problem, plan.stops[stop]), _beside(problem, plan.kept_stops[stop])
        if now != before and not is_depot(problem, stop):
            touch(cache, stop)
    keep(plan)


@inlined
def _beside(problem: Problem, stop: LinkedStop) -> int:
    return unordered_pair(site(problem, stop.previous), site(problem, stop.next))
