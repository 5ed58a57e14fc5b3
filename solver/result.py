"""What a solve reports, while it runs and when it ends."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from ..data import Instance, Solution
from ..data.common.files import PathLike
from ..data.outputs.notebook import plot_routes, routes_dataframe
from ..data.outputs.saving import save
from ..data.outputs.search_stats import OperatorStats as OperatorStats
from ..data.outputs.search_stats import SearchStats
from ..data.outputs.view import SolutionView
from ..data.outputs.wording import summary
from .balance import Balance
from .changes import PlanChanges

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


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


@dataclass(frozen=True, kw_only=True, repr=False)
class Result(SearchStats):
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
    settings
        From ``guided``: which settings it chose for this instance, and why.
    neighbours
        From ``alns``: whether the learned model or the formula ranked the neighbours, and why.
    guidance_effect
        What the guidance did in this run, in words.
    changes
        How the solution differs from `initial`, if one was given.
    balance
        How even the routes are and what that cost, if they were balanced.
    """

    instance: Instance
    solution: Solution
    cost: float
    feasible: bool
    unserved: tuple[int, ...]
    violations: tuple[str, ...]
    changes: PlanChanges | None = None
    balance: Balance | None = None
    guidance_effect: str = ""

    def __repr__(self) -> str:
        return summary(self._view())

    @property
    def routes(self) -> list[list[int]]:
        """The customers of each route, numbered from 1 in the instance's order."""
        return [list(route) for route in self.solution.routes]

    def to_dataframe(self) -> "DataFrame":
        """Return a row per stop, with the columns of the routes CSV."""
        return routes_dataframe(self.instance, self.solution)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draw the routes on `ax`, or else on a new pyplot figure, and return the axes."""
        return plot_routes(self.instance, self.solution, ax)

    def save(self, path: PathLike) -> None:
        """Write the routes in the format that the suffix names, as `solve --output` does."""
        save(path, self._view())

    def _view(self) -> SolutionView:
        return SolutionView(self.instance, self.solution, self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C stopped a solve. `result` holds the best solution so far."""

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result
