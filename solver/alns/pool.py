"""The best solutions of past rounds, and the exchange of routes between two of them."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...data import Instance, Solution
from ...data.instance import direction_matters
from ..kernels.problem import DEPOT
from ..search import Standing

Routes = Sequence[Sequence[int]]

_SIZE = 16
#: Solutions that differ in less than this share of their edges compete for one seat.
_ALIKE = 0.1


class _Member(NamedTuple):
    standing: Standing
    solution: Solution
    edges: frozenset[tuple[int, int]]


class Pool:
    def __init__(self, instance: Instance, seed: int) -> None:
        self._instance, self._rng = instance, np.random.default_rng(seed)
        self._members: list[_Member] = []

    def __len__(self) -> int:
        return len(self._members)

    def offer(self, solution: Solution, standing: Standing) -> None:
        """Seat `solution` if there is room, or if it beats its likeness or else the worst."""
        edges = [edge for route in solution.routes for edge in pairwise((DEPOT, *route, DEPOT))]
        if not direction_matters(self._instance):
            edges = [(min(edge), max(edge)) for edge in edges]
        new = _Member(standing, solution, frozenset(edges))
        alike = [old for old in self._members if len(new.edges - old.edges) < _ALIKE * len(edges)]
        if all(standing < old.standing for old in alike):
            others = [old for old in self._members if old not in alike]
            self._members = sorted([*others, new], key=lambda member: member.standing)[:_SIZE]

    def cross(self) -> Routes:
        """Put one member's routes around a customer into another, for those most like them.

        Customers of the dropped routes may be missing from the result.
        """
        rng, instance = self._rng, self._instance
        donor, host = (self._members[i].solution.routes for i in rng.choice(len(self), 2, False))
        seed = rng.integers(1, instance.num_customers + 1)
        remoteness = instance.distances(seed, np.arange(instance.num_customers + 1))
        given = sorted(donor, key=lambda route: remoteness[list(route)].min())
        del given[rng.integers(1, max(2, min(len(donor), len(host)) // 2 + 1)) :]
        moved = {stop for route in given for stop in route}
        kept = sorted(host, key=lambda route: -len(moved.intersection(route)) / len(route))
        rests = ([stop for stop in route if stop not in moved] for route in kept[len(given) :])
        return [*given, *filter(None, rests)]
