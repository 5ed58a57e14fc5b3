"""The plan as a workbook: a summary, a sheet for each driver, and the unserved."""

import io
import textwrap
from collections.abc import Container, Sequence
from datetime import date
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from .driver_sheets import DriverSheet, driver_sheets
from .overview import Column, Fact, cost_parts, routes_overview, totals, unserved_table
from .quantities import Cell, Kind, Quantities
from .view import SolutionView
from .wording import MINUTES_A_DAY, describe_problem, road_credit

WORKBOOK_FORMAT_VERSION = 1
DAY_ZERO = date(1899, 12, 30)  # from which spreadsheets count dates
A4 = 9
WIDEST_COLUMN = 30  # characters; a longer text wraps
LINE_HEIGHT, TALLEST_ROW = 15, 409  # points
LONGEST_TEXT = 32_767  # that a cell can hold
EDITING = (
    "To change the plan, move, insert or delete rows on the route sheets; a new row needs only its "
    "ID. Then run routelens check for the new times and totals."
)

_ROW = {"bottom": 1, "bottom_color": "#d5dae3", "valign": "top", "text_wrap": True}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16},
    "label": {"font_color": "#636e80"},
    "note": {"font_color": "#636e80", "valign": "top", "text_wrap": True},
    "fact": {"bold": True},
    "fault": {"bold": True, "font_color": "#cc3d3d"},
    "heading": _ROW | {"bold": True, "bottom_color": "#1b2433", "bg_color": "#dfe6f2"},
    "row": _ROW,
    "typed": {},
    "depot": _ROW | {"bg_color": "#f4f5f7", "italic": True},
}


def workbook_bytes(view: SolutionView) -> bytes:
    content = io.BytesIO()
    with _Book(content, {"in_memory": True}) as book:
        writer = _Writer(book, view)
        writer.add_summary()
        for sheet in driver_sheets(view, writer.quantities):
            writer.add_route(sheet)
        if view.evaluation.unserved:
            writer.add_unserved()
    return content.getvalue()


class _Book(Workbook):
    def _check_sheetname(self, sheetname: str, *_: Any, **__: Any) -> str:
        """Ours are valid and distinct. Comparing each with all before it takes quadratic time."""
        return sheetname


class _Writer:
    def __init__(self, book: Workbook, view: SolutionView) -> None:
        self.book, self.view, self.quantities = book, view, Quantities(view)
        self._formats: dict[tuple[str, str, bool], Format] = {}

    def add_summary(self) -> None:
        view = self.view
        sheet = self._add_sheet("Summary", view.instance.name)
        verdict = Fact("Feasible", Kind.TEXT, "yes" if view.evaluation.feasible else "NO")
        facts = [*self._date(), *totals(view), *cost_parts(view), verdict]
        row = self._put_facts(sheet, 2, facts)
        row = self._put_lines(sheet, row, view.evaluation.violations, "fault")
        columns = routes_overview(view)
        self._put_table(sheet, row + 1, columns, self._widths(facts))
        notes = [describe_problem(view.instance), road_credit(view), EDITING]
        row += len(view.routes) + 3
        for note in filter(None, notes):
            sheet.merge_range(row, 0, row, len(columns) - 1, "", self._format("note"))
            self._put(sheet, row, 0, note, Kind.TEXT, "note")
            sheet.set_row(row, LINE_HEIGHT * _count_lines(note, 14 + 8 * len(columns)))
            row += 1
        self._put_facts(sheet, row, [Fact("Format version", Kind.COUNT, WORKBOOK_FORMAT_VERSION)])
        sheet.protect(options={"format_columns": True, "format_rows": True})

    def add_route(self, driver: DriverSheet) -> None:
        route = driver.route
        sheet = self._add_sheet(f"Route {route.name}", f"Route {route.name}")
        vehicle = Fact("Vehicle", Kind.TEXT, route.itinerary.vehicle.name)
        facts = [vehicle, *self._date(), *driver.facts]
        row = self._put_facts(sheet, 1, facts)
        row = self._put_lines(sheet, row, driver.faults, "fault")
        depots = set(range(len(route.nodes))).difference(route.stop_places)
        columns = driver.stops + driver.own + driver.figures
        self._put_table(sheet, row + 1, columns, self._widths(facts), shaded=depots)

    def add_unserved(self) -> None:
        sheet = self._add_sheet("Unserved", "Unserved")
        sheet.set_tab_color(_STYLES["fault"]["font_color"])
        self._put_table(sheet, 2, unserved_table(self.view, self.quantities))
        sheet.freeze_panes(3, 0)

    def _date(self) -> list[Fact]:
        day = self.quantities.date
        return [Fact("Date", Kind.TEXT, day.isoformat())] if day else []

    def _add_sheet(self, name: str, title: str) -> Worksheet:
        sheet = self.book.add_worksheet(name)
        sheet.hide_gridlines(2)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_paper(A4)
        sheet.set_landscape()
        sheet.set_margins(left=0.4, right=0.4, top=0.5)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P")
        sheet.set_row(0, 24)
        self._put(sheet, 0, 0, title, Kind.TEXT, "title")
        return sheet

    def _put_facts(self, sheet: Worksheet, first: int, facts: Sequence[Fact]) -> int:
        """Write each value to the right of its label, and return the next free row."""
        for row, (label, kind, value) in enumerate(facts, first):
            self._put(sheet, row, 0, label, Kind.TEXT, "label")
            self._put(sheet, row, 1, value, kind, "fact")
        return first + len(facts)

    def _widths(self, facts: Sequence[Fact]) -> tuple[int, int]:
        """Of the labels and the figures. A figure that does not fit would show as ####."""
        figures = [fact for fact in facts if fact.kind is not Kind.TEXT]
        texts = [self.quantities.with_unit(fact.value, fact.kind) for fact in figures]
        return max(len(fact.label) for fact in facts), max(map(len, texts))

    def _put_lines(self, sheet: Worksheet, first: int, lines: Sequence[str], style: str) -> int:
        for row, line in enumerate(lines, first):
            self._put(sheet, row, 0, line, Kind.TEXT, style)
        return first + len(lines)

    def _put_table(
        self,
        sheet: Worksheet,
        top: int,
        columns: Sequence[Column],
        least_widths: Sequence[int] = (),
        shaded: Container[int] = (),
    ) -> None:
        lines: dict[int, int] = {}
        for index, (words, kind, cells) in enumerate(columns):
            heading = self.quantities.heading(words, kind)
            is_left = kind is Kind.TEXT or index == 0
            self._put(sheet, top, index, heading, kind, "heading", is_left)
            for place, cell in enumerate(cells):
                style = "depot" if place in shaded else "row"
                self._put(sheet, top + 1 + place, index, cell, kind, style, is_left)
            texts = [self._shown(cell, kind) for cell in cells]
            longest = max(map(len, [*heading.split(), *texts]), default=0)
            width = max(min(longest, WIDEST_COLUMN), 5, *least_widths[index : index + 1])
            # As a text column, it keeps the leading zeros of an id that is typed in later.
            typed = self._format("typed") if kind is Kind.TEXT else None
            sheet.set_column(index, index, width + (2.5 if is_left else 1.5), typed)
            for row, text in enumerate([heading, *texts], top):
                if len(text) > width or "\n" in text:
                    lines[row] = max(lines.get(row, 1), _count_lines(text, width))
        for row, count in lines.items():  # not every spreadsheet fits a row to its text
            sheet.set_row(row, min(LINE_HEIGHT * count, TALLEST_ROW))
        sheet.repeat_rows(top)

    def _put(
        self,
        sheet: Worksheet,
        row: int,
        column: int,
        cell: Cell,
        kind: Kind,
        style: str,
        is_left: bool = True,
    ) -> None:
        if cell is None or cell == "":
            sheet.write_blank(row, column, None, self._format(style, _text_pattern(kind), is_left))
        elif isinstance(cell, str):
            _write_text(sheet, row, column, cell, self._format(style, _text_pattern(kind), is_left))
        else:
            value, pattern = self._number(cell, kind)
            if style == "fact" and (unit := self.quantities.units.get(kind)):
                pattern += f' "{unit}"'
            sheet.write_number(row, column, value, self._format(style, pattern, is_left))

    def _shown(self, cell: Cell, kind: Kind) -> str:
        """A text about as long as what the cell shows."""
        is_hours = kind is Kind.DURATION and self.view.instance.clock_times
        return "000:00" if is_hours else self.quantities.text(cell, kind)

    def _number(self, value: float, kind: Kind) -> tuple[float, str]:
        """A figure as a cell holds it, and the pattern that shows it."""
        instance = self.view.instance
        if kind is Kind.SHARE:
            return value, "0%"
        if kind is Kind.LOAD:
            return value, "General"
        if not instance.clock_times or kind not in (Kind.MOMENT, Kind.DURATION):
            return value, f"#,##0.{'0' * self.quantities.decimals[kind]}".rstrip(".")
        days = round(value) / MINUTES_A_DAY  # spreadsheets would cut the seconds off, not round
        if kind is Kind.DURATION:
            return days, "[h]:mm"
        if instance.start_date is None:
            return days, "hh:mm" if days < 1 else f'hh:mm "+{int(days)}d"'
        pattern = "hh:mm" if self.quantities.date else "yyyy-mm-dd hh:mm"
        return days + (instance.start_date - DAY_ZERO).days, pattern

    def _format(self, style: str, pattern: str = "@", is_left: bool = True) -> Format:
        key = (style, pattern, is_left)
        if key not in self._formats:
            # The indent keeps a text apart from the figure to its left.
            aligned = {"align": "left", "indent": 1} if is_left else {"align": "right"}
            self._formats[key] = self.book.add_format(
                {"num_format": pattern, **aligned, **_STYLES[style]}
            )
        return self._formats[key]


def _count_lines(text: str, width: int) -> int:
    return sum(len(textwrap.wrap(line, width)) or 1 for line in text.splitlines())


def _text_pattern(kind: Kind) -> str:
    return "@" if kind is Kind.TEXT else "General"


def _write_text(sheet: Worksheet, row: int, column: int, text: str, style: Format) -> None:
    """Never a formula, a link or a number, whatever it looks like."""
    text = text.encode(errors="replace").decode()[:LONGEST_TEXT]
    if text.startswith("<r>"):  # older versions of XlsxWriter would copy it in as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
