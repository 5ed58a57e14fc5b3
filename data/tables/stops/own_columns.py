"""The columns that only matter to the user, such as address and phone, for the outputs to show."""

from itertools import count

from ...common.errors import quoted
from ...common.notes import Notes
from ...common.text import UNDECODED
from ..sheets.sheet import Column, Sheet, shown_text


def own_columns(sheet: Sheet, chosen: list[Column], notes: Notes) -> dict[str, list[str]]:
    """Return their cells in the table's order of columns, each under a heading of its own."""
    wanted = {id(column.cells) for column in chosen}
    columns: dict[str, list[str]] = {}
    for place, column in enumerate(sheet.columns, 1):
        if id(column.cells) not in wanted:
            continue
        heading, cells = column.heading or f"column {place}", [*map(shown_text, column.cells)]
        if UNDECODED.search("".join([heading, *cells])):
            heading, *cells = (UNDECODED.sub("\ufffd", text) for text in [heading, *cells])
            notes.warnings.append(
                f"the column {quoted(heading)} is in an unknown encoding, and will be garbled in "
                "the outputs: save the file as UTF-8"
            )
        names = (heading if number == 1 else f"{heading} {number}" for number in count(1))
        columns[next(name for name in names if name not in columns)] = cells
    return columns
