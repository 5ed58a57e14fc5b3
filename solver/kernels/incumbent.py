"""The best solution of a search so far."""

import math
from typing import NamedTuple

import numpy as np

from ..compilation.compiler import Array, Records, inlined
from .plan import Plan
from .problem import Problem
from .tours import new_tour, store_tour

_SCORE = np.dtype([("unserved", "i8"), ("fleet", "i8"), ("cost", "f8"), ("iteration", "i8")])
#: Up to this size, every new best is stored.
_ALWAYS_STORED = 1000


class Standing(NamedTuple):
    """What solutions are ranked by, lowest first."""

    unserved: int  #: requests
    fleet: int  #: 0 unless vehicles come first
    cost: float


class Incumbent(NamedTuple):
    tour: Array
    score: Records


def new_incumbent(problem: Problem, unserved: int = 0) -> Incumbent:
    """Return an incumbent that any plan beats, unless it leaves out more than `unserved`."""
    return Incumbent(new_tour(problem), np.array([(unserved, 0, math.inf, 0)], _SCORE)[0])


def standing_of(best: Incumbent) -> Standing:
    return Standing(*best.score.item()[:3])


@inlined
def record(problem: Problem, plan: Plan, best: Incumbent, iteration: int) -> None:
    """Store `plan`, which must be feasible, if it is the shortest so far."""
    if plan.totals.length < best.score.cost - problem.tolerance:
        store_tour(problem, plan, best.tour)
        best.score.cost, best.score.iteration = plan.totals.length, iteration


@inlined
def record_is_due(problem: Problem, best: Incumbent, iteration: int) -> bool:
    """Storing takes linear time, so large instances do it seldom enough to hide that."""
    return iteration - best.score.iteration >= (problem.customers - _ALWAYS_STORED) // 20
