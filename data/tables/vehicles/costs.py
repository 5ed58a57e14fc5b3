"""What the headings and cells of the vehicles' costs say about their units."""

import re
from collections.abc import Sequence

from ...common.errors import InputError, quoted
from ...common.units import LENGTH_UNITS, LOAD_UNITS, TIME_UNITS
from ...model.declarations import Declaration, Unit
from ..columns.choices import Choices
from ..headings.vehicles import CURRENCY_WORDS
from ..headings.words import words_of
from ..sheets.amounts import CURRENCY
from ..sheets.sheet import Column

RATE_UNITS = {
    Unit.MONEY_PER_DISTANCE: LENGTH_UNITS,
    Unit.MONEY_PER_TIME: TIME_UNITS,
    Unit.MONEY: {"d": "d", "day": "d"},
}
EXAMPLES = {Unit.MONEY_PER_DISTANCE: "km", Unit.MONEY_PER_TIME: "hour", Unit.MONEY: "vehicle"}
OTHER_RATES = {"stop", "drop", "order", "trip", "week", "month", "year"}
ANY_RATE = {*LENGTH_UNITS, *TIME_UNITS, *LOAD_UNITS, *OTHER_RATES}
PER = re.compile(r"(?:\bper\b|/)\s*+(\w++)", re.IGNORECASE)
SMALL_MONEY = {"p", "pence", "penny", "c", "ct", "cent", "cents"}
SIGNS = {"eur": "€", "euro": "€", "usd": "$", "dollar": "$", "gbp": "£", "inr": "₹"}


def rate_unit(column: Column, kind: Unit) -> str | None:
    """Return the unit of a rate, as in `cost per km` or `time cost (€/h)`."""
    return column.unit(RATE_UNITS[kind]) or RATE_UNITS[kind].get(
        "".join(words_of(column.heading)[:1])
    )


def check_costs(costs: Sequence[tuple[Declaration, Column]], choices: Choices) -> None:
    """The costs are added up, so each must be per what its role says, and all in one money."""
    currencies: dict[str, str] = {}
    for each, column in costs:
        if fault := _rate_fault(each, column):
            raise choices.ask_to_ignore(column, fault)
        signs = CURRENCY.findall(" ".join([column.label, *column.cells]))
        signs += [
            word.removesuffix("s") for word in words_of(column.label) if word in CURRENCY_WORDS
        ]
        for sign in map(str.casefold, signs[:1]):
            currencies.setdefault(SIGNS.get(sign, sign), column.heading)
    are_small = {not SMALL_MONEY.isdisjoint(words_of(c.label)): c.heading for _, c in costs}
    for found in (currencies, are_small):
        if len(found) > 1:
            first, second, *_ = map(quoted, found.values())
            raise InputError(
                f"the columns {first} and {second} are added up, but are in different money: "
                "use one currency and unit"
            )


def _rate_fault(each: Declaration, column: Column) -> str | None:
    assert each.unit
    for per in PER.findall(column.label.replace("_", " ")):
        if per[0].isdigit():
            return "must be a cost per single unit"
        if per.casefold() in ANY_RATE - RATE_UNITS[each.unit].keys():
            return f"is per {per}, but a {each.role} is, for example, per {EXAMPLES[each.unit]}"
    return None
