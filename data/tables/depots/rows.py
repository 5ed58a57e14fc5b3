"""Which rows of a table are depots."""

import re
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

import numpy as np

from ...common.errors import InputError, quoted
from ...common.ids import loose_id
from ...common.notes import Notes
from ...common.text import half_width
from ...model.geometry import Bools
from ..columns.contents import YES
from ..columns.coordinates import has_places, typed_point
from ..columns.questions import Answer
from ..columns.roles import Roles
from ..headings.stops import LABEL_ROLES, NAME_ROLES
from ..stops.columns import StopColumns
from .depots import AddedDepot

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
BASE_TYPE = re.compile(r"(start|end|finish|reload)$", re.IGNORECASE)
BREAK_TYPE = re.compile(r"((lunch|rest) )?break|lunch|rest|pause", re.IGNORECASE)

DepotChoice = str | int | Sequence[float]


class DepotRows(NamedTuple):
    rows: list[int]  # none if the table lacks its depot
    reason: str = ""
    added: AddedDepot | None = None  # by `--depot`


class DepotClues(NamedTuple):
    """What the options and the other tables say about the depots."""

    choice: DepotChoice | None
    bases: Collection[str]  # the names that the vehicles or the orders give for their depots
    matrix_labels: Collection[str]
    has_table: bool  # of depots
    has_points: bool  # of depots, beside the vehicles or the orders


def find_depot_rows(
    stops: StopColumns, has_load: Bools | None, clues: DepotClues, notes: Notes
) -> DepotRows:
    """`has_load` is None for a table without loads."""
    sheet, roles, choice = stops.sheet, stops.roles, clues.choice
    is_free = np.ones(len(sheet.lines), bool) if has_load is None else ~has_load
    marked = _marked_rows(roles)
    types = roles["type"].cells if "type" in roles else []
    for row, kind in enumerate(types):
        if is_free[row] and BREAK_TYPE.fullmatch(kind):
            skipping = stops.choices.stating(f"skip ({kind})", roles["type"])
            raise stops.choices.ask(
                f"{sheet.row_word} {sheet.lines[row]}: the type is {quoted(kind)}, but a break is "
                f"no stop. Give it in the vehicles' column 'break', and add {skipping}",
                skipping,
            )
    typed_bases = {row for row, kind in enumerate(types) if is_free[row] and BASE_TYPE.match(kind)}
    # A type or a flag that says otherwise outweighs a name.
    is_open = is_free.copy()
    if marked and "depot" in roles:
        is_open[:] = False
    elif marked and types and types[marked[0]]:
        is_open &= [not cell or bool(CALLED_DEPOT.search(cell)) for cell in types]
    depots = marked + [
        row for row in _rows_called(CALLED_DEPOT, roles, is_open) if row not in marked
    ]
    # With no demands to go by, Washington DC would pass for a warehouse.
    warehouses = _rows_called(
        ONLY_WAREHOUSE if has_load is None else CALLED_WAREHOUSE, roles, is_open
    )

    named = {row for name in clues.bases for row in rows_named(roles, name)[:1]}
    of_fleet = {row for row in named if is_open[row] or row in typed_bases}

    if choice is not None:
        found = _chosen_depot(stops, choice, clues.matrix_labels)
        for row in sorted(set(depots) - set(found.rows) - of_fleet):
            raise sheet.error(
                row,
                f"this is a second depot{_called(roles, row)}, beside that of --depot: leave the "
                "option out to use the table's depots, or remove the row",
            )
        found = found._replace(rows=[*dict.fromkeys([*found.rows, *sorted(of_fleet)])])
    elif depots:
        reason = "marked as the depot" if marked else "by its name"
        found = DepotRows(sorted({*depots, *of_fleet}), reason)
    elif of_fleet:
        found = DepotRows(sorted(of_fleet), "named in another column")
    elif clues.has_table or (clues.has_points and has_load is None):
        found = DepotRows([])
    elif warehouses and (has_load is None or not is_free[0] or warehouses[0] == 0):
        found = DepotRows(warehouses[: 1 if has_load is None else None], "by its name")
    elif is_free[0]:
        found = DepotRows([0], "the first row")
    elif clues.has_points:
        found = DepotRows([])
    else:
        raise _ask_for_depot(stops, is_free, clues.matrix_labels)

    doubtful = {*typed_bases, *(warehouses if has_load is not None else [])}
    doubtful.update(
        row for row, kind in enumerate(types) if is_free[row] and ONLY_WAREHOUSE.match(kind)
    )
    doubtful.update(_rows_called(NUMBERED_DEPOT, roles, ~is_free))
    if (
        found.reason in ("by its name", "named in another column")
        and not clues.has_table
        and has_load is not None
        and is_free[0]
    ):
        doubtful.add(0)
    for row in sorted(doubtful - set(found.rows))[:3]:
        notes.warnings.append(
            f"{sheet.row_word} {sheet.lines[row]}{_called(roles, row)} might be a depot, but is "
            "visited as a customer; a column 'type' can mark each depot with 'depot'"
        )
    return found


def plain_depot_rows(roles: Roles, size: int) -> list[int]:
    """Return the rows that are marked as depots or called so, whatever their loads."""
    return [*_marked_rows(roles), *_rows_called(CALLED_DEPOT, roles, np.ones(size, bool))]


def rows_named(roles: Roles, name: str) -> list[int]:
    """Return the rows with this id, name or address. An exact match beats one in other case."""
    labels = [roles[role].cells for role in NAME_ROLES if role in roles]
    for spelling in (str, loose_id):
        wanted = spelling(name)
        for cells in labels:
            if rows := [row for row, cell in enumerate(cells) if spelling(cell) == wanted]:
                return rows
    return []


def _marked_rows(roles: Roles) -> list[int]:
    """The rows that a flag marks, or whose id, name or type is just `depot`."""
    marks = {"depot": YES} | dict.fromkeys(LABEL_ROLES, frozenset({"depot", "dépôt"}))
    rows = (
        row
        for role, words in marks.items()
        if role in roles
        for row, cell in enumerate(roles[role].cells)
        if half_width(cell).casefold() in words
    )
    return list(dict.fromkeys(rows))


def _rows_called(pattern: re.Pattern[str], roles: Roles, among: np.ndarray) -> list[int]:
    labels = [roles[role].cells for role in ("id", "name", "type") if role in roles]
    rows = np.flatnonzero(among).tolist()
    return sorted({row for cells in labels for row in rows if pattern.search(cells[row])})


def _called(roles: Roles, row: int) -> str:
    names = [roles[role].cells[row] for role in ("name", "id") if role in roles]
    return f" ({quoted(next(filter(None, names)))})" if any(names) else ""


def _chosen_depot(stops: StopColumns, choice: DepotChoice, labels: Collection[str]) -> DepotRows:
    parts: Any = choice
    if isinstance(choice, str | int | np.integer):
        wanted = str(choice).strip()
        if len(rows := rows_named(stops.roles, wanted)) > 1:
            raise stops.sheet.error(rows[1], f"--depot: a second row is called {quoted(wanted)}")
        if rows:
            return DepotRows(rows, "as given")
        if loose_id(wanted) in map(loose_id, labels):
            return DepotRows([], added=AddedDepot(wanted, None, "--depot"))
        parts = typed_point(wanted)
    try:
        first, second = map(float, parts)
    except TypeError, ValueError:
        raise InputError(
            f"--depot {quoted(choice)} is neither a stop's id, nor a place such as 48.1,-3.6"
        ) from None
    if not has_places(stops.roles):
        raise InputError("--depot LAT,LON needs stops with coordinates: name a place of the matrix")
    return DepotRows([], added=AddedDepot("depot", (first, second), "--depot"))


def _ask_for_depot(stops: StopColumns, is_free: Bools, labels: Collection[str]) -> InputError:
    """Suggest the one row without a load, or the one place of the matrix that no stop has."""
    roles, free = stops.roles, np.flatnonzero(is_free).tolist()
    used = {
        loose_id(cell)
        for role in roles
        if role.endswith(("place", *NAME_ROLES))
        for cell in roles[role].cells
    }
    likely = [label for label in labels if loose_id(label) not in used]
    likely = [label for label in likely if CALLED_DEPOT.search(label)] or likely
    if len(free) == 1 and stops.labels:
        likely = [stops.labels[0].cells[free[0]]]
    form = "ID" if labels or not has_places(roles) else "X,Y" if "x" in roles else "LAT,LON"
    answer = Answer("--depot", likely[0]) if len(likely) == 1 else Answer("--depot", form, True)
    stand_in = Answer("--depot", likely[0] if likely else "0,0")
    fault = "has a demand" if stops.loads else "belongs to a shipment"
    guess = "" if answer.is_placeholder else f". It may be {quoted(answer.value)}"
    return stops.choices.ask(
        f"{stops.sheet.row_word} {stops.sheet.lines[0]}: no stop has the id 'depot', and the first "
        f"row {fault}, so it cannot be the depot: name its row with --depot ID, or add one "
        f"with --depot LAT,LON (or X,Y) or --depots FILE{guess}",
        answer,
        stand_ins=[stand_in] if likely or form != "ID" else [],
    )
