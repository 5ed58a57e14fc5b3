"""The words of a heading, and the ways to find a role in them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence, Set
from functools import lru_cache
from itertools import filterfalse
from typing import NamedTuple

from ...common.units import LENGTH_UNITS, MASS_UNITS, TIME_UNITS, VOLUME_UNITS

WordSet = frozenset[str]


def word_set(words: str) -> WordSet:
    """Return the words of a text with their plurals."""
    return frozenset(word + ending for word in words.split() for ending in ("", "s"))


UNIT_WORDS = frozenset([*TIME_UNITS, *LENGTH_UNITS, *MASS_UNITS, *VOLUME_UNITS]) | word_set(
    "deg degree decimal dd wgs 84 unit pallets pcs boxes hh mm ss hhmm in utc unix epoch timestamp"
)
ID_WORDS = word_set("id no nr num number code ref reference key uuid identifier")
REMARK_WORDS = word_set("note comment remark description instruction info")
CONTACT_WORDS = word_set("phone telephone tel mobile fax zip zipcode postal postcode plz email")
DEPOT_WORDS = word_set(
    "depot warehouse wh hub dc base garage yard plant terminal branch facility lager entrepot "
    "almacen deposito distribution fulfilment fulfillment"
)
VEHICLE_WORDS = word_set("vehicle veh truck van lorry lorries car bike tanker fleet fahrzeug lkw")
# A column of the stops with one of these in its heading is never passed over in silence.
CONSTRAINT_WORDS = word_set(
    "time window tw earliest latest deadline due ready open close hour before after release start "
    "end duration shift break slot wait service priority urgent optional mandatory must only "
    "require required requirement allowed forbidden restricted restriction constraint prize profit "
    "penalty skill vehicle truck van driver fleet depot pick pickup collect collection backhaul "
    "linehaul return pair paired precedence predecessor successor sequence capacity max maximum "
    "min minimum limit demand weight volume load quantity qty pallet height refrigerated "
    "refrigeration chilled frozen temperature hazmat hazardous compatible compatibility "
    "incompatible incompatibility frequency z speed minute deliverto"
)
# These mark a record of the past or a forecast, which is no rule for the plan.
RECORD_WORDS = word_set(
    "actual real created placed ordered booked updated modified scanned logged planned eta ata "
    "previous last historical original taken picked delivered completed"
)


# The first part of a heading that is written as one word: `capacitykg`, `PICKUPLAT`
JOINED = re.compile(
    rf"(capacity|payload|weight|volume|demand)(?=({'|'.join(MASS_UNITS | VOLUME_UNITS)})\b)|"
    r"\b(pickup|origin|from|start|home|depot|drop|dropoff|delivery|dest|destination|to|end)"
    r"(?=(lat|latitude|lon|long|lng|longitude)\b|(?<!to)[xy]\b)"
)


class Wording(NamedTuple):
    """A role, and the words from which its headings are put together, in any order."""

    role: str
    needs: Sequence[Set[str]]  # a heading has a word from each of these
    may_have: Set[str] = frozenset()

    def resembles(self, words: Iterable[str]) -> bool:
        return not any(needed.isdisjoint(words) for needed in self.needs)

    def fits(self, words: Iterable[str]) -> bool:
        """Whether the heading has the words that are needed, and no unknown one."""
        return self.resembles(words) and not set(words).difference(self.may_have, *self.needs)


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """Split `timeWindow_2 (Min)` into time, window, 2, min."""
    plain = unicodedata.normalize("NFKD", heading[:100])
    if not plain.isascii():
        plain = "".join(filterfalse(unicodedata.combining, plain))
    plain = re.sub(r"['\N{RIGHT SINGLE QUOTATION MARK}]s\b|(?<=[wW]indow)\(s\)", "", plain)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain.replace("UoM", "Uom"))
    return tuple(re.findall(r"[^\W\d_]+|\d+", JOINED.sub(r"\g<0> ", spaced.casefold())))


@lru_cache(maxsize=4096)
def main_words(heading: str) -> tuple[str, ...]:
    """Return the words outside brackets. `Order #` has order and no, and `m3` is one word."""
    text = " ".join(words_of(re.sub(r"#\s*$", " no", without_brackets(heading))))
    return tuple(re.sub(r"\b([cd]?m|ft|yd) 3\b", r"\g<1>3", text).split())


def has_word(heading: str, *among: Set[str]) -> bool:
    words = words_of(heading)
    return any(not some.isdisjoint(words) for some in among)


def is_switched_off(heading: str) -> bool:
    return heading.lstrip().startswith("#")


def without_brackets(heading: str) -> str:
    return re.sub(r"[(\[][^()\[\]]*[)\]]", " ", unicodedata.normalize("NFKC", heading[:100]))


def in_brackets(heading: str) -> str:
    """Return the text from the first opening bracket to the last closing one."""
    found = re.search(r"[(\[](.*)[)\]]", heading[:1000])
    return found[1].strip() if found else ""


def by_heading(headings: Mapping[str, str]) -> dict[str, str]:
    """Turn each role's usual headings, which are written without spaces, into a look-up table."""
    return {heading: role for role, known in headings.items() for heading in known.split()}


def without_unit(heading: str, known: Mapping[str, str]) -> list[str]:
    """Drop units from the end of a heading until it is one of `known`."""
    words = list(words_of(without_brackets(heading)))
    if words[-1:] == ["3"] and "".join(words[-2:]) in VOLUME_UNITS:
        words[-2:] = ["m" if words[-2] == "m" else "".join(words[-2:])]
    while len(words) > 1 and "".join(words) not in known and words[-1] in UNIT_WORDS:
        words.pop()
    return words


def usual_role(heading: str, known: Mapping[str, str]) -> str | None:
    """Return the role of a usual heading, which may end in a unit."""
    if heading.strip() == "#":
        return known.get("id")
    return None if is_switched_off(heading) else known.get("".join(without_unit(heading, known)))
