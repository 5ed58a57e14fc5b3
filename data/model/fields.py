"""An instance's fields in their proper types and shapes, whether from files, arrays or tables."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from ..common.errors import InputError, blaming, check_choice, counted, quoted
from ..common.limits import (
    MAX_DEPOTS,
    MAX_LOAD_DIMENSIONS,
    MAX_MATRIX_CUSTOMERS,
    MAX_WINDOWS,
    check_count,
    check_size,
)
from ..common.values import as_decimals, as_floats, is_missing
from .declarations import Declaration, Shape, declared, read_values
from .fleet import Depot
from .fleet_fields import settle_fleet
from .geometry import ANY_ROUND, ROUND, SELF_ROUNDING_METRICS
from .labels import Labels
from .matrix_labels import matched_by_label
from .network import Profile

METRICS = ("euclidean", "manhattan", "maximum", "att", "geo", "great-circle", "explicit")
OBJECTIVES = ("distance", "vehicles-first", "cumulative")
RANKINGS = ("priority-levels", "priority-sum")
ROUNDINGS = ("auto", *ROUND)


def normalised_fields(kind: type, given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields that `kind` declares in their proper types. Arrays are copied."""
    fields = {**given, **read_values(kind, given)}
    fields |= per_node_fields(kind, given, fields["num_depots"])
    fields["name"] = str(given["name"]).encode(errors="replace").decode()
    _settle_distances(fields)
    _settle_stops(kind, fields)
    settle_fleet(fields, labels_of(fields))
    return fields


def labels_of(fields: Mapping[str, Any]) -> Labels:
    nodes = len(fields["demands"])
    depots = (0, *range(nodes - fields["num_depots"] + 1, nodes))
    return Labels(fields["ids"], depots, fields["clock_times"], fields["start_date"])


def window_list(_: str, given: Any) -> tuple[tuple[float, ...], ...]:
    windows = as_decimals("extra_windows", () if given is None else given)
    if windows.size and windows.shape[1:] != (2,):
        raise InputError("extra_windows must hold, for each stop, a list of (start, end) pairs")
    check_count("time windows of one stop", len(windows) + 1, MAX_WINDOWS)
    return tuple(map(tuple, windows.tolist()))


def depot_list(_: str, given: Any) -> tuple[Depot, ...]:
    if isinstance(given, str):
        return (given,) if given else ()
    return tuple(given) if isinstance(given, Iterable) else () if is_missing(given) else (given,)


def place(_: str, label: Any) -> Hashable:
    if isinstance(label, list | np.ndarray):  # such as a pair of coordinates
        label = tuple(np.ravel(label).tolist())
    if not isinstance(label, Hashable):
        raise InputError(f"a place must be a number or a text, not {quoted(label)}")
    return None if is_missing(label) or label == "" else label


def per_node_fields(kind: type, given: Mapping[str, Any], depots: int) -> dict[str, Any]:
    """Return those of the given fields that have an entry for each node or for each leg."""
    arrays = [each for each in declared(kind).values() if each.shape is not Shape.VALUE]
    matrices = [each.name for each in arrays if each.shape is Shape.MATRIX]
    columns = [each.name for each in arrays if not each.is_named]
    columns = [name for name in columns if name not in (*matrices, "ids", "extra_windows")]
    matched, order = matched_by_label(given, matrices, columns)
    demands = as_floats("demands", matched.get("demands"))
    if demands.ndim != 1:
        raise InputError("demands must be a list with one number for each stop, the depot included")
    nodes, profiles = len(demands), _profiles(given.get("profiles"))
    check_count("depots", depots, MAX_DEPOTS)
    has_matrix = bool(profiles) or any(given.get(name) is not None for name in matrices)
    check_size(nodes - depots, has_matrix=has_matrix)

    def converted(values: Mapping[str, Any]) -> dict[str, Any]:
        present = [each for each in arrays if values.get(each.name) is not None]
        return {each.name: _converted(each, values[each.name], nodes) for each in present}

    fields = converted(matched)
    if "pickup_of" in fields:
        if not np.isin(fields["pickup_of"], np.arange(-1, nodes)).all():
            raise InputError("pickup_of must hold node numbers, and 0 for a stop without a pickup")
        fields["pickup_of"] = fields["pickup_of"].astype(np.int64)
    for name, profile in profiles.items():
        with blaming(f"the profile {quoted(name)}"):
            tables, _ = matched_by_label(matched | vars(profile), [*profile.tables], columns, order)
            profiles[name] = Profile(**converted({key: tables[key] for key in profile.tables}))
    return fields | {"profiles": profiles or None}


def _profiles(given: Any) -> dict[str, Profile]:
    given = {} if given is None else given
    if not isinstance(given, Mapping) or not all(isinstance(p, Profile) for p in given.values()):
        raise InputError("profiles must map names to profiles, as in {'bike': Profile(matrix)}")
    return {str(name): profile for name, profile in given.items()}


def _converted(field: Declaration, given: Any, nodes: int) -> Any:
    if not field.is_named:
        return _shaped(field, field.name, given, nodes)
    if not hasattr(given, "items"):
        raise InputError(f"{field.name} must map names to lists with an entry for each stop")
    return {
        str(key): _shaped(field, f"{field.name}[{quoted(key)}]", values, nodes)
        for key, values in given.items()
    }


def _shaped(field: Declaration, name: str, values: Any, nodes: int) -> Any:
    if field.read:
        if not isinstance(values, Iterable) or isinstance(values, Mapping):
            raise InputError(f"{name} must be a list with an entry for each stop")
        entries = tuple(field.read(field.title, entry) for entry in values)
        if len(entries) != nodes:
            count = counted(len(entries), "entry", "entries")
            raise InputError(f"{name} has {count} for {nodes} stops")
        return entries
    shape = {Shape.PAIRS: (nodes, 2), Shape.MATRIX: (nodes, nodes)}.get(field.shape, (nodes,))
    is_measured = field.shape is Shape.MATRIX or name == "coordinates"
    array = (as_floats if is_measured else as_decimals)(name, values)
    if array.shape != shape:
        raise InputError(
            f"{name} must have the shape {shape} to match the {nodes} demands, not "
            f"{array.shape}; every array includes the depot"
        )
    if field.may_be_infinite:  # a missing leg is banned, and a stop without a prize is required
        array[np.isnan(array)] = np.inf
    if field.shape is Shape.MATRIX:
        np.fill_diagonal(array, 0)
    return array


def _settle_distances(fields: dict[str, Any]) -> None:
    if str(fields["rounding"]) not in ANY_ROUND:
        check_choice("the rounding", fields["rounding"], ROUNDINGS)
    elif fields["rounding"] not in ROUND:  # the solvers look such distances up in a matrix
        what = f"customers with the rounding {fields['rounding']}"
        check_count(what, len(fields["demands"]) - fields["num_depots"], MAX_MATRIX_CUSTOMERS)
    is_on_earth = fields["lat_lon"] or fields["metric"] == "great-circle"
    fields["lat_lon"] = bool(is_on_earth) and all(
        fields[name] is not None for name in ("matrix", "coordinates")
    )
    if fields["matrix"] is not None:
        fields["metric"] = "explicit"
    elif fields["metric"] == "explicit" or fields["coordinates"] is None:
        raise InputError("distances are missing: give coordinates, or a matrix for 'explicit'")
    if fields["metric"] in SELF_ROUNDING_METRICS:
        fields["rounding"] = "ceil"
    elif fields["rounding"] == "auto":
        fields["rounding"] = "exact"


def _settle_stops(kind: type, fields: dict[str, Any]) -> None:
    """Fill in what the fields imply, and make a field None if it has no effect."""
    loads = fields["extra_demands"] = fields["extra_demands"] or {}
    for load in fields["extra_returns"] or ():
        loads.setdefault(load, np.zeros(len(fields["demands"])))
    check_count("load dimensions", len(loads) + 1, MAX_LOAD_DIMENSIONS)
    if fields["pickup_of"] is not None:
        np.maximum(fields["pickup_of"], 0, out=fields["pickup_of"])
    for name, field in declared(kind).items():
        if field.is_named:
            fields[name] = fields[name] or None
        elif field.drop_if_blank and fields[name] is not None and not any(fields[name]):
            fields[name] = None
    if fields["extra_windows"] is not None and fields["time_windows"] is None:
        raise InputError("extra_windows needs time_windows, with the first window of each stop")
    if (prizes := fields["prizes"]) is not None:
        if fields["pickup_of"] is not None:  # a prize at either end makes a request optional
            deliveries = np.flatnonzero(fields["pickup_of"])
            ends = np.array([deliveries, fields["pickup_of"][deliveries]])
            prizes[ends[(prizes[ends] == np.inf) & np.isfinite(prizes[ends[::-1]])]] = 0
        if (prizes[1 : len(prizes) - fields["num_depots"] + 1] == np.inf).all():
            fields["prizes"] = None
