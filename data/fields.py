"""An instance's fields in their proper types and shapes, whether from files, arrays or tables."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .errors import InputError, check_choice, figure, quoted
from .geometry import ROUND, SELF_ROUNDING_METRICS, Floats
from .limits import MAX_MAGNITUDE, check_size

if TYPE_CHECKING:
    from .instance import Instance

METRICS = ("euclidean", "manhattan", "maximum", "att", "geo", "great-circle", "explicit")
OBJECTIVES = ("distance", "vehicles-first", "cumulative")
ROUNDINGS = ("auto", *ROUND)
ARRAYS = ("demands", "coordinates", "matrix", "time_windows", "service_times", "pickup_of")


def normalised_fields(instance: Instance) -> dict[str, Any]:
    """Return the fields in their proper types and shapes, sharing no array with the caller."""
    fields = _shaped_arrays(vars(instance))
    fields["name"] = str(instance.name).encode(errors="replace").decode()
    fields["metric"] = "explicit" if "matrix" in fields else instance.metric
    check_choice("the metric", instance.metric, METRICS)
    check_choice("the objective", instance.objective, OBJECTIVES)
    check_choice("the rounding", instance.rounding, ROUNDINGS)
    if fields["metric"] in SELF_ROUNDING_METRICS:
        fields["rounding"] = "ceil"
    elif instance.rounding == "auto":
        fields["rounding"] = "exact"
    if "matrix" in fields:
        np.fill_diagonal(fields["matrix"], 0)
    elif instance.metric == "explicit" or "coordinates" not in fields:
        raise InputError("distances are missing: give coordinates, or a matrix for 'explicit'")
    if "pickup_of" in fields:
        if not np.isin(fields["pickup_of"], np.arange(len(fields["demands"]))).all():
            raise InputError("pickup_of must hold node numbers, and 0 for a stop without a pickup")
        fields["pickup_of"] = fields["pickup_of"].astype(np.int64)
    fields["capacity"] = positive_number("the capacity", instance.capacity)
    fields["speed"] = positive_number("the speed", instance.speed)
    if instance.max_duration is not None:
        fields["max_duration"] = positive_number("the route duration limit", instance.max_duration)
    if instance.vehicles is not None:
        fields["vehicles"] = positive_count("the number of vehicles", instance.vehicles)
    return fields


def depot_first(fields: dict[str, Any], depot: int) -> dict[str, Any]:
    """Return the fields with the row `depot` moved to the front of every per-node field."""
    if depot == 0:
        return fields
    arrays = _shaped_arrays(fields)
    nodes = np.arange(len(arrays["demands"]))
    if not isinstance(depot, int | np.integer) or not 0 <= depot < len(nodes):
        raise InputError(f"the depot must be a row from 0 to {nodes[-1]}, not {quoted(depot)}")
    order = np.concatenate([[depot], np.delete(nodes, depot)])
    moved = {name: np.asarray(values)[order] for name, values in arrays.items()}
    if "matrix" in moved:
        moved["matrix"] = moved["matrix"][:, order]
    if "pickup_of" in moved:
        raise InputError("with pickups and deliveries, the depot must be the first row")
    return fields | moved


def positive_number(what: str, value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be a number, not {quoted(value)}") from None
    if not number > 0:
        raise InputError(f"{what} must be above zero, not {figure(number)}")
    if not 1 / MAX_MAGNITUDE <= number <= MAX_MAGNITUDE:
        raise InputError(
            f"{what} must be from {1 / MAX_MAGNITUDE:g} to {MAX_MAGNITUDE:g}, not {figure(number)}"
        )
    return number


def positive_count(what: str, value: Any) -> int:
    number = positive_number(what, value)
    if not number.is_integer():
        raise InputError(f"{what} must be a whole number, not {figure(number)}")
    return int(number)


def _shaped_arrays(fields: dict[str, Any]) -> dict[str, Any]:
    demands = _as_floats("demands", fields["demands"])
    if demands.ndim != 1:
        raise InputError("demands must be a list with one number for each stop, the depot included")
    nodes = len(demands)
    check_size(nodes - 1, has_matrix=fields.get("matrix") is not None)
    shapes = {"coordinates": (nodes, 2), "matrix": (nodes, nodes), "time_windows": (nodes, 2)}
    arrays: dict[str, Any] = {}
    for name in ARRAYS:
        if fields.get(name) is None:
            continue
        arrays[name] = _as_floats(name, fields[name])
        if arrays[name].shape != (shape := shapes.get(name, (nodes,))):
            raise InputError(
                f"{name} must have the shape {shape} to match the {nodes} demands, not "
                f"{arrays[name].shape}; every array includes the depot"
            )
    if fields.get("ids") is not None:
        arrays["ids"] = tuple(map(str, fields["ids"]))
        if len(arrays["ids"]) != nodes:
            raise InputError(f"there are {len(arrays['ids'])} ids for {nodes} stops")
    return arrays


def _as_floats(name: str, values: Any) -> Floats:
    try:
        return np.array(values, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must be an array of numbers: {error}") from None
