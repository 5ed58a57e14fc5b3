"""The times of a plan as they were handed out, and how much of it has happened."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

#: The kinds of `Step`, and two more. With "pass", the vehicle drives to a depot and has done
#: nothing there yet. With "reach", it drives to a stop whose window has been put off meanwhile.
LOGGED_KINDS = ("start", "stop", "reload", "break", "end", "pass", "reach")


class LoggedStep(NamedTuple):
    """A `Step` with all its figures, so that it outlives changes to the instance."""

    kind: str
    node: int | None  # also None for a stop that has been cancelled since
    arrival: float
    start: float
    leave: float
    travel: float = 0.0  # since the step before
    distance: float = 0.0  # since the last step that was not a break
    load: tuple[float, ...] = ()  # on leaving; empty if it is not known
    cancelled_id: str = ""  # of a stop that the instance has lost since the plan was saved

    @property
    def is_known_stop(self) -> bool:
        return self.kind == "stop" and self.node is not None


def stops_in(steps: Iterable[LoggedStep]) -> list[int]:
    return [step.node for step in steps if step.kind == "stop" and step.node is not None]


def visits_in(steps: Iterable[LoggedStep]) -> list[int]:
    """Return the stops and the reloads, as `Solution.visits` lists them."""
    visits = [step.node for step in steps if step.kind in ("stop", "reload")]
    return [node for node in visits if node is not None]


@dataclass(frozen=True)
class RouteLog:
    """One vehicle's day.

    Attributes
    ----------
    vehicle_type : int
    name : int or str
        The number or the name of its route.
    past : tuple of LoggedStep
        What can no longer be changed: all that has begun, and the stop that it is driving to.
    future : tuple of LoggedStep
        The rest as it was planned. The evaluation takes only the places of breaks from it.
    on_board : frozenset of int
        The stops whose goods it carries after its past.
    is_broken : bool
        Whether it has broken down, so that its day ends with its past.
    vehicle, driver : str
        Their names when the plan was made.
    """

    vehicle_type: int
    name: int | str
    past: tuple[LoggedStep, ...] = ()
    future: tuple[LoggedStep, ...] = ()
    on_board: frozenset[int] = frozenset()
    is_broken: bool = False
    vehicle: str = ""
    driver: str = ""

    @property
    def steps(self) -> tuple[LoggedStep, ...]:
        return self.past + self.future

    @property
    def position(self) -> int | None:
        """The node at which its past ends."""
        return next((step.node for step in reversed(self.past) if step.node is not None), None)

    @property
    def past_visits(self) -> list[int]:
        return visits_in(self.past)

    @property
    def loadings(self) -> list[int]:
        """Where in its past each trip begins."""
        return [at for at, step in enumerate(self.past) if step.kind in ("start", "reload")]

    @property
    def breaks_taken(self) -> int:
        return sum(step.kind == "break" for step in self.past)

    @property
    def is_bound_for_depot(self) -> bool:
        """Whether its trip is over, so that it must reload before it serves another stop."""
        return [step.kind for step in self.past if step.kind != "break"][-1:] == ["pass"]


@dataclass(frozen=True)
class DayLog:
    """What a solution knows beyond the order of its stops.

    Attributes
    ----------
    now : float or None
        When the plan was made, if the day had begun. Only the routes' pasts start before it.
    routes : tuple of RouteLog or None
        An entry for each route of the solution.
    without_stops : tuple of RouteLog
        The vehicles that have set out or broken down, but that have no stop and so no route.
    reasons : mapping of int to (str, str)
        Why a stop was left out: a few words, and a clause with the details.
    """

    now: float | None
    routes: tuple[RouteLog | None, ...]
    without_stops: tuple[RouteLog, ...] = ()
    reasons: Mapping[int, tuple[str, str]] = field(default_factory=dict)
