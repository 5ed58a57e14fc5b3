"""The options of `solve` for changing a plan and for sharing the work fairly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import typer

from ..data import InputError, Instance, Solution
from ..data.common.clock import MINUTES_A_DAY
from ..data.common.errors import listed, quoted
from ..data.common.ids import loose_id
from ..data.tables.times.clock import day_numbers, parse_clock_time
from .console import inform


def _option(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=help, rich_help_panel="Dispatching")


Initial = Annotated[
    Path | None,
    _option("FILE", "Start from this plan, adapt it to what has changed, and list the changes."),
]
Now = Annotated[
    str | None,
    _option(
        "TIME",
        "The plan of --initial has been followed until this time, such as 10:00. What has begun "
        "stays as it is, and goods stay on their vehicle.",
    ),
]
Broken = Annotated[
    list[str] | None,
    _option(
        "ROUTE",
        "With --now: this route's vehicle has broken down. Give the route's number, its vehicle "
        "or its driver. Repeatable.",
    ),
]
Keep = Annotated[
    Literal["vehicles", "trips", "order"] | None,
    _option(
        "WHAT",
        "What to keep of the --initial plan. With vehicles, each stop stays on its vehicle. With "
        "trips, it also stays on its trip. With order, each vehicle keeps its stops in order.",
    ),
]
MoveCost = Annotated[
    float | None,
    _option("COST", "Move a planned stop to another vehicle only if that saves more than this."),
]
BalanceBy = Annotated[
    Literal["shift", "stops", "load"] | None,
    _option("WHAT", "What to share evenly among the vehicles: shift, stops or load."),
]
BalanceWithin = Annotated[
    str | None,
    _option("SHARE", "How much more the balanced plan may cost than the cheapest. Default: 5%."),
]


@dataclass(frozen=True)
class DispatchingOptions:
    initial: Path | None
    now: str | None
    broken: Sequence[str]
    keep: str | None
    move_cost: float | None
    balance: str | None
    balance_within: str | None

    def __post_init__(self) -> None:
        """Refuse options that make no sense together, before anything is read."""
        if self.initial is None:
            if self.keep:
                raise InputError(f"--keep {self.keep} needs the plan to keep: add --initial FILE")
            if self.now is not None:
                raise InputError("--now needs the plan that is being driven: add --initial FILE")
            if self.move_cost is not None:
                raise InputError("--move-cost needs the plan to move from: add --initial FILE")
        if self.broken and self.now is None:
            raise InputError("--broken needs the time of the breakdown: add --now TIME")
        if self.move_cost is not None and not 0 <= self.move_cost < math.inf:
            raise InputError(f"--move-cost must be 0 or more, not {self.move_cost:g}")
        if self.move_cost is not None and self.keep:
            raise InputError(
                f"with --keep {self.keep} no stop moves to another vehicle, so --move-cost has no "
                "effect: give only one of the two"
            )
        if self.balance_within is not None and self.balance is None:
            raise InputError("--balance-within needs --balance shift, stops or load")
        if self.balance and self.now is not None:
            raise InputError("--balance is for a day that has not begun, so not with --now")
        self._balance_settings()

    def settings(self, instance: Instance, plan: Solution | None) -> dict[str, Any]:
        """Return the arguments of `solve`."""
        settings = {"initial": plan, "keep": self.keep, **self._balance_settings()}
        if self.move_cost is not None:
            settings["move_cost"] = self.move_cost
        if plan is not None and self.now is not None:
            settings["now"] = self.time(instance)
            settings["broken"] = [_route_called(instance, plan, name) for name in self.broken]
        elif plan is not None and plan.log and plan.log.now is not None:
            settings["now"] = plan.log.now
            inform(
                f"This plan was made at {instance.labels.time(plan.log.now)}, and is planned again "
                "as of then. If it is later by now, add --now TIME."
            )
        return settings

    def time(self, instance: Instance) -> float | None:
        """Return `--now` in the instance's unit of time."""
        if self.now is None:
            return None
        return _clock_time(instance, self.now) if instance.clock_times else _plain_time(self.now)

    def _balance_settings(self) -> dict[str, Any]:
        if (text := self.balance_within) is None:
            return {"balance": self.balance} if self.balance else {}
        if (amount := _amount(text.strip().removesuffix("%"))) is None:
            raise InputError(f"--balance-within takes a share such as 5%, not {quoted(text)}")
        is_percent = "%" in text or amount >= 1
        return {"balance": self.balance, "balance_within": amount / 100 if is_percent else amount}


def _amount(text: str) -> float | None:
    try:
        return float(text) if 0 <= float(text) < math.inf else None
    except ValueError:
        return None


def _plain_time(text: str) -> float:
    if (time := _amount(text)) is None:
        raise InputError(
            f"this problem has no clock times, so --now takes a number in its unit of time, "
            f"not {quoted(text)}"
        )
    return time


def _clock_time(instance: Instance, text: str) -> float:
    try:
        minutes, written_date, zone = parse_clock_time(text.strip())
    except ValueError:
        raise InputError(f"--now takes a time such as 10:00, not {quoted(text)}") from None
    first_day = instance.start_date
    if written_date:
        day = day_numbers([written_date])[1]
        if day is None or first_day is None or zone is not None or day < first_day:
            example = f"{first_day} 10:00" if first_day else "10:00"
            raise InputError(f"--now {quoted(text)} does not fit the table: write it as {example}")
        return minutes + (day - first_day).days * MINUTES_A_DAY
    arrays = instance.arrays
    ends = np.concatenate([arrays.latest_ends, arrays.closes])
    first, last = arrays.earliest_departures.min(), ends[np.isfinite(ends)].max(initial=0)
    if minutes + MINUTES_A_DAY > last:
        return minutes
    if minutes < first and last - first <= MINUTES_A_DAY:  # a night shift, after midnight
        return minutes + MINUTES_A_DAY
    if first_day:
        raise InputError(f"the plan covers several days: write --now '{first_day} {text}'")
    return minutes


def _route_called(instance: Instance, plan: Solution, name: str) -> int:
    """Return the index of the one route that has this number, name, vehicle or driver."""
    routes, wanted = range(len(plan.routes)), loose_id(name)

    def crew(route: int) -> tuple[str, ...]:
        if (kind := plan.vehicle_type(route)) < 0:
            return ()
        return instance.vehicle_types[kind].name, instance.vehicle_types[kind].driver or ""

    def has(texts: Sequence[str]) -> bool:
        return any(loose_id(text) == wanted for text in texts if text)

    found = [route for route in routes if has([str(plan.name(route)), plan.label(route)])]
    found = found or [route for route in routes if has(crew(route))]
    if len(found) == 1:
        return found[0]
    choices = listed([str(plan.name(route)) for route in found or routes], 30)
    fault = "fits several routes" if found else "is no route, vehicle or driver of the plan"
    spare = "" if found else ". For a vehicle without a route, delete its row or lower its count"
    raise InputError(f"--broken {quoted(name)} {fault}: give one of the routes {choices}{spare}")
