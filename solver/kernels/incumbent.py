"""The best solution of a search so far."""

import math
from typing import NamedTuple

import numpy as np

from .compiler import Array, Records, inlined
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
def record(problem: Problem, plan: Plan, best: Incumbent, iteration: int) -> bool:
    """Store `plan`, which must be feasible, if it is the shortest so far; say whether it is."""
    standing = Standing(0, 0, plan.totals.length)
    return record_standing(problem, plan, best, standing, problem.tolerance, iteration)


@inlined
def record_standing(
    problem: Problem, plan: Plan, best: Incumbent, standing: Standing, margin: float, iteration: int
) -> bool:
    """Store `plan` if its standing is the best so far, in cost by more than `margin`."""
    score = best.score
    if standing[:] >= (score.unserved, score.fleet, score.cost - margin):
        return False
    store_tour(problem, plan, best.tour)
    score.unserved, score.fleet, score.cost = standing
    score.iteration = iteration
    return True


@inlined
def record_is_due(problem: Problem, best: Incumbent, iteration: int) -> bool:
    """Storing takes linear time, so large instances do it seldom enough to hide that."""
    return iteration - best.score.iteration >= (problem.customers - _ALWAYS_STORED) // 20
