"""A break for each vehicle, from its length and the window in which it starts."""

import numpy as np

from ...common.errors import InputError, figure, quoted
from ...common.notes import Notes
from ...common.units import SECONDS
from ...model.breaks import Break
from ...model.geometry import Floats
from ..columns.roles import Roles
from ..sheets.cells import CellReader
from ..times.durations import TimeScale, in_words, read_durations
from ..times.time_columns import window_columns

SHORTEST_BREAK = 120  # seconds; a shorter one without a unit is more likely in hours


class BreakColumns:
    def __init__(self, reader: CellReader, roles: Roles, title: str) -> None:
        ends = {
            role.removeprefix("break "): c for role, c in roles.items() if role.startswith("break ")
        }
        self.sheet, self.column = reader.sheet, roles.get("break")
        if ends and self.column is None:
            raise InputError(
                f"the column {quoted(next(iter(ends.values())).heading)} says when a break starts, "
                "but not how long it lasts: add a column 'break', with cells such as 30 min"
            )
        self.lengths = self.column and read_durations(reader, self.column, np.nan)
        self.windows, self._further_rows = window_columns(reader, ends, title)

    def read(self, clock: TimeScale, windows: Floats | None, notes: Notes) -> list[list[Break]]:
        """Return each row's break, if it has one. `windows` are `self.windows` on that clock."""
        size = len(self.sheet.lines)
        if not (self.column and self.lengths):
            return [[] for _ in range(size)]
        lengths = clock.converted(self.lengths)
        shortest = lengths[lengths > 0].min(initial=np.inf)
        if clock.unit and not self.lengths.unit and shortest * SECONDS[clock.unit] < SHORTEST_BREAK:
            notes.warnings.append(
                f"a break of {figure(shortest)} is read as {in_words(clock.unit)}; its heading can "
                "state another unit, as in 'break (h)'"
            )
        spans: list[list[list[float]]] = [[] for _ in range(size)]
        for row, window in zip(
            [*range(size), *self._further_rows], () if windows is None else windows, strict=False
        ):
            if not np.isnan(window).all():
                spans[row].append(np.where(np.isnan(window), [0, np.inf], window).tolist())
        breaks = []
        for row, length in enumerate(lengths.tolist()):
            if spans[row] and np.isnan(length):
                raise self.sheet.error(row, "the break has a window, but no length")
            try:
                breaks.append([Break(length, spans[row])] if abs(length) > 0 else [])
            except InputError as error:
                raise self.sheet.error(row, str(error)) from None
        return breaks
