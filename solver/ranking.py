"""Which of two solutions answers a request better, as the independent evaluation judges them."""

from itertools import chain
from typing import Any

from ..data import Instance, Solution, evaluate
from .balance import spread
from .changes import plan_changes
from .search import Setup


def rank(instance: Instance, setup: Setup, solution: Solution) -> tuple[Any, ...]:
    """Return a key that is smallest for the best solution."""
    judged = evaluate(instance, solution)
    held = setup.initial.routes if setup.initial and setup.keep else ()
    lets_go = not set(judged.unserved).isdisjoint(chain.from_iterable(held))
    fleet = len(solution.routes) if instance.objective == "vehicles-first" else 0
    cost, evenness = judged.cost + cost_of_moves(instance, setup, solution), (False, 0.0)
    if goal := setup.balance:
        evenness = cost > goal.budget, round(spread(instance, solution, goal.measure), 9)
    return not judged.feasible, lets_go, judged.shortfall, fleet, evenness, cost


def cost_of_moves(instance: Instance, setup: Setup, solution: Solution) -> float:
    if not setup.move_cost or setup.initial is None:
        return 0.0
    return setup.move_cost * len(plan_changes(instance, setup.initial, solution).moved)
