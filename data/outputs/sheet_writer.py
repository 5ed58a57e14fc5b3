"""Writing figures and tables into one sheet of a workbook, so that it reads and prints well."""

import textwrap
from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from xlsxwriter import Workbook
from xlsxwriter.format import Format

from ..common.clock import MINUTES_A_DAY, clock_text
from ..tables.sheets.number_formats import NumberFormat
from ..tables.sheets.worksheet import DAY_ZERO, read_number
from .overview import Fact, TableColumn
from .quantities import Cell, Kind, Quantities

WIDEST_COLUMN, NARROWEST_COLUMN = 30, 14  # characters; a longer text wraps
UNWRAPPED_SHARE = 0.85  # of a column's cells
LONGEST_TEXT = 32_767  # that a cell can hold
LINE_HEIGHT, TITLE_HEIGHT, TALLEST_ROW = 15, 24, 409  # points
CHARACTER_WIDTH = 5.25  # points
A4, UPRIGHT, SIDEWAYS = 9, (595, 842), (842, 595)  # the paper's code, and its size in points
MARGIN, BOTTOM_MARGIN = 0.3, 0.5  # inches
SMALLEST_SCALE = 0.73  # 11-point type is then printed at 8 points
ALARM = "#cc3d3d"

_ROW = {"bottom": 1, "bottom_color": "#d5dae3", "valign": "top", "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16},
    "label": {"font_color": "#636e80"},
    "note": {"font_color": "#636e80", "valign": "top", "text_wrap": True},
    "fact": {"bold": True},
    "fault": {"bold": True, "font_color": ALARM},
    "heading": _ROW | {"bold": True, "bottom_color": "#1b2433", "bg_color": "#dfe6f2"},
    "row": _ROW,
    "typed": {},
    "shaded": _ROW | {"bg_color": "#f4f5f7", "italic": True},
}
_number_format = cache(NumberFormat)


class _Layout(NamedTuple):
    widths: list[float]  # of the columns, in characters
    heights: dict[int, int]  # of the rows that have more than one line, in points

    def scale(self, rows: int, across: float, down: float) -> float:
        """Return the scale at which this many rows fit on a page of this size."""
        width = sum(self.widths) * CHARACTER_WIDTH + 4 * len(self.widths)
        height = sum(self.heights.get(row, LINE_HEIGHT) for row in range(rows))
        room = across - 144 * MARGIN, down - 72 * (MARGIN + BOTTOM_MARGIN)
        return min(room[0] / max(width, 1), room[1] / max(height, 1), 1)


class StyledBook(Workbook):
    def __init__(self, file: Any) -> None:
        super().__init__(file, {"in_memory": True})
        self._styles: dict[tuple[str, str, bool], Format] = {}

    def style(self, name: str, pattern: str = "@", is_left: bool = True) -> Format:
        if (key := (name, pattern, is_left)) not in self._styles:
            # The indent keeps a text apart from the figure to its left.
            aligned = {"align": "left", "indent": 1} if is_left else {"align": "right"}
            self._styles[key] = self.add_format({"num_format": pattern, **aligned, **_STYLES[name]})
        return self._styles[key]

    def _check_sheetname(self, sheetname: str, *_: Any, **__: Any) -> str:
        """Ours are valid and distinct. Comparing each with all before it takes quadratic time."""
        return sheetname


class SheetWriter:
    """Fills a sheet from the top down.

    Attributes
    ----------
    row : int
        The next free row.
    texts : dict
        The cells of each row, as the reader of workbooks will see them.
    """

    def __init__(self, book: StyledBook, tab: str, title: str, quantities: Quantities) -> None:
        self.book, self.quantities = book, quantities
        self.sheet = book.add_worksheet(tab)
        self.texts: dict[int, list[str]] = defaultdict(list)
        self._least_widths: Sequence[int] = ()
        self._widths: list[float] = []
        self._heights = {0: TITLE_HEIGHT}
        self.sheet.hide_gridlines(2)
        self.sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        self._put(0, 0, title, Kind.TEXT, "title")
        self.row = 1

    def add_facts(self, facts: Sequence[Fact]) -> None:
        """Write each value to the right of its label."""
        for label, kind, value in facts:
            self._put(self.row, 0, label, Kind.TEXT, "label")
            self._put(self.row, 1, value, kind, "fact")
            self.row += 1
        # A figure that does not fit would show as ####.
        figures = [
            self.quantities.with_unit(v, kind) for _, kind, v in facts if kind is not Kind.TEXT
        ]
        self._least_widths = max(len(fact.label) for fact in facts) - 1, max(map(len, figures))

    def add_faults(self, faults: Sequence[str]) -> None:
        for fault in faults:
            self._put(self.row, 0, fault, Kind.TEXT, "fault")
            self.row += 1

    def add_note(self, note: str) -> None:
        """Write a paragraph across the table above."""
        self.sheet.merge_range(
            self.row, 0, self.row, len(self._widths) - 1, "", self.book.style("note")
        )
        self._put(self.row, 0, note, Kind.TEXT, "note")
        self._heights[self.row] = LINE_HEIGHT * len(_wrapped(note, int(sum(self._widths))))
        self.row += 1

    def add_table(self, columns: Sequence[TableColumn], shaded: Container[int] = ()) -> int:
        """Write it after an empty row, and return the row of its first entry."""
        top = self.row + 1
        self.row = top + 1 + len(columns[0].cells)
        self._widths, self._heights = max(
            self._layouts(top, columns), key=lambda layout: layout.scale(self.row, *SIDEWAYS)
        )
        for index, column in enumerate(columns):
            self._add_column(top, index, column, shaded)
        self.sheet.repeat_rows(top)
        return top + 1

    def finish(self) -> None:
        """Fit the sheet on one page, either way up, unless its type would then be too small."""
        for row, height in self._heights.items():  # not every spreadsheet fits a row to its text
            self.sheet.set_row(row, height)
        layout = _Layout(self._widths, self._heights)
        upright, sideways = (layout.scale(self.row, *sides) for sides in (UPRIGHT, SIDEWAYS))
        widest = min(layout.scale(0, *SIDEWAYS), SMALLEST_SCALE)
        fits = max(upright, sideways) >= widest
        if not (fits and upright > sideways):
            self.sheet.set_landscape()
        self.sheet.fit_to_pages(1, 1 if fits else 0)
        self.sheet.set_paper(A4)
        self.sheet.set_margins(MARGIN, MARGIN, MARGIN, BOTTOM_MARGIN)
        self.sheet.set_footer("&L&A&RPage &P", {"margin": MARGIN - 0.05})

    def _add_column(
        self, top: int, index: int, column: TableColumn, shaded: Container[int]
    ) -> None:
        words, kind, cells = column
        heading, is_left = self.quantities.heading(words, kind), kind is Kind.TEXT or index == 0
        self._put(top, index, heading, kind, "heading", is_left)
        for place, cell in enumerate(cells):
            self._put(
                top + 1 + place, index, cell, kind, "shaded" if place in shaded else "row", is_left
            )
        # As a text column, it keeps the leading zeros of an id that is typed in later.
        typed = self.book.style("typed") if kind is Kind.TEXT else None
        self.sheet.set_column(index, index, self._widths[index], typed)

    def _layouts(self, top: int, columns: Sequence[TableColumn]) -> Iterator[_Layout]:
        """Yield the table's sizes, with its texts wrapped ever more while it is too wide."""
        for widest in range(WIDEST_COLUMN, NARROWEST_COLUMN - 1, -4):
            layout = _Layout([], dict(self._heights))
            for index, (words, kind, cells) in enumerate(columns):
                heading = self.quantities.heading(words, kind)
                texts = [self._shown(cell, kind) for cell in cells]
                least = max([4, *map(len, heading.split()), *self._least_widths[index : index + 1]])
                if kind is Kind.TEXT:
                    width = max(least, _wrapping_length(texts, widest))
                    lines = {line for text in set(texts) for line in _wrapped(text, width)}
                    room = max([least, *map(_width_of, lines)])
                else:
                    room = width = max([least, *map(len, texts)])
                layout.widths.append(room + (2 if kind is Kind.TEXT or index == 0 else 1))
                for row, text in enumerate([heading, *texts], top):
                    if len(text) > width or "\n" in text:
                        needed = min(LINE_HEIGHT * len(_wrapped(text, width)), TALLEST_ROW)
                        layout.heights[row] = max(layout.heights.get(row, 0), needed)
            yield layout
            if layout.scale(0, *SIDEWAYS) >= SMALLEST_SCALE:
                return

    def _put(
        self, row: int, column: int, cell: Cell, kind: Kind, style: str, is_left: bool = True
    ) -> None:
        if cell is None or isinstance(cell, str):
            pattern = "@" if kind is Kind.TEXT else "General"
            text = (cell or "").encode(errors="replace").decode()[:LONGEST_TEXT]
            self._write_text(row, column, text, self.book.style(style, pattern, is_left))
        else:
            value, pattern = self._number(cell, kind)
            text = str(read_number(value, _number_format(pattern), DAY_ZERO) or "#ERROR")
            if style == "fact" and (unit := self.quantities.units.get(kind)):
                pattern += f' "{unit}"'
            self.sheet.write_number(row, column, value, self.book.style(style, pattern, is_left))
        self.texts[row].append(text)

    def _write_text(self, row: int, column: int, text: str, style: Format) -> None:
        """Write it as text, even if it looks like a formula, a link or a number."""
        if not text:
            self.sheet.write_blank(row, column, None, style)
        else:
            self.sheet.write_string(row, column, text, style)

    def _shown(self, cell: Cell, kind: Kind) -> str:
        """Return a text about as long as what the cell shows."""
        if kind is Kind.DURATION and self.quantities.instance.clock_times and cell:
            return clock_text(round(float(cell)))
        return self.quantities.text(cell, kind)

    def _number(self, value: float, kind: Kind) -> tuple[float, str]:
        """Return a figure as a cell holds it, and the pattern that shows it."""
        instance = self.quantities.instance
        if kind is Kind.SHARE:
            return value, "0%"
        if kind in (Kind.LOAD, Kind.NAME):
            return value, "General"
        if not instance.clock_times or kind not in (Kind.MOMENT, Kind.DURATION):
            return value, f"#,##0.{'0' * self.quantities.decimals[kind]}".rstrip(".")
        days = round(value) / MINUTES_A_DAY  # spreadsheets would cut the seconds off, not round
        if kind is Kind.DURATION:
            return days, "[h]:mm"
        if instance.start_date is None:
            return days, "hh:mm" if days < 1 else f'hh:mm "+{int(days)}d"'
        pattern = "hh:mm" if self.quantities.date else "yyyy-mm-dd hh:mm"
        return days + (instance.start_date - DAY_ZERO.date()).days, pattern


def _wrapping_length(texts: Sequence[str], widest: int) -> int:
    """A few long texts go on two lines, because a wide table prints small. Words stay whole."""
    lengths = sorted(map(len, texts)) or [0]
    usual = lengths[int(UNWRAPPED_SHARE * len(lengths))]
    words = (len(word) for text in set(texts) for word in text.split())
    wanted = min(max(usual, min(lengths[-1], lengths[-1] // 2 + 3)), widest)
    return min(max([wanted, *words]), WIDEST_COLUMN)


def _wrapped(text: str, length: int) -> list[str]:
    if len(text) <= length and "\n" not in text:
        return [text]
    return [part for line in text.splitlines() for part in textwrap.wrap(line, length) or [""]]


def _width_of(text: str) -> float:
    """Estimate it in digits, by which columns are measured. CJK characters count twice."""
    return sum(
        2 if each >= "\u2e80" else 0.5 if each in " .,:;il" else 1.2 if each.isupper() else 1
        for each in text
    )
