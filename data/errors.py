"""The one exception for bad input, and the wording that its messages share."""

from collections.abc import Sequence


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


def figure(value: float) -> str:
    """Write a number for a message: `18`, not `18.0`, and `0.3`, not `0.30000000000000004`."""
    return f"{value:.12g}"


def quoted(text: object, longest: int = 40) -> str:
    """Quote the user's text, shortened, with control characters escaped."""
    text = str(text)
    return repr(text if len(text) <= longest else text[:longest] + "...")


def listed(words: Sequence[str], most: int = 10) -> str:
    """Join the first few words with commas and count the rest."""
    rest = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest


def check_choice(what: str, value: object, choices: Sequence[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}, not {quoted(value)}")
