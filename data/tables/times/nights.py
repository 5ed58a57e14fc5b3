"""Which day a window belongs to, when clock times without dates pass midnight."""

from typing import NoReturn, Protocol

import numpy as np

from ...common.clock import clock_text
from ...common.errors import listed
from ...common.notes import Notes
from ...model.geometry import Floats
from .clock import DAY

HALF_DAY = DAY / 2
EVENING = 16 * 60


class Rows(Protocol):
    """Where the windows stand, for messages."""

    def place(self, row: int) -> str: ...

    def refuse(self, row: int, message: str) -> NoReturn: ...


def place_in_days(windows: Floats, hours: list[int], rows: Rows, notes: Notes) -> Floats:
    """Return the windows in minutes from the first midnight. An end that is not given is NaN.

    `hours` are the rows that set the working day: those of the depots, or else of the vehicles.
    """
    windows = windows.copy()
    opens, closes = windows.T
    passes_midnight = (closes < opens) & (opens < DAY)
    runs_into_morning = passes_midnight & (closes > 0)
    closes[passes_midnight] += DAY
    start, end = (np.fmin.reduce(opens[hours]), closes[hours].max()) if hours else (np.nan, np.nan)
    is_night = passes_midnight[hours].any()

    if not end > DAY:  # so 09:00-05:00 is more likely a slip than a night
        for row in np.flatnonzero(runs_into_morning & (closes - opens > HALF_DAY)).tolist():
            if opens[row] < EVENING:
                rows.refuse(
                    row,
                    f"the time window ends at {clock_text(closes[row] - DAY)}, before it starts "
                    f"at {clock_text(opens[row])}; if the next day is meant, write "
                    f"{clock_text(closes[row])}",
                )
    elif (passes_midnight & (opens < HALF_DAY))[hours].any():
        notes.warnings.append(
            f"the working day is taken to close at {clock_text(end - DAY)} on the next day; "
            f"write {clock_text(end)} to confirm that"
        )

    if not np.isnan(start):
        may_move = passes_midnight | is_night
        moved = _days_to_move(windows, start, end, may_move, rows, notes)
    elif runs_into_morning.any():
        moved = _days_in_one_night(windows, runs_into_morning, rows)
    else:
        moved = np.zeros(len(windows))
    windows = np.maximum(windows + DAY * moved[:, None], 0)
    if passes_midnight.any() or moved.any():
        first = windows[:, 0][~np.isnan(windows[:, 0])].min() if np.isnan(start) else start
        notes.how_read.append(
            f"Times pass midnight: the working day begins at {clock_text(first)}."
        )
    return windows


def _days_to_move(
    windows: Floats, start: float, end: float, may_move: np.ndarray, rows: Rows, notes: Notes
) -> Floats:
    """Move each window to the day on which it shares most with the depot's hours."""
    opens, closes = windows.T
    if np.isnan(end):
        end = start + HALF_DAY
    days = np.array([0, 1, -1])
    shared = np.minimum(closes[:, None] + DAY * days, end) - np.maximum(
        opens[:, None] + DAY * days, start
    )
    is_free = (may_move | (closes < start)) & (np.nan_to_num(shared, nan=-1).max(axis=1) >= 0)
    moved = np.where(is_free, days[shared.argmax(axis=1)], 0).astype(float)

    one_end = np.where(np.isnan(opens), closes, np.where(np.isnan(closes), opens, np.nan))
    is_next_day = (one_end < start) & (one_end + DAY <= end)
    moved[is_next_day & (may_move | np.isnan(opens))] = 1

    if (twice := np.flatnonzero(is_free & ((shared > 0).sum(axis=1) > 1))).size:
        notes.warnings.append(
            f"{listed([*map(rows.place, twice.tolist())])}: the window "
            "meets the depot's hours on two days, and only the longer part is used"
        )
    return moved


def _days_in_one_night(windows: Floats, runs_into_morning: np.ndarray, rows: Rows) -> Floats:
    """Without the depot's hours, the day begins after the longest time with no window open."""
    opens = np.where(np.isnan(windows[:, 0]), windows[:, 1], windows[:, 0])
    closes = np.where(np.isnan(windows[:, 1]), windows[:, 0], windows[:, 1])
    order = np.argsort(opens)[: np.count_nonzero(~np.isnan(opens))]
    open_until = np.maximum.accumulate([closes[order].max() - DAY, *closes[order][:-1]])
    gaps = opens[order] - open_until
    if gaps.max() <= 0:
        rows.refuse(
            int(runs_into_morning.argmax()),
            "this window passes midnight, and it is unclear when the working day begins: "
            "give the depot's opening time in its row",
        )
    return (opens < opens[order][gaps.argmax()]).astype(float)
