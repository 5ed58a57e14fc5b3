"""Units of time, length and load, and how people spell them."""

SECONDS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86400.0}
KILOMETRES = {"m": 0.001, "km": 1.0, "ft": 0.0003048, "mi": 1.609344}
KILOGRAMS = {"g": 0.001, "kg": 1.0, "t": 1000.0, "lb": 0.45359237}
LITRES = {"l": 1.0, "m³": 1000.0, "ft³": 28.316846592}
TIME_NAMES = {"ms": "millisecond", "s": "second", "min": "minute", "h": "hour", "d": "day"}


def _by_spelling(**spellings: str) -> dict[str, str]:
    return {word: unit for unit, words in spellings.items() for word in (unit, *words.split())}


TIME_UNITS = _by_spelling(
    ms="msec millis milliseconds",
    s="sec secs second seconds seg sek sekunden secondes segundos secondi seconden",
    min="m mn mins minute minutes minuten minutos minuti",
    h="hr hrs hour hours std stunden heures horas ore uur",
    d="day days",
)
LENGTH_UNITS = _by_spelling(
    m="metre metres meter meters",
    km="kms kilometre kilometres kilometer kilometers",
    ft="feet",
    mi="mile miles",
)
MASS_UNITS = _by_spelling(g="grams", kg="kgs kilos kilograms", t="tonnes", lb="lbs pounds")
VOLUME_UNITS = _by_spelling(
    **{"l": "litre litres liter liters ltr", "m³": "m3 cbm", "ft³": "ft3 cuft"}
)
COUNTED_UNITS = _by_spelling(
    pallets="pallet",
    parcels="parcel",
    packages="package",
    boxes="box",
    crates="crate",
    cases="case",
    cages="cage",
    pcs="pc piece pieces",
)
LOAD_UNITS = MASS_UNITS | VOLUME_UNITS | COUNTED_UNITS
