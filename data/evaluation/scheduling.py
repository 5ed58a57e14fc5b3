"""The departure, and the legs for the breaks, that make a route's shift shortest.

This is a dynamic programme over the legs driven and the breaks taken. All the ways to reach one
such state have spent the same time on driving, work and breaks, so they differ only in which
departures suit the windows that they chose.
"""

import math
from collections.abc import Iterable, Sequence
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
    break_legs: tuple[int, ...]

    @property
    def departure(self) -> float:
        return min(self.first, self.last)


def best_timetable(
    earliest: float, latest: float, calls: Sequence[Call], pauses: Sequence[Pause], deadline: float
) -> Timetable:
    """Return a feasible timetable if there is one, with the shortest shift and then the earliest.

    Otherwise it keeps the broken rules few, and never leaves so late that lateness grows.
    """
    rested = [math.fsum(pause.duration for pause in pauses[:k]) for k in range(len(pauses) + 1)]
    by_breaks: list[list[Timetable]] = [[] for _ in rested]
    by_breaks[0].append(Timetable(0, 0.0, earliest, max(earliest, latest), ()))
    worked = 0.0
    for leg, (travel, windows, stay, release) in enumerate(calls):
        if pauses:
            by_breaks = _with_breaks(by_breaks, pauses, leg, travel, [worked + r for r in rested])
        worked += travel
        for taken, rest in enumerate(rested):
            options = _within(by_breaks[taken], windows, worked + rest, len(calls))
            if release:
                options = _within(options, [(release, math.inf)], worked + stay + rest, len(calls))
            by_breaks[taken] = options
        worked += stay
    options = _within(by_breaks[-1], [(0, deadline)], worked + rested[-1], len(calls))
    least_wait = min(each.first - each.departure for each in options) + TIME_TOLERANCE / 1000
    shortest = (each for each in options if each.first - each.departure <= least_wait)
    return min(shortest, key=lambda each: each.departure)


def _with_breaks(
    leaving: list[list[Timetable]],
    pauses: Sequence[Pause],
    leg: int,
    travel: float,
    elapsed: Sequence[float],
) -> list[list[Timetable]]:
    """Add the timetables that take one or more of their next breaks on this leg."""
    arriving = [list(options) for options in leaving]
    for taken, options in enumerate(leaving):
        for before in options:
            resting = [before]
            for number, pause in enumerate(pauses[taken:], taken):
                resting = [
                    each._replace(
                        broken_rules=each.broken_rules + pause.is_overloaded[leg],
                        break_legs=(*each.break_legs, leg),
                    )
                    for each in _within(resting, pause.windows, elapsed[number])
                ]
                # The vehicle drives while it waits for a break's window.
                arriving[number + 1] += [
                    each._replace(first=max(before.first, each.first - travel)) for each in resting
                ]
    return arriving


def _within(
    options: Iterable[Timetable], windows: Windows, elapsed: float, legs: int = 0
) -> list[Timetable]:
    """Narrow each timetable to each window that it can meet, or else to the last, which it misses.

    `elapsed` is the time since the departure, without any waiting.
    """
    narrowed = []
    for broken, lateness, first, last, break_legs in options:
        usable = [each for each in windows if first + elapsed <= each[1] + TIME_TOLERANCE]
        if not usable:
            usable = [windows[-1]]
            broken, lateness = broken + 1, lateness + first + elapsed - windows[-1][1]
        for opens, closes in usable:
            bounds = max(first, opens - elapsed), min(last, max(first, closes - elapsed))
            narrowed.append(Timetable(broken, lateness, *bounds, break_legs))
    return narrowed if len(narrowed) < 2 else _undominated(narrowed, legs)


def _undominated(options: list[Timetable], legs: int) -> list[Timetable]:
    """Of equal timetables, keep the one whose breaks are nearest to the middle of the route."""
    fewest_faults = min(each[:2] for each in options)
    kept: list[Timetable] = []
    for each in sorted(
        (each for each in options if each[:2] == fewest_faults),
        key=lambda t: (t.first, -t.last, sum(abs(2 * leg + 1 - legs) for leg in t.break_legs)),
    ):
        if not kept or each.last > kept[-1].last:
            kept.append(each)
    return kept
