"""Tables of routes with a row for each stop, as `solve` writes them and planners edit them."""

from typing import NamedTuple

from ..common.errors import InputError, listed, quoted
from ..common.ids import loose_id
from ..common.notes import Notes
from ..tables.headings.words import words_of
from ..tables.sheets.cells import CellReader
from ..tables.sheets.sheet import Column, Grid, Sheet, best_header, sheet_below


class RouteTable(NamedTuple):
    stops: list[list[str]]  # of each route, in visiting order
    are_ids: bool  # or else the customers' numbers
    vehicles: list[str] | None
    titles: list[int]  # each route's number, or 0 if it has a name
    starts: list[str] | None  # the depot that each route is said to leave


def sheet_of_routes(text: str | Grid) -> Sheet | None:
    """Return the table, or None if the text has no header with `route` and `id`."""

    def rank(headings: list[str], separator: str) -> tuple[bool]:
        names = {" ".join(words_of(heading)) for heading in headings}
        return ({"route", "id"} <= names or {"route", "position", "number"} <= names,)

    header, (is_found,) = best_header(text, rank)
    return sheet_below(text, header) if is_found else None


def read_routes(sheet: Sheet, notes: Notes) -> RouteTable:
    """Gather the rows by route. A row without a route is unserved."""
    columns: dict[str, Column] = {}
    for column in sheet.columns:
        name = " ".join(words_of(column.heading))
        if columns.setdefault(name, column) is not column and name in ("route", "position", "id"):
            raise InputError(f"two columns are called {quoted(column.heading)}: rename one")
    sheet.refuse_unread(
        columns[name] for name in columns.keys() & {"route", "position", "id", "vehicle"}
    )
    heading, ids, *_ = columns.get("id") or columns["number"]
    rows_of: dict[str, list[int]] = {}
    for row, route in enumerate(columns["route"].cells):
        if route and not ids[row]:
            raise sheet.error(row, f"the column {quoted(heading)} is empty")
        if route:
            rows_of.setdefault(route.removesuffix(".0"), []).append(row)
    if "position" in columns and any(columns["position"].cells):
        _sort_by_position(sheet, columns["position"], rows_of, notes)
    names = list(rows_of)
    if all(name.isdecimal() for name in names):
        names.sort(key=float)
    stops = [[ids[row] for row in rows_of[name]] for name in names]
    vehicles = None
    if "vehicle" in columns:
        vehicles = [_vehicle(sheet, columns["vehicle"], rows_of[name]) for name in names]
    titles = [int(name) if name.isdecimal() and len(name) < 10 else 0 for name in names]
    starts = None
    if "route from" in columns:
        starts = [_first_filled(columns["route from"], rows_of[name]) for name in names]
    return RouteTable(stops, "id" in columns, vehicles, titles, starts)


def _first_filled(column: Column, rows: list[int]) -> str:
    return next(filter(None, (column.cells[row] for row in rows)), "")


def _vehicle(sheet: Sheet, column: Column, rows: list[int]) -> str:
    name = _first_filled(column, rows)
    for row in rows:
        if loose_id(column.cells[row]) not in ("", loose_id(name)):
            raise sheet.error(
                row,
                f"this route's vehicle is {quoted(name)} in another row: for a stop that was "
                f"moved, change or empty its cell in the column {quoted(column.heading)} too",
            )
    return name


def _sort_by_position(
    sheet: Sheet, column: Column, rows_of: dict[str, list[int]], notes: Notes
) -> None:
    positions = CellReader(sheet, [column], []).numbers(column, empty=0).tolist()
    reordered = []
    for route, rows in rows_of.items():
        taken = set()
        for row in rows:
            if not column.cells[row] or positions[row] in taken:
                raise sheet.error(
                    row,
                    f"this stop needs a position of its own in route {quoted(route)}, such as 2.5 "
                    "for between 2 and 3; without the column 'position', the rows give the order",
                )
            taken.add(positions[row])
        rows_of[route] = sorted(rows, key=positions.__getitem__)
        if rows_of[route] != rows:
            reordered.append(quoted(route))
    if reordered:
        notes.warnings.append(
            f"the rows of route{'s' * (len(reordered) > 1)} {listed(reordered)} are not in the "
            "order of their positions; the positions decide"
        )
