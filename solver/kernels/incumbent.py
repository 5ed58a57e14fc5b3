"""The best solution of a search so far."""

import math
from typing import NamedTuple

from ..compilation.arrays import Indices, Record, new_record
from ..compilation.compiler import inlined
from .plan import Plan
from .problem import Problem
from .tours import new_tour, store_tour

#: Up to this many customers, every new best solution is stored at once.
_ALWAYS_STORED = 1000


class Score(Record):
    """The fields of a `Standing`, and the iteration that reached it."""

    unserved: int
    fleet: int
    cost: float
    iteration: int


class Standing(NamedTuple):
    """What solutions are ranked by, lowest first."""

    unserved: int  #: the number of requests
    fleet: int  #: the number of routes if the objective is vehicles-first, and else 0
    cost: float


class Incumbent(NamedTuple):
    tour: Indices
    score: Score


def new_incumbent(problem: Problem, unserved: int = 0) -> Incumbent:
    """Return an incumbent that any plan beats, unless it leaves out more than `unserved`."""
    return Incumbent(new_tour(problem), new_record(Score, unserved=unserved, cost=math.inf))


def standing_of(best: Incumbent) -> Standing:
    return Standing(best.score.unserved, best.score.fleet, float(best.score.cost))


@inlined
def record(problem: Problem, plan: Plan, best: Incumbent, iteration: int) -> None:
    """Store `plan`, which must be feasible, if it is the shortest so far."""
    if plan.totals.length < best.score.cost - problem.tolerance:
        store_tour(problem, plan, best.tour)
        best.score.cost, best.score.iteration = plan.totals.length, iteration


@inlined
def record_is_due(problem: Problem, best: Incumbent, iteration: int) -> bool:
    """Say whether to store a new best. That takes linear time, so large instances do it seldom."""
    return iteration - best.score.iteration >= (problem.customers - _ALWAYS_STORED) // 20
