"""What a heading says about a load: which load it is, and in what unit."""

import re

from ...common.units import COUNTED_UNITS, LOAD_UNITS, MASS_UNITS, VOLUME_UNITS, unit_among
from ..headings.stops import MEASURE_WORDS, OWNER_WORDS, PICKUP_WORDS, ROLE_OF, role_of
from ..headings.words import (
    CONTACT_WORDS,
    ID_WORDS,
    REMARK_WORDS,
    VEHICLE_WORDS,
    has_word,
    in_brackets,
    is_switched_off,
    main_words,
    without_unit,
    word_set,
    words_of,
)
from ..sheets.amounts import stated_unit
from ..sheets.sheet import Column

CAPACITY_WORDS = word_set("capacity capacities cap payload")
LIMIT_WORDS = CAPACITY_WORDS | VEHICLE_WORDS | word_set("max maximum limit m carrying")
WEIGHT_WORDS, VOLUME_WORDS = word_set("weight wt wgt mass"), word_set("volume vol cube cubage")
ANY_LOAD_WORDS = word_set(
    "demand load quantity qty amount unit cargo freight goods count net no space position"
)
# Both tables may have these, but they do not add up along a route.
NO_LOAD_WORDS = word_set(
    "height width length depth temperature temp zone region area day date driver route tour break "
    "lunch rest pause speed time cost price year floor level class group team kerb curb tare gvw "
    "index value revenue fee rating age distance per overtime trip axle toll mileage odometer "
    "efficiency consumption emission hour minute duration sequence frequency priority"
)
ENGINE_WORDS = word_set("fuel battery engine")
# These may stand where a unit does.
NO_UNIT_WORDS = (
    LIMIT_WORDS | OWNER_WORDS | ANY_LOAD_WORDS | MEASURE_WORDS | PICKUP_WORDS
) | word_set("approx actual optional required ordered each ea item per day trip in available")


PER_PERIOD = re.compile(r"(\bper\s++|/)(day|week|trip)\b", re.IGNORECASE)  # `load (kg per day)`
# These words make another unit of the known one that follows: `'000 kg`, `fl oz`.
SCALED_UNIT = re.compile(
    r"\b((?<!\d )000( s)?|k|(hundred|thousand|million|dozen)s?|fl|fluid) (of )?"
    rf"(?!l\b(?<=k l)|g\b(?<=k g))({'|'.join(LOAD_UNITS)})\b"
)


def load_name(column: Column) -> str:
    """Return `volume` for `Max volume`, `order_volume`, `pickup volume` and `capacity (m3)`."""
    if name := column.stated_as.partition("(")[0].partition(".")[2].strip():
        return name
    words = without_unit(column.heading, ROLE_OF)
    words = [w for w in words if not (w in LIMIT_WORDS or w in PICKUP_WORDS or w in OWNER_WORDS)]
    own = [word for word in words if word not in ANY_LOAD_WORDS and word != "cubic"]
    if any(map(_kind_of, own)):  # `crate_weight` is a weight
        own = [word for word in own if word not in COUNTED_UNITS]
    if own and "".join(own) not in LOAD_UNITS:
        kinds = (_kind_of(word) or word for word in own)
        return " ".join(dict.fromkeys(kinds))
    unit = known_unit(column)
    return _kind_of(unit) or unit or " ".join(words)


def load_kind(column: Column) -> str | None:
    """Return `weight`, `volume` or what is counted, such as `pallets`, if the heading tells."""
    unit = known_unit(column)
    return (
        _kind_of(unit) or unit or next(filter(None, map(_kind_of, words_of(column.heading))), None)
    )


def known_unit(column: Column) -> str | None:
    """A noun before the measure says whose it is: `package_weight` is not in packages."""
    words = words_of(column.label)
    measures = [place for place, word in enumerate(words) if _kind_of(word) or word == "size"]
    unit = stated_unit(column, LOAD_UNITS) or unit_among(words, LOAD_UNITS if words[1:] else {})
    if measures and unit in COUNTED_UNITS:
        after = words[measures[0] :]
        if not WEIGHT_WORDS.isdisjoint(words) or "of" in after:  # `weight of parcels`
            after = words_of(
                f"{in_brackets(column.heading)} {column.unit_below} {column.stated_as}"
            )
        return unit_among(after, LOAD_UNITS) or unit_among(words, MASS_UNITS | VOLUME_UNITS)
    return unit


def load_unit(column: Column) -> str | None:
    """Return the unit as the heading states it, known or not: `Volume (bbl)`, `weight_cwt`."""
    stated = in_brackets(column.stated_as)
    if stated and not unit_among(words_of(stated), LOAD_UNITS):
        return stated.casefold()
    if not stated and (scaled := SCALED_UNIT.search(" ".join(words_of(column.label)))):
        return scaled[0]
    if unit := known_unit(column):
        return unit
    words = main_words(column.heading)
    after = words[-1:] if not (MEASURE_WORDS | CAPACITY_WORDS).isdisjoint(words[:-1]) else ()
    for place in (words_of(column.unit_below), words_of(in_brackets(column.heading)), after):
        text = " ".join(place).removeprefix("in ").partition(" per ")[0]
        own = text.removesuffix(" in").split()  # as in `cu in`
        if 0 < len(own) <= 2 and "".join(own).isalpha() and NO_UNIT_WORDS.isdisjoint(own):
            return text
    return None


def is_any_load(column: Column) -> bool:
    """Whether a heading such as `demand` or `capacity` leaves open what is measured."""
    return ANY_LOAD_WORDS.issuperset(load_name(column).split())


def is_plain_capacity(column: Column) -> bool:
    """Whether a heading of the vehicles names no load, but at most a unit."""
    if column.stated_as:
        return "." not in column.stated_as.partition("(")[0]
    words = without_unit(column.heading, ROLE_OF)
    is_limit = (LIMIT_WORDS | ANY_LOAD_WORDS).issuperset(words)
    return is_limit and not (LIMIT_WORDS - VEHICLE_WORDS | {"load"}).isdisjoint(words)


def looks_like_load(column: Column) -> bool:
    """Whether the heading speaks of a load or of a capacity."""
    return may_be_load(column) and bool(
        column.stated_as
        or role_of(column.heading)
        or has_word(column.heading, MEASURE_WORDS, CAPACITY_WORDS)
        or known_unit(column)
    )


def may_be_load(column: Column) -> bool:
    if column.stated_as:
        return True
    words = main_words(column.heading)
    is_per_period = MEASURE_WORDS.issuperset(words) and PER_PERIOD.search(column.heading)
    return (
        role_of(column.heading) in (None, "demand", "capacity")
        and not is_switched_off(column.heading)
        and not has_word(column.heading, ENGINE_WORDS, CONTACT_WORDS, REMARK_WORDS)
        and (
            bool(is_per_period)
            or has_word(column.heading, CAPACITY_WORDS)
            or not has_word(column.heading, NO_LOAD_WORDS)
        )
        and not (ID_WORDS - {"num", "number", "no"}).intersection(words)
        and not ID_WORDS.intersection(words[-1:])
        and any(cell[:1].isdigit() for cell in column.cells)
    )


def _kind_of(word: str | None) -> str | None:
    if word in WEIGHT_WORDS or word in MASS_UNITS.values():
        return "weight"
    return "volume" if word in VOLUME_WORDS or word in VOLUME_UNITS.values() else None
