"""What a solve reports, while it runs and when it ends."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from ..data import Instance, Solution


@dataclass(frozen=True)
class OperatorStats:
    """How one ALNS operator fared. `kind` is "removal" or "insertion"."""

    name: str
    kind: str
    uses: int
    successes: int
    weight: float


@dataclass(frozen=True)
class Progress:
    """The state of a running solve, as the progress callback sees it.

    Attributes
    ----------
    cost
        Of the best solution so far; infinite until one is feasible.
    fraction
        How much of the budget is spent, from 0 to 1.
    solution
        Call it during the callback for the best solution so far.
    """

    seconds: float
    iterations: int
    restarts: int
    cost: float
    fraction: float
    solution: Callable[[], Solution] = field(repr=False)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best solution of a solve, as the independent evaluation judged it.

    Attributes
    ----------
    unserved, violations
        Empty if the solution is feasible.
    seconds
        Set-up and search, without compilation.
    time_limit
        The one given or chosen; None if only iterations limited the run.
    history
        The seconds and the cost of each new best, sampled about 40 times a second.
    restart_times, restart_thresholds
        When the elite pool restarted, and after how long a stall.
    operators, lower_bounds
        From ``alns``; the bounds only for the cumulative objective.
    """

    instance: Instance = field(repr=False)
    method: str
    solution: Solution = field(repr=False)
    cost: float
    feasible: bool
    unserved: tuple[int, ...] = field(repr=False)
    violations: tuple[str, ...] = field(repr=False)
    seed: int
    workers: int
    seconds: float
    iterations: int
    time_limit: float | None
    history: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    restart_times: tuple[float, ...] = field(default=(), repr=False)
    restart_thresholds: tuple[int, ...] = field(default=(), repr=False)
    operators: tuple[OperatorStats, ...] = field(default=(), repr=False)
    lower_bounds: Mapping[str, float] = field(default_factory=dict, repr=False)

    @property
    def routes(self) -> list[list[int]]:
        """The customers of each route, numbered from 1 in the instance's order."""
        return [list(route) for route in self.solution.routes]

    @property
    def restarts(self) -> int:
        return len(self.restart_times)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `result` holds the best solution so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
