"""Watching a search: showing its progress, saving its best solution, and handling Ctrl-C."""

import math
import signal
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich import progress as bars

from ..data import Solution
from ..data.common.errors import counted
from ..data.outputs.wording import number
from ..solver import Progress
from ..solver.compilation.compiler import why_not_cached
from .console import err, inform

REDRAW_SECONDS = 0.2
LOG_SECONDS = 2.0
CHECKPOINT_SECONDS = 2.0
#: Saving takes at most this share of a run's time.
CHECKPOINT_SHARE = 0.03
#: A second Ctrl-C this long after the first stops the command at once.
INSIST_SECONDS = 2.0


class InterruptRequest:
    """Notes a Ctrl-C or SIGTERM.

    It raises `KeyboardInterrupt` unless `defer` is set, which leaves time to save a solution.
    """

    def __init__(self) -> None:
        self.defer = False
        self._made_at: float | None = None

    @property
    def made(self) -> bool:
        return self._made_at is not None

    @contextmanager
    def listening(self) -> Iterator[None]:
        before = {each: signal.signal(each, self._note) for each in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for each, handler in before.items():
                signal.signal(each, handler)

    def _note(self, *_: object) -> None:
        now = time.monotonic()
        if self._made_at is None:
            self._made_at = now
        # One request often arrives twice, from the terminal and from a wrapper such as `timeout`.
        if not self.defer or now - self._made_at > INSIST_SECONDS:
            raise KeyboardInterrupt


class Checkpoints:
    """Saves new best solutions during a run, so that even a kill loses little."""

    def __init__(self, save: Callable[[Solution], object]) -> None:
        self._save = save
        self._saved_cost = math.inf
        self._due = CHECKPOINT_SECONDS

    def consider(self, progress: Progress) -> None:
        # Any change counts, because with vehicles-first a better solution can cost more.
        is_new = progress.cost != self._saved_cost
        if is_new and progress.seconds >= self._due and progress.fraction < 1:
            began = time.monotonic()
            self._save(progress.solution())
            pause = max(CHECKPOINT_SECONDS, (time.monotonic() - began) / CHECKPOINT_SHARE)
            self._saved_cost, self._due = progress.cost, progress.seconds + pause


def announce_compiling(what: str) -> None:
    """Say that `what` is being compiled, and whether later runs are spared the wait."""
    reason = why_not_cached()
    how_often = f"in every run, because {reason}" if reason else "once"
    inform(
        f"Compiling {what}, which does not count towards a time limit. This happens {how_often}."
    )


@contextmanager
def live_progress() -> Iterator[Callable[[Progress], None]]:
    """Yield a function that shows progress, as a bar on a terminal and as lines in a log."""
    bar = bars.Progress(
        bars.BarColumn(bar_width=20),
        bars.TaskProgressColumn(),
        bars.TextColumn("{task.description}", markup=False),
        console=err,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
    )
    task = bar.add_task("Setting up", total=1)
    due = 0.0

    def show(progress: Progress) -> None:
        nonlocal due
        if progress.seconds < due:
            return
        if err.is_interactive:
            due = progress.seconds + REDRAW_SECONDS
            bar.update(task, completed=progress.fraction, description=_state(progress))
            bar.refresh()
        else:
            due = progress.seconds + max(LOG_SECONDS, progress.seconds / 4)
            inform(f"{progress.fraction:4.0%} {_state(progress)}")

    if not err.is_interactive:
        yield show
        return
    with bar:
        yield show


def _state(progress: Progress) -> str:
    best = f"best {number(progress.cost)}" if progress.cost < math.inf else "not feasible yet"
    parts = [f"{progress.seconds:.1f} s", best, counted(progress.iterations, "iteration")]
    if progress.restarts:
        parts.append(counted(progress.restarts, "restart"))
    return ", ".join(parts)
