"""The grid of cells in a CSV or TSV file, a sheet of a workbook, or a DataFrame."""

from __future__ import annotations

import csv
import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import timedelta
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ...common.clock import clock_text
from ...common.errors import InputError, counted, quoted
from ...common.limits import MAX_CUSTOMERS
from ...common.text import half_width, split_lines
from ...common.units import unit_among
from ..headings.stops import LABEL_ROLES, role_of
from ..headings.words import UNIT_WORDS, main_words, words_of
from .number_formats import FormattedNumber, with_unit

if TYPE_CHECKING:
    from pandas import DataFrame

SEPARATORS = ",;\t| \N{FULLWIDTH COMMA}"
TITLE_ROWS = 100
TOTAL = re.compile(r"(grand |sub)?(totals?|sum|summe|gesamt)( demand| load)?:?", re.IGNORECASE)
NUMBER = re.compile(r"[-+\N{MINUS SIGN}]?[.,]?\d[\d.,\s]*+([eE][-+]?\d+|°.*)?")
ANGLE_START = re.compile(r"[NSEW]\s*+\d|[\d.,]++\s*+[NSEW]$")
ONE_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ][\d:.+Z-]++|\d[\d:.h]*+\s*+([ap]m)?|", re.IGNORECASE)
RULE_OR_CURRENCY = re.compile(r":?-++:?|[$£€]")  # in a Markdown table; in a row of units


class Unread(str):
    """A workbook's cell that shows no value of its own, which is a fault where one is needed."""

    fault: str
    above = beside = ""  # the value of the cell that it is merged with


class Grid(NamedTuple):
    """A sheet of a workbook. Below its first `TITLE_ROWS`, empty rows are left out."""

    rows: list[list[str]]
    lines: list[int]  # the number of each row


class Source(NamedTuple):
    """A table before it is read."""

    content: Any  # a file's text, a `Grid`, or what a caller in Python gave
    title: str = ""  # as messages name it
    heading: str = ""  # the name of a sheet, which may state a unit

    @property
    def is_file(self) -> bool:
        return isinstance(self.content, str | Grid)


class Column(NamedTuple):
    heading: str
    cells: list[str]
    unit_below: str = ""  # from a row of units under the header
    stated_as: str = ""  # the role as the user wrote it, which may have a unit too

    @property
    def label(self) -> str:
        """All that is said about the column. Where units differ, the last one counts."""
        return f"{self.heading} {self.unit_below} {self.stated_as}"

    def unit(self, spellings: Mapping[str, str]) -> str | None:
        """Return the unit that is stated, as in `Service (h)`, if it is one of `spellings`."""
        words = [*words_of(self.heading), *words_of(f"{self.unit_below} {self.stated_as}")]
        if self.heading and words[:1] and len(words[0]) <= 3:
            del words[0]  # `min` at the front is a minimum
        return unit_among(words, spellings)


class Sheet(NamedTuple):
    columns: list[Column]
    lines: list[int]  # where each row stands
    separator: str = ""  # empty for a workbook or a DataFrame
    in_workbook: bool = False

    @property
    def row_word(self) -> str:
        return "line" if self.separator else "row"

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.row_word} {self.lines[row]}: {message}")

    def refuse_unread(self, columns: Iterable[Column]) -> None:
        for column in columns if self.in_workbook else ():
            for cell in column.cells:
                if isinstance(cell, Unread):
                    raise InputError(cell.fault)


class Header(NamedTuple):
    headings: list[str]
    last_line: int
    separator: str


def best_header[Rank: tuple](
    text: str | Grid, rank: Callable[[list[str], str], Rank]
) -> tuple[Header, Rank]:
    """Return the row and the separator that `rank` puts highest, and their rank."""
    candidates = [
        (header, rank([h for h in header.headings[:200] if not is_number(h)], header.separator))
        for header in possible_headers(text)
    ]
    return max(candidates, key=lambda candidate: candidate[1])


def header_above_numbers(text: str | Grid) -> Header | None:
    """Find a header by its shape: a full row of words, above one as wide that has a number."""
    rows = list(possible_headers(text))
    for at, (header, below) in enumerate(pairwise(rows)):
        words = header.headings
        if "" in below.headings and not any(map(is_number, below.headings)):  # a depot's row
            below = rows[min(at + 2, len(rows) - 1)]
        is_full = len(words) > 1 and all(words) and not any(map(is_number, words))
        is_alike = below.separator == header.separator != " " and len(below.headings) == len(words)
        if is_full and is_alike and any(map(is_number, below.headings)):
            return header
    return None


def possible_headers(text: str | Grid, characters: int = 100_000) -> Iterator[Header]:
    """Yield each of the first rows, split by each separator."""
    if isinstance(text, Grid):
        for line, cells in enumerate(text.rows[:TITLE_ROWS] or [[]], 1):
            yield Header(cells, line, "")
        return
    head = list(islice(split_lines(text[:characters]), TITLE_ROWS))
    for separator in SEPARATORS:
        reader = csv.reader(head, delimiter=separator, skipinitialspace=True)
        with suppress(csv.Error):  # a wide row is too long for one cell
            for cells in reader:
                headings = [cell.strip() for cell in cells]
                if headings:
                    headings[0] = headings[0].removeprefix("# ")  # as numpy.savetxt writes it
                yield Header(headings, reader.line_num, separator)


def sheet_below(text: str | Grid, header: Header, most: float | None = None) -> Sheet:
    """Return the table under a header. It may have `most` rows, by default one for each stop."""
    headings, width = header.headings, len(header.headings)
    named = max(place for place, heading in enumerate(headings, 1) if heading)
    if isinstance(text, Grid):
        named = width  # no cell of a workbook spills into the next
    rows, lines = [], []
    for line, cells in rows_below(text, header):
        if cells == headings or is_filler(cells):
            continue
        if len(cells) > named and (any(cells[width:]) or any(map(is_number, cells[named:]))):
            raise InputError(
                f"line {line}: there are more cells than the {counted(named, 'heading')}; "
                f"put quotes around any cell that contains {quoted(header.separator)}"
            )
        rows.append(cells if len(cells) >= width else cells + [""] * (width - len(cells)))
        lines.append(line)
        if len(rows) > (most or MAX_CUSTOMERS + 1):
            raise InputError(f"the table exceeds the limit of {MAX_CUSTOMERS:,} customers")
    if rows and _sums_the_rows_above(rows):
        del rows[-1], lines[-1]
    columns = [Column(name, [row[place] for row in rows]) for place, name in enumerate(headings)]
    sheet = _with_units(Sheet(columns, lines, header.separator, isinstance(text, Grid)))
    return sheet._replace(columns=[*map(_as_shown, sheet.columns)]) if sheet.in_workbook else sheet


def _as_shown(column: Column) -> Column:
    """Give a workbook's column the unit that its formats show, and a heading that is merged."""
    if isinstance(column.heading, Unread) and any(cell[:1].isdigit() for cell in column.cells):
        column = column._replace(heading=column.heading.beside or column.heading.above)
    units = {getattr(cell, "unit", "") for cell in column.cells if cell not in ("", "0", "-")}
    if not (shown := units - {""}):
        return column
    if len(units) == 1:
        return column._replace(unit_below=shown.pop())
    if {words_of(unit) for unit in shown} == {words_of(column.label)[-1:]}:
        return column  # the heading says the same of all cells
    return column._replace(cells=[*map(with_unit, column.cells)])


def shown_text(cell: str) -> str:
    """Return a cell as a person sees it, such as `£7.90` for 7.9."""
    if isinstance(cell, Unread) and cell.above:
        return shown_text(cell.above)
    return cell.shown if isinstance(cell, FormattedNumber) else str(cell)


def sheet_from_dataframe(frame: DataFrame) -> Sheet:
    """Write the cells as a CSV file would hold them, so that both pass the same checks."""
    if not is_dataframe(frame):
        raise InputError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    is_filled = frame.notna().any(axis=1).to_numpy()
    frame = frame[is_filled]
    columns = []
    for heading, values in frame.items():
        # As a double, the float32 0.2 would be 0.2000000030, and five of them more than 1.
        is_narrow = str(values.dtype).lower().startswith(("float16", "float32"))
        items = values.to_numpy("float32", na_value=math.nan) if is_narrow else values.tolist()
        pairs = zip(items, values.isna().tolist(), strict=True)
        cells = ["" if is_missing else _as_cell(value) for value, is_missing in pairs]
        levels = heading if isinstance(heading, tuple) else (heading,)
        named = [str(level) for level in levels if not str(level).startswith("Unnamed: ")]
        columns.append(Column(" ".join(named).strip(), cells))
    if frame.index.name is not None or frame.index.dtype.kind not in "iu":
        heading = str(frame.index.name)
        columns.append(Column(heading if role_of(heading) else "name", [*map(str, frame.index)]))
    return _with_units(Sheet(columns, is_filled.nonzero()[0].tolist()))


def is_dataframe(value: Any) -> bool:
    return hasattr(value, "iloc") and value.ndim == 2


def _as_cell(value: Any) -> str:
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple) and _is_pair(value):
        return f"({_as_cell(value[0])}, {_as_cell(value[1])})"
    if isinstance(value, list | tuple | set | frozenset):  # skills, or windows
        return "; ".join(sorted(map(_as_cell, value)))
    if isinstance(value, timedelta):
        return clock_text(value.total_seconds() / 60, with_seconds=True)
    if isinstance(value, float | np.floating):
        return repr(float(str(value))).removesuffix(".0")
    return str(value).strip()


def _is_pair(values: Any) -> bool:
    """Whether these are a window's ends or a place's coordinates, rather than two words."""
    return len(values) == 2 and all(
        not isinstance(end, Iterable)
        or (isinstance(end, str) and (is_number(end) or ONE_TIME.fullmatch(end)))
        for end in values
    )


def _with_units(sheet: Sheet) -> Sheet:
    """Take a first row that has units and no numbers as part of the header."""
    first = [column.cells[0] for column in sheet.columns] if sheet.lines else []
    if any(is_number(cell) or ANGLE_START.match(cell) for cell in first) or not any(
        _is_unit(column.cells[0])
        and role_of(column.heading) not in LABEL_ROLES
        and any(cell[-1:].isdigit() and not cell[:1].isalpha() for cell in column.cells)
        for column in (sheet.columns if first else ())
    ):
        return sheet
    columns = [
        Column(column.heading, column.cells[1:], unit_below=column.cells[0].strip("()[]-"))
        for column in sheet.columns
    ]
    return sheet._replace(columns=columns, lines=sheet.lines[1:])


def _is_unit(cell: str) -> bool:
    words = main_words(cell.strip("()[]"))
    return UNIT_WORDS.issuperset(words) if words else "°" in cell


def rows_below(text: str | Grid, header: Header) -> Iterator[tuple[int, list[str]]]:
    """Yield each row's line and cells."""
    if isinstance(text, Grid):
        yield from islice(zip(text.lines, text.rows, strict=True), header.last_line, None)
        return
    if '" ' in text and header.separator != " ":
        text = re.sub(rf'" ++(?=[{header.separator}\n]|$)', '"', text)
    body = islice(split_lines(text), header.last_line, None)
    # Strict, because an unclosed quote would otherwise swallow the stops below it.
    reader = csv.reader(body, delimiter=header.separator, skipinitialspace=True, strict=True)
    line = header.last_line + 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = header.last_line + reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {line}: the quotes in this row do not pair up ({error})") from None


def is_filler(cells: list[str]) -> bool:
    """Recognise empty rows, rules, comments and totals. A stop has at least two numbers."""
    first = next(filter(None, cells), "")
    if first.startswith("#") and not isinstance(first, Unread):
        return not any(map(is_number, cells))
    if TOTAL.fullmatch(first):
        return "" in cells and sum(map(is_number, cells)) < 2
    return not first or all(map(RULE_OR_CURRENCY.fullmatch, filter(None, cells)))


def _sums_the_rows_above(rows: list[list[str]]) -> bool:
    """Tell a last row of totals, coordinates included, from a customer called Total."""
    if not TOTAL.fullmatch(next(filter(None, rows[-1]))):
        return False
    sums = 0
    for cells in zip(*rows, strict=False):
        with suppress(ValueError):
            *above, last = (float(cell.replace(",", ".") or 0) for cell in cells)
            sums += last != 0 and math.isclose(sum(above), last)
    return sums >= 2


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(half_width(cell)) is not None
