"""What a method offers to the run loop."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Any, ClassVar

from ..data import Instance, Solution, generate
from ..data.outputs.search_stats import SettingsNote
from .balance import BalanceGoal
from .guidance import Guidance
from .kernels.incumbent import Incumbent, Standing
from .kernels.problem import MATRIX_LIMIT, NEIGHBOURS, Problem, new_problem
from .kernels.tours import solution_of
from .result import OperatorStats

_NEIGHBOURS_WHEN_LARGE, _FEWEST_NEIGHBOURS = 40, 5
#: About three times what finding a neighbour and ranking its saving takes.
_SECONDS_PER_NEIGHBOUR = 1.5e-6


@dataclass(frozen=True)
class Setup:
    """The user's choices, checked. `guidance` is None when it is off."""

    parameters: Any
    seed: int = 0
    workers: int = 1
    guidance: Guidance | None = None
    initial: Solution | None = None
    time_limit: float = math.inf
    keep: str | None = None
    move_cost: float = 0.0
    balance: BalanceGoal | None = None
    cheapest: Solution | None = None  #: what an earlier search found, if this one balances it
    _shared: dict[Hashable, Any] = field(default_factory=dict, repr=False)

    @property
    def start(self) -> Solution | None:
        """The solution to begin with. `keep` and `move_cost` always refer to `initial`."""
        return self.cheapest or self.initial

    def shared[Shared](self, name: Hashable, make: Callable[[], Shared]) -> Shared:
        """Return what the searches of one solve share under `name`. The first to ask makes it."""
        if name not in self._shared:
            self._shared[name] = make()
        return self._shared[name]

    def problem(
        self, instance: Instance, neighbours: int = NEIGHBOURS, matrix_limit: float = MATRIX_LIMIT
    ) -> Problem:
        """Return the kernels' view of `instance`, which the searches of one solve share.

        A large instance gets fewer neighbours, and fewer still if they would eat the budget.
        """
        if instance.num_customers > matrix_limit:
            affordable = self.time_limit / (instance.num_customers * _SECONDS_PER_NEIGHBOUR)
            most = min(_NEIGHBOURS_WHEN_LARGE, max(_FEWEST_NEIGHBOURS, affordable))
            neighbours = min(neighbours, int(most))
        return self.shared(
            ("problem", neighbours), lambda: new_problem(instance, neighbours, matrix_limit)
        )


class Search(ABC):
    """One method at work on one instance. It holds a solution from the moment it is built."""

    #: The dataclass of its parameters.
    Parameters: ClassVar[type]
    #: Whether it uses several workers itself; if not, each worker gets a search of its own.
    shares_work: ClassVar[bool] = False
    #: Whether it starts from routes that break rules or leave stops out, and can hold their stops.
    mends: ClassVar[bool] = False
    #: Which settings it chose for the instance, if it chooses any.
    settings: SettingsNote | None = None
    #: How it ranked each stop's neighbours, if guidance can do that for it.
    neighbours: SettingsNote | None = None

    def __init__(self, instance: Instance, setup: Setup) -> None:
        self.iterations = 0
        self.restart_thresholds: list[int] = []  #: the one that caused each restart

    @staticmethod
    def tiny_instance() -> Instance:
        return generate(12, seed=0)

    @classmethod
    def warm_up(cls) -> None:
        """Call every kernel that a run can call, so that none compiles on the clock."""
        cls(cls.tiny_instance(), Setup(cls.Parameters())).advance(2, 2.0)

    @abstractmethod
    def advance(self, until: int, horizon: float) -> None:
        """Search until `iterations` is `until`, of the `horizon` that the run is expected to last.

        For a given horizon the result must not depend on how the run is cut into calls. The
        horizon is infinite while the loop is still measuring the speed.
        """

    @property
    @abstractmethod
    def best_cost(self) -> float:
        """The cost of the best feasible solution; infinite while there is none."""

    @property
    @abstractmethod
    def improved_at(self) -> int:
        """The iteration that found the best solution."""

    @abstractmethod
    def best(self) -> Solution:
        """Return the best feasible solution, or else the one that leaves fewest unserved."""

    @property
    def standing(self) -> Standing:
        """How `best` ranks beside that of another search by the same method."""
        return Standing(0, 0, self.best_cost)

    def record_current(self) -> None:  # noqa: B027
        """Record the current solution if it is the best. Large instances do that only at times."""

    def operators(self) -> tuple[OperatorStats, ...]:
        return ()

    def lower_bounds(self) -> dict[str, float]:
        return {}

    def close(self) -> None:  # noqa: B027
        """Release threads, if there are any."""


class IncumbentSearch(Search):
    """A search whose kernels keep the best solution in one `Incumbent`."""

    _best: Incumbent

    @property
    def best_cost(self) -> float:
        return float(self._best.score.cost)

    @property
    def improved_at(self) -> int:
        return self._best.score.iteration

    def best(self) -> Solution:
        return solution_of(self._best.tour)
