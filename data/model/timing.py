"""Time windows, and the departure that makes a shift shortest."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .geometry import Floats

TIME_TOLERANCE = 1e-6

Windows = Sequence[Sequence[float]]  # starts and ends, in order and apart


class Timing(NamedTuple):
    opens: Floats
    closes: Floats
    service: Floats


class Step(NamedTuple):
    """A part of a route: time passes, and then the vehicle waits for one of the windows."""

    duration: float
    windows: Windows


class _Departures(NamedTuple):
    """Leaving at any time from `first` to `last`, the steps so far take `duration`."""

    duration: float
    first: float
    last: float


def merged_windows(
    first: Floats, extra: Sequence[Windows]
) -> tuple[Floats, tuple[Windows, ...] | None]:
    """Return each node's earliest window and its later ones, which are None if no node has any."""
    every = [_merged([one, *others]) for one, others in zip(first.tolist(), extra, strict=True)]
    later = tuple(windows[1:] for windows in every)
    return np.array([windows[0] for windows in every]), later if any(later) else None


def _merged(windows: Iterable[Sequence[float]]) -> tuple[tuple[float, float], ...]:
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


def best_departure(earliest: float, latest: float, steps: Iterable[Step]) -> float:
    """Return the earliest of the departures that make the steps take the least time.

    A window that no departure meets rules out any that would be later still.
    """
    ranges = [_Departures(0.0, earliest, max(earliest, latest))]
    for duration, windows in steps:
        arrivals = [_Departures(taken + duration, first, last) for taken, first, last in ranges]
        ranges = _inside(windows, arrivals)
        if not ranges:
            taken, first, _ = min(arrivals, key=lambda late: late.first + late.duration)
            ranges = [_Departures(taken, first, first)]
    shortest = min(ranges).duration
    return min(first for taken, first, _ in ranges if taken <= shortest + TIME_TOLERANCE / 1000)


def _inside(windows: Windows, arrivals: list[_Departures]) -> list[_Departures]:
    """Narrow each range to each window. Of those that wait for a window, the last to leave wins."""
    ranges = []
    for opens, closes in windows:
        waiting = []
        for taken, first, last in arrivals:
            if last + taken < opens:
                waiting.append(last)
            elif first + taken <= closes + TIME_TOLERANCE:
                first = max(first, opens - taken)
                ranges.append(_Departures(taken, first, max(first, min(last, closes - taken))))
        if waiting:
            last = max(waiting)
            ranges.append(_Departures(opens - last, last, last))
    return ranges
