"""A column that marks each row as a pickup or a delivery, and one that pairs such rows."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain

from ...common.errors import listed, quoted
from ...common.ids import loose_id
from ...common.notes import Notes
from ..columns.choices import Choices, rows_with, stated_words
from ..columns.contents import YES, holds_flags, values_of
from ..columns.roles import Roles
from ..headings.stops import AXES, ORDER_WORDS, OWNER_WORDS
from ..headings.words import (
    ID_WORDS,
    REMARK_WORDS,
    VEHICLE_WORDS,
    has_word,
    in_brackets,
    main_words,
    word_set,
    words_of,
)
from ..loads.matching import LoadColumns
from ..sheets.sheet import Column

PICKUPS = word_set(
    "pickup pick picking collect collection collecting backhaul return uplift fetch load loading "
    "pu pck pkp col coll abholung abholen retoure ramassage enlevement collecte recogida "
    "recoleccion coleta recolha ritiro ophalen"
)
DELIVERIES = word_set(
    "delivery deliveries deliver delivering drop dropoff linehaul unload unloading do del dlv "
    "lieferung liefern zustellung anlieferung livraison entrega consegna levering bezorgen"
)
FILLERS = word_set("up off only order job stop goods customer")
UNSURE_PAIRS = {"c": "d", "b": "l", "in": "out", "inbound": "outbound", "incoming": "outgoing"}
DIRECTION_WORDS = word_set("direction activity action operation movement flow richtung")
KIND_WORDS = DIRECTION_WORDS | word_set("type kind task job role service mode art")
OTHER_MATTERS = VEHICLE_WORDS | word_set("payment pay term freight billing address")
PAIRING_WORDS = ORDER_WORDS | word_set("pair link load trip transport")
OTHER_JOB_WORDS = word_set(
    "express standard urgent priority install installation assembly service repair visit customer"
)
LETTERS = {"p": "pickup", "d": "delivery"}
BOTH_KINDS = {"pickup", "delivery"}
AMOUNT = re.compile("[1-9]")
MOST_KINDS = 6


def find_direction(
    columns: Sequence[Column],
    roles: Roles,
    loads: list[LoadColumns],
    choices: Choices,
    notes: Notes,
) -> Column | None:
    """Return the column that marks pickups, with the words that do so as its stated role."""
    demand_rows = _demand_rows(roles, loads)
    for column in columns:
        if len(values := values_of(column)) > MOST_KINDS:
            continue
        if has_word(column.heading, OTHER_MATTERS) and {*map(_kind_of, values)} != BOTH_KINDS:
            continue
        if holds_flags(column):
            kind = _kind_of(" ".join(set(main_words(column.heading)) - {"is", "flag"}))
            noes = {
                column.cells[row] for row in demand_rows if column.cells[row].casefold() not in YES
            }
            if kind == "delivery" and noes - {""}:
                _ask(column, sorted(noes - {""}), choices)
            if kind == "pickup" or (kind and noes - {""}):
                return column._replace(stated_as="is pickup")
            continue
        on_demands = [*filter(None, dict.fromkeys(column.cells[row] for row in demand_rows))]
        if words := _pickup_words(column, on_demands, choices, notes):
            return column._replace(stated_as=f"is pickup ({', '.join(words)})")
    return None


def pickup_rows(direction: Column) -> list[bool]:
    """Without words in its stated role, a yes or a usual word for a pickup marks one."""
    words = stated_words(direction)
    if not in_brackets(direction.stated_as):
        usual = (value for value in values_of(direction) if _kind_of(value) == "pickup")
        words = YES | {"p", *(value.casefold() for value in usual)}
    return rows_with(direction, words)


def find_pairing(columns: Sequence[Column], roles: Roles, choices: Choices) -> Column | None:
    """Return the column, such as an order's number, that pickups share with their deliveries."""
    are_pickups = pickup_rows(roles["is pickup"])
    places = [roles[role].cells for role in (*AXES, "place") if role in roles]
    for column in columns:
        pairs = paired_rows(column, are_pickups)
        is_moved = (any(cells[one] != cells[other] for cells in places) for one, other in pairs)
        if not pairs or (places and not any(is_moved)):
            continue
        words = set(main_words(column.heading))
        if (not PAIRING_WORDS.isdisjoint(words) and words <= PAIRING_WORDS | ID_WORDS) or (
            words <= ID_WORDS
        ):
            return column
        if len(pairs) == sum(are_pickups) > 1 and 2 * len(pairs) >= len(values_of(column)):
            choices.ask_to_confirm(column, "shipment", "pair each pickup with its delivery")
            return column
    return None


def paired_rows(column: Column, are_pickups: Sequence[bool]) -> list[tuple[int, int]]:
    """Return each pickup and delivery that have a cell in common with no other row."""
    rows_of: dict[str, list[int]] = {}
    for row, cell in enumerate(column.cells):
        rows_of.setdefault(cell, []).append(row)
    twos = (rows for cell, rows in rows_of.items() if cell and len(rows) == 2)
    return [
        (one, other) if are_pickups[one] else (other, one)
        for one, other in twos
        if are_pickups[one] != are_pickups[other]
    ]


def _kind_of(text: str) -> str | None:
    words = [word for word in words_of(text) if word not in FILLERS]
    for kind, known in (("pickup", PICKUPS), ("delivery", DELIVERIES)):
        if words and known.issuperset(words):
            return kind
    return None


def _pickup_words(
    column: Column, on_demands: list[str], choices: Choices, notes: Notes
) -> list[str]:
    """Return the words that mark pickups. `on_demands` are those beside a demand."""
    kinds = {value: _kind_of(value) for value in values_of(column)}
    if {"p", "d"} <= {value.casefold() for value in kinds}:
        kinds |= {v: LETTERS[v.casefold()] for v in kinds if v.casefold() in LETTERS}
    pickups = [value for value, kind in kinds.items() if kind == "pickup"]
    strange = [value for value in on_demands if kinds[value] is None]
    is_sure = "delivery" in kinds.values() or has_word(column.heading, KIND_WORDS)
    if pickups and is_sure and not (strange or has_word(column.heading, OTHER_MATTERS)):
        return pickups
    if has_word(column.heading, REMARK_WORDS):
        return []
    if guess := _likely_pickups(column, on_demands, kinds):
        _ask(column, guess, choices)
    elif len(strange) == 2 and _names_a_kind_of_job(column, strange) and len(column.cells) > 3:
        notes.warnings.append(
            f"the column {quoted(column.heading)} divides the stops into "
            f"{' and '.join(map(quoted, strange))}, and all are planned as deliveries. If one "
            f"means a pickup, add {choices.stating('is pickup (WORD)', column)}"
        )
    return guess


def _demand_rows(roles: Roles, loads: list[LoadColumns]) -> list[int]:
    """Return the rows whose demand would be delivered from a depot if nothing marked them."""

    def rows_with_amounts(columns: Iterable[Column | None]) -> set[int]:
        cells = (enumerate(column.cells) for column in columns if column)
        return {row for row, cell in chain(*cells) if AMOUNT.search(cell)}

    rows = rows_with_amounts(x.demand for x in loads) - rows_with_amounts(x.pickup for x in loads)
    partners = roles.get("deliver to")
    return [row for row in sorted(rows) if not (partners and partners.cells[row])]


def _likely_pickups(column: Column, values: list[str], kinds: dict[str, str | None]) -> list[str]:
    """Return the words that may mean a pickup, where that is unsure."""
    plain = {value.casefold() for value in values}
    is_kind = (  # a heading such as `C/D` lists the kinds, and `Deliver parcel` is one
        has_word(column.heading, KIND_WORDS)
        or plain == set(words_of(column.heading))
        or any(DELIVERIES.intersection(words_of(value)[:1]) for value in values)
    )
    values = list({loose_id(value): value for value in values}.values())
    others = [value for value in values if kinds[value] != "delivery"]
    if found := [
        value
        for value in values
        if kinds[value] == "pickup"
        or (is_kind and has_word(value, PICKUPS - {"load", "loads"}, word_set("supplier vendor")))
        or (
            (is_kind or len(value) > 2)
            and plain == {value.casefold(), UNSURE_PAIRS.get(value.casefold(), "")}
        )
    ]:
        return found
    if any(has_word(value, OTHER_JOB_WORDS) for value in others):
        return []
    if len(others) < len(values) and has_word(column.heading, DIRECTION_WORDS):
        return others
    is_divided = len(values) == 2 and (
        len(others) == 1 or has_word(column.heading, DIRECTION_WORDS)
    )
    return sorted(others, key=column.cells.count)[:1] if is_divided else []  # the rarer word


def _names_a_kind_of_job(column: Column, values: list[str]) -> bool:
    """A plain `type` sorts customers as often, which a word such as `shop` shows."""
    words = set(main_words(column.heading))
    if len(words) == 1 and any(has_word(value, OWNER_WORDS, OTHER_JOB_WORDS) for value in values):
        return False
    whose = (OWNER_WORDS | KIND_WORDS) - word_set("customer cust client shop store package parcel")
    return not KIND_WORDS.isdisjoint(words) and words <= whose


def _ask(column: Column, words: list[str], choices: Choices) -> None:
    marking = choices.stating(f"is pickup ({', '.join(words)})", column)
    no_pickups = choices.stating("is pickup (none)", column)
    which = " or ".join(map(quoted, words))
    choices.ask(
        f"the column {quoted(column.heading)} holds {listed([*map(quoted, values_of(column))])}, "
        f"and may mark pickups. If {which} means that goods are taken back to the depot, add "
        f"{marking}. If all stops are deliveries, add {no_pickups}",
        marking,
    )
