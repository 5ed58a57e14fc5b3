"""Which row of a table is the depot."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError, figure, quoted
from ..geometry import Floats
from ..notes import Notes
from ..text import half_width
from .columns import YES, Roles
from .headings import LABEL_ROLES
from .sheet import Sheet

DEPOT = r"d[eé]p[oô]t|dep[oó]sito"
WAREHOUSE = (
    r"warehouse|distribution cent(re|er)|hub|dc|base|hq|headquarters|(zentral)?lager|entrep[oô]t|"
    r"almac[eé]n|magazzino|magazijn"
)
LETTER = r"[^\W\d_]"
CALLED_DEPOT = re.compile(  # first or last in the name, but not a street or the retailers
    rf"^({DEPOT})(?!{LETTER}| (road|rd|street|st|lane|ave)\b)|"
    rf"(?<!{LETTER})(?<!home )(?<!office )({DEPOT})[\W_]*+(\d++|(?<!{LETTER})\w|\(.*)?\W*+$",
    re.IGNORECASE,
)
CALLED_WAREHOUSE = re.compile(rf"(?<!{LETTER})({WAREHOUSE})(?!{LETTER})", re.IGNORECASE)
ONLY_WAREHOUSE = re.compile(rf"^((main|central|the) )?({WAREHOUSE})$", re.IGNORECASE)
NUMBERED_DEPOT = re.compile(rf"({DEPOT})[\W_]*+\d++", re.IGNORECASE)
WAYS_TO_NAME = "name its row with --depot ID, or add one with --depot LAT,LON (or X,Y)"

DepotChoice = str | int | Sequence[float]


class Depot(NamedTuple):
    row: int | None  # None if the table lacks it
    reason: str
    point: tuple[float, float] | None = None


def find_depot(
    sheet: Sheet, roles: Roles, demands: Floats | None, choice: DepotChoice | None, notes: Notes
) -> Depot:
    """Find the one depot. A demand is NaN where its cell is empty."""
    is_free = np.ones(len(sheet.lines), bool) if demands is None else ~(np.abs(demands) > 0)
    marked = _marked_rows(roles)
    # A type or a flag that says otherwise outweighs a name.
    is_open = is_free.copy()
    if marked and "depot" in roles:
        is_open[:] = False
    elif marked and "type" in roles and roles["type"].cells[marked[0]]:
        types = roles["type"].cells
        is_open &= [not cell or bool(CALLED_DEPOT.search(cell)) for cell in types]
    depots = marked + [
        row for row in _rows_called(CALLED_DEPOT, roles, is_open) if row not in marked
    ]
    # With no demands to go by, Washington DC would pass for a warehouse.
    warehouses = _rows_called(
        ONLY_WAREHOUSE if demands is None else CALLED_WAREHOUSE, roles, is_open
    )

    if choice is not None:
        depot = _chosen_depot(sheet, roles, choice)
    elif depots:
        depot = Depot(depots[0], "marked as the depot" if marked else "by its name")
    elif warehouses and (demands is None or not is_free[0] or warehouses[0] == 0):
        depot = Depot(warehouses[0], "by its name")
        depots = warehouses if demands is not None else []
    elif is_free[0]:
        depot = Depot(0, "the first row")
    else:
        assert demands is not None
        raise sheet.error(
            0,
            f"no stop has the id 'depot', and the first row has a demand of {figure(demands[0])}, "
            f"so it cannot be the depot: {WAYS_TO_NAME}",
        )

    for row in depots:
        if row != depot.row:
            raise sheet.error(
                row,
                f"this is a second depot{_called(roles, row)}, but only one depot is supported: "
                "remove the row, or rename it if it is a customer",
            )
    doubtful = set(warehouses if demands is not None else [])
    doubtful.update(_rows_called(NUMBERED_DEPOT, roles, ~is_free))
    if depot.reason == "by its name" and demands is not None and is_free[0]:
        doubtful.add(0)
    for row in sorted(doubtful - {depot.row})[:3]:
        notes.warnings.append(
            f"{sheet.row_word} {sheet.lines[row]}{_called(roles, row)} might be a depot, but is "
            "visited as a customer; only one depot is supported, and --depot ID names it"
        )
    return depot


def _marked_rows(roles: Roles) -> list[int]:
    """The rows that a flag marks, or whose id, name or type is just `depot`."""
    marks = {"depot": YES} | dict.fromkeys(LABEL_ROLES, frozenset({"depot", "dépôt"}))
    rows = (
        row
        for role, words in marks.items()
        if role in roles
        for row, cell in enumerate(roles[role].cells)
        if cell.casefold() in words
    )
    return list(dict.fromkeys(rows))


def _rows_called(pattern: re.Pattern[str], roles: Roles, among: np.ndarray) -> list[int]:
    labels = [roles[role].cells for role in ("id", "name", "type") if role in roles]
    rows = np.flatnonzero(among).tolist()
    return sorted({row for cells in labels for row in rows if pattern.search(cells[row])})


def _called(roles: Roles, row: int) -> str:
    names = [roles[role].cells[row] for role in ("name", "id") if role in roles]
    return f" ({quoted(next(filter(None, names)))})" if any(names) else ""


def _chosen_depot(sheet: Sheet, roles: Roles, choice: DepotChoice) -> Depot:
    parts: Any = choice
    if isinstance(choice, str | int | np.integer):
        wanted = str(choice).strip()
        labels = [roles[role].cells for role in ("id", "name", "address") if role in roles]
        for spelling in (str, str.casefold):
            for cells in labels:
                rows = [row for row, cell in enumerate(cells) if spelling(cell) == spelling(wanted)]
                if len(rows) > 1:
                    raise sheet.error(rows[1], f"--depot: a second row is called {quoted(wanted)}")
                if rows:
                    return Depot(rows[0], "as given")
        text = half_width(wanted).strip("()[]").replace("\N{MINUS SIGN}", "-")
        parts = text.replace(",", ".").split(";") if ";" in text else text.split(",")
    try:
        first, second = map(float, parts)
    except (TypeError, ValueError):
        raise InputError(
            f"--depot {quoted(choice)} is neither a stop's id, nor a place such as 48.1,-3.6"
        ) from None
    return Depot(None, "added", (first, second))
