"""Reporting what is unsettled in the tables, with the command that settles it."""

import shlex
from collections.abc import Sequence

from ..data.common.addresses import public_address
from ..data.tables.columns.questions import Unsettled
from .console import complain, err, printable

COMMANDS_WITH_TABLE_OPTIONS = ("solve", "check", "features")


def report_unsettled(error: Unsettled, arguments: Sequence[str]) -> None:
    first, *others = error.lines
    complain(first)
    for line in others:
        err.print(printable(line), style="red", soft_wrap=True)
    answers = error.answers
    is_helpful = answers and (others or not all(answer.is_placeholder for answer in answers))
    if not (is_helpful and arguments[0] in COMMANDS_WITH_TABLE_OPTIONS):
        return
    shown = [*map(_without_key, arguments)]
    to_do = {
        "correct the tables": not all(question.answers for question in error.questions),
        "replace the words in capitals": any(answer.is_placeholder for answer in answers),
        "put your key back into the address": shown != list(arguments),
    }
    steps = " and ".join(step for step, is_needed in to_do.items() if is_needed)
    has_mapping = any(argument.startswith("--mapping") for argument in arguments)
    if not has_mapping and any(answer.flag in ("--column", "--ignore") for answer in answers):
        err.print("To keep the choices for the next export, add --mapping FILE.", soft_wrap=True)
    err.print(
        f"If these answers are right, {f'{steps}, then ' if steps else ''}run:", soft_wrap=True
    )
    command = " ".join(["routelens", shlex.join(shown), *map(str, answers)])
    err.print(printable(command), style="bold", soft_wrap=True)


def _without_key(argument: str) -> str:
    flag, equals, value = (
        argument.partition("=") if argument.startswith("--") else ("", "", argument)
    )
    return flag + equals + public_address(value) if "://" in value else argument
