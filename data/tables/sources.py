"""Where a problem's tables are: in files of their own, in a workbook's sheets, or in Python."""

import os
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..common.errors import InputError, in_file, listed, quoted
from ..common.notes import Notes
from .columns.choices import Choices
from .columns.questions import Answer, Question
from .headings.words import (
    DEPOT_WORDS,
    VEHICLE_WORDS,
    by_heading,
    has_word,
    is_switched_off,
    usual_role,
    word_set,
    words_of,
)
from .options import TableOptions
from .sheets.sheet import Source
from .sheets.workbook import Workbook, read_file

SHEETS = {  # the names of the sheet that may stand in for each option, the usual one first
    "stops": "stops stop orders customers deliveries",
    "fleet": "vehicles vehicle fleet vehicletypes",
    "matrix": "distances distance distancematrix matrix legs",
    "durations": "durations duration traveltimes traveltime times timematrix",
    "depots": "depots depot",
}
TABLE_OF = by_heading(SHEETS)
LIKELY_SHEETS = {  # a sheet with one of these words in its name may be that table
    "fleet": VEHICLE_WORDS,
    "depots": DEPOT_WORDS - word_set("base branch"),
    "matrix": word_set("distance matrix km mile"),
    "durations": word_set("duration"),
}
CONSTRAINT_SHEET_WORDS = word_set(
    "break depot shift skill window constraint restriction pickup stop vehicle distance duration "
    "fleet truck van matrix time km mile"
)


class Sources(NamedTuple):
    stops: Source
    fleet: Source | None = None
    matrix: Source | None = None
    durations: Source | None = None
    depots: Source | None = None
    ignored_sheets: Sequence[str] = ()


def sources_of(
    stops: Source | Workbook, options: TableOptions, questions: list[Question], notes: Notes
) -> Sources:
    """An option goes before a sheet."""
    given = {
        table: source_of(
            table, getattr(options, table), notes, options.stated_for(table).get("sheet")
        )
        for table in list(SHEETS)[1:]
    }
    tables = {table: source for table, source in given.items() if source}
    if isinstance(stops, Source):
        return Sources(stops, **tables)
    filled = [name for name in [*stops.names, *stops.hidden_names] if not stops.is_empty(name)]
    with in_file(stops.path):
        choices = Choices("stops", str(stops.path), questions=questions)
        wanted = [table for table in SHEETS if table not in tables]
        used = _used_sheets(stops, filled, wanted, options, choices)
        choices.stop_if_asked()
    unused = [name for name in filled if name not in used.values()]
    rest = f"; not read: {listed([*map(quoted, unused)])}" if unused else ""
    notes.how_read.append(f"Sheets: {', '.join(map(quoted, used.values()))}{rest}.")
    tables |= {table: stops.sheet(name, notes) for table, name in used.items()}
    return Sources(**tables, ignored_sheets=unused)


def _used_sheets(
    book: Workbook, filled: list[str], wanted: list[str], options: TableOptions, choices: Choices
) -> dict[str, str]:
    """Return the name of each wanted table's sheet, and ask about the sheets that may matter."""
    stated = {
        t: _sheet_called(name, filled)
        for t in wanted
        if (name := options.stated_for(t).get("sheet"))
    }
    left_out = {*map(words_of, [*options.ignored, *stated.values()])}
    names = [name for name in filled if words_of(name) not in left_out]
    used = {t: name for t in wanted if (name := stated.get(t) or _sheet_for(t, names))}
    others = [name for name in names if name in book.names and not usual_role(name, TABLE_OF)]
    if "stops" not in used:
        likely = [name for name in others if not has_word(name, *LIKELY_SHEETS.values())]
        if len(others) > 1 and not _is_plan(filled):
            answer = Answer("--column", f"sheet={book.largest(likely or others)}")
            raise choices.ask(
                f"there is no sheet 'Stops', only {listed([*map(quoted, filled)])}: rename one, or "
                f"name it, as with {answer}",
                answer,
            )
        return used | {"stops": _only_sheet(others, "Stops", filled)}
    free = [table for table in LIKELY_SHEETS if table in wanted and table not in used]
    for name in (name for name in others if not is_switched_off(name)):
        ignoring = Answer("--ignore", name)
        if table := next((t for t in free if has_word(name, LIKELY_SHEETS[t])), None):
            free.remove(table)
            answer = Answer("--column", f"{table}.sheet={name}")
            choices.ask(
                f"the sheet {quoted(name)} may hold the {SHEETS[table].split()[0]}. If it does, "
                f"add {answer}. If not, put a # before its name",
                answer,
            )
        elif has_word(name, CONSTRAINT_SHEET_WORDS):
            choices.ask(
                f"the sheet {quoted(name)} looks like part of the problem, but only Stops, "
                "Vehicles, Depots, Distances and Durations are read: rename it or, to solve "
                f"without it, add {ignoring}",
                ignoring,
            )
    return used


def source_of(table: str, given: Any, notes: Notes, sheet: str | None = None) -> Source | None:
    """Open what an option names. A workbook has the table's sheet, or only one."""
    if not isinstance(given, str | os.PathLike):
        return None if given is None else Source(given, table)
    if isinstance(content := read_file(given), str):
        return Source(content, str(given))
    with in_file(given):
        names = [name for name in content.names if not content.is_empty(name)]
        usual = SHEETS[table].split()[0].title()
        name = _sheet_called(sheet, names) if sheet else _sheet_for(table, names)
        if not name and len(names) > 1 and not _is_plan(names):
            answer = Answer("--column", f"{table}.sheet={content.largest(names)}")
            raise InputError(
                f"there is no sheet {quoted(usual)}, only {listed([*map(quoted, names)])}: rename "
                f"one, or name it, as with {answer}"
            )
        return content.sheet(name or _only_sheet(names, usual, names), notes)


def _sheet_called(name: str, names: list[str]) -> str:
    if found := [each for each in names if each == name] or [
        each for each in names if words_of(each) == words_of(name)
    ]:
        return found[0]
    raise InputError(
        f"--column: there is no sheet {quoted(name)}, only {listed([*map(quoted, names)])}"
    )


def _is_plan(names: list[str]) -> bool:
    return any(name.startswith("Route ") for name in names) and "Summary" in names


def _sheet_for(table: str, names: list[str]) -> str | None:
    """A sheet with the usual name goes before one with another."""
    found = [name for name in names if usual_role(name, TABLE_OF) == table]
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
    if _is_plan(names):
        raise InputError("this is a plan, where the workbook with the problem is expected")
    if len(candidates) != 1:
        raise InputError(
            f"there is no sheet {quoted(usual)}, only {listed([*map(quoted, names)])}: rename one"
        )
    return candidates[0]
