"""Which column gives the stops their ids, and an id of its own for each stop."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from ...common.errors import quoted
from ...common.notes import Notes
from ...common.text import UNDECODED
from ..columns.choices import Choices
from ..columns.contents import is_distinct, values_of
from ..columns.roles import Roles
from ..headings.stops import NAME_ROLES, ORDER_WORDS, OWNER_WORDS, any_role_of, is_order_id, role_of
from ..headings.words import (
    CONSTRAINT_WORDS,
    CONTACT_WORDS,
    DEPOT_WORDS,
    ID_WORDS,
    REMARK_WORDS,
    has_word,
    main_words,
    word_set,
)
from ..sheets.sheet import Column, Sheet

CODE = re.compile(r"[^\W\d]{1,8}[-_/# ]?\d[\w/-]*+|#\d++")


def with_best_id(roles: Roles, others: Sequence[Column]) -> Roles:
    """Let one of the `others` give the ids if it numbers the orders, or if the ids repeat."""
    labels = [roles[role] for role in NAME_ROLES if role in roles]
    tell_apart = bool(labels) and _tells_apart(labels[0])
    if "id" in roles and (tell_apart or roles["id"].stated_as):
        return roles
    if "shipment" in roles:
        return roles if tell_apart else roles | {"id": roles["shipment"]}
    distinct = [column for column in others if _tells_apart(column)]
    found = [column for column in distinct if _numbers_orders(column)]
    if not tell_apart:
        codes = filter(_holds_codes, distinct)
        found += [column for column in codes if labels or has_word(column.heading, ID_WORDS)]
    if not found:
        return roles
    displaced = {"name": roles["id"]} if "id" in roles and "name" not in roles else {}
    return roles | displaced | {"id": found[0]}


def with_repeated_names(roles: Roles, others: Sequence[Column]) -> Roles:
    """Beside an id, a column such as `customer_name` is the name even if some names repeat."""
    whose = OWNER_WORDS | word_set("ship to recipient consignee account company")
    for column in others if "id" in roles and "name" not in roles else ():
        *owners, last = main_words(column.heading) or ("",)
        if last == "name" and whose.issuperset(owners):
            return roles | {"name": column}
    return roles


def read_ids(
    sheet: Sheet,
    labels: Sequence[Column],
    depots: Collection[int],
    pairs: Sequence[tuple[int, int]],
    choices: Choices,
    notes: Notes,
) -> list[str]:
    """`labels` are the columns that name the stops. `pairs` are pickups with their deliveries."""
    if not labels:
        ids = [str(number) for number in range(1, len(sheet.lines) - len(depots) + 1)]
        for number, row in enumerate(sorted(depots), 1):
            ids.insert(row, "depot" if number == 1 else f"depot {number}")
        return ids
    for row, cell in enumerate(labels[0].cells):
        if UNDECODED.search(cell):
            raise sheet.error(row, "the id is in an unknown encoding: save the file as UTF-8")
    # A depot has no order number, so its name stands in.
    named_by = labels[: 1 if role_of(labels[0].heading) else None]
    ids = [
        next(filter(None, cells), f"{sheet.row_word} {line}")
        for line, *cells in zip(sheet.lines, *(column.cells for column in named_by), strict=True)
    ]
    for row in depots if len(depots) == 1 and not any_role_of(labels[0].heading) else ():
        ids[row] = ids[row] if any(column.cells[row] for column in labels) else "depot"
    for pickup, delivery in pairs:
        if ids[pickup] == ids[delivery]:
            ids[pickup], ids[delivery] = f"{ids[pickup]} pickup", f"{ids[delivery]} delivery"
    return ids if len(set(ids)) == len(ids) else _told_apart(ids, sheet, labels[0], choices, notes)


def _tells_apart(column: Column) -> bool:
    return is_distinct(column, most_empty=len(column.cells) // 2)


def _numbers_orders(column: Column) -> bool:
    """A heading such as `Work Order` needs no word for an id if its cells are codes."""
    words = main_words(column.heading)
    is_code = all(map(CODE.fullmatch, values_of(column)))
    return is_order_id(column.heading) or (
        is_code and bool(words) and ORDER_WORDS.issuperset(words)
    )


def _holds_codes(column: Column) -> bool:
    if has_word(column.heading, CONTACT_WORDS, REMARK_WORDS, CONSTRAINT_WORDS, DEPOT_WORDS):
        return False
    last = main_words(column.heading)[-1:]
    codes = sum(bool(CODE.fullmatch(value)) for value in values_of(column))
    is_numbered = not ORDER_WORDS.isdisjoint(last) and min(map(len, values_of(column))) > 3
    return not ID_WORDS.isdisjoint(last) or is_numbered or codes + 1 >= len(values_of(column)) > 2


def _told_apart(
    ids: list[str], sheet: Sheet, column: Column, choices: Choices, notes: Notes
) -> list[str]:
    """A customer may have several orders. An order that comes twice is more likely a slip."""
    uses: Counter[str] = Counter()
    repeats, taken, distinct = [], set(ids), []
    for row, name in enumerate(ids):
        uses[name] += 1
        if uses[name] > 1:
            repeats.append(row)
            while f"{name} ({uses[name]})" in taken:
                uses[name] += 1
        distinct.append(name if uses[name] == 1 else f"{name} ({uses[name]})")
    first, words = repeats[0], main_words(column.heading)
    if (
        ID_WORDS.issuperset(words) or is_order_id(column.heading)
    ) and not column.stated_as.startswith("name"):
        as_name = choices.stating("name", column)
        raise choices.ask(
            f"{sheet.row_word} {sheet.lines[first]}: the id {quoted(ids[first])} is used twice. "
            f"If each row is a stop of its own, add {as_name}",
            *([] if column.stated_as else [as_name]),
        )
    notes.warnings.append(
        f"several rows are called {quoted(ids[first])}, so the one in {sheet.row_word} "
        f"{sheet.lines[first]} becomes {quoted(distinct[first])}. A column 'id' would name each"
    )
    return distinct
