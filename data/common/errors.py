"""The one exception for bad input, and the wording that its messages share."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be used. The message names the cause.

    Attributes
    ----------
    node : int or None
        The stop at fault, if there is one, so that a reader can add its line in the file.
    """

    def __init__(self, message: str, node: int | None = None) -> None:
        super().__init__(message)
        self.node = node
        self.names_file = False


class InputWarning(UserWarning):
    """Input that can be used, but may not say what was meant."""


@contextmanager
def blaming(place: object) -> Iterator[None]:
    """Put a file's name, or a line's number, in front of any `InputError`."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}", error.node) from None


@contextmanager
def in_file(title: object) -> Iterator[None]:
    """Like `blaming`, but if such blocks are nested, only the innermost file is named."""
    try:
        yield
    except InputError as error:
        if error.names_file or not title:
            raise
        named = InputError(f"{title}: {error}", error.node)
        named.names_file = True
        raise named from None


def figure(value: float) -> str:
    """Write a number for a message: `18`, not `18.0`, and `0.3`, not `0.30000000000000004`."""
    return f"{value:.12g}"


def quoted(text: object, longest: int = 40) -> str:
    """Quote the user's text, shortened, with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= longest else text[:longest] + "...")


def counted(count: int, noun: str, plural: str = "") -> str:
    """Write `1 route` or `2 routes`. Give `plural` if adding an s is wrong."""
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def listed(words: Sequence[str], most: int = 10) -> str:
    """Join the first few words with commas and count the rest."""
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def how_to_install(extra: str) -> str:
    # Without -e, pip would replace the install of `make demo` by a copy that no longer changes.
    return f'In a clone of routelens, run: pip install -e ".[{extra}]"'


def check_choice(what: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {quoted(value)}")


def check_format_version(version: object, newest: int) -> None:
    """Refuse one of our own files if a later routelens wrote it."""
    if not isinstance(version, int):
        raise InputError(f"the format version must be a whole number, not {quoted(version)}")
    if version > newest:
        raise InputError(
            f"format version {version} is newer than this routelens reads ({newest}): "
            "upgrade routelens"
        )
