"""The routes in the workbook that `solve` writes and planners edit."""

import re
from itertools import pairwise

from ..common.errors import InputError, check_format_version, in_file, listed, quoted
from ..common.notes import Notes
from ..outputs.workbook import WORKBOOK_FORMAT_VERSION
from ..tables.sheets.sheet import Column, Grid, Sheet
from ..tables.sheets.workbook import Workbook
from .saved import SavedSolution

ROUTE_SHEET = re.compile(r"\s*route(?![a-z])\s*(\d{1,9}\s*$)?", re.IGNORECASE)
NOT_ROUTES = ("Summary", "Unserved")


def is_plan(book: Workbook) -> bool:
    return "Summary" in book.names or any(map(ROUTE_SHEET.match, book.names))


def parse_workbook(book: Workbook, notes: Notes) -> SavedSolution:
    if "Summary" in book.names:
        version = _right_of("format version", book.sheet("Summary", notes).content) or "1"
        check_format_version(
            int(version) if version.isdecimal() else version, WORKBOOK_FORMAT_VERSION
        )
    sheets = {name: ROUTE_SHEET.match(name) for name in [*book.names, *book.hidden_names]}
    numbers = {name: int(match[1] or 0) for name, match in sheets.items() if match}
    if others := [quoted(name) for name in book.names if name not in (*numbers, *NOT_ROUTES)]:
        notes.warnings.append(
            f"only sheets whose name starts with 'Route' are routes, so not {listed(others)}"
        )
    if not (numbers or "Unserved" in book.names):
        raise InputError("no routes found: expected sheets called 'Route 1', 'Route 2' and so on")
    names = sorted(numbers, key=lambda name: (not numbers[name], numbers[name]))
    routes, vehicles = [], []
    for name in names:
        source = book.sheet(name, notes)
        with in_file(source.title):
            vehicle, ids = _route(source.content)
        routes.append(ids)
        vehicles.append(vehicle)
    return SavedSolution(
        ids=routes, vehicles=vehicles, names=[numbers[name] or None for name in names]
    )


def _route(grid: Grid) -> tuple[str, list[str]]:
    """Return the vehicle, and the ids in the order of the rows."""
    for top, row in enumerate(grid.rows):
        headings = [cell.casefold() for cell in row]
        if "id" in headings and headings[0] != "vehicle":
            ids = [cells[headings.index("id")] for cells in grid.rows[top + 1 :]]
            Sheet([], [], in_workbook=True).refuse_unread([Column("ID", ids)])
            return _right_of("vehicle", grid._replace(rows=grid.rows[:top])), [
                name for name in ids if name
            ]
    if any(map(any, grid.rows)):
        raise InputError("there is no column 'ID' with the route's stops")
    return "", []


def _right_of(label: str, grid: Grid) -> str:
    pairs = (pair for row in grid.rows for pair in pairwise(row))
    return next((value for cell, value in pairs if cell.casefold() == label), "")
