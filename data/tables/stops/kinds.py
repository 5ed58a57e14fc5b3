"""Rows that may be no customers, such as fuel stations or tips."""

import numpy as np

from ...common.errors import listed, quoted
from ...common.notes import Notes
from ...model.geometry import Bools
from ..columns.contents import holds_figures, holds_flags
from ..headings.words import CONTACT_WORDS, REMARK_WORDS, has_word, word_set, words_of
from ..sheets.sheet import Column
from .columns import StopColumns

FACILITY_WORDS = word_set(
    "refill refuel refuelling refueling fuel petrol gas charge charger charging recharge "
    "recharging station parking garage satellite landfill dump tip disposal facility crossdock "
    "waypoint junction intersection"
)
# The depots' own check warns of these.
BASE_WORDS = word_set("start end finish reload depot warehouse hub dc base")
VISIT_WORDS = word_set(
    "customer client shop store stop delivery visit service call job task inspection repair "
    "maintenance survey installation appointment pickup collection return dropoff drop"
)
KIND_WORDS = word_set("type kind category class role activity purpose function")


def check_kinds(
    stops: StopColumns, has_load: Bools | None, depots: list[int], notes: Notes
) -> None:
    """Look for a word that stands only in rows without a load, in a column that sorts the rows."""
    is_stop = np.ones(len(stops.sheet.lines), bool)
    is_stop[depots] = False
    loaded = np.flatnonzero(has_load if has_load is not None else []).tolist()
    free = np.flatnonzero(is_stop if has_load is None else is_stop & ~has_load).tolist()
    for column in stops.sorting_columns if free else ():
        on_loads = {column.cells[row] for row in loaded}
        is_kind = column is stops.roles.get("type") or has_word(column.heading, KIND_WORDS)
        words = dict.fromkeys(column.cells[row] for row in free)
        strange = [w for w in words if w and w not in on_loads and not has_word(w, BASE_WORDS)]
        if not (is_kind or _sorts_rows(column, on_loads, len(loaded))):
            strange = [word for word in strange if _is_only_a_facility(word)]
        facilities = [word for word in strange if has_word(word, FACILITY_WORDS)]
        partly = [word for word in strange if not VISIT_WORDS.issuperset(words_of(word))]
        strange = [w for w in strange if w in facilities or not has_word(w, VISIT_WORDS)]
        if has_load is None:
            strange = facilities if is_kind and len(facilities) < len(words) else []
        if like_depots := [w for w in strange if any(column.cells[row] == w for row in depots)]:
            _report_depots(stops, column, like_depots[0], notes, is_asked=is_kind)
        elif strange:
            is_asked = has_load is not None and bool(is_kind or facilities)
            _report(stops, column, strange, notes, is_asked=is_asked)
        elif partly and is_kind and has_load is not None:  # such as `truck stop`
            _report(stops, column, partly, notes, is_asked=False)


def _is_only_a_facility(text: str) -> bool:
    """`EV charger` is one, and `Station Road` is not."""
    words = set(words_of(text)) - word_set("ev point stop site area")
    return bool(words) and words <= FACILITY_WORDS


def _sorts_rows(column: Column, on_loads: set[str], loaded: int) -> bool:
    if has_word(column.heading, REMARK_WORDS, CONTACT_WORDS) or "" in on_loads:
        return False
    return 0 < 2 * len(on_loads) <= loaded and not (holds_figures(column) or holds_flags(column))


def _report(
    stops: StopColumns, column: Column, words: list[str], notes: Notes, *, is_asked: bool
) -> None:
    skipping = stops.choices.stating(f"skip ({', '.join(words[:20])})", column)
    line = stops.sheet.lines[column.cells.index(words[0])]
    text = (
        f"the rows with {listed([*map(quoted, words)])} in the column {quoted(column.heading)}, as "
        f"in {stops.sheet.row_word} {line}, have no load and may be no customers. To leave them "
        f"out, add {skipping}. To visit them, add {stops.choices.stating('skip (none)', column)}"
    )
    if is_asked:
        stops.choices.ask(text, skipping)
    else:
        notes.warnings.append(text)


def _report_depots(
    stops: StopColumns, column: Column, word: str, notes: Notes, *, is_asked: bool
) -> None:
    """Skipping the rows with this word would take the depot too."""
    marking = stops.choices.stating(f"depot ({word})", column)
    text = (
        f"the depot has {quoted(word)} in the column {quoted(column.heading)}, and so do other "
        f"rows without a load. If all of them are depots, add {marking}. To visit the others, add "
        f"{stops.choices.stating('skip (none)', column)}"
    )
    if is_asked:
        stops.choices.ask(text, marking)
    else:
        notes.warnings.append(text)
