"""The plan as a workbook: a summary, a sheet for each driver, and the unserved stops."""

import io
from itertools import count

from .change_columns import change_columns
from .driver_sheets import DriverSheet, driver_sheets
from .log_record import log_pieces
from .overview import Fact, TableColumn, cost_parts, totals, unserved_table
from .quantities import Kind, Quantities
from .route_table import route_table
from .sheet_writer import ALARM, SheetWriter, StyledBook
from .view import SolutionView
from .wording import describe_problem, road_credit
from .workbook_format import WORKBOOK_FORMAT_VERSION, tab_name
from .workbook_marks import cells_of, mark, order_mark

MARKS_COLUMN = 60  # of the summary, to the right of any table
EDITING = (
    "To change the plan, move, insert or delete rows on the route sheets; a new row needs only its "
    "ID. Then run routelens check for the new times and totals."
)


def workbook_bytes(view: SolutionView) -> bytes:
    content = io.BytesIO()
    with StyledBook(content) as book:
        writer = _PlanWriter(book, view)
        summary = writer.add_summary()
        for sheet in driver_sheets(view, writer.quantities):
            writer.add_route(sheet)
        if view.evaluation.unserved:
            writer.add_unserved()
        if view.changes:
            writer.add_changes()
        summary.sheet.write_column(0, MARKS_COLUMN, [*cells_of(writer.marks), *log_pieces(view)])
        summary.sheet.set_column(MARKS_COLUMN, MARKS_COLUMN, options={"hidden": True})
    return content.getvalue()


class _PlanWriter:
    def __init__(self, book: StyledBook, view: SolutionView) -> None:
        self.book, self.view, self.quantities = book, view, Quantities(view)
        self.marks = {mark([])}  # a row may hold nothing but a hidden cell
        self._tabs = {"summary", "unserved", "changes", "history"}  # Excel reserves the last

    def add_summary(self) -> SheetWriter:
        view = self.view
        page = SheetWriter(self.book, "Summary", view.instance.name, self.quantities)
        verdict = Fact("Feasible", Kind.TEXT, "yes" if view.evaluation.feasible else "NO")
        page.row += 1
        page.add_facts([*self._date(), *totals(view), *cost_parts(view), verdict])
        page.add_faults(view.evaluation.violations)
        columns = route_table(view)
        page.add_table(columns)
        page.row += 1
        notes = [view.balance, describe_problem(view.instance), road_credit(view), EDITING]
        for note in filter(None, notes):
            page.add_note(note)
        page.add_facts([Fact("Format version", Kind.COUNT, WORKBOOK_FORMAT_VERSION)])
        page.sheet.print_area(0, 0, page.row - 1, len(columns) - 1)
        page.sheet.protect(options={"format_columns": True, "format_rows": True})
        self._finish(page)
        return page

    def add_route(self, driver: DriverSheet) -> None:
        route, vehicle = driver.route, driver.route.itinerary.vehicle
        page = SheetWriter(self.book, self._free_tab(route.title), route.title, self.quantities)
        crew = [Fact("Vehicle", Kind.TEXT, vehicle.name)]
        crew += [Fact("Driver", Kind.TEXT, vehicle.driver)] if self.view.has_drivers else []
        page.add_facts([*crew, *self._date(), *driver.facts])
        page.add_faults(driver.faults)
        shaded = {place for place, step in enumerate(driver.steps) if step.kind != "stop"}
        first = page.add_table(driver.stops + driver.needs + driver.own + driver.figures, shaded)
        rows = [page.texts.pop(row) for row in range(first, page.row)]
        for number, code, *others in rows:
            self.marks |= {mark(others), mark([number, code]), mark([number, *others])}
        self.marks.add(order_mark(code for _, code, *_ in rows))
        self.marks.add(order_mark(code or "break" * (no == "Break") for no, code, *_ in rows))
        self._finish(page)

    def add_unserved(self) -> None:
        page = SheetWriter(self.book, "Unserved", "Unserved", self.quantities)
        page.sheet.set_tab_color(ALARM)
        page.sheet.freeze_panes(page.add_table(unserved_table(self.view, self.quantities)), 0)
        self._finish(page)

    def add_changes(self) -> None:
        page = SheetWriter(self.book, "Changes", "Changes from the earlier plan", self.quantities)
        if columns := change_columns(self.view.change_rows):
            page.sheet.freeze_panes(page.add_table(columns), 0)
        else:
            page.add_table([TableColumn("Summary", Kind.TEXT, self.view.changes)])
        page.row += 1
        for sentence in self.view.changes if columns else ():
            page.add_note(sentence)
        self._finish(page)

    def _finish(self, page: SheetWriter) -> None:
        page.finish()
        self.marks.update(map(mark, page.texts.values()))

    def _date(self) -> list[Fact]:
        day = self.quantities.date
        return [Fact("Date", Kind.TEXT, day.isoformat())] if day else []

    def _free_tab(self, title: str) -> str:
        wanted = tab_name(title)
        tabs = (f"{wanted[:24]} ({number})" if number > 1 else wanted for number in count(1))
        tab = next(tab for tab in tabs if tab.casefold() not in self._tabs)
        self._tabs.add(tab.casefold())
        return tab
