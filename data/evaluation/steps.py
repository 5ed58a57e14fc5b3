"""One thing that a vehicle does on its route."""

from dataclasses import dataclass
from typing import Literal

from ..model.breaks import Break

StepKind = Literal["start", "stop", "reload", "break", "end"]


@dataclass(frozen=True, slots=True)
class Step:
    """An entry of `Itinerary.steps`.

    Attributes
    ----------
    kind : {"start", "stop", "reload", "break", "end"}
    node : int or None
        None for a break, an open start and an open end.
    index : int
        Where its node stands in `Itinerary.nodes`. A break or an open end has that of the node
        before it.
    position : int
        How many of the route's customers come before it.
    travel : float
        The driving time since the step before. A break can divide a leg.
    arrival, start, leave : float
        When the vehicle gets there, when it begins its work or its break, and when it leaves.
    setup, service : float
        The service of a start or a reload is its loading, and that of a break is its duration.
    load : tuple of float
        What is on board on leaving, in each load dimension.
    break_ : Break or None
    """

    kind: StepKind
    node: int | None
    index: int
    position: int
    travel: float
    arrival: float
    start: float
    leave: float
    setup: float
    service: float
    load: tuple[float, ...]
    break_: Break | None = None

    @property
    def wait(self) -> float:
        """The time spent waiting for a window to open, or at a reload for goods to be released."""
        for_goods = self.leave - (self.start + (self.setup + self.service))
        return self.start - self.arrival + (for_goods if self.kind == "reload" else 0.0)
