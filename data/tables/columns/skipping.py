"""Leaving out the rows that the user marks, as with `--column 'skip (cancelled)=Status'`."""

from dataclasses import replace

from ...common.errors import InputError, counted, in_file, listed, quoted
from ...common.notes import Notes
from ..headings.words import in_brackets, words_of
from ..sheets.sheet import Column, Sheet
from .choices import Choices, rows_with, stated_words
from .contents import YES
from .roles import with_rows


def without_skipped_rows(
    sheet: Sheet, choices: Choices, notes: Notes
) -> tuple[Sheet, Choices, list[Column]]:
    """Return the other rows, the other choices, and the columns that decided.

    Several columns may have this role. Without words in brackets, a yes marks a row.
    """
    skips = [name for name in choices.stated if words_of(name)[:1] == ("skip",)]
    is_skipped, places = [False] * len(sheet.lines), []
    for name in skips:
        only = replace(choices, stated={f"skip ({in_brackets(name)})": choices.stated[name]})
        only.kept = list(only.stated)
        for column in only.roles(sheet.columns, {"skip": "skip"}).values():
            marks = rows_with(column, stated_words(column) if in_brackets(name) else YES)
            is_skipped = [one or other for one, other in zip(is_skipped, marks, strict=True)]
            places += [place for place, c in enumerate(sheet.columns) if c.cells is column.cells]
            if lines := [str(line) for line, mark in zip(sheet.lines, marks, strict=True) if mark]:
                notes.how_read.append(
                    f"Skipped by the column {quoted(column.heading)}: {counted(len(lines), 'row')} "
                    f"({sheet.row_word} {listed(lines)})."
                )
    if any(is_skipped):
        if all(is_skipped):
            with in_file(choices.title):
                raise InputError("--column skip leaves no row")
        sheet = with_rows(sheet, [row for row, skip in enumerate(is_skipped) if not skip])
    others = {name: heading for name, heading in choices.stated.items() if name not in skips}
    return sheet, replace(choices, stated=others), [sheet.columns[place] for place in places]
