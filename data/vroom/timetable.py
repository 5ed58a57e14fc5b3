"""The best times for steps in a fixed order, when their windows may be missed.

The times first minimise earliness plus lateness, then the length of the shift, and are then as
early as possible. They are found exactly, by dynamic programming.

A step's *lag* is its time minus the time that it would have if the route left at 0 and never
waited. Lags can only grow along a route, and in a best timetable each of them puts some step on
the edge of a window. Those few values are the states. A break may fall anywhere on its leg, so
its lag, which counts none of that leg, may exceed the next stop's by the leg's driving time.

Scores are complex numbers, which numpy orders by the real part (the time by which windows are
missed) and then by the imaginary part (the waiting).
"""

from collections.abc import Sequence
from itertools import pairwise
from math import inf, isfinite
from typing import NamedTuple

import numpy as np

from ..common.errors import InputError
from ..model.geometry import Floats

MAX_STATES = 500_000_000  # over all steps of a route; each takes a byte
BLOCK_CELLS = 1_000_000


class TimedStep(NamedTuple):
    """A stop or a break. The first and the last step of a route are stops."""

    windows: Sequence[tuple[float, float]]
    stay: int
    drive: int = 0  # from the stop before; 0 for a break
    is_break: bool = False
    earliest: float = 0  # this and `latest` cannot be missed
    latest: float = inf


def best_times(steps: Sequence[TimedStep]) -> list[int]:
    """Return when each step begins."""
    return _Timetable(steps).solve()


class _Timetable:
    def __init__(self, steps: Sequence[TimedStep]) -> None:
        self._steps = steps
        gaps = (before.stay + step.drive for before, step in pairwise(steps))
        self._offsets = np.cumsum([0, *gaps], dtype=np.float64)
        self._legs = list(pairwise(i for i, step in enumerate(steps) if not step.is_break))
        self._lags = self._candidate_lags()
        if len(steps) * len(self._lags) > MAX_STATES:
            raise InputError("its route has too many steps and time windows to be timed")

    def solve(self) -> list[int]:
        lags, choices = self._lags, []
        scores = self._misses(0, lags) - 1j * lags
        for origin, target in self._legs:
            if target == origin + 1:
                lowest = np.minimum.accumulate(scores)
                choices.append(np.append(True, lowest[1:] != lowest[:-1]))
                scores = lowest
            else:
                scores, came_from = self._across_breaks(scores, origin, target)
                choices.append(came_from)
            scores = scores + self._misses(target, lags)
        state = int((scores + 1j * lags).argmin())
        if scores[state].real == inf:
            raise InputError(
                "its steps cannot keep their service_at, service_after and service_before"
            )

        chosen = np.full(len(self._steps), lags[state])
        for (origin, target), choice in zip(self._legs[::-1], choices[::-1], strict=True):
            if target == origin + 1:  # the last state up to this one that lowered the score
                state -= int(choice[state::-1].argmax())
            else:
                state = int(choice[state])
                breaks = self._break_lags(origin, target, lags[state], chosen[target])
                chosen[origin + 1 : target] = breaks
            chosen[origin] = lags[state]
        return (chosen + self._offsets).astype(np.int64).tolist()

    def _candidate_lags(self) -> Floats:
        lags, drive = {0.0}, 0
        for step, offset in zip(self._steps[::-1], self._offsets[::-1].tolist(), strict=True):
            edges = [step.earliest, step.latest, *(edge for pair in step.windows for edge in pair)]
            lags.update(edge - offset for edge in edges)
            if step.is_break:
                lags.update(edge - offset - drive for edge in edges)
            else:
                drive = step.drive
        return np.array(sorted(lag for lag in lags if lag >= 0 and isfinite(lag)))

    def _misses(self, index: int, lags: Floats) -> Floats:
        """How far a step is from its nearest window at each of these lags."""
        step, times = self._steps[index], lags + self._offsets[index]
        misses = np.full(len(lags), inf)
        for opens, closes in step.windows:
            np.minimum(misses, np.maximum(opens - times, times - closes), out=misses)
        misses[(times < step.earliest) | (times > step.latest)] = inf
        return np.maximum(misses, 0)

    def _across_breaks(
        self, scores: np.ndarray, origin: int, target: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """Return the best score at each lag of the target, and the origin's state that gives it."""
        lags, fine = self._lags, self._lags_of_breaks(target)
        misses = [self._misses(index, fine) for index in range(origin + 1, target)]
        last = np.searchsorted(fine, lags + self._steps[target].drive)
        best, came_from = np.full(len(lags), complex(inf)), np.zeros(len(lags), dtype=np.int32)
        block = max(1, BLOCK_CELLS // len(fine))
        for first in range(0, len(lags), block):
            leaving = lags[first : first + block, None]
            table = np.where(fine >= leaving, 0.0, inf)
            for row in misses:
                table = np.minimum.accumulate(table + row, axis=1)
            totals = np.where(lags >= leaving, table[:, last], inf)
            totals = totals + scores[first : first + block, None]
            is_better = (lowest := totals.min(axis=0)) < best
            best[is_better] = lowest[is_better]
            came_from[is_better] = first + totals.argmin(axis=0)[is_better]
        return best, came_from

    def _break_lags(self, origin: int, target: int, leaving: float, arriving: float) -> list[float]:
        """The best lags of the breaks between two stops whose own lags are settled."""
        fine = self._lags_of_breaks(target)
        fine = fine[(fine >= leaving) & (fine <= arriving + self._steps[target].drive)]
        tables = [np.zeros(len(fine))]
        for index in range(origin + 1, target):
            tables.append(np.minimum.accumulate(tables[-1]) + self._misses(index, fine))
        state, chosen = len(fine), []
        for table in tables[:0:-1]:
            state = int(table[: state + 1].argmin())
            chosen.append(fine[state])
        return chosen[::-1]

    def _lags_of_breaks(self, target: int) -> Floats:
        return np.union1d(self._lags, self._lags + self._steps[target].drive)
