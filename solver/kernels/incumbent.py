"""The best solution of a search so far."""

import math
from typing import NamedTuple

import numpy as np

from .compiler import Array, Records, inlined
from .plan import Plan
from .problem import Problem
from .tours import new_tour, store_tour

_SCORE = np.dtype([("length", "f8"), ("iteration", "i8")])
#: Up to this size, every new best is stored.
_ALWAYS_STORED = 1000


class Incumbent(NamedTuple):
    tour: Array
    score: Records


def new_incumbent(problem: Problem) -> Incumbent:
    return Incumbent(new_tour(problem), np.array([(math.inf, 0)], _SCORE)[0])


@inlined
def record(problem: Problem, plan: Plan, best: Incumbent, iteration: int) -> bool:
    """Store `plan`, which must be feasible, if it beats the incumbent; say whether it did."""
    if plan.totals.length >= best.score.length - problem.tolerance:
        return False
    store_tour(problem, plan, best.tour)
    best.score.length, best.score.iteration = plan.totals.length, iteration
    return True


@inlined
def record_is_due(problem: Problem, best: Incumbent, iteration: int) -> bool:
    """Storing takes linear time, so large instances do it seldom enough to hide that."""
    return iteration - best.score.iteration >= (problem.customers - _ALWAYS_STORED) // 20
