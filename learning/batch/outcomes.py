"""What becomes of one task."""

from collections.abc import Callable
from dataclasses import dataclass

from ...data import InputError

WORKER_DIED = "the worker process died (killed, crashed or out of memory)"


@dataclass(frozen=True)
class Outcome[Task, Value]:
    """A finished task, with the function's value or else why there is none."""

    task: Task
    value: Value | None
    error: str | None


def attempt[Task, Value](
    function: Callable[[Task], Value], task: Task
) -> tuple[Value | None, str | None]:
    try:
        return function(task), None
    except Exception as error:
        return None, describe(error)


def describe(error: BaseException) -> str:
    return str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
