"""The parameters of `sisr`."""

from dataclasses import dataclass

from ..ranges import require, require_strings_and_cooling


@dataclass(frozen=True, kw_only=True)
class SisrParameters:
    """The parameters of ``sisr``, with the paper's values.

    Attributes
    ----------
    mean_removed, longest_string
        The customers that a ruin removes on average, and at most from one route.
    split_rate, split_stop
        The share of strings that are split, and the chance at each customer that the spared part
        ends.
    blink_rate
        The chance that an insertion overlooks a place.
    start_temperature, end_temperature
        For a 1,000 by 1,000 grid; they are scaled to the instance's distances.
    """

    mean_removed: float = 10.0
    longest_string: int = 10
    split_rate: float = 0.5
    split_stop: float = 0.01
    blink_rate: float = 0.01
    start_temperature: float = 100.0
    end_temperature: float = 1.0

    def __post_init__(self) -> None:
        require_strings_and_cooling(self)
        require(self, "split_rate", 0, 1)
        require(self, "split_stop", 1e-9, 1)
