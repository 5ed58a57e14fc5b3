"""A mapping file, which keeps the options `--column` and `--ignore` for the next export.

It has one option a line, as on the command line. A later line goes before an earlier one.
"""

import re
import shlex
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..common.errors import InputError, blaming, check_format_version, in_file, quoted
from ..common.files import PathLike, write_atomically
from ..common.text import read_text
from .columns.questions import Answer
from .options import TableOptions, split_column_option

FORMAT_VERSION = 1
FIRST_LINE = f"# routelens mapping, version {FORMAT_VERSION}\n"
VERSION = re.compile(r"#\s*+routelens mapping, version (\d{1,9})")
OPTION = re.compile(r"(?:--)?(column|ignore)(?:\s++|[=:]\s*+)(.+)")


def with_mapping(options: TableOptions) -> TableOptions:
    """Put the mapping's choices before those that are given directly."""
    if options.mapping is None:
        return options
    kept = TableOptions().with_choices(read_mapping(options.mapping))
    merged = kept.with_choices(options.choices)
    direct = {*(options.columns or ()), *options.ignored}
    from_mapping = frozenset({*(merged.columns or ()), *merged.ignored} - direct)
    return options._replace(columns=merged.columns, ignore=merged.ignore, from_mapping=from_mapping)


def read_mapping(path: PathLike) -> list[Answer]:
    choices = []
    with in_file(path):
        for number, line in enumerate(read_text(path).splitlines(), 1):
            with blaming(f"line {number}"):
                if version := VERSION.match(line):
                    check_format_version(int(version[1]), FORMAT_VERSION)
                if line.strip() and not line.lstrip().startswith("#"):
                    choices += _choices_in(line.strip())
    return choices


def save_mapping(path: PathLike, choices: Sequence[Answer]) -> int:
    """Add the choices that the file does not hold yet, and return their number."""
    exists = Path(path).exists()
    kept = TableOptions().with_choices(read_mapping(path) if exists else ()).choices
    if new := [choice for choice in choices if choice not in kept]:
        text = read_text(path).rstrip("\n") + "\n" if exists else FIRST_LINE
        write_atomically(path, text + "".join(f"{choice}\n" for choice in new))
    return len(new)


def _choices_in(line: str) -> list[Answer]:
    """People may leave out the quotes and the dashes, or paste several options in one line."""
    words: list[str] = []
    with suppress(ValueError):  # an apostrophe in a heading
        words = shlex.split(line)
    if words and len(words) % 2 == 0 and set(words[::2]) <= {"--column", "--ignore"}:
        choices = [Answer(flag, value) for flag, value in zip(words[::2], words[1::2], strict=True)]
    elif option := OPTION.fullmatch(line):
        choices = [Answer(f"--{option[1]}", words[1] if len(words) == 2 else option[2])]
    elif "=" in line and not line.startswith("-"):
        choices = [Answer("--column", line)]
    else:
        raise InputError(f"expected --column ROLE=HEADING or --ignore HEADING, not {quoted(line)}")
    for choice in choices:
        if choice.flag == "--column":
            split_column_option(choice.value)
    return choices
