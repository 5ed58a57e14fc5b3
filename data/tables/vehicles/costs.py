"""What the headings and cells of the vehicles' costs say about their units."""

import re

from ...common.errors import InputError, quoted
from ...common.units import LENGTH_UNITS, LOAD_UNITS, TIME_UNITS
from ..columns.columns import Roles, how_to_ignore
from ..headings.words import words_of
from ..sheets.amounts import CURRENCY
from ..sheets.sheet import Column

RATE_UNITS = {
    "distance cost": LENGTH_UNITS,
    "time cost": TIME_UNITS | {"hourly": "h"},
    "fixed cost": {"d": "d", "day": "d"},
}
OTHER_RATES = {"stop", "drop", "order", "trip", "week", "month", "year"}
ANY_RATE = {*LENGTH_UNITS, *TIME_UNITS, *LOAD_UNITS, *OTHER_RATES}
EXAMPLES = {"distance cost": "km", "time cost": "hour", "fixed cost": "vehicle"}
PER = re.compile(r"(?:\bper\b|/)\s*+(\w++)", re.IGNORECASE)
SMALL_MONEY = {"p", "pence", "penny", "c", "ct", "cent", "cents"}
SIGNS = {"EUR": "€", "USD": "$", "GBP": "£"}


def rate_unit(column: Column, role: str) -> str | None:
    """Return the unit of a rate, as in `cost per km` or `time cost (€/h)`."""
    spellings = RATE_UNITS[role]
    for per in PER.findall(column.label.replace("_", " ")):
        if per[0].isdigit():
            fault = "must be a cost per single unit"
        elif per.casefold() in ANY_RATE - spellings.keys():
            fault = f"is per {per}, but a {role} is, for example, per {EXAMPLES[role]}"
        else:
            continue
        raise InputError(f"the column {quoted(column.heading)} {fault}; {how_to_ignore(column)}")
    return column.unit(spellings) or spellings.get(column.heading.casefold().partition(" ")[0])


def check_costs(roles: Roles) -> None:
    """The costs are added up, so each must be per what its role says, and all in one money."""
    columns = {role: roles[role] for role in RATE_UNITS if role in roles}
    headings: dict[str, str] = {}
    for role, column in columns.items():
        rate_unit(column, role)
        for sign in CURRENCY.findall(" ".join([column.label, *column.cells]))[:1]:
            headings.setdefault(SIGNS.get(sign, sign), column.heading)
    are_small = {not SMALL_MONEY.isdisjoint(words_of(c.label)): c.heading for c in columns.values()}
    for found in (headings, are_small):
        if len(found) > 1:
            first, second, *_ = map(quoted, found.values())
            raise InputError(
                f"the columns {first} and {second} are added up, but are in different money: "
                "use one currency and unit"
            )
