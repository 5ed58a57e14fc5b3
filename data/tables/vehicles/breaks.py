"""A break for each vehicle, from its length and the window in which it starts."""

import math

import numpy as np

from ...common.errors import InputError, blaming, figure, quoted
from ...common.notes import Notes
from ...common.units import SECONDS
from ...model.breaks import Break
from ...model.geometry import Floats
from ..columns.roles import Roles
from ..headings.stops import WINDOW_ROLES, WINDOW_WORDS
from ..headings.words import has_word, word_set
from ..sheets.cells import CellReader
from ..times.durations import TimeScale, in_words, read_durations
from ..times.time_columns import window_columns

SHORTEST_BREAK = 120  # seconds; a shorter one without a unit is more likely in hours
ABOUT_THE_START = WINDOW_WORDS | word_set("latest before by between")


class BreakColumns:
    """A window bounds the start of a break. Under `lunch end` or `lunch`, a time is its end."""

    def __init__(self, reader: CellReader, roles: Roles, title: str) -> None:
        ends = {end: roles[f"break {end}"] for end in WINDOW_ROLES if f"break {end}" in roles}
        last = ends.get("latest") or ends.get("window")
        self.sheet = reader.sheet
        about_the_start = ABOUT_THE_START | ({"to", "until"} if "break" in roles else set())
        self.is_over_by_then = bool(last and not has_word(last.label, about_the_start))
        self.lengths = read_durations(reader, roles["break"], np.nan) if "break" in roles else None
        if ends and self.lengths is None and not self.is_over_by_then:
            raise InputError(
                f"the column {quoted(next(iter(ends.values())).heading)} says when a break starts, "
                "but not how long it lasts: add a column 'break', with cells such as 30 min"
            )
        self.windows, self._further_rows = window_columns(reader, ends, title)

    def read(self, clock: TimeScale, windows: Floats | None, notes: Notes) -> list[list[Break]]:
        """Return each row's breaks. `windows` are `self.windows` on that clock."""
        size = len(self.sheet.lines)
        spans: list[list[list[float]]] = [[] for _ in range(size)]
        owners = (
            []
            if windows is None
            else zip([*range(size), *self._further_rows], windows, strict=True)
        )
        for row, window in owners:
            if not np.isnan(window).all():
                spans[row].append(np.where(np.isnan(window), [0, np.inf], window).tolist())
        lengths = self._lengths(clock, notes) if self.lengths else [None] * size
        breaks = []
        for line, length, of_row in zip(self.sheet.lines, lengths, spans, strict=True):
            with blaming(f"{self.sheet.row_word} {line}"):
                breaks.append(self._breaks(length, of_row))
        return breaks

    def _breaks(self, length: float | None, spans: list[list[float]]) -> list[Break]:
        if length is None:  # each span is a break from its start to its end
            return [Break(end - start, ((start, start),)) for start, end in spans]
        if spans and math.isnan(length):
            raise InputError("the break has a window, but no length")
        early = length if self.is_over_by_then else 0
        windows = tuple((start, end - early) for start, end in spans)
        return [Break(length, windows)] if abs(length) > 0 else []

    def _lengths(self, clock: TimeScale, notes: Notes) -> list[float]:
        assert self.lengths
        lengths = clock.converted(self.lengths)
        shortest = lengths[lengths > 0].min(initial=np.inf)
        if clock.unit and not self.lengths.unit and shortest * SECONDS[clock.unit] < SHORTEST_BREAK:
            notes.warnings.append(
                f"a break of {figure(shortest)} is read as {in_words(clock.unit)}; its heading can "
                "state another unit, as in 'break (h)'"
            )
        return lengths.tolist()
