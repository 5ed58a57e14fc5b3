"""The columns of a table by their roles, and finding columns by their headings."""

from collections.abc import Iterable, Mapping, Sequence

from ...common.errors import listed, quoted
from ..headings.words import words_of
from ..sheets.sheet import Column, Sheet

Roles = dict[str, Column]


def called(columns: Sequence[Column], *headings: str) -> list[Column]:
    """Find columns by their heading, or else by its words."""
    found = []
    for heading in (str(heading).strip() for heading in headings):
        found += [column for column in columns if column.heading == heading] or [
            column for column in columns if words_of(column.heading) == words_of(heading) != ()
        ]
    return found


def without(columns: Iterable[Column], others: Iterable[Column]) -> list[Column]:
    taken = {id(column.cells) for column in others}  # two columns may be equal
    return [column for column in columns if id(column.cells) not in taken]


def with_rows(sheet: Sheet, rows: Sequence[int]) -> Sheet:
    """Return a table of these rows. A row may come twice."""
    columns = [c._replace(cells=[c.cells[row] for row in rows]) for c in sheet.columns]
    return sheet._replace(columns=columns, lines=[sheet.lines[row] for row in rows])


def without_cells(column: Column, rows: Iterable[int]) -> Column:
    """Return the column with the cells of these rows emptied."""
    cells = list(column.cells)
    for row in rows:
        cells[row] = ""
    return column._replace(cells=cells)


def headings_of(columns: Iterable[Column], most: int = 10) -> str:
    return listed([quoted(column.heading) for column in columns], most)


def describe_roles(roles: Roles, units: Mapping[str, str]) -> str:
    parts = []
    for role, column in roles.items():
        heading = "" if column.heading.casefold() == role else f" = {quoted(column.heading)}"
        unit = units.get(role) or column.unit_below
        parts.append(role + heading + (f" ({unit})" if unit else ""))
    return ", ".join(parts)


def describe_ignored(what: str, columns: Iterable[Column]) -> list[str]:
    names = [quoted(c.heading) if c.heading else "one unnamed" for c in columns if any(c.cells)]
    return [f"Ignored {what}: {listed(names, 50)}."] if names else []
