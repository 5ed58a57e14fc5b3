"""What a reader found in a file, before the user's options make an instance of it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .errors import InputError
from .fields import depot_first, positive_number
from .geometry import SELF_ROUNDING_METRICS
from .instance import Instance


class Draft(NamedTuple):
    fields: dict[str, Any]  # of Instance, with the stops in the file's order
    lines: Sequence[int]  # where each stop stands
    depot: int = 0
    unit: str = "line"


def build(draft: Draft, options: dict[str, Any]) -> Instance:
    """Make the instance. Options that are set override the file."""
    chosen = {name: value for name, value in options.items() if value is not None}
    if chosen.get("rounding") == "auto":
        del chosen["rounding"]
    fields = draft.fields | chosen
    if "capacity" not in fields:
        raise InputError("the vehicle capacity is not given: set it with --capacity")
    if fields.get("metric") in SELF_ROUNDING_METRICS and chosen.get("rounding", "ceil") != "ceil":
        raise InputError(f"{fields['metric'].upper()} defines its own rounding: leave that on auto")
    _settle_speed(fields)
    try:
        return Instance(**depot_first(fields, draft.depot))
    except InputError as error:
        if error.node is None:
            raise
        lines = list(draft.lines)
        lines.insert(0, lines.pop(draft.depot))
        raise InputError(f"{draft.unit} {lines[error.node]}: {error}", error.node) from None


def _settle_speed(fields: dict[str, Any]) -> None:
    """With clock times, users give the speed per hour and the instance counts in minutes."""
    if not fields.get("clock_times"):
        return
    if "speed" not in fields:
        unit = "km/h" if fields["metric"] == "great-circle" else "distance units per hour"
        raise InputError(f"the times are clock times, so travel needs a --speed, in {unit}")
    fields["speed"] = positive_number("the speed", fields["speed"]) / 60
