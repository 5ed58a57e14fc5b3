"""What a reader found in a file, before the user's options make an instance of it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .common.errors import InputError
from .common.notes import Notes
from .common.speed import speed_fields
from .instance import Instance, depot_first
from .model.fleet_fields import vehicle_types
from .model.geometry import SELF_ROUNDING_METRICS, SPHERICAL_METRICS
from .model.node_order import node_order


class Draft(NamedTuple):
    fields: dict[str, Any]  # of Instance, with the stops in the file's order
    lines: Sequence[int | str]  # where each stop stands; in words for a depot from elsewhere
    depot: int | Sequence[int] = 0
    row_word: str = "line"
    length_unit: str | None = None  # of the distances, if the file states it


#: Takes an instance's fields in node order, and returns those that the roads change
RoadFields = Callable[[dict[str, Any], Notes], dict[str, Any]]


def build(
    draft: Draft, options: dict[str, Any], notes: Notes, roads: RoadFields | None = None
) -> Instance:
    """Make the instance. Options that are set override the file."""
    chosen = {name: value for name, value in options.items() if value is not None}
    if chosen.get("rounding") == "auto":
        del chosen["rounding"]
    fields = draft.fields | chosen
    if fields.get("fleet") is not None:
        fields["fleet"] = vehicle_types(fields["fleet"])
        fields.setdefault("capacity", None)
    if "capacity" not in fields:
        raise InputError("the vehicle capacity is not given: set it with --capacity")
    if fields.get("metric") in SELF_ROUNDING_METRICS and chosen.get("rounding", "ceil") != "ceil":
        raise InputError(f"{fields['metric'].upper()} defines its own rounding: leave that on auto")
    if fields.get("objective") == "vehicles-first" and fields.get("prizes") is not None:
        notes.warnings.append(
            "with the objective vehicles-first, no prize is large enough to pay for another "
            "vehicle; to weigh prizes against vehicles, give the vehicles a fixed cost instead"
        )
    is_spherical = fields.get("metric") in SPHERICAL_METRICS and "matrix" not in fields
    fields.setdefault("distance_unit", "km" if is_spherical else draft.length_unit)
    if roads is None:
        fields |= speed_fields(fields, fields["distance_unit"], notes)
    try:
        fields = depot_first(fields, draft.depot)
        if roads is not None:
            fields |= roads(fields, notes)
        return Instance(**fields, how_read=tuple(notes.how_read))
    except InputError as error:
        # A warning about how the input was read often explains why it has no solution.
        message = ". Note that ".join([_with_line(error, draft), *notes.warnings])
        refusal = InputError(message, error.node)
        refusal.names_file = isinstance(_line_of(error, draft), str)
        raise refusal from None


def _with_line(error: InputError, draft: Draft) -> str:
    if (line := _line_of(error, draft)) is None:
        return str(error)
    return f"{line}: {error}" if isinstance(line, str) else f"{draft.row_word} {line}: {error}"


def _line_of(error: InputError, draft: Draft) -> int | str | None:
    if error.node is None:
        return None
    return draft.lines[node_order(len(draft.lines), draft.depot)[error.node]]
