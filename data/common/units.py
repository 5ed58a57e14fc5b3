"""Units of time, length and load, and how people write them."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
KILOMETRES = {"m": 0.001, "km": 1.0, "ft": 0.0003048, "yd": 0.0009144, "mi": 1.609344, "nmi": 1.852}
KILOGRAMS = {
    **{"g": 0.001, "kg": 1.0, "t": 1000.0},
    **{"oz": 0.028349523125, "lb": 0.45359237, "US tons": 907.18474, "long tons": 1016.0469088},
}
LITRES = {
    **{"ml": 0.001, "l": 1.0, "hl": 100.0, "kl": 1000.0, "m³": 1000.0},
    **{"ft³": 28.316846592, "yd³": 764.554857984, "US gal": 3.785411784, "imp gal": 4.54609},
}
#: Units whose size depends on the country, with what each may mean
AMBIGUOUS_UNITS = {"tons": ("US tons", "long tons", "t"), "gal": ("US gal", "imp gal")}
TIME_NAMES = {"ms": "millisecond", "s": "second", "min": "minute", "h": "hour", "d": "day"}

AMOUNT = re.compile(
    r"(?P<number>[-+]?[.,]?\d++(?:[.,'\s]\d++)*+(?:\.(?!\d))?(?:e[-+]?\d++)?)\s*+"
    r"(?P<unit>(?:[^\W\d_]|(?<=[mtd])3\b|[./\s]++(?=[^\W\d_]))*+)\.?\s*+"
)


def _by_spelling(spellings: Mapping[str, str]) -> dict[str, str]:
    """Spellings are in lower case, and those of several words are joined."""
    return {
        word: unit for unit, words in spellings.items() for word in (_joined(unit), *words.split())
    }


def _joined(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


TIME_UNITS = _by_spelling(
    {
        "ms": "msec millis milliseconds",
        "s": "sec secs second seconds seg sek sekunden secondes segundos secondi seconden",
        "min": "m mn mins minute minutes minuten minutos minuti",
        "h": "hr hrs hour hours hourly std stunden heures horas ore uur",
        "d": "day days",
    }
)
LENGTH_UNITS = _by_spelling(
    {
        "m": "metre metres meter meters",
        "km": "kms kilometre kilometres kilometer kilometers",
        "ft": "feet",
        "yd": "yds yards",
        "mi": "mile miles",
        "nmi": "nauticalmile nauticalmiles",
    }
)
MASS_UNITS = _by_spelling(
    {
        "g": "gram grams",
        "kg": "kgs kilo kilos kilogram kilograms kilogramm kilogrammes",
        "t": "mt tonne tonnes tonnen toneladas metricton metrictons",
        "oz": "ounce ounces",
        "lb": "lbs pound pounds",
        "US tons": "uston shortton shorttons",
        "long tons": "longton",
        "tons": "ton tonnage",
    }
)
VOLUME_UNITS = _by_spelling(
    {
        "ml": "cm3 millilitres milliliters",
        "l": "litre litres liter liters litros ltr ltrs dm3",
        "hl": "hectolitre hectolitres hectoliter hectoliters",
        "kl": "kilolitre kilolitres kiloliter kiloliters",
        "m³": "cbm cubicm cubicmetre cubicmetres cubicmeter cubicmeters",
        "ft³": "cuft cft cbf cubicft cubicfoot cubicfeet",
        "yd³": "cuyd cubicyard cubicyards",
        "US gal": "usgallon usgallons galus gallonsus",
        "imp gal": "impgallons imperialgallon imperialgallons ukgal ukgallons galuk galimp",
        "gal": "gals gallon gallons",
    }
)
COUNTED_UNITS = _by_spelling(
    {
        "pallets": "pallet plt plts",
        "parcels": "parcel",
        "packages": "package pkg pkgs",
        "boxes": "box",
        "cartons": "carton ctn ctns",
        "crates": "crate",
        "cases": "case",
        "cages": "cage",
        "totes": "tote",
        "bags": "bag",
        "kegs": "keg",
        "pcs": "pc piece pieces",
    }
)
LOAD_UNITS = MASS_UNITS | VOLUME_UNITS | COUNTED_UNITS
SPEED_UNITS = {  # each is a unit of length and one of time
    **{
        f"{length}{per}{time}": f"{LENGTH_UNITS[length]}/{TIME_UNITS[time]}"
        for length in LENGTH_UNITS
        for per in ("", "per")
        for time in TIME_UNITS
    },
    **{"kph": "km/h", "kmph": "km/h", "mph": "mi/h", "mps": "m/s"},
}


def split_amounts(text: str) -> list[tuple[str, str]]:
    """Split `1h 30 min` or `30 km/h` into numbers, each with what follows it as its unit.

    The list is empty if the text holds anything else. Look a unit up in a table such as
    `TIME_UNITS`; a bare number has the unit "".
    """
    plain = unicodedata.normalize("NFKC", text).strip().casefold()
    if len(plain) > 100 or AMOUNT.sub("", plain):
        return []
    return [(number, _joined(unit)) for number, unit in AMOUNT.findall(plain)]


def unit_among(words: Sequence[str], spellings: Mapping[str, str]) -> str | None:
    """Return the last unit that these words name. It may take several, as `cubic feet` does."""
    for end in range(len(words), 0, -1):
        for start in range(max(end - 3, 0), end):
            if unit := spellings.get("".join(words[start:end])):
                return unit
    return None


def conversion(unit: str, other: str) -> float | None:
    """Return how many of `other` make one `unit`, or None if the two cannot be converted."""
    for sizes in (KILOGRAMS, LITRES, KILOMETRES, SECONDS):
        if unit in sizes and other in sizes:
            return sizes[unit] / sizes[other]
    return 1.0 if unit == other else None
