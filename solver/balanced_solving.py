"""A solve in two halves: first the cheapest plan, and then the most even one near its cost."""

import math
from collections.abc import Callable
from dataclasses import replace

from ..data import Instance
from .balance import Balance, BalanceGoal, spread
from .loop import Limits
from .ranking import cost_of_moves
from .result import Interrupted, Progress, Result
from .search import Setup

OnProgress = Callable[[Progress], bool | None]
#: A plan that passes the budget by this share has only met with rounding.
_ROUNDING = 1e-10


def solve_balanced(
    instance: Instance,
    search: Callable[[Setup, Limits, OnProgress | None], Result],
    setup: Setup,
    limits: Limits,
    on_progress: OnProgress | None,
    measure: str,
    within: float,
) -> Result:
    """Run `search` twice. The seconds of its limits count from the start of the first run."""
    is_stopped = False

    def report(progress: Progress) -> bool:
        nonlocal is_stopped
        is_stopped = bool(on_progress and on_progress(progress))
        return is_stopped

    def report_evening(progress: Progress) -> bool:
        # The search now ranks plans by their spread, which is no cost to show.
        iterations = cheapest.iterations + progress.iterations
        fraction = max(progress.fraction, 0.5)
        return report(
            replace(progress, cost=cheapest.cost, iterations=iterations, fraction=fraction)
        )

    def with_balance(even: Result) -> Result:
        spreads = (spread(instance, each.solution, measure) for each in (even, cheapest))
        balance = Balance(measure, next(spreads), next(spreads), cheapest.solution, cheapest.cost)
        iterations = cheapest.iterations + (0 if even is cheapest else even.iterations)
        return replace(even, balance=balance, iterations=iterations, history=cheapest.history)

    half = limits.iterations // 2 if limits.iterations < math.inf else math.inf
    first_half = replace(limits, seconds=limits.seconds / 2, iterations=half)
    cheapest = search(
        setup, first_half, lambda now: report(replace(now, fraction=now.fraction / 2))
    )
    if is_stopped or not cheapest.feasible or not spread(instance, cheapest.solution, measure):
        return with_balance(cheapest)
    cost = cheapest.cost + cost_of_moves(instance, setup, cheapest.solution)
    goal = BalanceGoal(measure, cost * (1 + within + _ROUNDING))
    second_half = replace(limits, iterations=limits.iterations - half if half < math.inf else half)
    try:
        setup = replace(setup, balance=goal, cheapest=cheapest.solution)
        return with_balance(search(setup, second_half, report_evening))
    except Interrupted as stop:
        raise Interrupted(with_balance(stop.result)) from None
