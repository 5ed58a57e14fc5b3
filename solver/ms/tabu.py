"""The tabu list: the pairs of customers of an operator's latest moves (Algorithm 9)."""

from typing import NamedTuple

import numpy as np

from ..compilation.arrays import Integers, Record, new_record
from ..compilation.compiler import inlined


class TabuCounts(Record):
    added: int


class TabuList(NamedTuple):
    pairs: Integers  #: a ring buffer
    counts: TabuCounts


def new_tabu_list(size: int) -> TabuList:
    return TabuList(np.zeros(size, np.int64), new_record(TabuCounts))


@inlined
def clear_tabu(tabu: TabuList) -> None:
    tabu.counts.added = 0


@inlined
def make_tabu(tabu: TabuList, customer: int, other: int) -> None:
    tabu.pairs[tabu.counts.added % len(tabu.pairs)] = unordered_pair(customer, other)
    tabu.counts.added += 1


@inlined
def is_tabu(tabu: TabuList, customer: int, other: int) -> bool:
    found = False
    for index in range(min(tabu.counts.added, len(tabu.pairs))):
        found |= tabu.pairs[index] == unordered_pair(customer, other)
    return found


@inlined
def unordered_pair(one: int, other: int) -> int:
    """Return one number for two, in either order."""
    return (min(one, other) << 32) + max(one, other)
