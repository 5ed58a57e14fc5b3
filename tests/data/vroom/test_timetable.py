"""The best times of a fixed order, against trying every whole time."""

import random
from itertools import combinations_with_replacement
from math import inf

import pytest

from routelens.data import InputError
from routelens.data.vroom import timetable
from routelens.data.vroom.timetable import TimedStep, best_times

ANY_TIME = [(0, inf)]


def random_steps(rng):
    steps = []
    for index in range(count := rng.randint(2, 5)):
        edges = sorted(rng.sample(range(9), rng.choice([0, 2, 2, 4])))
        is_break = 0 < index < count - 1 and rng.random() < 0.6
        forced = rng.choice([{}] * 6 + [{"earliest": rng.randint(0, 6)}, {"latest": 6}])
        windows = list(zip(edges[::2], edges[1::2], strict=True)) or ANY_TIME
        drive = 0 if is_break or not index else rng.randint(0, 3)
        steps.append(TimedStep(windows, rng.randint(0, 1), drive, is_break, **forced))
    return steps


def score(steps, times):
    """The time by which windows are missed and the length of the shift, or None if impossible."""
    free = missed = 0
    for index, (step, time) in enumerate(zip(steps, times, strict=True)):
        gap = time - times[index - 1] - steps[index - 1].stay if index else 0
        free += gap
        if gap < 0 or free < step.drive or not step.earliest <= time <= step.latest:
            return None
        free *= step.is_break
        missed += min(max(opens - time, time - closes, 0) for opens, closes in step.windows)
    return missed, times[-1] - times[0]


@pytest.mark.parametrize("block_cells", [1, timetable.BLOCK_CELLS])
def test_no_whole_times_are_better(block_cells, monkeypatch):
    monkeypatch.setattr(timetable, "BLOCK_CELLS", block_cells)
    rng = random.Random(block_cells)
    for _ in range(25):
        steps = random_steps(rng)
        every = combinations_with_replacement(range(17), len(steps))
        best = min(filter(None, (score(steps, times) for times in every)), default=None)
        if best is not None:
            assert score(steps, best_times(steps)) == best, steps


def test_equally_good_times_are_the_earliest():
    steps = [TimedStep(ANY_TIME, 0), TimedStep([(50, 90)], 5, 10), TimedStep(ANY_TIME, 0, 10)]
    assert best_times(steps) == [40, 50, 65]


def test_a_break_interrupts_a_leg():
    rest = TimedStep([(4, 4)], 3, is_break=True)
    assert best_times([TimedStep([(0, 0)], 0), rest, TimedStep(ANY_TIME, 0, 10)]) == [0, 4, 13]


def test_hard_times_that_cannot_be_kept_are_refused():
    with pytest.raises(InputError, match="service_before"):
        best_times([TimedStep(ANY_TIME, 0), TimedStep(ANY_TIME, 0, 10, latest=9)])
