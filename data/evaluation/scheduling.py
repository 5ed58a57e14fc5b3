"""The departure, and the legs for the breaks, that make a route's shift shortest.

This is a dynamic programme over the legs driven and the breaks taken. All the ways to reach one
such state have spent the same time on driving, work and breaks, so they differ only in which
departures suit the windows that they chose.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate
from typing import NamedTuple

from ..model.timing import TIME_TOLERANCE, Windows


class Call(NamedTuple):
    """A leg, and what happens at its end."""

    travel: float
    windows: Windows
    stay: float
    release: float  # the vehicle leaves no earlier


class Pause(NamedTuple):
    """A break as one route sees it."""

    duration: float
    windows: Windows
    is_overloaded: Sequence[bool]  # on each leg


class Timetable(NamedTuple):
    """One way to reach a state. Leaving before `first` means waiting; after `last`, lateness."""

    broken_rules: int
    lateness: float
    first: float
    last: float
    off_centre: int = 0  # among equal timetables, breaks go near the middle of the route
    break_legs: tuple[int, ...] = ()

    @property
    def faults(self) -> tuple[int, float]:
        return self.broken_rules, self.lateness

    @property
    def departure(self) -> float:
        return min(self.first, self.last)


def best_timetable(
    earliest: float, latest: float, calls: Sequence[Call], pauses: Sequence[Pause], deadline: float
) -> Timetable:
    """Return a feasible timetable if there is one, with the shortest shift and then the earliest.

    Otherwise it keeps the broken rules few, and never leaves so late that lateness grows.
    """
    rested = list(accumulate((pause.duration for pause in pauses), initial=0.0))
    by_breaks: list[list[Timetable]] = [[] for _ in rested]
    by_breaks[0].append(Timetable(0, 0.0, earliest, max(earliest, latest)))
    worked = 0.0
    for leg, (travel, windows, stay, release) in enumerate(calls):
        if pauses:
            elapsed = [worked + rest for rest in rested]
            by_breaks = _with_breaks(by_breaks, pauses, elapsed, calls, leg)
        worked += travel
        for taken, rest in enumerate(rested):
            options = _within(by_breaks[taken], windows, worked + rest)
            if release:
                options = _within(options, [(release, math.inf)], worked + stay + rest)
            by_breaks[taken] = _undominated(options)
        worked += stay
    options = _undominated(_within(by_breaks[-1], [(0, deadline)], worked + rested[-1]))
    least_wait = min(each.first - each.departure for each in options) + TIME_TOLERANCE / 1000
    shortest = (each for each in options if each.first - each.departure <= least_wait)
    return min(shortest, key=lambda each: each.departure)


def _with_breaks(
    leaving: list[list[Timetable]],
    pauses: Sequence[Pause],
    elapsed: Sequence[float],
    calls: Sequence[Call],
    leg: int,
) -> list[list[Timetable]]:
    """Add the timetables that take one or more of their next breaks on this leg."""
    arriving, travel = [list(options) for options in leaving], calls[leg].travel
    # Each timetable in the middle of the leg, with the `first` that it would have at the leg's end
    resting: list[tuple[Timetable, float]] = []
    for taken, pause in enumerate(pauses):
        candidates = []
        for before, first in [*resting, *((each, each.first) for each in leaving[taken])]:
            before = before._replace(
                broken_rules=before.broken_rules + pause.is_overloaded[leg],
                off_centre=before.off_centre + abs(2 * leg + 1 - len(calls)),
                break_legs=(*before.break_legs, leg),
            )
            for each in _within([before], pause.windows, elapsed[taken]):
                # The vehicle drives on while it waits for the break's window.
                candidates.append((each, max(first, each.first - travel)))
        candidates.sort(key=lambda pair: (_rank(pair[0]), pair[1]))
        resting = []
        for each, first in candidates:
            is_dominated = any(other.last >= each.last and own <= first for other, own in resting)
            if each.faults == candidates[0][0].faults and not is_dominated:
                resting.append((each, first))
        arriving[taken + 1] += [each._replace(first=first) for each, first in resting]
    return arriving


def _within(options: Iterable[Timetable], windows: Windows, elapsed: float) -> list[Timetable]:
    """Narrow each timetable to each window that it can meet, or else to the last, which it misses.

    `elapsed` is the time since the departure, without any waiting.
    """
    narrowed = []
    for broken, lateness, first, last, off_centre, break_legs in options:
        usable = [each for each in windows if first + elapsed <= each[1] + TIME_TOLERANCE]
        if not usable:
            usable = [windows[-1]]
            broken, lateness = broken + 1, lateness + first + elapsed - windows[-1][1]
        for opens, closes in usable:
            bounds = max(first, opens - elapsed), min(last, max(first, closes - elapsed))
            narrowed.append(Timetable(broken, lateness, *bounds, off_centre, break_legs))
    return narrowed


def _undominated(options: list[Timetable]) -> list[Timetable]:
    if len(options) < 2:
        return options
    best, *others = sorted(options, key=_rank)
    kept = [best]
    for each in others:
        if each.faults == best.faults and each.last > kept[-1].last:
            kept.append(each)
    return kept


def _rank(each: Timetable) -> tuple[float, ...]:
    """In this order, a timetable is dominated by an earlier one whose `last` is no smaller."""
    return each.broken_rules, each.lateness, each.first, -each.last, each.off_centre
