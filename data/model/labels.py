"""How messages name an instance's nodes and write its times."""

import math
from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from ..common.clock import MINUTES_A_DAY, clock_text
from ..common.errors import InputError, figure, quoted
from .declarations import Unit
from .geometry import Bools


class Labels(NamedTuple):
    ids: tuple[str, ...] | None
    depots: tuple[int, ...]
    clock_times: bool
    start_date: date | None

    def node(self, node: int) -> str:
        if node not in self.depots:
            return f"customer {node}" if self.ids is None else f"stop {quoted(self.ids[node])}"
        if len(self.depots) == 1:
            return "the depot"
        return f"depot {node if self.ids is None else quoted(self.ids[node])}"

    def time(self, time: float) -> str:
        """Write a moment, with its date if the input has dates."""
        if self.start_date and self.clock_times and math.isfinite(time):
            days, seconds = divmod(round(time * 60), MINUTES_A_DAY * 60)
            if 0 <= days <= (date.max - self.start_date).days:
                return f"{self.start_date + timedelta(days)} {self.duration(seconds / 60)}"
        return self.duration(time)

    def duration(self, time: float) -> str:
        if not self.clock_times or not math.isfinite(time):
            return figure(round(time, 6))
        return clock_text(time)

    def amount(self, value: float, unit: Unit | None) -> str:
        """Write a value as a moment, a duration or a plain number, according to its unit."""
        if unit is Unit.MOMENT:
            return self.time(value)
        return self.duration(value) if unit is Unit.DURATION else figure(value)

    def refuse_first(self, faulty: Bools, complaint: Callable[[int], str]) -> None:
        """Raise `InputError` about the first node marked as faulty, if there is one."""
        if faulty.any():
            node, others = int(faulty.argmax()), int(faulty.sum()) - 1
            also = f" (and {others:,} more like it)" if others else ""
            raise InputError(f"{self.node(node)} {complaint(node)}{also}", node)
