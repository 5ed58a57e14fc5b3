"""Time windows."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .geometry import Floats

TIME_TOLERANCE = 1e-6

Windows = Sequence[Sequence[float]]  # starts and ends, in order and without overlaps
ANY_TIME: Windows = ((0.0, math.inf),)


class Timing(NamedTuple):
    opens: Floats
    closes: Floats
    service: Floats


def merged_windows(
    first: Floats, extra: Sequence[Windows]
) -> tuple[Floats, tuple[Windows, ...] | None]:
    """Return each node's earliest window and its later ones, which are None if no node has any."""
    every = [merged([one, *others]) for one, others in zip(first.tolist(), extra, strict=True)]
    later = tuple(windows[1:] for windows in every)
    return np.array([windows[0] for windows in every]), later if any(later) else None


def merged(windows: Iterable[Sequence[float]]) -> tuple[tuple[float, float], ...]:
    """Put windows in order, and join those that touch."""
    apart: list[tuple[float, float]] = []
    for opens, closes in sorted(map(tuple, windows)):
        if apart and opens <= apart[-1][1]:
            apart[-1] = (apart[-1][0], max(closes, apart[-1][1]))
        else:
            apart.append((opens, closes))
    return tuple(apart)


def start_in(windows: Windows, arrival: float) -> float:
    """Return the first moment inside a window, or the arrival if all have closed."""
    for opens, closes in windows:
        if arrival <= closes + TIME_TOLERANCE:
            return max(arrival, opens)
    return arrival
