"""The parameters of `alns`."""

from collections.abc import Iterable
from dataclasses import dataclass

from ...data import InputError
from ..ranges import require, require_strings_and_cooling, require_switch
from .catalogue import OPERATORS


@dataclass(frozen=True, kw_only=True)
class AlnsParameters:
    """The parameters of ``alns``.

    Attributes
    ----------
    operators
        The names of the operators to use. If no removal or no insertion operator is named, those
        of that kind that suit the instance are used.
    without
        The names of operators to leave out.
    mean_removed, longest_string
        The stops that a removal takes on average, and that a string takes at most.
    determinism
        The power p in the rank floor(u^p * length) that the ranking removals pick.
    blink_rate
        The chance that the insertion "blink" overlooks a place.
    best_score, better_score, accepted_score
        What operators earn for a new best solution, a better one, and an accepted worse one.
    segment, reaction
        The iterations between updates of the weights, and how far an update moves them.
    start_temperature, end_temperature
        In units of what a mean leg between customers costs in the first solution. With local
        search, the temperatures are 2.8 times these.
    penalties
        Whether routes may break their limits, at a price, on the way to a solution.
    local_search
        Whether each removal and insertion is followed by local search. The cumulative objective
        has none.
    """

    operators: tuple[str, ...] = ()
    without: tuple[str, ...] = ()
    mean_removed: float = 10.0
    longest_string: int = 10
    determinism: float = 6.0
    blink_rate: float = 0.01
    best_score: float = 50.0
    better_score: float = 20.0
    accepted_score: float = 5.0
    segment: int = 50
    reaction: float = 0.01
    start_temperature: float = 1.4
    end_temperature: float = 0.03
    penalties: bool = True
    local_search: bool = True

    def __post_init__(self) -> None:
        for name in ("operators", "without"):
            object.__setattr__(self, name, _operator_names(getattr(self, name)))
        require_strings_and_cooling(self)
        require(self, "determinism", 1)
        for score in ("best_score", "better_score", "accepted_score"):
            require(self, score, 0)
        require(self, "segment", 1, whole=True)
        require(self, "reaction", 0, 1)
        for switch in ("penalties", "local_search"):
            require_switch(self, switch)


def _operator_names(names: Iterable[str]) -> tuple[str, ...]:
    names = (names,) if isinstance(names, str) or not isinstance(names, Iterable) else tuple(names)
    known = [operator.name for operator in OPERATORS]
    for name in names:
        if name not in known:
            raise InputError(f"unknown operator {name!r}; choose from {', '.join(known)}")
    return names
