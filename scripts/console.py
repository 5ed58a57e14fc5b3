"""The terminal: results go to `out`, progress and warnings to `err`.

rich's markup is off, so that brackets in a user's names stay text. To style a text, use `style=`
or `rich.text.Text`.
"""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from enum import IntEnum
from functools import cache
from typing import Any, Protocol

from rich import progress
from rich.console import Console

from ..data import InputError
from ..data.outputs.records import to_json
from ..data.outputs.wording import printable

out = Console(markup=False, emoji=False, highlight=False)
err = Console(markup=False, emoji=False, highlight=False, stderr=True)


class ExitStatus(IntEnum):
    DONE = 0
    INFEASIBLE = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


class Update(Protocol):
    def __call__(self, completed: float, total: float | None = None) -> None: ...


def inform(message: str) -> None:
    err.print(printable(message), style="dim", soft_wrap=True)


def warn(message: str) -> None:
    err.print(f"Warning: {printable(message)}", style="yellow", soft_wrap=True)


def complain(message: str) -> None:
    err.print(f"Error: {printable(message)}", style="red", soft_wrap=True)


def print_json(record: dict[str, Any]) -> None:
    sys.stdout.write(to_json(record))
    sys.stdout.flush()


@contextmanager
def progress_bar(description: str, total: float | None) -> Iterator[Update]:
    """Show a bar on standard error, and yield `update(completed, total=None)`."""
    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        progress.TimeRemainingColumn(),
        console=err,
        redirect_stdout=False,
        refresh_per_second=4,
    )
    task = bar.add_task(printable(description), total=total)

    def update(completed: float, total: float | None = None) -> None:
        bar.update(task, completed=completed, total=total)

    with bar:
        try:
            yield update
        except InputError:
            bar.update(task, visible=False)  # so that no empty bar stands above the error
            raise


@contextmanager
def progress_bar_on_demand(description: str) -> Iterator[Update]:
    """Like `progress_bar`, but the bar appears only with the first update, if there is one."""
    with ExitStack() as stack:
        bar = cache(lambda: stack.enter_context(progress_bar(description, None)))
        yield lambda completed, total=None: bar()(completed, total)
