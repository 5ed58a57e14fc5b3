"""The words of a heading."""

import re
import unicodedata


def is_switched_off(heading: str) -> bool:
    return heading.lstrip().startswith("#")


def words_of(heading: str) -> tuple[str, ...]:
    """Split `timeWindow_2 (Min)` into time, window, 2, min."""
    plain = "".join(
        character
        for character in unicodedata.normalize("NFKD", heading[:100])
        if not unicodedata.combining(character)
    )
    plain = re.sub(r"['\N{RIGHT SINGLE QUOTATION MARK}]s\b|(?<=[wW]indow)\(s\)", "", plain)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    return tuple(re.findall(r"[^\W\d_]+|\d+", spaced.casefold()))


def without_brackets(heading: str) -> str:
    return re.sub(r"[(\[][^()\[\]]*[)\]]", " ", unicodedata.normalize("NFKC", heading[:100]))


def in_brackets(heading: str) -> tuple[str, ...]:
    return words_of(heading.partition("(")[2])
