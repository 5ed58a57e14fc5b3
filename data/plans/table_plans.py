"""Tables of routes with a row for each stop, as `solve` writes them and planners edit them."""

from ..common.errors import InputError, listed, quoted
from ..common.ids import loose_id
from ..common.notes import Notes
from ..model.solution import RouteName, Solution
from ..tables.headings.words import words_of
from ..tables.sheets.cells import CellReader
from ..tables.sheets.sheet import Column, Grid, Sheet, best_header, sheet_below
from .logs import record_in
from .saved import SavedSolution, customer_number, route_name
from .stated_times import StatedRoute

_OF_VISIT = ("id", "arrival", "start", "distance")
_TIMED = {*_OF_VISIT, "route return", "route distance"}


def sheet_of_routes(text: str | Grid) -> Sheet | None:
    """Return the table, or None if the text has no header with `route` and `id`."""

    def rank(headings: list[str], separator: str) -> tuple[bool]:
        names = {" ".join(words_of(heading)) for heading in headings}
        return ({"route", "id"} <= names or {"route", "position", "number"} <= names,)

    header, (is_found,) = best_header(text, rank)
    return sheet_below(text, header) if is_found else None


def read_routes(sheet: Sheet, notes: Notes) -> SavedSolution:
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
    if all(name.isdecimal() for name in rows_of):
        rows_of = dict(sorted(rows_of.items(), key=lambda item: float(item[0])))
    routes, names = list(rows_of.values()), [*map(route_name, rows_of)]
    stops = [[ids[row] for row in rows] for rows in routes]
    if "id" not in columns:
        numbers = Solution([customer_number(word) for word in route] for route in stops)
        return SavedSolution(numbers.named(names), names=names)

    def of_each_route(heading: str) -> list[str] | None:
        column = columns.get(heading)
        return column and [_first_filled(column, rows) for rows in routes]

    log = columns.get("routelens log")
    if log and not any(log.cells):
        raise InputError(
            f"the column {quoted(log.heading)} is empty, so what had been done is lost: put back "
            "the first rows, whose cells in that column hold it"
        )
    vehicles, trips = columns.get("vehicle"), of_each_route("trip")
    return SavedSolution(
        ids=stops,
        vehicles=vehicles and [_vehicle(sheet, vehicles, rows) for rows in routes],
        names=names,
        starts=of_each_route("route from"),
        drivers=of_each_route("driver"),
        reloads_first=None if trips is None else [trip not in ("", "1") for trip in trips],
        log=record_in(log.cells) if log else None,
        times=[_stated(columns, name, rows) for name, rows in zip(names, routes, strict=True)]
        if columns.keys() >= _TIMED
        else (),
    )


def _stated(columns: dict[str, Column], name: RouteName, rows: list[int]) -> StatedRoute:
    def of_route(heading: str) -> str:
        return _first_filled(columns[heading], rows) if heading in columns else ""

    visits = [[columns[heading].cells[row] for heading in _OF_VISIT] for row in rows]
    totals = map(of_route, ("route breaks", "route return", "route distance"))
    return StatedRoute(name, of_route("route departure"), visits, *totals)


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
