"""The best solution of a phase: fewest banked, then fewest vehicles if they count, then cost."""

import math

import numpy as np

from ..kernels.compiler import kernel
from ..kernels.incumbent import Incumbent
from ..kernels.plan import Plan
from ..kernels.problem import Problem
from ..kernels.tours import new_tour, store_tour
from .timetable import Timetable, add_up_costs
from .workshop import Workshop

#: A smaller relative change in cost is rounding noise.
NOISE = 1e-11
#: Storing a best takes linear time, so each customer beyond this many delays the next by some work.
_ALWAYS_STORED, _WORK_BETWEEN_STORES = 1000, 20
_SCORE = np.dtype(
    [
        ("banked", "i8"),
        ("fleet", "i8"),
        ("cost", "f8"),
        ("iteration", "i8"),
        ("due_at", "i8"),  # the work from which a merely cheaper plan is stored
    ]
)


def new_best(problem: Problem) -> Incumbent:
    """Return an incumbent that any plan beats."""
    return Incumbent(new_tour(problem), np.array([(2**62, 0, math.inf, 0, 0)], _SCORE)[0])


@kernel
def record(
    problem: Problem, plan: Plan, table: Timetable, shop: Workshop, best: Incumbent, iteration: int
) -> bool:
    """Store the plan if it beats the incumbent; say whether it did.

    Where vehicles come first, a plan that serves everyone also limits the fleet to its own.
    """
    score, unserved, fleet = best.score, shop.counts.banked, 0
    if shop.settings.fleet_first and not unserved:
        fleet = shop.settings.fleet = plan.totals.used
    if unserved != score.banked:
        better = unserved < score.banked
    elif fleet != score.fleet:
        better = fleet < score.fleet
    else:
        better = table.totals.cost < score.cost * (1 - NOISE)
    is_milestone = unserved < score.banked or fleet < score.fleet
    if not (better and (is_milestone or table.totals.work >= score.due_at)):
        return False
    add_up_costs(plan, table)
    store_tour(problem, plan, best.tour)
    score.banked, score.fleet, score.cost = unserved, fleet, table.totals.cost
    score.iteration = iteration
    score.due_at = table.totals.work + _WORK_BETWEEN_STORES * (problem.customers - _ALWAYS_STORED)
    return True
