"""The routes in the workbook that `solve` writes and planners edit."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, pairwise
from typing import NamedTuple

from ..common.errors import InputError, check_format_version, in_file, listed, quoted
from ..common.notes import Notes
from ..model.solution import RouteName
from ..outputs.driver_sheets import REPLANNED
from ..outputs.workbook_format import WORKBOOK_FORMAT_VERSION, tab_name
from ..outputs.workbook_marks import mark, marks_in, order_mark
from ..tables.sheets.sheet import Grid, Unread
from ..tables.sheets.workbook import Workbook
from .logs import record_in
from .saved import SavedSolution

ROUTE_TAB = re.compile(r"\s*route(?![a-z])\s*(\d{1,9}\s*$)?", re.IGNORECASE)
SUMMARY, UNSERVED, CHANGES = "Summary", "Unserved", "Changes"
READ_FACTS = ("vehicle", "driver")


class _Row(NamedTuple):
    """A row of a route's table."""

    line: int
    number: str  # or a word, such as Reload
    id: str
    others: list[str]

    @property
    def is_break(self) -> bool:
        return self.number.casefold() == "break" and self.id.casefold() in ("", "break")

    @property
    def rank(self) -> float | None:
        with suppress(ValueError):
            return float(self.number.replace(",", "."))
        return None


class _RouteSheet:
    """The title and the facts of a route, and under them its table."""

    def __init__(self, tab: str, grid: Grid) -> None:
        self.tab, self.rows = tab, list[_Row]()
        lines = list(zip(grid.lines, grid.rows, strict=True))
        top = next((at for at, (_, cells) in enumerate(lines) if _is_header(cells)), len(lines))
        self.has_table, self.head = top < len(lines), lines[: top + 1]
        self.title = next(filter(None, chain(*grid.rows[:1])), "")
        self.vehicle, self.driver = (_right_of(label, grid.rows[:top]) for label in READ_FACTS)
        self.is_replanned = bool(_right_of(REPLANNED.casefold(), grid.rows[:top]))
        headings = [cell.casefold() for cell in grid.rows[top]] if self.has_table else []
        self.is_ours = "no." in headings or (self.has_table and bool(self.vehicle))
        for line, cells in lines[top + 1 :]:
            named = dict(zip(headings[::-1], cells[::-1], strict=True))
            ours = [headings.index(heading) for heading in ("no.", "id") if heading in named]
            others = [cell for at, cell in enumerate(cells) if at not in ours]
            self.rows.append(_Row(line, named.get("no.", ""), named["id"], others))

    @property
    def name(self) -> RouteName:
        """The tab names the route. The title has the name in full if a tab cannot hold it."""
        if number := _number_in(self.tab):
            return int(number)
        return self.title if self.title and tab_name(self.title) == self.tab else self.tab

    @property
    def place(self) -> float:
        """A renamed route stays where its title's number puts it."""
        return float(_number_in(self.tab) or _number_in(self.title) or "inf")


def is_plan(book: Workbook) -> bool:
    return SUMMARY in book.names or any(map(ROUTE_TAB.match, book.names))


def parse_workbook(book: Workbook, notes: Notes) -> SavedSolution:
    """Read the route sheets, whatever their tabs are called, and warn of any other edit."""
    summary, sheets, others = _read_summary(book, notes), [], []
    marks = marks_in(summary)
    for tab in [*book.names, *book.hidden_names]:
        if tab == SUMMARY:
            continue
        own_notes = Notes()
        source = book.sheet(tab, own_notes)
        grid, sheet = source.content, _RouteSheet(tab, source.content)
        if tab in (UNSERVED, CHANGES) and not (sheet.has_table and sheet.vehicle):
            _warn_of_edits(tab, _edited(zip(grid.lines, grid.rows, strict=True), marks), notes)
        elif ROUTE_TAB.match(tab) or sheet.is_ours:
            with in_file(source.title):
                _check_ids(sheet)
            sheets.append(sheet)
            notes.warnings += own_notes.warnings
        elif tab in book.names:
            others.append(quoted(tab))
    if others:
        notes.warnings.append(
            "a route's sheet has the headings 'No.' and 'ID', so these are not read: "
            f"{listed(others)}"
        )
    if not (sheets or UNSERVED in book.names):
        raise InputError("no routes found: expected sheets called 'Route 1', 'Route 2' and so on")
    log = record_in(summary)
    if log is None and any(sheet.is_replanned for sheet in sheets):
        raise InputError(
            f"this plan was made during the day, and its sheet {quoted(SUMMARY)} held what had "
            "been done: put that sheet back as routelens wrote it"
        )
    sheets.sort(key=lambda sheet: sheet.place)
    routes = [_visits(sheet, marks, notes) for sheet in sheets]
    return SavedSolution(
        ids=[[str(row.id) for row in rows] for rows in routes],
        vehicles=[str(sheet.vehicle) for sheet in sheets],
        names=[sheet.name for sheet in sheets],
        drivers=[str(sheet.driver) for sheet in sheets],
        ends={row.id for rows in routes for row in rows if row.number in ("Start", "End")},
        reloads_first=[bool(rows) and rows[0].number.casefold() == "reload" for rows in routes],
        log=log,
    )


def _read_summary(book: Workbook, notes: Notes) -> list[str]:
    """Check the format's version, and return the cells, among which are checksums and the log."""
    if SUMMARY not in book.names:
        return []
    grid = book.sheet(SUMMARY, Notes()).content
    version = _right_of("format version", grid.rows) or "1"
    check_format_version(int(version) if version.isdecimal() else version, WORKBOOK_FORMAT_VERSION)
    cells = [*chain.from_iterable(grid.rows)]
    edited = _edited(zip(grid.lines, grid.rows, strict=True), marks_in(cells))
    _warn_of_edits(SUMMARY, edited, notes)
    return cells


def _check_ids(sheet: _RouteSheet) -> None:
    if not sheet.has_table and any(any(cells) for _, cells in sheet.head):
        raise InputError("there is no column 'ID' with the route's stops")
    for row in sheet.rows:
        if isinstance(row.id, Unread):
            raise InputError(row.id.fault)


def _visits(sheet: _RouteSheet, marks: set[str], notes: Notes) -> list[_Row]:
    """Return the rows of the stops and the depots, in the order that the planner meant."""
    visits = [row for row in sheet.rows if row.id and not row.is_break]
    facts = [
        (line, cells)
        for line, cells in sheet.head
        if next(filter(None, cells), "").casefold() not in READ_FACTS
    ]
    edited = _edited([*facts, *((row.line, row.others) for row in sheet.rows)], marks)
    _warn_of_edits(sheet.tab, edited, notes)
    is_as_saved = order_mark(row.id for row in visits) in marks
    if (
        is_as_saved
        and order_mark(row.id or "break" * row.is_break for row in sheet.rows) not in marks
    ):
        notes.warnings.append(
            f"the rows of breaks in the sheet {quoted(sheet.tab)} were changed, which is not read: "
            "each break is placed anew, by its window in the table of vehicles"
        )

    ranks = [rank for row in visits if (rank := row.rank) is not None]
    if all(first < second for first, second in pairwise(ranks)):
        return visits
    unnumbered = [row for row in visits if not row.number]
    if is_as_saved and len(set(ranks)) == len(ranks) and not unnumbered:
        notes.warnings.append(
            f"the column 'No.' of the sheet {quoted(sheet.tab)} was edited, so it gives the order"
        )
        return [row for _, row in sorted(_by_number(visits), key=lambda pair: pair[0])]
    if any(
        row.rank is not None
        and marks.isdisjoint([mark([row.number, row.id]), mark([row.number, *row.others])])
        for row in visits
    ):
        notes.warnings.append(
            f"the column 'No.' of the sheet {quoted(sheet.tab)} is not read, and the rows give the "
            "order. It is read only if no row was moved and each stop has a number of its own"
        )
    return visits  # if only rows were moved, they took their old numbers along


def _by_number(visits: list[_Row]) -> Iterator[tuple[tuple[float, int], _Row]]:
    """Yield each row with its place. A reload stays just before the number that followed it."""
    stops = 0
    for row in visits:
        if row.rank is not None:
            stops += 1
            yield (row.rank, 1), row
        else:
            ends = {"start": -float("inf"), "end": float("inf")}
            yield (ends.get(row.number.casefold(), stops + 1), 0), row


def _edited(rows: Iterable[tuple[int, list[str]]], marks: set[str]) -> list[int]:
    return [line for line, cells in rows if marks and any(cells) and mark(cells) not in marks]


def _warn_of_edits(tab: str, lines: list[int], notes: Notes) -> None:
    if lines:
        notes.warnings.append(
            f"the edits in row{'s' * (len(lines) > 1)} {listed([*map(str, lines)])} of the sheet "
            f"{quoted(tab)} are not read. Only a route's vehicle, its stops and their order count; "
            "change anything else in the tables of stops and vehicles"
        )


def _is_header(cells: list[str]) -> bool:
    headings = [cell.casefold() for cell in cells]
    return "id" in headings and headings[0] not in READ_FACTS


def _number_in(tab: str) -> str:
    if re.fullmatch(r"[1-9][0-9]{0,8}", tab):  # or it would pass for another route's number
        return tab
    return (match[1] or "").strip() if (match := ROUTE_TAB.match(tab)) else ""


def _right_of(label: str, rows: list[list[str]]) -> str:
    pairs = (pair for row in rows for pair in pairwise(row))
    return next((value for cell, value in pairs if cell.casefold() == label), "")
