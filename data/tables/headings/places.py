"""Whose place a heading speaks of, where a row has several: `origin_lat`, `dropoff_window`."""

from .stops import AXES, ROLE_OF
from .words import DEPOT_WORDS, ID_WORDS, UNIT_WORDS, is_switched_off, main_words, word_set

ORIGIN_WORDS = word_set(
    "origin orig pickup pick up pu collection collect source src sender shipper consignor loading"
)
DESTINATION_WORDS = word_set(
    "destination dest dst delivery deliver del dropoff drop off do target receiver recipient "
    "consignee unload unloading"
)
# Beside a time these words mean the ends of a window, so they count only beside a place.
FIRST_PLACE_WORDS = ORIGIN_WORDS | word_set("from start begin departure")
LAST_PLACE_WORDS = DESTINATION_WORDS | word_set("to end finish arrival return")
# A column with one of these words may name each order's depot.
SOURCE_WORDS = (
    DEPOT_WORDS
    | FIRST_PLACE_WORDS
    | word_set("served supplied supplying dispatch dispatched assigned")
)
PLACE_WORDS = word_set(
    "location loc place site point node address position pos coord coordinate geo gps matrix"
)


def asks_for_a_depot(heading: str) -> bool:
    """Whether a heading speaks of a depot and nothing else: `Home DC`, but not `base price`."""
    words = set(main_words(heading))
    fillers = ID_WORDS | PLACE_WORDS | word_set("name home center centre ship shipping by at")
    return not DEPOT_WORDS.isdisjoint(words) and words <= SOURCE_WORDS | fillers


def axis_of(heading: str) -> tuple[str, tuple[str, ...]] | None:
    """Return the coordinate that a heading names, and the words that say whose it is."""
    words = () if is_switched_off(heading) else main_words(heading)
    axes = [word for word in words if ROLE_OF.get(word) in AXES]
    if len(axes) != 1:
        return None
    others = (word for word in words if word not in (*axes, *PLACE_WORDS, *UNIT_WORDS))
    return ROLE_OF[axes[0]], tuple(others)


def end_named_by(words: tuple[str, ...]) -> str | None:
    """Tell whether these words name an `origin`, a `destination` or a `depot`."""
    if not LAST_PLACE_WORDS.isdisjoint(words):
        return "destination" if FIRST_PLACE_WORDS.isdisjoint(words) else None
    if not DEPOT_WORDS.isdisjoint(words):
        return "depot"
    return None if FIRST_PLACE_WORDS.isdisjoint(words) else "origin"
