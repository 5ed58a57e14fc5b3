"""The run loop that all methods share: limits, progress and interruption."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from .result import Progress
from .search import Search

#: Kernels ignore Ctrl-C, so they return to Python about this often.
_SLICE_SECONDS = 0.025
_REPORT_SECONDS = 0.05
#: Beside an iteration limit, the clock steers only after this share of the time limit. A run that
#: ends by iterations then does not depend on the machine.
_CLOCK_STEERS_FROM = 0.25


@dataclass(frozen=True)
class Limits:
    seconds: float = math.inf
    iterations: float = math.inf
    stall: float = math.inf


class SearchLoop:
    """Drives a search to its limits. `started` is when set-up began, on `time.perf_counter`."""

    def __init__(self, search: Search, limits: Limits, started: float) -> None:
        self.history: list[tuple[float, float]] = []
        self.restart_times: list[float] = []
        self._search, self._limits, self._started = search, limits, started
        self._searching = 0.0  # seconds, without set-up and callbacks
        self._stall_ends = limits.stall

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def complete(self, on_progress: Callable[[Progress], bool | None] | None) -> None:
        """Search until a limit is reached or `on_progress` returns True."""
        search, step, next_report = self._search, 1, 0.0
        while True:
            self.take_notes()
            now, last = self.seconds, self._last_iteration()
            finished = now >= self._limits.seconds or search.iterations >= last
            if on_progress and (finished or now >= next_report):
                next_report = now + _REPORT_SECONDS
                finished = bool(on_progress(self._progress(now, last))) or finished
            if finished:
                return
            now = self.seconds
            search.advance(int(min(search.iterations + step, last)), self._horizon(now, last))
            took = max(self.seconds - now, 1e-9)
            self._searching += took
            wanted = min(_SLICE_SECONDS, (self._limits.seconds - self.seconds) / 2)
            step = max(1, int(step * min(4.0, wanted / took)))

    def take_notes(self) -> None:
        """Add the latest best solution and restarts to the history."""
        cost, now = self._search.best_cost, self.seconds
        if cost != (self.history[-1][1] if self.history else math.inf):
            self.history.append((now, cost))
        restarts = len(self._search.restart_thresholds)
        self.restart_times += [now] * (restarts - len(self.restart_times))

    def _last_iteration(self) -> float:
        # Moving the end only once it is reached keeps it independent of the slices' lengths.
        if self._search.iterations >= self._stall_ends:
            self._search.record_current()
            self._stall_ends = self._search.improved_at + self._limits.stall
        return min(self._limits.iterations, self._stall_ends)

    def _horizon(self, now: float, last: float) -> float:
        done, left = self._search.iterations, max(0.0, self._limits.seconds - now)
        too_early = last < math.inf and now < _CLOCK_STEERS_FROM * self._limits.seconds
        if too_early or not done:
            return float(last)
        return min(float(last), done + left * done / self._searching)

    def _progress(self, now: float, last: float) -> Progress:
        search = self._search
        by_time = now / self._limits.seconds if self._limits.seconds else 1.0
        by_iterations = search.iterations / last if last else 1.0
        fraction = min(1.0, max(by_time, by_iterations))
        restarts = len(self.restart_times)
        return Progress(now, search.iterations, restarts, search.best_cost, fraction, search.best)
