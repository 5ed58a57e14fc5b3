"""The elite pool of `guided` and `alns`: good solutions that differ from each other."""

from typing import Any, NamedTuple

import numpy as np

from .compilation.arrays import Indices, Integers
from .kernels.incumbent import Standing


class Member(NamedTuple):
    standing: Standing
    tour: Indices
    adjacent: Integers  #: for each customer, a code for the two stops beside it, in either order
    details: Any = None  #: for each node, what `alns` knows beside the tour


def new_member(standing: Standing, tour: Indices, details: Any = None) -> Member:
    """Without `details`, the tour must hold every customer."""
    places = np.flatnonzero(tour)
    ahead, behind = tour[places - 1].astype(np.int64), tour[places + 1].astype(np.int64)
    adjacent = np.zeros(len(places) + 1 if details is None else len(details), np.int64)
    adjacent[tour[places]] = np.minimum(ahead, behind) << 32 | np.maximum(ahead, behind)
    return Member(standing, tour, adjacent, details)


def differing(one: Member, other: Member) -> Integers:
    """Return the customers whose legs are not the same in both."""
    return np.flatnonzero(one.adjacent != other.adjacent)


def admit(pool: list[Member], child: Member) -> None:
    """Let `child` replace the member most like it, if it is better. The rest stay diverse."""
    closest = min(range(len(pool)), key=lambda index: len(differing(pool[index], child)))
    if child.standing < pool[closest].standing:
        pool[closest] = child


def draw_parents(
    pool: list[Member], rng: np.random.Generator, greed: float
) -> tuple[Member, Member]:
    """Return a start and a guide. With the chance `greed`, the start is the best of the others."""
    guide, *others = (pool[index] for index in rng.permutation(len(pool)))
    best = min(others, key=lambda member: member.standing)
    return best if rng.random() < greed else others[0], guide
