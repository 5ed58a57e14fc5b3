"""A solve of the remaining problem, reported in terms of the whole day."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ...data import Instance, Solution, evaluate
from ..changes import plan_changes
from ..result import Interrupted, Progress, Result
from .replanning import Replanning


def solve_rest(
    replanning: Replanning,
    solve: Callable[..., Result],
    settings: dict[str, Any],
    on_progress: Callable[[Progress], bool | None] | None,
) -> Result:
    """Call `solve` with these settings on the remaining problem, and join the past to it."""
    instance, remaining = replanning.instance, replanning.remaining
    past_cost: float | None = None

    def report(progress: Progress) -> bool | None:
        nonlocal past_cost

        def solution() -> Solution:
            return replanning.joined(progress.solution())

        if on_progress is None:
            return None
        if past_cost is None and progress.cost < math.inf:
            past_cost = evaluate(instance, solution()).cost - progress.cost
        cost = progress.cost + (past_cost or 0.0)
        return on_progress(replace(progress, cost=cost, solution=solution))

    def whole(rest: Result) -> Result:
        plan = replanning.explained(replanning.joined(rest.solution))
        judged = evaluate(instance, plan)
        return replace(
            rest,
            instance=instance,
            solution=plan,
            cost=judged.cost,
            feasible=judged.feasible,
            unserved=judged.unserved,
            violations=judged.violations,
            history=tuple((at, cost + judged.cost - rest.cost) for at, cost in rest.history),
            lower_bounds={},
            changes=plan_changes(instance, replanning.plan, plan),
        )

    if remaining.instance is None:
        return whole(_unsearched(instance, settings))
    try:
        return whole(
            solve(remaining.instance, initial=remaining.initial, on_progress=report, **settings)
        )
    except Interrupted as stop:
        raise Interrupted(whole(stop.result)) from None


def _unsearched(instance: Instance, settings: dict[str, Any]) -> Result:
    """The result when no stop, or no vehicle, is left."""
    return Result(
        instance=instance,
        solution=Solution([]),
        cost=0.0,
        feasible=True,
        unserved=(),
        violations=(),
        seconds=0.0,
        iterations=0,
        **{name: settings[name] for name in ("method", "seed", "workers", "time_limit")},
    )
