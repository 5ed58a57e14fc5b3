"""Links that call a stop or lead to it. Only digits or encoded text ever reach an address."""

import math
import re
import unicodedata
from collections.abc import Iterator, Sequence
from urllib.parse import urlencode

from ...data.tables.headings.words import words_of

NAVIGATION = "https://www.google.com/maps/dir/"  # phones open it in their app for maps
PHONE_WORD = re.compile(r"\w*phone\w*|tele?f\w*|tel|tlf|ph|mob|mobi\w*|movil|cell\w*|handy|contact")
ADDRESS_WORD = re.compile(
    r"addr\w*|adres\w*|street|stra(ss|ß)e|direccion|city|town|post(al)?(code)?|zip(code)?|plz"
)
PHONE_NUMBER = re.compile(r"(?<![\w+])\+?\(?\d(?:[ ().-]{0,3}\d|/\d){5,}")
MOST_DIGITS = 15

OwnCells = Sequence[tuple[str, str]]  # the headings and the texts of a stop's own columns


def call_links(cells: OwnCells) -> Iterator[tuple[str, str]]:
    """Yield each phone number as it is written, with its link."""
    for heading, written in cells:
        text, words = unicodedata.normalize("NFKC", written), words_of(heading)
        is_international = text.startswith("+") and PHONE_NUMBER.fullmatch(text)
        if "fax" not in words and (is_international or any(map(PHONE_WORD.fullmatch, words))):
            for number in PHONE_NUMBER.findall(text):
                # In +44 (0)20, the 0 is dialled only without the country's code.
                dialled = number.replace("(0)", "") if number.startswith("+") else number
                digits = "".join(str(int(each)) for each in dialled if each.isdecimal())
                if len(digits) <= MOST_DIGITS:
                    yield number, f"tel:{'+' * number.startswith('+')}{digits}"


def navigation_link(place: Sequence[float] | None, cells: OwnCells) -> str:
    """Return a link to a latitude and longitude, or else to the address if there is one."""
    if place is not None:
        destination = f"{place[0]:.6f},{math.remainder(place[1], 360):.6f}"
    else:
        parts = [text for heading, text in cells if _is_address(words_of(heading))]
        destination = ", ".join(parts)
    query = urlencode({"api": 1, "destination": destination}, safe=",", errors="replace")
    return f"{NAVIGATION}?{query}" if destination else ""


def _is_address(words: Sequence[str]) -> bool:
    return any(map(ADDRESS_WORD.fullmatch, words)) and not {"email", "mail"}.intersection(words)
