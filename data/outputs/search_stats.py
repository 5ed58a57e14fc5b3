"""What the outputs say about the search that found a solution."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Protocol


@dataclass(frozen=True)
class OperatorStats:
    """How one ALNS operator fared. `kind` is "removal" or "insertion"."""

    name: str
    kind: str
    uses: int
    successes: int
    weight: float


class SettingsNote(Protocol):
    """What a method chose for an instance, and why."""

    def sentences(self) -> list[str]:
        """The first must stand alone, as only the report has room for the others."""

    def as_json(self) -> dict[str, Any]: ...


@dataclass(frozen=True, kw_only=True)
class SearchStats:
    """How a finished search went. The solver's `Result` extends it, and describes the fields."""

    method: str
    seed: int
    workers: int
    seconds: float
    iterations: int
    time_limit: float | None
    history: tuple[tuple[float, float], ...] = ()
    restart_times: tuple[float, ...] = ()
    restart_thresholds: tuple[int, ...] = ()
    operators: tuple[OperatorStats, ...] = ()
    lower_bounds: Mapping[str, float] = field(default_factory=dict)
    settings: SettingsNote | None = None
    neighbours: SettingsNote | None = None

    @property
    def restarts(self) -> int:
        return len(self.restart_times)
