"""Where a problem's tables are: in files of their own, in a workbook's sheets, or in Python."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ..common.errors import InputError, in_file, listed, quoted
from ..common.notes import Notes
from ..roads.legs import OnProgress
from .columns.columns import as_argument
from .headings.stops import by_heading, role_of
from .headings.words import is_switched_off, words_of
from .sheets.sheet import Source
from .sheets.workbook import Workbook, read_file
from .stops.depot import DepotChoice

SHEETS = {  # by option
    "stops": "stops stop orders customers deliveries",
    "fleet": "vehicles vehicle fleet vehicletypes",
    "matrix": "distances distance distancematrix matrix legs",
    "durations": "durations duration traveltimes traveltime times timematrix",
}
TABLE_OF = by_heading(SHEETS)
CONSTRAINT_SHEET = re.compile(
    "(break|depot|shift|skill|window|constraint|restriction|pickup|stop|vehicle|distance|duration|"
    "fleet|truck|van|matrix|time|km|mile)s?"
)


class TableOptions(NamedTuple):
    """What the user says about the tables, as in `read_instance`."""

    columns: Mapping[str, str] | None = None
    ignore: Iterable[str] | None = None
    depot: DepotChoice | None = None
    fleet: Any = None
    matrix: Any = None
    durations: Any = None
    open: bool | None = None
    max_shift: float | str | None = None
    osrm: str | None = None
    on_progress: OnProgress | None = None

    @property
    def ignored(self) -> list[str]:
        return [self.ignore] if isinstance(self.ignore, str) else [*(self.ignore or ())]


class Sources(NamedTuple):
    stops: Source
    fleet: Source | None = None
    matrix: Source | None = None
    durations: Source | None = None
    ignored_sheets: Sequence[str] = ()


def sources_of(stops: Source | Workbook, options: TableOptions, notes: Notes) -> Sources:
    """An option goes before a sheet."""
    given = {table: source_of(table, getattr(options, table), notes) for table in list(SHEETS)[1:]}
    tables = {table: source for table, source in given.items() if source}
    if isinstance(stops, Source):
        return Sources(stops, **tables)
    ignored = {words_of(name) for name in options.ignored}
    filled = [name for name in [*stops.names, *stops.hidden_names] if not stops.is_empty(name)]
    with in_file(stops.path):
        names = [name for name in filled if words_of(name) not in ignored]
        used = {
            table: name
            for table in SHEETS
            if table not in tables and (name := _sheet_for(table, names))
        }
        others = [name for name in names if name in stops.names and not role_of(name, TABLE_OF)]
        if "stops" not in used:
            used["stops"] = _only_sheet(others, "Stops", filled)
            others = []
        for name in others:
            if any(map(CONSTRAINT_SHEET.fullmatch, words_of(name))) and not is_switched_off(name):
                raise InputError(
                    f"the sheet {quoted(name)} looks like part of the problem, but only Stops, "
                    "Vehicles, Distances and Durations are read: rename it or, to solve without "
                    f"it, add --ignore {as_argument(name)}"
                )
    unused = [name for name in filled if name not in used.values()]
    rest = f"; not read: {listed([*map(quoted, unused)])}" if unused else ""
    notes.how_read.append(f"Sheets: {', '.join(map(quoted, used.values()))}{rest}.")
    tables |= {table: stops.sheet(name, notes) for table, name in used.items()}
    return Sources(**tables, ignored_sheets=unused)


def source_of(table: str, given: Any, notes: Notes) -> Source | None:
    """Open what an option names. A workbook has the table's sheet, or only one."""
    if not isinstance(given, str | os.PathLike):
        return None if given is None else Source(given, table)
    if isinstance(content := read_file(given), str):
        return Source(content, str(given))
    with in_file(given):
        names = [name for name in content.names if not content.is_empty(name)]
        usual = SHEETS[table].split()[0].title()
        return content.sheet(_sheet_for(table, names) or _only_sheet(names, usual, names), notes)


def _sheet_for(table: str, names: list[str]) -> str | None:
    """The usual name goes before its synonyms."""
    found = [name for name in names if role_of(name, TABLE_OF) == table]
    found = [name for name in found if words_of(name)[0] == SHEETS[table].split()[0]] or found
    if len(found) > 1:
        raise InputError(
            f"the sheets {listed([*map(quoted, found)])} are for the same table: choose one with "
            "--ignore SHEET for the others"
        )
    return next(iter(found), None)


def _only_sheet(candidates: list[str], usual: str, names: list[str]) -> str:
    if not names:
        raise InputError("the workbook is empty")
    if any(name.startswith("Route ") for name in names) and "Summary" in names:
        raise InputError("this is a plan, where the workbook with the problem is expected")
    if len(candidates) != 1:
        raise InputError(
            f"there is no sheet {quoted(usual)}, only {listed([*map(quoted, names)])}: rename one"
        )
    return candidates[0]
