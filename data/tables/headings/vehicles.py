"""The role that a heading gives its column in a table of vehicles.

The roles follow the declarations of `VehicleType`, so that a new number there needs no edit here.
"""

import re

from ...common.units import LENGTH_UNITS, LOAD_UNITS, SPEED_UNITS, TIME_UNITS
from ...model.declarations import Unit, declared
from ...model.fleet import VehicleType
from . import stops
from .words import (
    ID_WORDS,
    UNIT_WORDS,
    VEHICLE_WORDS,
    Wording,
    by_heading,
    is_switched_off,
    main_words,
    usual_role,
    word_set,
    words_of,
)

COSTS = (Unit.MONEY, Unit.MONEY_PER_DISTANCE, Unit.MONEY_PER_TIME)
#: The declaration of each role whose column holds one number for each vehicle
NUMBERS = {
    each.role: each
    for each in declared(VehicleType).values()
    if each.unit in (Unit.COUNT, Unit.DISTANCE, Unit.DURATION, *COSTS) and each.default != ()
}
HEADINGS = {
    each.role: f"{each.role.replace(' ', '')} {each.headings}"
    for each in declared(VehicleType).values()
    if each.headings or each.role in NUMBERS
} | {
    "window": "hours workinghours timewindow window",
    "driver": "driver",
    "break": "break",
    "break window": "breakwindow",
    "break earliest": "breakearliest",
    "break latest": "breaklatest",
    "speed factor": "speedfactor",
    "speed": "speed",
}
ROLE_OF = by_heading(HEADINGS)
#: All that `--column` takes
STATED_ROLE_OF = (
    ROLE_OF
    | {"skip": "skip"}
    | {
        end + heading: f"{end} {role}"
        for end in ("start", "end")
        for heading, role in stops.ROLE_OF.items()
        if role in (*stops.AXES, *stops.PAIR_ROLES)
    }
)

PLATE_WORDS = word_set(
    "plate numberplate registration reg rego licence license vin vrn vrm callsign kennzeichen "
    "immatriculation matricula placa targa kenteken"
)
DRIVER_WORDS = word_set("driver courier technician rider chauffeur fahrer conductor")
TYPE_WORDS = word_set("type kind class category model")
COUNT_WORDS = word_set("count quantity qty number num amount unit size")
COST_WORDS = word_set("cost price fee charge wage salary pay rent rental hire lease tariff")
CURRENCY_WORDS = word_set("eur euro usd dollar gbp chf sek nok dkk pln inr aud cad brl mxn")
# A cost with one of these words is none that a plan adds up for every vehicle.
OTHER_COST_WORDS = LOAD_UNITS.keys() | word_set(
    "overtime waiting wait idle empty loaded penalty late co emission carbon purchase consumption "
    "revenue extra additional max maximum minimum weekly monthly yearly annual service night"
)

_OWN = VEHICLE_WORDS | DRIVER_WORDS | word_set("of the per a total")
_LENGTHS = word_set("distance dist range mileage") | (LENGTH_UNITS.keys() - {"m"})
_TIMES = word_set("time duration") | (TIME_UNITS.keys() - {"m", "d", "day", "days"})
_MOST = word_set("max maximum limit longest most")
_DAILY = _OWN | word_set("daily day route tour shift allowed in m")
_SHIFT = word_set("shift work working workday duty available availability operating")
_WHEN = _OWN | UNIT_WORDS | _SHIFT | stops.TIME_WORDS | word_set("at day")
_BREAK = word_set("break lunch meal rest pause")
_LEAVING = stops.START_WORDS | word_set("departure depart")
_ON_DUTY = _SHIFT | stops.TIME_WORDS
WORDINGS = (
    Wording("break latest", [_BREAK, stops.END_WORDS], _WHEN | {"start"}),
    Wording("break earliest", [_BREAK, stops.START_WORDS], _WHEN),
    Wording("break window", [_BREAK, stops.WINDOW_WORDS | {"between"}], _WHEN | {"start"}),
    Wording("break", [_BREAK], _OWN | _TIMES | word_set("length in")),
    Wording("earliest", [_LEAVING, _ON_DUTY], _WHEN),
    Wording("latest", [stops.END_WORDS | word_set("finish return"), _ON_DUTY], _WHEN),
    Wording("speed factor", [{"speed"}, word_set("factor multiplier ratio")], _OWN),
    Wording(
        "speed", [word_set("speed")], _OWN | UNIT_WORDS | {*SPEED_UNITS, "avg", "average", "mean"}
    ),
    Wording("count", [word_set("count"), VEHICLE_WORDS | {"available"}], _OWN),
    Wording("count", [COUNT_WORDS | {"no"}, {"vehicles", "trucks", "vans", "lorries"}], _OWN),
    Wording("count", [COUNT_WORDS, {"available", "fleet"}], _OWN - {"number"}),
    Wording("max distance", [_MOST | {"range"}, _LENGTHS], _DAILY | word_set("driving travel")),
    Wording("max shift", [_MOST, _TIMES | _SHIFT], _DAILY | {"length"}),
    Wording("max shift", [_SHIFT, _TIMES - {"time", "times"} | {"length"}], _DAILY),
    Wording(
        "max stops", [_MOST, word_set("stop order drop job task visit delivery deliveries")], _DAILY
    ),
    *(  # any other limit, by its own name
        Wording(
            role,
            [_MOST, word_set(role.removeprefix("max "))],
            _DAILY
            | {Unit.DURATION: _TIMES, Unit.DISTANCE: _LENGTHS}.get(each.unit or Unit.COUNT, set()),
        )
        for role, each in NUMBERS.items()
        if each.is_limit
    ),
    Wording("driver", [DRIVER_WORDS], ID_WORDS | word_set("name full assigned")),
    Wording("skills", [word_set("skill equipment capability capabilities feature")], _OWN),
    Wording(
        "name", [ID_WORDS | word_set("name tag")], VEHICLE_WORDS | word_set("unit asset resource")
    ),
    Wording("name", [PLATE_WORDS], VEHICLE_WORDS | ID_WORDS),
    Wording("name", [{word for word in VEHICLE_WORDS - {"fleet"} if not word.endswith("s")}]),
    Wording("name", [TYPE_WORDS - {"model"}], VEHICLE_WORDS | ID_WORDS | {"name"}),
)
# In a heading that is written as one word, such as `maxkm`, no unit stands alone.
JOINED_UNIT = re.compile(r"^(km|hourly)|(km|miles?|mi|hours?|(?<=per)h|min(ute)?s?)$")


def vehicle_role_of(heading: str) -> str | None:
    if is_switched_off(heading):
        return "name" if heading.strip() == "#" else None
    words = main_words(heading)
    role = usual_role(heading, ROLE_OF)
    is_length = any(word in _LENGTHS for word in words[1:])
    if role and not (is_length and role in NUMBERS and NUMBERS[role].unit is Unit.DURATION):
        return role
    fitting = (wording.role for wording in WORDINGS if wording.fits(words))
    return cost_role_of(heading) or next(fitting, None)


def cost_role_of(heading: str) -> str | None:
    """Tell the kind of a cost from what it is paid per: `fuel_cost_per_km`, `fixed_cost_eur`."""
    words = set(words_of(re.sub("[$£¥€₹]", " cost ", heading[:100])))
    is_plain_rate = "rate" in words and words <= _DAILY | _LENGTHS | _TIMES | {
        "rate",
        *CURRENCY_WORDS,
    }
    if (COST_WORDS | CURRENCY_WORDS | {"pence", "cents"}).isdisjoint(words) and not is_plain_rate:
        return None
    if not OTHER_COST_WORDS.isdisjoint(words):
        return None
    if "fixed" in words:
        return "fixed cost"
    if not _LENGTHS.isdisjoint(words):
        return "distance cost"
    if not _TIMES.isdisjoint(words):
        return "driving cost" if "driving" in words else "time cost"
    is_once = not word_set("day daily dispatch use shift").isdisjoint(words)
    return "fixed cost" if is_once or {"per"} < words & {"per", "route", *VEHICLE_WORDS} else None


def joined_unit(heading: str) -> str:
    found = JOINED_UNIT.search("".join(main_words(heading)))
    return found[0] if found and "".join(main_words(heading)) in ROLE_OF else ""


def identity_rank(heading: str) -> int | None:
    """Return 0 for a vehicle's id and 1 for its plate, and None for a name or a type."""
    words = main_words(heading)
    if not TYPE_WORDS.isdisjoint(words):
        return None
    if not PLATE_WORDS.isdisjoint(words):
        return 1
    return None if (ID_WORDS | {"tag"}).isdisjoint(words) else 0


def may_be_count(heading: str) -> bool:
    """Whether a heading such as `quantity` or `vehicle_number` may count the vehicles."""
    words = words_of(heading)
    return not COUNT_WORDS.isdisjoint(words) and (COUNT_WORDS - {"size"} | _OWN).issuperset(words)
