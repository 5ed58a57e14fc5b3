"""A solution as text on standard output."""

import math
from collections.abc import Callable, Sequence

from rich.text import Text

from ...data.outputs.change_columns import change_columns
from ...data.outputs.change_rows import ChangeRow
from ...data.outputs.quantities import Cell, Kind, Quantities
from ...data.outputs.route_table import route_table, visits_column
from ...data.outputs.view import RouteView, SolutionView
from ...data.outputs.wording import (
    cost_writer,
    describe_cost,
    describe_search,
    describe_settings,
    describe_unserved,
    key_figures,
    moment,
    number,
)
from ..console import out, printable

ROUTES_SHOWN_WHEN_SAVED = 50
CHANGES_SHOWN = 25
LEFT_TO_THE_FILES = ("Full", "Cost", "Working time", "Waiting")  # a terminal has little room


def print_solution(view: SolutionView, *, abridge: bool = False) -> None:
    """Print the routes, then the verdict, which stays on screen however many routes there are."""
    routes = view.routes[:ROUTES_SHOWN_WHEN_SAVED] if abridge else view.routes
    _print_routes(view, routes)
    if len(routes) < len(view.routes):
        out.print(f"... and {len(view.routes) - len(routes)} more in the file", style="dim")
    out.file.writelines(f"{printable(line)}\n" for line in describe_unserved(view))
    if view.operators and not view.routes_only:
        out.print()
        _print_operators(view)
    out.print()
    if view.search:
        settings = [] if view.routes_only else describe_settings(view)[:1]
        for line in (describe_search(view), *settings):
            out.print(printable(line), style="dim", soft_wrap=True)
    if view.balance:
        out.print(view.balance, soft_wrap=True)
    for violation in view.evaluation.violations:
        out.print(printable(violation), style="red", soft_wrap=True)
    if cost := describe_cost(view):
        out.print(cost, soft_wrap=True)
    feasible = view.evaluation.feasible
    verdict = Text("Feasible." if feasible else "Not feasible.", "green" if feasible else "red")
    for label, value in key_figures(view).items():
        verdict += Text.assemble((f"  {label} ", "default"), (value, "bold default"))
    out.print(verdict, soft_wrap=True)


def _print_routes(view: SolutionView, routes: Sequence[RouteView]) -> None:
    writers: dict[Kind, Callable[[float], str]] = {
        Kind.COST: cost_writer(view.instance),
        Kind.MOMENT: lambda time: moment(view.instance, time),
    }

    def text(cell: Cell, kind: Kind) -> str:
        return (
            cell or "" if cell is None or isinstance(cell, str) else writers.get(kind, number)(cell)
        )

    columns = [each for each in route_table(view, routes) if each.heading not in LEFT_TO_THE_FILES]
    columns.append(visits_column(view, routes, timed=view.is_timed))
    texts = ([text(cell, kind) for cell in cells] for _, kind, cells in columns)
    _print_table(
        [column.heading for column in columns],
        [list(row) for row in zip(*texts, strict=True)],
        words=[column.heading for column in columns if column.kind is Kind.TEXT],
    )


def print_changes(view: SolutionView) -> None:
    """Print what changed for whom. Of many changes of time, only the largest are shown."""
    rows = [*view.change_rows]
    if len(rows) > CHANGES_SHOWN:
        shown = set(sorted(rows, key=_weight, reverse=True)[:CHANGES_SHOWN])
        rows = [row for row in rows if row in shown]
    if not rows:
        return
    columns, quantities = change_columns(rows), Quantities(view)
    cells = [[quantities.text(cell, each.kind) for cell in each.cells] for each in columns]
    headings = [quantities.heading(each.heading, each.kind) for each in columns]
    out.print()
    _print_table(headings, [*map(list, zip(*cells, strict=True))], words=headings)
    if rest := len(view.change_rows) - len(rows):
        out.print(f"... and {rest:,} more in the workbook, the report and --json", style="dim")
    out.print()


def _weight(row: ChangeRow) -> float:
    if row.note or row.change not in ("later", "earlier") or not (row.before and row.after):
        return math.inf
    return abs((row.after.time or 0) - (row.before.time or 0))


def _print_operators(view: SolutionView) -> None:
    rows = [
        [each.name, each.kind, str(each.uses), str(each.successes), f"{each.weight:.3g}"]
        for each in view.operators
    ]
    _print_table(
        ["Operator", "Kind", "Uses", "Successes", "Weight"], rows, words=["Operator", "Kind"]
    )


def _print_table(headings: list[str], rows: list[list[str]], words: Sequence[str]) -> None:
    """Align figures right and the columns in `words` left. Rich is too slow for a large fleet."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    aligners = [str.ljust if heading in words else str.rjust for heading in headings]

    def line(cells: list[str]) -> str:
        aligned = zip(aligners, cells, widths, strict=True)
        return printable("  ".join(align(cell, width) for align, cell, width in aligned).rstrip())

    out.print(line(headings), style="bold", soft_wrap=True)
    out.file.writelines(f"{line(row)}\n" for row in rows)
