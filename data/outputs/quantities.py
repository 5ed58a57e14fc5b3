"""The units and the digits with which a plan's figures are shown to people."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from enum import Enum, auto

import numpy as np

from ..common.clock import MINUTES_A_DAY
from ..model.geometry import SPHERICAL_METRICS
from ..model.timing import Windows
from .view import SolutionView
from .wording import counts_money, duration, moment

MOST_DECIMALS = 6

#: A figure, a text that stands in its place, or nothing.
Cell = float | str | None


class Kind(Enum):
    TEXT = auto()
    NAME = auto()  # of a route: a number or a text
    COUNT = auto()
    LOAD = auto()
    DISTANCE = auto()
    COST = auto()
    SHARE = auto()
    MOMENT = auto()
    DURATION = auto()


class Quantities:
    """All figures of a kind get the same decimals, so that columns line up."""

    def __init__(self, view: SolutionView) -> None:
        self.instance = instance = view.instance
        routes = [route.itinerary for route in view.routes]
        is_in_km = instance.osrm or instance.metric in SPHERICAL_METRICS
        length = "km" if is_in_km else instance.distance_unit
        time = None if instance.clock_times else instance.time_unit
        self.units = {Kind.DISTANCE: length, Kind.MOMENT: time, Kind.DURATION: time}

        times = _decimals([np.diff(np.column_stack(route.times).ravel()) for route in routes])
        costs = [np.array([view.evaluation.cost, *route.cost_parts]) for route in routes]
        least = 1 if instance.ids else 2  # benchmarks are compared to two decimals
        self.decimals = {
            Kind.COUNT: 0,
            Kind.DISTANCE: _decimals([route.legs for route in routes], least),
            Kind.COST: 2 if counts_money(instance) else _decimals(costs, least=2),
            Kind.MOMENT: times,
            Kind.DURATION: times,
        }

        days = {round(time) // MINUTES_A_DAY for r in routes for time in (r.departure, r.end)}
        self._day = days.pop() if instance.start_date and len(days) == 1 else None

    @property
    def date(self) -> date | None:
        """The day of the whole plan, if it has a single one. Its times then need no date."""
        first = self.instance.start_date
        return None if first is None or self._day is None else first + timedelta(self._day)

    def heading(self, words: str, kind: Kind) -> str:
        return f"{words} ({unit})" if (unit := self.units.get(kind)) else words

    def text(self, value: Cell, kind: Kind) -> str:
        """A figure under a heading that has its unit."""
        if value is None or isinstance(value, str):
            return value or ""
        if kind is Kind.NAME:
            return str(value)
        if kind is Kind.SHARE:
            return f"{value:.0%}"
        if kind is Kind.LOAD:
            return f"{round(value, MOST_DECIMALS) + 0:,.12g}"
        if kind is Kind.DURATION and self.instance.clock_times:
            return duration(self.instance, value)
        if kind is Kind.MOMENT and self.instance.clock_times:
            day, minutes = divmod(round(value), MINUTES_A_DAY)
            is_today = day == self._day
            return self.instance.format_time(minutes) if is_today else moment(self.instance, value)
        return f"{value:,.{self.decimals[kind]}f}"

    def total(self, value: Cell, kind: Kind) -> str:
        """Write a large total with fewer decimals than its parts."""
        if isinstance(value, float) and self.units.get(kind) and value >= 100:
            return f"{value:,.{min(self.decimals[kind], 1 if value < 1000 else 0)}f}"
        return self.text(value, kind)

    def with_unit(self, value: Cell, kind: Kind) -> str:
        unit = self.units.get(kind)
        return f"{self.text(value, kind)} {unit}" if unit else self.text(value, kind)

    def windows(self, windows: Windows) -> str:
        """Write them as in `08:00-12:00; 14:00-17:00`. One that is always open gives nothing."""
        spans = []
        for opens, closes in windows:
            if closes < math.inf:
                until = self._bound(closes)
                spans.append(f"{self._bound(opens)}\N{EN DASH}{until}" if opens else f"by {until}")
            elif opens:
                spans.append(f"from {self._bound(opens)}")
        return "; ".join(spans)

    def _bound(self, time: float) -> str:
        return self.text(time, Kind.MOMENT if self.instance.clock_times else Kind.LOAD)


def _decimals(parts: Sequence[np.ndarray], least: int = 1) -> int:
    """Return 0 for whole numbers, or else enough decimals to give a typical one two digits."""
    values = np.abs(np.concatenate([[0.0], *parts]))
    if np.allclose(values, values.round(), rtol=0, atol=1e-9):
        return 0
    typical = np.median(values[values > 1e-9])
    return min(max(least, 1 - math.floor(math.log10(typical))), MOST_DECIMALS)
